"""A bootstrap's controls and results, for a census or for a matrix."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from markupsafe import Markup

from ...compute import MatrixModel, UndefinedError, bootstrap
from ...compute.estimation.bootstrap import Bootstrap
from ...kit import MEMORY_BUDGET, ChartView, Choice, Control, Html, LabWidget, set_class
from ...report import BLUE, INK, RED, charts, text
from ...report.charts import Axis, Chart, Mark
from ...report.tables import matrix_table

RESAMPLES = 2_000
ROOM = 1.3  # An axis starts this many times as wide as its histogram, to suit later ones.
HEIGHT = 0.16  # The share of resamples that the lines of an interval reach.


class IntervalPanels:
    """Adds the controls sampling and level, and the panels histogram, entries and structure."""

    def __init__(self, widget: LabWidget) -> None:
        self._axis_span: tuple[MatrixModel, float] | None = (
            None  # A model, and its axis's half-width.
        )
        widget.on_reset.append(self._release_axis)
        plans = {
            "by_stage": "A set number from each stage",
            "random": "At random, whatever the stage",
        }
        self.controls: dict[str, Control] = {
            "sampling": Choice("How individuals were chosen", "by_stage", plans, menu=True),
            "level": Choice("Confidence interval", "0.95", {"0.9": "90%", "0.95": "95%"}),
        }
        self.panels: dict[str, Any] = {
            "histogram": ChartView(250),
            "structure": Html(""),
            "entries": Html("dl-wide"),
        }

    def job(self, *study: Any, seed: int) -> Callable[[Callable[[float], None]], Bootstrap]:
        sampling = self.controls["sampling"].value

        def resample(progress: Callable[[float], None]) -> Bootstrap:
            result = bootstrap(
                *study,
                resamples=RESAMPLES,
                sampling=sampling,
                seed=seed,
                memory_budget=MEMORY_BUDGET,
            )
            for done, quantity in enumerate(
                ("growth_rate", "stable_stage", "reproductive_share"), 1
            ):
                progress(done / 4)
                with suppress(UndefinedError):  # Work them out here, away from the kernel's thread.
                    result.interval(quantity)
            return result

        return resample

    def hide(self) -> None:
        """Hide the panels until there is a result to draw."""
        for panel in self.panels.values():
            panel.add_class("dl-hidden")

    def interval(self, result: Bootstrap) -> tuple[float, float]:
        """The ends of λ's interval, at the chosen level."""
        low, high = result.interval("growth_rate", float(self.controls["level"].value))
        return float(low), float(high)

    def bracket(self, result: Bootstrap) -> Mark:
        """A line up one end of λ's interval and down the other."""
        low, high = self.interval(result)
        label = f"{float(self.controls['level'].value):.0%} interval"
        return charts.line([low, low, high, high], [0, HEIGHT, HEIGHT, 0], label, RED)

    def _release_axis(self) -> None:
        self._axis_span = None

    def _growth_axis(self, result: Bootstrap) -> Axis:
        """An axis that never narrows for the same model, so that intervals can be compared."""
        rate = result.model.growth_rate
        needed = max(float(np.abs(result.growth_rates - rate).max()), 1e-3)
        if self._axis_span and self._axis_span[0] == result.model:
            half = max(self._axis_span[1], needed)
        else:
            half = ROOM * needed
        self._axis_span = result.model, half
        ends = max(min(rate - half, 1 - half / 10), 0), max(rate + half, 1 + half / 10)
        return Axis("Growth rate, λ", *ends, from_zero=False, gaps=6)

    def draw(self, result: Bootstrap, *earlier: Mark) -> Markup:
        """Fill in the panels, and return the reading."""
        for panel in self.panels.values():
            set_class(panel, "dl-hidden", False)
        level, model = float(self.controls["level"].value), result.model
        low, high = self.interval(result)
        span = None if np.ptp(result.growth_rates) > 1e-9 else (low - 1e-3, low + 1e-3)
        counts, edges = np.histogram(result.growth_rates, 25, span)
        marks = [
            *earlier,
            charts.bars(edges[:-1], edges[1:], counts / RESAMPLES, "", BLUE),
            self.bracket(result),
            charts.level(1, "λ = 1: no change", INK, axis="x"),
        ]
        shares = Axis("Share of resamples", percent=True, reaches=HEIGHT)
        title = f"λ in {RESAMPLES:,} resamples: the interval is {high - low:.3f} wide"
        self.panels["histogram"].show(Chart(title, self._growth_axis(result), shares, marks))

        lows, highs = result.interval("matrix", level)

        def entry(to: int, source: int) -> str:
            rate = model.matrix[to, source]
            return _with_range(rate, lows[to, source], highs[to, source]) if rate else "0"

        self.panels["entries"].show(matrix_table("The matrix, with intervals", entry, model.stages))
        self.panels["structure"].show(text.or_reason(lambda: _structure(result, level)))
        verdict = "The data cannot tell growth from decline."
        if not low <= 1 <= high:
            verdict = f"The data point to {'growth' if low > 1 else 'decline'}."
        interval = text.bold(f"{level:.0%} interval of {low:.3f} to {high:.3f}")
        return f"λ = {model.growth_rate:.3f}, with a " + interval + f". {verdict}"


def _structure(result: Bootstrap, level: float) -> Markup:
    model = result.model
    estimates = {
        "stable_stage": model.stable_stage,
        "reproductive_share": model.reproductive_value / model.reproductive_value.sum(),
    }
    columns = [
        map(_with_range, values, *result.interval(name, level))
        for name, values in estimates.items()
    ]
    names = map(text.stage_name, model.stages, range(len(model.stages)))
    return text.table(
        ["Stage", "Stable share", "Share of reproductive value"], zip(names, *columns, strict=True)
    )


def _with_range(value: float, low: float, high: float) -> Markup:
    ends = f"{text.amount(low, 2)} to {text.amount(high, 2)}"
    return text.amount(value) + text.small(ends)
