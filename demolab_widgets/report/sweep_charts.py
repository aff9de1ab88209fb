"""A sweep's risks as a curve for one parameter, or as a heat map for two."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from ..compute.checks import Floats
from ..compute.lever import Lever
from . import charts, run_charts, text
from .charts import Axis, Chart, Mark
from .theme import BLUE, GREY

MOST_COLUMNS = 11
BOUNDS = (0.01, 0.05, 0.1, 0.2, 0.5, 0.8)  # Between the classes of the colour key.
# From light to dark, so that the order shows in grey and with colour blindness.
COLOURS = ("#fdf6d8", "#fbe3a1", "#f8c471", "#f19a4d", "#dd6b36", "#b23c2a", "#741c24")


class SweptValues(NamedTuple):
    """One parameter of a sweep: its name for `Scenario.vary`, and its values from the least up."""

    name: str
    lever: Lever
    values: Floats

    def axis(self, low: float, high: float) -> Axis:
        kind = self.lever.kind
        return Axis(
            self.lever.label,
            low,
            high,
            from_zero=False,
            whole=kind == "whole",
            percent=kind == "percent",
        )

    def in_words(self, value: float) -> str:
        return text.percent(value) if self.lever.kind == "percent" else text.amount(value, 4)

    @property
    def edges(self) -> Floats:
        """Where its cells begin and end, each being centred on its value."""
        x = self.values
        padded = np.r_[2 * x[0] - x[1], x, 2 * x[-1] - x[-2]]
        return np.asarray((padded[:-1] + padded[1:]) / 2)


def curve(title: str, across: SweptValues, risks: Floats, target: float | None) -> Chart:
    """`risks` has a row for each value done so far: the risk, and the ends of its interval."""
    x, ends = across.values[: len(risks)], across.values[[0, -1]]
    risk, low, high = risks.T
    marks = [
        charts.band(x, low, high, "95% interval", BLUE),
        charts.line(x, risk, "estimate", BLUE, width=2.5),
        charts.points(x, risk, colour=BLUE),
    ]
    if target is not None:
        label = f"target, {text.percent(target)}"
        marks.append(charts.line(ends, target, label, GREY, dash="dashed", width=1.3))
    return Chart(title, across.axis(*ends), run_charts.risk_axis("Chance"), marks)


def heat_map(
    title: str, across: SweptValues, up: SweptValues, risks: Floats, target: float | None
) -> Chart:
    """`risks` has the shape (across, up), with NaN for a cell that is not done."""
    x, y = across.edges, up.edges
    classes = np.where(np.isnan(risks), -1, np.digitize(risks, BOUNDS))
    percents = [text.amount(100 * bound) for bound in BOUNDS]
    labels = [f"{low}–{high}%" for low, high in pairwise(percents)]
    labels = [f"under {percents[0]}%", *labels, f"{percents[-1]}% or more"]
    marks = []
    for place, (label, colour) in enumerate(zip(labels, COLOURS, strict=True)):
        i, j = np.nonzero(classes == place)
        cells = tuple(
            charts.tiles(a, a, b, b, f"Chance: {text.percent(risk)}", colour)
            for a, b, risk in zip(across.values[i], up.values[j], risks[i, j], strict=True)
        )
        drawn = charts.tiles(x[i], x[i + 1], y[j], y[j + 1], label, colour)
        marks.append(replace(drawn, read_as=cells))
    if target is not None and (pieces := list(contour(across.values, up.values, risks, target))):
        xs, ys = np.transpose(pieces, (2, 0, 1))
        marks += _outlined(xs, ys, f"the {text.percent(target)} target")
    summary = _map_in_words(across, up, risks, target)
    return Chart(title, across.axis(x[0], x[-1]), up.axis(y[0], y[-1]), marks, summary)


def _map_in_words(across: SweptValues, up: SweptValues, risks: Floats, target: float | None) -> str:
    """Where the risk is lowest and highest, and how many cells are under the target."""
    said = [f"Heat map of the chance, by {across.lever.label} and {up.lever.label}."]
    if np.isnan(risks).all():
        return said[0]
    for word, place in (("Lowest", np.nanargmin(risks)), ("Highest", np.nanargmax(risks))):
        i, j = np.unravel_index(place, risks.shape)
        where = f"{across.in_words(across.values[i])} and {up.in_words(up.values[j])}"
        said.append(f"{word}: {text.percent(risks[i, j])}, at {where}.")
    if target is not None:
        under, done = np.sum(risks < target), np.sum(~np.isnan(risks))
        said.append(f"{under} of {done} cells are under the {text.percent(target)} target.")
    return " ".join([*said, "The table below gives every cell."])


def _outlined(x: Floats, y: Floats, label: str) -> list[Mark]:
    """A line with a white edge, which shows on cells of any colour."""
    lines = charts.line(x, y, colour="#ffffff", width=6), charts.line(x, y, label, BLUE, width=3)
    return [replace(line, reads="") for line in lines]


def contour(x: Floats, y: Floats, heights: Floats, level: float) -> Iterator[Floats]:
    """The pieces of the line at which `heights` crosses `level`, each as two points (x, y).

    This is marching squares: between each four neighbouring values, join the places at which
    straight lines along the square's sides reach the level.
    """
    for i, j in product(range(len(x) - 1), range(len(y) - 1)):
        around = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)]
        corners = np.array([(x[a], y[b], heights[a, b] - level) for a, b in around])
        if np.isnan(corners).any():
            continue
        crossings = [
            start[:2] + (end[:2] - start[:2]) * start[2] / (start[2] - end[2])
            for start, end in pairwise(corners)
            if (start[2] < 0) != (end[2] < 0)
        ]
        # At a saddle, the square's middle decides which pair of corners is joined.
        if len(crossings) == 4 and (corners[:4, 2].mean() < 0) != (corners[0, 2] < 0):
            crossings = [*crossings[1:], crossings[0]]
        yield from np.reshape(crossings, (-1, 2, 2))


def grid_table(across: SweptValues, up: SweptValues, risks: Floats) -> Markup:
    """The figures of a heat map, laid out as it is, in parts that fit a printed page."""
    head = [f"{up.lever.label} ↓, {across.lever.label} →", *map(across.in_words, across.values)]
    rows = [
        [up.in_words(value), *("" if np.isnan(risk) else text.percent(risk) for risk in row)]
        for value, row in zip(up.values[::-1], risks.T[::-1], strict=True)
    ]
    parts = np.array_split(np.arange(1, len(head)), math.ceil(len(across.values) / MOST_COLUMNS))
    tables = ([[row[i] for i in (0, *part)] for row in (head, *rows)] for part in parts)
    return Markup().join(text.table(first, rest) for first, *rest in tables)
