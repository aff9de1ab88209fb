"""A comparison of scenarios, as items for a board or a report."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
from markupsafe import Markup

from ..compute import Comparison, CountModel, Metapopulation, Result, checks
from . import charts, count_charts, patch_charts, run_charts, text
from .charts import Axis, Chart, Mark
from .criterion_table import criterion_table
from .layout import Item, Wide
from .patch_map import patch_map
from .theme import BLUE, stage_colour, stage_dash

RISK, CHANGE = "Died out", "Difference from the first, in points"


def verdict(comparison: Comparison) -> Markup:
    """The main result, in a sentence or two."""
    analysis, results = comparison.analysis, comparison.results
    risks = {name: result.extinction_probability for name, result in results.items()}
    first, *others = risks
    span = text.counted(analysis.steps, analysis.unit)
    words = f"The risk of dying out within {span} is " + text.bold(text.with_interval(risks[first]))
    words += f" for “{first}”." if others else "."
    danger = f"the chance of falling below {text.amount(analysis.danger_size)}"
    if others:
        words += (
            _clearest(comparison, "risk", "it")
            or _clearest(comparison, "below_danger", danger)
            or f" These runs show no clear difference among the scenarios in that, or in {danger}."
        )
    if any(result.has_refounded_runs for result in results.values()):
        words += " A run that was ever empty counts as dying out, even if releases refounded it."
    return words


def _clearest(comparison: Comparison, measure: str, what: str) -> Markup:
    """The scenarios that clearly lower this measure most, and clearly raise it most."""
    first, *others = comparison.results
    chance = {name: comparison.chances(name)[measure] for name in comparison.results}
    changes = {name: comparison.change_in_risk(name, danger=measure != "risk") for name in others}
    lower = [name for name in others if changes[name][2] < 0]
    higher = [name for name in others if changes[name][1] > 0]
    start = "" if measure == "risk" else f" from {text.percent(chance[first])}"
    return Markup().join(
        f" “{name}” {verb} {what}{start} to " + text.bold(text.percent(chance[name])) + "."
        for verb, names, pick in (("lowers", lower, min), ("raises", higher, max))
        if names and (name := pick(names, key=chance.__getitem__))
    )


def figures(comparison: Comparison) -> dict[str, list[tuple[str, str]]]:
    """Under each label, every scenario's figure and its interval."""
    analysis, summaries = comparison.analysis, comparison.summaries
    unit, counted = analysis.unit, analysis.counted_stages
    whose = "" if counted is None else f" in {checks.listed(checks.as_list(counted))}"

    def points(share: float) -> str:
        return f"{100 * share:+.1f}".replace("-", "−")

    danger, safe = text.amount(analysis.danger_size), text.amount(analysis.safe_size or 0)
    half_gone = f"{unit.capitalize()} by which half had died out"
    # Each line has a label, a key of the summaries, a format, and the text for a missing value.
    lines: list[tuple[str, str, Callable[[float], str], str]] = [
        (RISK, "risk", text.percent, ""),
        (CHANGE, "change_in_risk", points, "-"),
        (f"Ever below {danger}{whose}", "below_danger", text.percent, ""),
        (f"Ever reached {safe}{whose}", "reached_safe", text.percent, ""),
        ("Median size at the end", "median_final_size", text.amount, ""),
        ("Lowest size, on average", "expected_minimum_size", text.amount, ""),
        (half_gone, "median_time_to_extinction", text.amount, "not reached"),
        (f"Taken each {unit}, averaged over all {unit}s", "mean_removed", text.amount, "none"),
        ("Taken in all, in the average run", "total_taken", text.amount, "none"),
        ("Released in all, in the average run", "total_released", text.amount, "none"),
    ]

    def cell(
        row: dict[str, float | None], key: str, write: Callable[[float], str], missing: str
    ) -> tuple[str, str]:
        value, low, high = (row.get(key + end) for end in ("", "_low", "_high"))
        interval = "" if low is None or high is None else f"({write(low)} to {write(high)})"
        return missing if value is None else write(value), interval

    return {
        label: [cell(row, key, write, missing) for row in summaries.values()]
        for label, key, write, missing in lines
        if any(row.get(key) is not None for row in summaries.values())
    }


def table(comparison: Comparison) -> Markup:
    """The table that compares the scenarios, with a column for each."""
    analysis = comparison.analysis
    rows = [
        [label, *(value + text.small(interval) for value, interval in cells)]
        for label, cells in figures(comparison).items()
    ]
    head = ["", *(text.stage_name(name, place) for place, name in enumerate(comparison.results))]
    small = (
        f"Brackets hold 95% intervals, from {analysis.replicates:,} runs with the seed "
        f"{analysis.seed}. They say nothing of errors in the model."
    )
    return text.table(
        head, rows, f"Over {text.counted(analysis.steps, analysis.unit)}"
    ) + text.small(small)


