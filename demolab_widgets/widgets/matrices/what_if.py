"""One rate against λ: the value that reaches a target, and the range that doubt leaves."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from markupsafe import Markup

from ...compute import UndefinedError, growth_rate_range, rate_for_growth
from ...compute.checks import MAX_RATE
from ...compute.matrices.named_rates import NamedRates
from ...compute.matrices.perturbation import growth_rate_with
from ...kit import ChartView, Choice, Control, Html, LabWidget, Number, Trials
from ...kit.handles import tie_handle
from ...report import BLUE, GREY, RED, charts, text
from ...report.charts import Axis, Chart, Handle


class WhatIf:
    """Adds the controls rate, target, doubt and change, and the panels curve and answer."""

    def __init__(self, widget: LabWidget, rate: str | None) -> None:
        self._widget = widget
        self._rate = Choice("Rate to vary", rate or "", {rate or "": rate or ""}, menu=True)
        doubt = Number(
            "Doubt about every rate (± %)", 0, slider=(0, 0.3, 0.01), kind="percent", low=0, high=1
        )
        doubt.hint.show("How far each estimate may be from the truth.")
        change = Number("Size of change in each rate (%)", 0, kind="percent", low=-1, high=10)
        change.hint.show("Leave it at 0 for the usual measure, which uses a very small change.")
        self.controls: dict[str, Control] = {
            "rate": self._rate,
            "target": Number("Target λ", 1, above=0),
            "doubt": doubt,
            "change": change,
        }
        self.panels: dict[str, Any] = {"curve": ChartView(250), "answer": Html("dl-wide")}
        self._trials = Trials(widget, ignoring=["measure", "doubt", "change"])
        self._handle: Handle | None = None

    @property
    def change(self) -> float | None:
        return float(self.controls["change"].value) or None

    def add_handle(self, table: Control, scaled: Callable[[str, float], Any]) -> None:
        """Let the rate be dragged along its curve. Call it after `arrange`.

        `scaled(name, factor)` gives the `table` its value with that one rate multiplied.
        """

        def drag_to(value: float) -> None:
            assert self._handle
            now = self._handle.value
            factor = value / now
            if now * factor > value:  # Rounding must not carry a survival above 1.
                factor = math.nextafter(factor, 0)
            with self._widget.batch():
                table.take(lambda: scaled(self._rate.value, factor), dragged=True)

        tie_handle(self._widget, table, self.panels["curve"], "rate", lambda: self._handle, drag_to)

    def draw(self, source: NamedRates, offered: Iterable[str]) -> None:
        values, target = source.rates, self.controls["target"].value
        self._rate.offer({name: name for name in list(offered) or list(values)[:1]})
        self._rate.starting_value = self._rate.starting_value or self._rate.value
        name = self._rate.value
        now, limit, growth = values[name], source.limit(name), growth_rate_with(source, {})
        marks = [charts.points(now, growth, "now", BLUE)]
        aim = f"λ = {text.amount(target, 4)}"
        try:
            needed = rate_for_growth(source, name, target)
            marks.append(charts.points(needed, target, "needed", RED, marker="diamond"))
            answer = f"For {aim}, '{name}' must go from {text.amount(now, 4)} to "
            answer += text.bold(text.amount(needed, 4)) + "."
            outcome = f"{aim} needs this rate to be {text.amount(needed, 4)}"
        except UndefinedError as reason:
            needed, answer = now, Markup("{}").format(reason)
            outcome = f"No value of this rate gives {aim}"
        top = limit if np.isfinite(limit) else 1.5 * max(now, needed)
        x = np.unique([*top * np.linspace(0, 1, 13) ** 1.5, now, needed])  # It bends most near 0.
        curve = charts.line(x, [growth_rate_with(source, {name: value}) for value in x], "", BLUE)
        marks += [curve, charts.level(target, "target", GREY)]
        if self._widget.draws("curve"):
            # Shares all lie between 0 and 1, so their curves can be compared on one chart.
            is_share = math.isfinite(limit)
            self._trials.record(outcome, **({"share": curve} if is_share else {}))
            if is_share:
                marks.insert(0, self._trials.curves("share"))
                top = 1
        # At 0 a rate would leave the life cycle, so the handle stops short of that.
        bounds = {"above": 0, "high": min(limit, MAX_RATE)}
        self._handle = Handle("rate", "now", now, colour=BLUE, full_label=name, bounds=bounds)
        rate = Axis(name[:1].upper() + name[1:], low=0, high=top)
        self.panels["curve"].show(
            Chart("λ as one rate changes", rate, _growth_axis(growth, target), marks)
        )

        if doubt := self.controls["doubt"].value:
            ranges = {
                n: (x * (1 - doubt), min(x * (1 + doubt), source.limit(n)))
                for n, x in values.items()
            }
            low, high = growth_rate_range(source, ranges)
            answer += f" If every rate may be {text.percent(doubt)} out, λ lies between "
            answer += text.bold(f"{low:.3f} and {high:.3f}") + "."
        self.panels["answer"].show(answer)


def _growth_axis(growth: float, target: float) -> Axis:
    """An axis around λ and its target. It is the same for every rate, so that slopes compare."""
    low = math.floor(10 * min(0.8 * target, 0.9 * growth)) / 10
    high = math.ceil(10 * max(1.2 * target, 1.1 * growth)) / 10
    return Axis("Growth rate, λ", low=low, high=high)
