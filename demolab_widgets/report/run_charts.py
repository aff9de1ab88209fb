"""Charts of trajectories and of a `Result`, each written once for every kind of model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from ..compute import Result
from ..compute.checks import Floats
from . import charts, text
from .charts import Axis, Chart, Mark
from .theme import BLUE, GREEN, GREY, INK, PALETTE, PINK, RED, stage_colour, stage_dash

BINS = 20


def time_axis(steps: int, unit: str) -> Axis:
    return Axis(unit.capitalize(), low=0, high=steps, whole=True)


def risk_axis(label: str) -> Axis:
    return Axis(label, low=0, high=1, percent=True)


def size_axis(scale: str, label: str = "Individuals") -> Axis:
    is_log = scale == "log"
    return Axis(f"{label} (log scale)" if is_log else label, log=is_log, whole=True)


def time_chart(title: str, steps: int, unit: str, y: Axis, marks: Sequence[Mark]) -> Chart:
    return Chart(title, time_axis(steps, unit), y, marks)


def stage_lines(counts: Floats, stages: Sequence[str], *, total: bool = True) -> list[Mark]:
    """The total of `counts` (steps + 1, stages), and as many stages as there are colours."""
    steps = np.arange(len(counts))
    lines = [
        charts.line(steps, counts[:, i], stage, stage_colour(i), dash=stage_dash(i))
        for i, stage in enumerate(stages[: len(PALETTE)])
    ]
    if total and len(stages) > 1:
        label = "total" if len(lines) == len(stages) else f"total of all {len(stages)} stages"
        lines.insert(0, charts.line(steps, counts.sum(axis=1), label, INK, width=2.8))
    return lines


def catastrophe_points(result: Result, run: int) -> Mark:
    """A marker above the run, in the middle of each step that had a catastrophe."""
    killed = result.records.get("catastrophe")
    struck = np.flatnonzero(killed[run]) if killed is not None else np.zeros(0, dtype=int)
    above = 1.06 * result.totals[run].max()
    return charts.points(struck + 0.5, above, "catastrophe", marker="triangle-down", reads="x")


def spread(result: Result, *, with_endings: bool = False) -> list[Mark]:
    """The median size, and the band that holds nine runs in ten."""
    steps = np.arange(result.steps + 1)
    low, median, high = result.quantiles([0.05, 0.5, 0.95]).to_numpy().T
    marks = [
        charts.line(steps, median, "median", BLUE, width=2.8),
        charts.band(steps, low, high, "90% of runs", BLUE),
    ]
    if not with_endings:
        return marks
    endings = text.amount(median[-1]), f"{text.amount(low[-1])} to {text.amount(high[-1])}"
    return [
        replace(mark, label=f"{mark.label}, ending at {ending}", read_as=(mark,))
        for mark, ending in zip(marks, endings, strict=True)
    ]


def curve(
    table: pd.DataFrame, label: str, colour: str, band_label: str = "", **style: Any
) -> list[Mark]:
    """A line from the table's first column, in a band from the next two if it has them."""
    x, y, *ends = table.reset_index().to_numpy(np.float64).T[:4]
    bands = [charts.band(x, ends[0], ends[1], band_label, colour)] if ends else []
    return [charts.line(x, y, label, colour, **style), *bands]


def risk_curve(risks: pd.DataFrame) -> list[Mark]:
    return curve(risks, "share of runs", RED, "95% interval")


def target_risk(risk: float) -> Mark:
    return charts.level(risk, f"target of {text.percent(risk)}", GREEN)


def final_sizes(title: str, sizes: Floats, scale: str) -> Chart:
    """A histogram of the survivors, beside a bar for the extinct."""
    alive, share = sizes[sizes > 0], 1 / max(len(sizes), 1)
    label = "survivors"
    if scale == "log" and alive.size:
        low, high = np.floor(np.log10(alive.min())), np.floor(np.log10(alive.max())) + 1
        edges = np.logspace(low, high, BINS + 1)
        extinct = edges[:2] * (edges[0] / edges[2])  # Zero has no place here: leave a gap.
        axis = Axis("Final size (log scale)", low=extinct[0], high=edges[-1], log=True, gaps=4)
    else:
        # A few enormous runs would squeeze all the others into one bar.
        top = float(np.quantile(alive, 0.97, method="higher")) if alive.size else 1.0
        edges = np.ceil(top / BINS) * np.arange(BINS + 1)
        if (alive > edges[-1]).any():
            label += f" (last bar: over {text.amount(edges[-2])})"
        extinct = np.array([-edges[1], 0])
        axis = Axis("Final size", low=extinct[0], high=edges[-1], whole=True, gaps=4)
    heights = np.histogram(np.minimum(alive, edges[-1]), edges)[0] * share
    marks = [charts.bars(edges[:-1], edges[1:], heights, label, BLUE)] if alive.size else []
    if lost := len(sizes) - len(alive):
        bar = charts.bars(extinct[0], extinct[1], lost * share, "extinct (far left)", RED)
        marks.append(replace(bar, reads="y"))
    return Chart(title, axis, Axis("Share of runs", percent=True), marks)


