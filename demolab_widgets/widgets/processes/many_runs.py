"""What the widgets that make 1,000 runs at every change share: their chart, words and figures."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from markupsafe import Markup

from ...compute import Result, Scenario, checks
from ...kit import ChartView, LabWidget, Player, Trials
from ...kit.background_task import simulation_job
from ...report import BLUE, charts, run_charts, text
from ...report.charts import Axis, Chart, Mark

RUNS = 1_000
SINGLE_RUNS = 12
RECENT_STEPS = 20
NOT_SIMULATED = ("low", "high", "scale", "view")  # Controls that only read or draw the runs.
# The lines by which trials can be compared, with what each is called in a read-out.
COMPARED = {
    "median": {"median": "median"},
    "band": {"top": "top of band", "bottom": "foot of band"},
}


class LatestRuns:
    """Keeps a widget's last runs, so that moving a threshold does not make them again."""

    def __init__(self) -> None:
        self._kept: tuple[object, Result] | None = None

    def job(self, widget: LabWidget, scenario: Scenario) -> Callable[[Any], Result]:
        seed, values = widget.held_seed, widget.values
        inputs = seed, {name: values[name] for name in values if name not in NOT_SIMULATED}

        def run(progress: Any) -> Result:
            kept = self._kept
            if kept is None or kept[0] != inputs:
                self._kept = kept = inputs, simulation_job(scenario, RUNS, seed)(progress)
            return kept[1]

        return run


class RunsView(ChartView):
    """The chart of the runs. `axis_top` holds for the `scale` that is first drawn."""

    def __init__(self, unit: str, axis_top: float | None, compare: str) -> None:
        super().__init__(260, "dl-leading")
        self._unit, self.compare = unit, checks.choice("compare", compare, COMPARED)
        self._top = None if axis_top is None else checks.number("axis_top", axis_top, above=1)
        self._opening_scale = ""
        self._trials: Trials | None = None
        self._player: Player | None = None

    def follow(self, trials: Trials, player: Player) -> None:
        """From now on, draw the earlier trials, and unfold with the player."""
        self._trials, self._player = trials, player

    def show_spread(self, result: Result, scale: str, outcome: list[str], *more: Mark) -> None:
        """A dozen single runs over the median and the band.

        The clauses of `outcome` go in the log of trials. The first is also in the title, since on
        a phone the chart may be all that is in view.
        """
        steps = np.arange(result.steps + 1)
        median, band = run_charts.spread(result)
        edges = np.split(band.y, 2)
        if self._trials:
            bottom, top = charts.line(steps, edges[0]), charts.line(steps, edges[1][::-1])
            said = "; ".join(outcome).capitalize() + "."
            self._trials.record(said, median=median, bottom=bottom, top=top)
        self._load("the middle run has", median)
        some = result.totals[:SINGLE_RUNS]
        single = charts.line(steps, some, "single runs", BLUE, width=1, opacity=0.45)
        marks = [replace(single, fits=False), *self._earlier(), *more, median, band]
        runs = f"{result.replicates:,} runs"
        chart = self._chart_of(f"{runs}: {outcome[0]}", result, scale, marks)
        self.show(replace(chart, playing_title=runs))

    def show_projection(self, result: Result, scale: str, outcome: str) -> None:
        """The one run of a model without chance, stage by stage."""
        total, *stages = run_charts.stage_lines(result.counts[0], result.stages)
        if self._trials:
            self._trials.record(outcome, median=total)
        self._load("the population has", total)
        marks = [*self._earlier(), total, *stages]
        self.show(self._chart_of("Without chance, there is only one future", result, scale, marks))

    def _load(self, who_has: str, sizes: Mark) -> None:
        if self._player:
            commentary = [
                f"In {self._unit} {step:,}, {who_has} {text.counted(size, 'individual')}."
                for step, size in enumerate(sizes.y)
            ]
            self._player.load(len(commentary) - 1, commentary)

    def _earlier(self) -> list[Mark]:
        """The earlier trials' medians, or the edges of their bands, under one key in the legend."""
        marks: list[Mark] = []
        if self._trials is None:
            return marks
        for name, words in COMPARED[self.compare].items():
            lines = self._trials.curves(name)
            named = tuple(replace(one, label=f"{one.label}, {words}") for one in lines.read_as)
            if self.compare == "band":
                lines = replace(lines, label="" if marks else "earlier bands", read_as=named)
            marks.append(replace(lines, dash="dashed", opacity=1))
        return marks

    def _chart_of(self, title: str, result: Result, scale: str, marks: list[Mark]) -> Chart:
        chart = run_charts.time_chart(
            title, result.steps, self._unit, self._axis(scale, marks), marks
        )
        return replace(chart, playable=True)

    def _axis(self, scale: str, marks: list[Mark]) -> Axis:
        self._opening_scale = self._opening_scale or scale
        axis, largest = run_charts.size_axis(scale), max(m.y.max() for m in marks if m.fits)
        if self._top is None or scale != self._opening_scale:
            return axis
        ends = replace(axis, low=1 if axis.log else 0, gaps=6)
        return replace(ends, high=self._top) if largest <= self._top else ends


def ending(result: Result, unit: str) -> Markup:
    """A sentence or two on where the runs end."""
    sizes, after = result.final_sizes, f"After {text.counted(result.steps, unit)}, "
    least, median, most = np.quantile(sizes, [0.05, 0.5, 0.95])
    if not most:
        return after + text.bold(f"{'nearly ' if sizes.any() else ''}every run has died out") + "."
    if not median:
        lost = f"{np.count_nonzero(sizes == 0):,} of the {len(sizes):,} runs have died out"
        left = text.counted(float(np.median(sizes[sizes > 0])), "individual")
        return after + text.bold(lost) + f". Of those that are left, the middle one has {left}."
    middle = text.bold(text.counted(median, "individual"))
    if not np.ptp(sizes):
        return after + "every run has " + middle + "."
    band = text.bold(f"between {text.amount(least)} and {text.amount(most)}")
    return (
        after
        + "the middle run (the median) has "
        + middle
        + ". Nine runs in ten have "
        + band
        + "."
    )


def recent_median(result: Result, unit: str) -> Markup:
    """Where the median is heading, for a population that has no one rate of growth."""
    if result.extinction_probability >= 0.5:
        return run_charts.typical_run(result, unit)
    span = min(RECENT_STEPS, result.steps)
    before, last = map(text.amount, np.median(result.totals[:, [-1 - span, -1]], axis=0))
    label = f"The median, from {unit} {result.steps - span:,} to {result.steps:,}"
    return text.fact(label, lambda: f"{before} → {last}", "individuals")


def fact_names(facts: Iterable[str] | None, known: tuple[str, ...]) -> list[str]:
    """The names of the figures to show above the charts: by default, all that are known."""
    return [checks.choice("A fact", name, known) for name in checks.as_list(facts or known)]


def fact_row(names: list[str], facts: Mapping[str, Markup]) -> Markup:
    """Those of the named figures that this model has."""
    return text.fact_row(*(facts[name] for name in names if name in facts))
