"""Next size against this size, with the cobweb that turns that curve into a time series."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Unpack

import numpy as np
from markupsafe import Markup

from ...compute import GrowthModel, UndefinedError
from ...compute.checks import MAX_COUNT, Floats
from ...compute.unstructured.equilibria import Equilibrium
from ...compute.unstructured.growth import FORMS, SMOOTH_FORMS
from ...kit import ChartView, Number, Options, Player, Switch, Trials, add_handle, steps_number
from ...report import BLUE, GREEN, GREY, OLIVE, PINK, RED, SKY, charts, run_charts, text
from ...report.charts import Axis, Chart, Mark
from ...report.charts.scales import Scale
from ...report.theme import stage_dash
from .growth_widget import GrowthWidget

OPENING = GrowthModel("ricker", 2.5, 500)


class ReplacementCurveExplorer(GrowthWidget):
    """The replacement curve with its equilibria and cobweb, beside the time series.

    Controls: form, growth_rate, carrying_capacity, allee, lag, cycle, initial, steps, compare.
    Panels: curve, series, per_head. `compare` adds the other of Ricker and Beverton–Holt.
    """

    TITLE = "Crowding and the replacement curve"
    FOLDED = ("allee", "lag", "cycle", "steps")
    OPTIONAL = ("per_head",)

    def __init__(
        self,
        model: GrowthModel = OPENING,
        *,
        initial: float = 30,
        steps: int = 20,
        compare: bool = False,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, **options)
        self._range: Scale | None = None
        controls = {
            "initial": Number("Starting size", initial, slider=(0, 1500, 5), kind="count", low=0),
            "steps": steps_number(steps, self.time_unit, usual=100, most=500),
            "compare": Switch("Compare contest with scramble", compare),
        }
        self.trials = Trials(self)
        self.player = Player(self.time_unit, stride=0.5, pace=1.2, longest=15)
        panels = {name: ChartView(290) for name in ("curve", "series", "per_head")}
        self.arrange(controls, panels, [self.player])
        add_handle(self, "initial", "curve", "start", at=0)
        add_handle(self, "carrying_capacity", "curve", "K", along="diagonal", colour=BLUE)

    def idle_controls(self) -> list[str]:
        return super().idle_controls() + ([] if self.read("form") in SMOOTH_FORMS else ["compare"])

    def draw(self, model: GrowthModel) -> None:
        unit, steps = self.time_unit, self.read("steps")
        models = [model]
        if self.read("compare") and model.form in SMOOTH_FORMS:
            models.append(replace(model, form=next(f for f in SMOOTH_FORMS if f != model.form)))
        paths = [m.project(self.read("initial"), steps)["population"].to_numpy() for m in models]
        equilibria: tuple[Equilibrium, ...] = ()
        with suppress(UndefinedError):
            equilibria = model.equilibria

        self.reading.show(_reading(model, paths[0], unit))
        self.player.last = steps
        time, levels = np.arange(steps + 1), np.reshape([e.size for e in equilibria[1:]], (-1, 1))
        path = charts.line(time, paths[0], _name(model), RED)
        curve = self._curve_chart(models, paths, equilibria)
        ending = f"{_size(paths[0][-1])} individuals after {text.counted(steps, unit)}"
        self.trials.record(ending, series=path)
        self.panels["curve"].show(curve)
        if self.draws("per_head"):
            self.panels["per_head"].show(_per_head_chart(model, curve.x))
        steady = charts.line([0, steps], levels, "equilibrium", GREY, dash="dashed", width=1.3)
        marks = [
            self.trials.curves("series"),
            replace(steady, unfolds=False),
            path,
            *(charts.line(time, p, _name(models[1]), GREEN, dash="dash_dotted") for p in paths[1:]),
        ]
        axes = run_charts.time_axis(steps, unit), replace(curve.y, label="Individuals")
        self.panels["series"].show(Chart("The same path through time", *axes, marks, playable=True))

    def _curve_chart(
        self, models: list[GrowthModel], paths: list[Floats], equilibria: tuple[Equilibrium, ...]
    ) -> Chart:
        model, unit = models[0], self.time_unit
        # Both axes share one range, so that the 1:1 line runs from corner to corner.
        sizes = [
            *np.ravel(paths),
            *(1.2 * e.size for e in equilibria),
            1.5 * (model.carrying_capacity or 0),
        ]
        if self._range is None or not self.panels["curve"].is_frozen:
            self._range = Scale.fit(Axis("", whole=True), np.array(sizes), self._range)
        top = min(self._range.high, MAX_COUNT)
        n = _sizes_up_to(top)
        cycle = range(len(model.growth_rates))
        diagonal = charts.line([0, top], [0, top], "1:1 line", GREY, dash="dashed", width=1.3)
        marks: list[Mark] = [
            replace(diagonal, reads=""),
            *_curves(model, n, model.next_size),
        ]
        for other in models[1:]:
            curves = [other.next_size(n, t) for t in cycle]
            marks.append(charts.line(n, curves, _name(other), GREEN, dash="dash_dotted"))
        corners = np.repeat(paths[0], 2)
        x, y = corners[:-1], np.r_[0, corners[2:]]
        cobweb = charts.line(x, y, "cobweb", RED, width=1.3)
        on_curve = charts.points(paths[0][:-1], paths[0][1:], "cobweb", RED)
        marks.append(replace(cobweb, times=np.arange(len(x)) / 2, read_as=(on_curve,)))
        for stable, label, marker in ((True, "stable", "circle"), (False, "unstable", "diamond")):
            at = [e.size for e in equilibria if e.is_stable == stable]
            marks.append(charts.points(at, at, label, marker=marker))
        return Chart(
            "Replacement curve",
            Axis(f"Size this {unit}, N(t)", low=0, high=top, whole=True, gaps=4),
            Axis(f"Size next {unit}, N(t+1)", low=0, high=top, whole=True),
            marks,
            playable=True,
        )

    def forget(self) -> None:
        self._range = None
        self.player.load(self.player.last)


def _sizes_up_to(top: float) -> Floats:
    """Enough sizes for a smooth curve, and round ones, since they are read off the chart."""
    power = 10 ** np.floor(np.log10(top / 200))
    step = max(m * power for m in (1, 2, 5) if m == 1 or m * power <= top / 200)
    return np.append(np.arange(0, top - step / 2, step), top)


def _size(size: float) -> str:
    return "almost 0" if 0 < size < 0.01 else text.amount(size)


def _per_head_chart(model: GrowthModel, size: Axis) -> Chart:
    n = _sizes_up_to(size.high or 1)[1:]
    marks = [
        charts.line(n[[0, -1]], 1, "no change", GREY, dash="dashed", width=1.3),
        *_curves(model, n, lambda n, step: model.next_size(n, step) / n),
    ]
    return Chart("Growth rate at each size", size, Axis("λ = N(t+1) / N(t)"), marks)


def _curves(model: GrowthModel, n: Floats, height: Callable[[Floats, int], Floats]) -> list[Mark]:
    """One curve, or one for each different R in a cycle."""
    steps = {rate: step for step, rate in enumerate(model.growth_rates)}
    marks = []
    for i, (rate, step) in enumerate(steps.items()):
        label = _name(model) if len(steps) == 1 else f"R = {text.amount(rate)}"
        colour = (BLUE, PINK, OLIVE, SKY)[i % 4]
        marks.append(charts.line(n, height(n, step), label, colour, dash=stage_dash(i), width=2.8))
    return marks


def _name(model: GrowthModel) -> str:
    return FORMS[model.form]


def _reading(model: GrowthModel, path: Floats, unit: str) -> Markup:
    ending = f" After {text.counted(len(path) - 1, unit)} the size is {_size(path[-1])}."
    try:
        zero, *others = model.equilibria
    except UndefinedError as reason:
        return Markup("{}{}").format(reason, ending)
    if not others:
        fate = "shrinks towards 0" if zero.is_stable else "grows without limit"
        return "From any start, the population " + text.bold(fate) + f".{ending}"
    words = Markup()
    if model.allee:
        threshold = others.pop(0)
        words += "Below the " + text.bold(f"threshold of {text.amount(threshold.size)}")
        words += " the population dwindles away. "
    for point in others:
        if not point.is_stable:
            verdict, behaviour = "unstable", "the population is pushed off it, into lasting swings"
        elif point.overshoots:
            verdict, behaviour = "stable", "a population near it overshoots, by less each time"
        else:
            verdict, behaviour = "stable", "a population near it closes in and stays"
        if abs(abs(point.multiplier) - 1) < 1e-9:
            verdict, behaviour = "on the edge of stability", "swings fade very slowly, if at all"
        slope = "" if model.lag else f" (slope {round(point.slope, 2) + 0:.2f})".replace("-", "−")
        words += "The equilibrium at " + text.bold(f"{text.amount(point.size)} is {verdict}")
        words += f"{slope}: {behaviour}."
    return words + ending
