"""Charts, facts and a table for the `Result` of a metapopulation, and its map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from markupsafe import Markup

from ..compute import Metapopulation, Result
from . import charts, run_charts, text
from .charts import Axis, Chart
from .theme import BLUE, PALETTE, stage_colour, stage_dash


def sizes(result: Result, unit: str, run: int = 0, colours: Sequence[int] = ()) -> Chart:
    """The size of each patch in one run. `colours` are as in `patch_map`."""
    names = list(result.patches)
    totals = result.patch_totals[run]
    marks = [replace(m, width=1.6) for m in run_charts.stage_lines(totals, names, total=False)]
    for i, place in enumerate(colours[: len(marks)]):
        marks[i] = replace(marks[i], colour=stage_colour(place), dash=stage_dash(place))
    which = f"The first {len(PALETTE)} patches" if len(names) > len(PALETTE) else "Each patch"
    title = f"{which}, in run {run + 1:,} of {result.replicates:,}"
    if result.replicates == 1:
        title = f"{which}, without chance"
    return run_charts.time_chart(title, result.steps, unit, Axis("Individuals"), marks)


def occupancy(result: Result, unit: str) -> Chart:
    """The number of patches that are occupied, over all runs."""
    t, held = np.arange(result.steps + 1), result.occupied.sum(axis=2)
    low, high = np.quantile(held, [0.05, 0.95], axis=0, method="nearest")
    patches = Axis("Patches", low=0, high=result.occupied.shape[2] * 1.05, whole=True)
    mean = charts.line(t, held.mean(axis=0), "mean", BLUE, width=2.8)
    band = charts.band(t, low, high, "90% of runs", BLUE)
    return run_charts.time_chart("Patches occupied", result.steps, unit, patches, [mean, band])


def risk(result: Result, unit: str) -> Chart:
    axis, marks = (
        run_charts.risk_axis("Every patch lost so far"),
        run_charts.risk_curve(result.risk_over_time()),
    )
    return run_charts.time_chart("Risk of losing every patch", result.steps, unit, axis, marks)


def facts(result: Result) -> Markup:
    """The risk of losing every patch, and how often single ones are lost and regained."""
    means = {
        "Patches occupied at the end": result.occupied[:, -1],
        "Local extinctions": result.local_extinctions,
        "Recolonisations": result.recolonisations,
    }
    is_single = result.replicates == 1
    cards = [] if is_single else [text.chance("Every patch lost", result.extinction_probability)]
    for label, counts in means.items():
        mean = text.amount(round(float(counts.sum(axis=1).mean()), 1))
        cards.append(text.fact(label, partial(str, mean), "" if is_single else "in an average run"))
    return text.fact_row(*cards)


def patch_table(model: Metapopulation, result: Result, colours: Sequence[int] = ()) -> Markup:
    """Each patch's own growth rate, and how it fares over all runs."""
    columns = zip(
        model.patches,
        result.occupied[:, -1].mean(axis=0),
        result.patch_totals[:, -1].mean(axis=0),
        (result.local_extinctions > 0).mean(axis=0),
        strict=True,
    )
    rows = [
        [
            text.stage_name(patch.name, colours[i] if colours else i),
            f"{float(np.mean(patch.model.growth_rate)):.2f}",
            text.percent(lost),
            text.percent(held),
            text.amount(round(size, 1)),
        ]
        for i, (patch, held, size, lost) in enumerate(columns)
    ]
    head = ["Patch", "Its own λ", "Ever lost", "Occupied at the end", "Mean final size"]
    key = "“Ever lost” is the share of runs in which that patch died out at least once."
    return text.table(head, rows, "Patch by patch") + text.small(key)
