"""Next size against this size, with the cobweb that turns that curve into a time series."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Unpack

import numpy as np
from markupsafe import Markup

from ...compute import GrowthModel, UndefinedError, checks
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
COMPETITION = {"ricker": "scramble", "beverton_holt": "contest"}


class ReplacementCurveExplorer(GrowthWidget):
    """The replacement curve with its equilibria and cobweb, beside the time series.

    Controls: form, growth_rate, carrying_capacity, allee, lag, cycle, initial, steps, compare.
    Panels: curve, series, per_head. `compare` adds the other of Ricker and Beverton–Holt.
    `largest_size` holds the end of the size axes there, for as long as the population fits.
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
        largest_size: float | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, **options)
        if largest_size is not None:
            checks.number("largest_size", largest_size, above=0, high=MAX_COUNT)
        self._largest_size = largest_size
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
        add_handle(self, "initial", "per_head", "start")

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

        verdict = _verdict(model, is_compared=len(models) > 1, with_slope=self.draws("curve"))
        self.reading.show(verdict + " " + _course(models, paths, unit))
        self.player.last = steps
        self.player.commentary = self._commentary(model, paths[0])
        time, levels = np.arange(steps + 1), np.reshape([e.size for e in equilibria[1:]], (-1, 1))
        path = charts.line(time, paths[0], _name(model), BLUE)
        curve = self._curve_chart(models, paths, equilibria)
        ending = f"{_size(paths[0][-1])} individuals after {text.counted(steps, unit)}"
        self.trials.record(ending, series=path)
        self.panels["curve"].show(curve)
        if self.draws("per_head"):
            self.panels["per_head"].show(_per_head_chart(model, curve.x, equilibria))
        steady = charts.line([0, steps], levels, "equilibrium", GREY, dash="dashed", width=1.3)
        marks = [
            self.trials.curves("series"),
            replace(steady, unfolds=False),
            path,
            *(charts.line(time, p, _name(models[1]), GREEN, dash="dash_dotted") for p in paths[1:]),
        ]
        axes = run_charts.time_axis(steps, unit), replace(curve.y, label="Individuals")
        self.panels["series"].show(
            Chart("The population through time", *axes, marks, playable=True)
        )

    def _commentary(self, model: GrowthModel, path: Floats) -> list[str]:
        """For each step, the sizes that it joins and how the cobweb gets from one to the other."""
        unit, sentences = self.time_unit, []
        for step, (now, later) in enumerate(pairwise(path)):
            said = f"In {unit} {step} there are {_size(now)} individuals."
            if self.draws("curve") and not model.lag:
                said += f" Go to the curve to find {_size(later)} for {unit} {step + 1}, "
                said += "then across to the 1:1 line."
            else:
                said += f" In {unit} {step + 1} there will be {_size(later)}."
            sentences.append(said)
        return sentences

    def _axis_end(
        self, model: GrowthModel, paths: list[Floats], equilibria: tuple[Equilibrium, ...]
    ) -> float:
        """Where every size axis ends. They share it, so the 1:1 line joins two corners."""
        if self._range is not None and self.panels["curve"].is_frozen:
            return min(self._range.high, MAX_COUNT)
        axis, capacity = Axis("", whole=True), model.carrying_capacity or 0
        visited, steady = np.ravel(paths), np.array([e.size for e in equilibria])
        if self._largest_size and max(*visited, *steady, capacity) <= self._largest_size:
            self._range = Scale(axis, 0, self._largest_size)
        else:
            self._range = Scale.fit(axis, np.r_[visited, 1.2 * steady, 1.5 * capacity], self._range)
        return min(self._range.high, MAX_COUNT)

    def _curve_chart(
        self, models: list[GrowthModel], paths: list[Floats], equilibria: tuple[Equilibrium, ...]
    ) -> Chart:
        model, unit = models[0], self.time_unit
        top = self._axis_end(model, paths, equilibria)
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
        marks += _equilibrium_points(equilibria)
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
    return "almost 0" if 0 < size < 0.01 else text.amount(size, 2)


def _equilibrium_points(equilibria: tuple[Equilibrium, ...], y: float | None = None) -> list[Mark]:
    """The stable ones and the unstable ones, on the 1:1 line or else at the height `y`."""
    marks = []
    for stable, label, marker in ((True, "stable", "circle"), (False, "unstable", "diamond")):
        at = [e.size for e in equilibria if e.is_stable == stable]
        marks.append(charts.points(at, at if y is None else y, label, marker=marker))
    return marks


def _per_head_chart(model: GrowthModel, size: Axis, equilibria: tuple[Equilibrium, ...]) -> Chart:
    n = _sizes_up_to(size.high or 1)[1:]
    marks = [
        charts.line(n[[0, -1]], 1, "no change", GREY, dash="dashed", width=1.3),
        *_curves(model, n, lambda n, step: model.next_size(n, step) / n),
        *_equilibrium_points(equilibria[1:], y=1),
    ]
    return Chart("Growth rate at each size", size, Axis("Growth rate, λ"), marks)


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
    if model.form in COMPETITION:
        return f"{COMPETITION[model.form]} ({FORMS[model.form]})"
    return FORMS[model.form]


def _course(models: list[GrowthModel], paths: list[Floats], unit: str) -> str:
    """Where each population is after the first step, and after the last."""
    path, steps = paths[0], sorted({1, len(paths[0]) - 1})
    who = f"The {COMPETITION[models[0].form]} population" if models[1:] else "This population"
    sizes = " and ".join(f"{_size(path[t])} after {text.counted(t, unit)}" for t in steps)
    said = f"{who} goes from {_size(path[0])} individuals to {sizes}."
    for other, other_path in zip(models[1:], paths[1:], strict=True):
        sizes = " and then ".join(_size(other_path[t]) for t in steps)
        said += f" The {COMPETITION[other.form]} population goes to {sizes}."
    return said


def _verdict(model: GrowthModel, *, is_compared: bool, with_slope: bool) -> Markup:
    """The model's equilibria, and what a population near each of them does."""
    try:
        zero, *others = model.equilibria
    except UndefinedError as reason:
        return Markup("{}").format(reason)
    if not others:
        fate = "shrinks towards 0" if zero.is_stable else "grows without limit"
        return "From any start, the population " + text.bold(fate) + "."
    words = Markup()
    if model.allee:
        threshold = others.pop(0)
        words += "Below the " + text.bold(f"Allee threshold of {text.amount(threshold.size)}")
        words += " individuals, the population dwindles away. "
    for point in others:
        if not point.is_stable:
            verdict, behaviour = "unstable", "the population is pushed off it, into lasting swings"
        elif point.overshoots:
            verdict, behaviour = "stable", "a population near it overshoots, by less each time"
        else:
            verdict, behaviour = "stable", "a population near it closes in and stays"
        if abs(abs(point.multiplier) - 1) < 1e-9:
            verdict, behaviour = "on the edge of stability", "swings fade very slowly, if at all"
        slope = ""
        if with_slope and not model.lag:
            slope = f" (slope {round(point.slope, 2) + 0:.2f})".replace("-", "−")
        words += (
            f"The {COMPETITION[model.form]} equilibrium at "
            if is_compared
            else "The equilibrium at "
        )
        words += text.bold(f"{text.amount(point.size)} is {verdict}")
        words += f"{slope}: {behaviour}."
    return words