def without_chance(totals: Floats) -> Mark:
    path = charts.line(np.arange(len(totals)), totals, "without chance", GREY, dash="dashed")
    return replace(path, unfolds=False)


def weather(result: Result, unit: str) -> Chart:
    """How good each step of the first run was."""
    t, marks = np.arange(result.steps), []
    if (scores := result.records.get("environment")) is not None:
        marks = [
            charts.bars(t, t + 1, np.maximum(scores[0], 0), "better than usual", BLUE),
            charts.bars(t, t + 1, np.minimum(scores[0], 0), "worse than usual", RED),
        ]
    title = "The weather in one of the runs" if marks else f"Every {unit} is the same"
    quality = Axis("Weather", low=-4, high=4, gaps=2)
    return time_chart(title, result.steps, unit, quality, marks)


def many_runs(result: Result, unit: str, scale: str, *more: Mark) -> Chart:
    """A dozen single runs over the spread of them all."""
    steps = np.arange(result.steps + 1)
    some = charts.line(steps, result.totals[:12], "single runs", GREY, width=1, opacity=0.6)
    marks = [some, *more, *spread(result)]
    return time_chart("The runs", result.steps, unit, size_axis(scale), marks)


def by_stage(result: Result, unit: str, scale: str) -> Chart:
    """The first run, stage by stage."""
    return stage_chart("Stage by stage", result.counts[0], result.stages, unit, scale)


def stage_chart(
    title: str, counts: Floats, stages: Sequence[str], unit: str, scale: str, *more: Mark
) -> Chart:
    """One trajectory, with a line for each stage. `counts` is (steps + 1, stages)."""
    marks = [*stage_lines(counts, stages), *more]
    return time_chart(title, len(counts) - 1, unit, size_axis(scale), marks)


def inbreeding(result: Result, unit: str) -> Chart:
    """The inbreeding coefficient of the runs that are still alive."""
    marks = []
    if (record := result.records.get("inbreeding")) is not None:
        is_alive = result.totals[:, 1:] > 0
        t = np.flatnonzero(is_alive.any(axis=0))
        living = np.where(is_alive, record, np.nan)[:, t]
        ends = np.nanquantile(living, [0.05, 0.5, 0.95], axis=0).reshape(3, -1)
        steps, (low, median, high) = np.r_[0, t + 1], np.pad(ends, [(0, 0), (1, 0)])
        marks = [
            charts.line(steps, median, "median of survivors", PINK, width=2.8),
            charts.band(steps, low, high, "90% of them", PINK),
        ]
    title = "Inbreeding" if marks else "Inbreeding is switched off"
    return time_chart(title, result.steps, unit, Axis("Inbreeding, F", low=0, high=1), marks)


def change(growth_rate: float) -> str:
    """A growth rate as a signed percentage: '+2.2%'."""
    if growth_rate > 100:
        return f"× {text.amount(growth_rate)}"
    sign = "+" if growth_rate > 1.00005 else ""
    return sign + text.percent(round(growth_rate - 1, 4) + 0.0)


def typical_run(result: Result, unit: str) -> Markup:
    """How fast the median run grows; or, if it dies out, by when."""
    if result.extinction_probability >= 0.5:
        when = f"{unit} {result.median_time_to_extinction:,}"
        return text.fact("Half have died out by", lambda: when)
    return text.fact(
        "A typical run changes by", lambda: change(result.median_growth_rate), f"a {unit}"
    )


def small_print(result: Result) -> str:
    return f"Brackets hold 95% intervals. Random-number seed: {result.seed}."
