"""An exercise that is solved by setting a widget's controls."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..compute import ModelError, UndefinedError, checks
from ..kit import LabWidget
from ..kit.settings import DISPLAY_CONTROLS, changes, setting_names, starting_values
from .exercise import Exercise, Lazy, NotAnAnswerError, Verdict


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
    """

    widget: Lazy[LabWidget]
    change: Sequence[str]
    measure: Callable[[Any], float]
    at_least: float = -math.inf
    at_most: float = math.inf
    report: str = "You have reached {:,.4g}."
    rules: Sequence[tuple[Callable[[Any], bool], str]] = ()
    hints: Sequence[tuple[Callable[[Any], bool], str]] = ()

    def __post_init__(self) -> None:
        if (math.isinf(self.at_least) and math.isinf(self.at_most)) or self.at_least > self.at_most:
            raise ModelError("A goal needs at_least, at_most or both, with at_least the lower.")
        if not callable(self.widget):
            self._changeable(self.widget)

    def check(self, widget: LabWidget) -> Verdict:
        """Mark the widget as it stands."""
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
            value = self.measure(widget)
        except UndefinedError as reason:
            raise NotAnAnswerError(str(reason)) from None
        report = self.report.format(value)
        if self.at_least <= value <= self.at_most:
            return Verdict(report, True, report)
        hint = next((hint for applies, hint in self.hints if applies(widget)), "")
        side = "high" if value > self.at_most else "low"
        return Verdict(report, False, f"{report} {hint or f'That is too {side}.'}")

    def _changeable(self, widget: LabWidget) -> list[str]:
        if not isinstance(widget, LabWidget):
            raise ModelError(f"A goal needs a widget, or a function that makes one: {widget!r}.")
        known = setting_names(widget)
        return [checks.choice("A name in change", n, known) for n in checks.as_list(self.change)]
