"""The true values behind a chart's marks, which a learner can read off by pointing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...compute.checks import Floats
from .description import BAR_GAP, Chart, Mark


class Series(NamedTuple):
    """The values of one mark, with a row for each place at which it can be read.

    By `shape`, the columns are: for "line" and "points", x and y; for "band", x, low and high;
    for "bars", left, right and height; and for "tiles", left, right, bottom and top. A "level"
    runs across the chart and a "guide" runs up it, and both have the columns of tiles.
    """

    mark: Mark
    shape: str
    rows: Floats


def readings(chart: Chart) -> Iterator[Series]:
    for drawn in chart.marks:
        for mark in drawn.read_as or [drawn]:
            if mark.reads and (series := _series(mark)).rows.size:
                yield series


def _series(mark: Mark) -> Series:
    x, y, shape = mark.x, mark.y, mark.shape or mark.kind
    if shape == "band":
        half = len(x) // 2
        columns = [x[:half], y[:half], y[half:][::-1]]
    elif shape == "bars":
        gap = (x[2::4] - x[::4]) * BAR_GAP / (1 - 2 * BAR_GAP)
        columns = [x[::4] - gap, x[2::4] + gap, y[1::4]]
    elif shape == "tiles":
        columns = [x[2::5], x[4::5], y[2::5], y[3::5]]
    else:
        columns = [x, y]
    rows = np.column_stack(columns)
    rows = rows[~np.isnan(rows).any(axis=1)]
    if shape == "band" and len(rows) == 2 and (rows[0, 1:] == rows[1, 1:]).all():
        return Series(mark, "level", np.array([[*rows[:, 0], *rows[0, 1:]]]))
    if shape == "line" and len(x) % 3 == 2 and np.isnan(x[2::3]).all():  # Straight strokes only.
        if mark.label and np.array_equal(y[::3], y[1::3]):
            return Series(mark, "level", np.column_stack([x[::3], x[1::3], y[::3], y[::3]]))
        if np.array_equal(x[::3], x[1::3]):  # An upright guide, whose height means nothing.
            guides = np.column_stack([x[::3], x[::3], y[::3], y[1::3]])
            return Series(replace(mark, reads="x"), "guide", guides if mark.label else guides[:0])
        shape = "points"
    if shape == "line" and (np.diff(x) <= 0).any():  # A path that doubles back, like a cobweb.
        shape = "points"
    return Series(mark, shape, rows[np.isfinite(rows).all(axis=1)])
