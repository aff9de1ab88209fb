"""An exercise that is solved by setting a widget's controls."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from ..compute import ModelError, UndefinedError, checks
from ..kit import LabWidget
from ..kit.settings import DISPLAY_CONTROLS, changes, setting_names, starting_values
from ..report import GREEN, charts, text
from ..report.charts import Chart, Mark
from .exercise import Exercise, Lazy, NotAnAnswerError, Verdict

POWER_OF_TEN = re.compile(r"\d[\d.]*e[-+]\d+")  # As in 1.2e+04, which few learners can read.


@dataclass(frozen=True, kw_only=True)
class Goal(Exercise):
    """Bring a measure of a widget into a range, changing only what is allowed.

    Parameters
    ----------
    widget : a widget on the page, or a function that makes one
        A function is called when the learner asks, and its widget opens beneath the question.
    change : list of names
        The controls, or single cells such as "survival from adult to adult", that may change.
        Every other must be at its starting value.
    measure : function of the widget
    at_least, at_most : numbers
        The range to reach. Give one or both.
    report : str
        Tells the learner the measure, which goes in its braces: "The risk is {:.1%}."
    rules : list of (function of the widget, message)
        Further conditions, such as a budget. Nothing is marked until all are true.
    hints : list of (function of the widget, hint)
        The first whose function is true is shown while the goal is not met.
    target_on : (panel, "x" or "y"), optional
        A chart that has the measure on that axis. The range to reach is drawn on it.
    """

    widget: Lazy[LabWidget]
    change: Sequence[str]
    measure: Callable[[Any], float]
    at_least: float = -math.inf
    at_most: float = math.inf
    report: str = "You have reached {:,.4g}."
    rules: Sequence[tuple[Callable[[Any], bool], str]] = ()
    hints: Sequence[tuple[Callable[[Any], bool], str]] = ()
    target_on: tuple[str, str] | None = None

    def __post_init__(self) -> None:
        if (math.isinf(self.at_least) and math.isinf(self.at_most)) or self.at_least > self.at_most:
            raise ModelError("A goal needs at_least, at_most or both, with at_least the lower.")
        if not callable(self.widget):
            self._changeable(self.widget)

    def check(self, widget: LabWidget) -> Verdict:
        """Mark the widget as it stands."""
        return self.judge(self.measured(widget), widget)

    def measured(self, widget: LabWidget) -> float:
        """The widget's measure; or a `NotAnAnswerError`, if it breaks one of the goal's rules."""
        if widget.problem:
            raise NotAnAnswerError(f"Mend the widget first. {widget.problem}")
        free = {*self._changeable(widget), *DISPLAY_CONTROLS}
        for change in changes(widget, starting_values(widget)):
            if not free & {change.name, change.control}:
                raise NotAnAnswerError(
                    f"This goal holds {change.label} fixed. "
                    "Put it back, or press Start over in the widget."
                )
        for holds, message in self.rules:
            if not holds(widget):
                raise NotAnAnswerError(message)
        try:
            return self.measure(widget)
        except UndefinedError as reason:
            raise NotAnAnswerError(str(reason)) from None

    def judge(self, value: float, widget: LabWidget) -> Verdict:
        report = POWER_OF_TEN.sub(
            lambda found: text.amount(float(found[0]), 4), self.report.format(value)
        )
        if self.at_least <= value <= self.at_most:
            return Verdict(report, True, report)
        hint = next((hint for applies, hint in self.hints if applies(widget)), "")
        side = "high" if value > self.at_most else "low"
        return Verdict(report, False, f"{report} {hint or f'That is too {side}.'}")

    def draw_target(self, widget: LabWidget) -> None:
        """Mark the range to reach on the widget's chart, if the goal names one."""
        if self.target_on:
            panel = checks.choice("The panel in target_on", self.target_on[0], widget.panels)
            widget.panels[panel].overlay("goal", self._target_marks)

    def gauge(self, value: float) -> Markup:
        """A number line that shows how far a measured value is from the range to reach."""
        ends = [end for end in (self.at_least, self.at_most) if math.isfinite(end)]
        if not math.isfinite(value):
            return Markup()
        least, most = min(value, *ends), max(value, *ends)
        margin = (most - least) / 2 or 1
        start, end, reached = np.interp(
            [self.at_least, self.at_most, value], [least - margin, most + margin], [0, 1]
        )
        return Markup(
            '<div class="dl-target" aria-hidden="true">'
            '<span style="left:{:.1%};width:{:.1%}"><b>target</b></span>'
            '<i style="left:{:.1%}"><b>you</b></i></div>'
        ).format(start, end - start, reached)

    def _target_marks(self, chart: Chart) -> list[Mark]:
        """A band between the two ends of the range, or a line at its one end."""
        assert self.target_on
        axis = self.target_on[1]
        if math.isinf(self.at_least):
            return [charts.level(self.at_most, "target: at most this", GREEN, axis=axis)]
        if math.isinf(self.at_most):
            return [charts.level(self.at_least, "target: at least this", GREEN, axis=axis)]
        return [charts.zone(self.at_least, self.at_most, "target", GREEN, axis=axis)]

    def _changeable(self, widget: LabWidget) -> list[str]:
        if not isinstance(widget, LabWidget):
            raise ModelError(f"A goal needs a widget, or a function that makes one: {widget!r}.")
        known = setting_names(widget)
        return [checks.choice("A name in change", n, known) for n in checks.as_list(self.change)]