def ranked_risks(comparison: Comparison) -> Markup:
    """A row for each scenario, from the lowest risk up, with its difference from the first."""
    found, names = figures(comparison), list(comparison.results)
    columns = [found[label] for label in (RISK, CHANGE) if label in found]
    order = np.argsort([row["risk"] or 0 for row in comparison.summaries.values()], kind="stable")
    rows = [
        [
            text.stage_name(names[i], i),
            *(cells[i][0] + text.small(cells[i][1]) for cells in columns),
        ]
        for i in order.tolist()
    ]
    return text.table(
        ["", RISK, "Change, in percentage points"][: len(columns) + 1],
        rows,
        "From the lowest risk up",
    )


def _marks(comparison: Comparison, table: Callable[[Result], pd.DataFrame]) -> Iterator[Mark]:
    """A curve for each scenario, in its own colour."""
    for place, (name, result) in enumerate(comparison.results.items()):
        colour, dash = stage_colour(place), stage_dash(place)
        yield from run_charts.curve(table(result), name, colour, dash=dash, width=2.5)


def risk_chart(comparison: Comparison) -> Chart:
    analysis, risk = comparison.analysis, run_charts.risk_axis("Risk so far (95% band)")
    marks = [*_marks(comparison, Result.risk_over_time)]
    return run_charts.time_chart("Risk of dying out", analysis.steps, analysis.unit, risk, marks)


def _overall(comparison: Comparison) -> list[Chart]:
    analysis = comparison.analysis
    time = run_charts.time_axis(analysis.steps, analysis.unit)
    start = max(result.totals[0, 0] for result in comparison.results.values())
    sizes = np.unique(np.linspace(1, max(start, 2), 60).round())
    medians = _marks(comparison, lambda result: result.quantiles([0.5]))
    by_threshold = _marks(comparison, lambda result: result.risk_by_threshold(sizes))
    size = run_charts.size_axis(_scale(*comparison.results.values()))
    threshold = Axis("Total size", low=0, high=sizes[-1], whole=True)
    risk = run_charts.risk_axis("Risk (95% band)")
    return [
        risk_chart(comparison),
        Chart("Median size", time, size, [*medians]),
        Chart("Risk of ever being below a size", threshold, risk, [*by_threshold]),
    ]


def _scale(*results: Result, level: float = 0.5) -> str:
    """Choose a log axis where growth would flatten all else against a linear one."""
    growth = (np.quantile(r.final_sizes, level) / max(r.totals[0, 0], 1) for r in results)
    return "log" if max(growth) > 20 else "linear"


def runs_chart(name: str, result: Result, unit: str) -> Chart:
    chart = run_charts.many_runs(result, unit, _scale(result, level=0.99))
    return replace(chart, title=f"The runs of “{name}”")


def preview_chart(result: Result, unit: str) -> Chart:
    time, title = np.arange(result.steps + 1), f"{result.replicates} possible futures"
    runs = charts.line(time, result.totals, colour=BLUE, width=1.2, opacity=0.7)
    size = run_charts.size_axis(_scale(result, level=1))
    return run_charts.time_chart(title, result.steps, unit, size, [runs])


def _details(comparison: Comparison, name: str) -> list[Item]:
    """The charts and tables that describe one scenario's runs."""
    analysis, result = comparison.analysis, comparison.results[name]
    scenario, unit = analysis.scenarios[name], analysis.unit
    items: list[Item] = [runs_chart(name, result, unit)]
    if "inbreeding" in result.records:
        items.append(run_charts.inbreeding(result, unit))
    if isinstance(model := scenario.model, Metapopulation):
        median_run = int(np.argsort(result.final_sizes)[result.replicates // 2])
        items += [
            patch_charts.occupancy(result, unit),
            text.caption("The median run, at its end")
            + patch_map(model, result, result.steps, median_run),
            patch_charts.patch_table(model, result),
            Wide(patch_charts.facts(result)),
        ]
    danger = analysis.danger_size
    if isinstance(model, CountModel) and (start := scenario.parameter("size")) > danger:
        curve = model.extinction_curve(
            danger, min(result.steps, 500), start=start, seed=analysis.seed
        )
        chart = count_charts.risk(curve, danger, unit=model.fixed_time_unit)
        items.append(replace(chart, title=f"{chart.title}, by the formula for counts alone"))
    standing = criterion_table(comparison.criterion_e(name), comparison.generation_time(name))
    return [*items, Wide(standing)]


class ComparisonCharts:
    """The charts of a comparison, each made once for the page, its downloads and its report."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.overall = comparison, _overall(comparison)
        self.details = cache(partial(_details, comparison))
