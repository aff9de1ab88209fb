"""Charts as plain descriptions, drawn live by `ChartView` and as pictures by `svg.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...compute.checks import Floats
from ..theme import INK

LAYERS = ("area", "line", "points")  # From back to front.
BAR_GAP = 0.06  # The share of its interval that a bar leaves empty on each side.


@dataclass(frozen=True)
class Axis:
    """An end that is not given fits the data. A linear axis includes 0 unless told otherwise."""

    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    from_zero: bool = True
    whole: bool = False
    percent: bool = False
    calendar: bool = False  # Years, which are written with no comma.
    gaps: int = 5  # The most gaps between ticks.
    names: tuple[str, ...] = ()  # Labels for the ticks at 0, 1, 2...
    reaches: float | None = None  # A value to keep on the axis, wherever the data lie.
    only_widens: bool = False  # Whether it never shrinks again, until Start over.


@dataclass(frozen=True, eq=False)
class Mark:
    """One path through the points (x, y), with NaN for a gap. A label puts it in the legend.

    Attributes
    ----------
    reads : "xy", "x", "y" or ""
        Which coordinates are true values, and so are given in a read-out.
    read_as : tuple of Mark
        Marks to read in its place, where it is drawn more coarsely or under one label.
    tag : str
        A character or two to stand at the end of a line.
    fits : bool
        Whether the axes stretch to hold it.
    unfolds : bool
        Whether it appears as time passes on a playable chart, or is there from the start.
    times : array, optional
        The time step of each point, for a line that unfolds along its own path.
    """

    kind: str
    x: Floats
    y: Floats
    label: str = ""
    colour: str = INK
    opacity: float = 1.0
    width: float = 2.0
    dash: str = "solid"
    marker: str = "circle"  # or "triangle-down", "square", "diamond"
    shape: str = ""  # What an area is: "band", "bars" or "tiles".
    reads: str = "xy"
    read_as: tuple["Mark", ...] = ()
    tag: str = ""
    fits: bool = True
    unfolds: bool = True
    times: Floats | None = None


@dataclass(frozen=True)
class Handle:
    """A point or a line that can be dragged. See `kit.handles.add_handle`."""

    name: str
    label: str
    value: float
    along: str = "x"
    at: float | None = None
    colour: str = INK
    full_label: str = ""
    step: float | None = None  # Dragged values are rounded to this, or else to suit the axis.
    bounds: Mapping[str, float] = field(default_factory=dict)  # As in `checks.number`.

    @property
    def mark(self) -> Mark:
        """What stands for it in a picture."""
        if self.along == "diagonal":
            return points(self.value, self.value, self.label, self.colour)
        if self.at is None:
            return level(self.value, self.label, self.colour, axis=self.along)
        x, y = (self.value, self.at) if self.along == "x" else (self.at, self.value)
        return points(x, y, self.label, self.colour)


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    summary: str = ""  # For those who cannot see it, where its marks do not tell the story.
    playable: bool = False  # Whether it unfolds with the `Player` of its widget.
    playing_title: str = ""  # Shown meanwhile, if the title would give away the ending.
    handles: Sequence[Handle] = ()

    def unfolds_along_x(self, mark: Mark) -> bool:
        """Whether playing reveals this mark from left to right. Beside a path, none does."""
        return self.playable and mark.unfolds and all(m.times is None for m in self.marks)


def _floats(*values: ArrayLike) -> Sequence[Floats]:
    return np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, np.float64)) for v in values))


def line(
    x: ArrayLike,
    y: ArrayLike,
    label: str = "",
    colour: str = INK,
    *,
    dash: str = "solid",
    width: float = 2.0,
    opacity: float = 1.0,
) -> Mark:
    """A line, or one for each row of a two-dimensional `x` or `y`."""
    xs, ys = (
        np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()[:-1]
        for rows in map(np.atleast_2d, _floats(x, y))
    )
    return Mark("line", xs, ys, label, colour, opacity, width, dash)


def points(
    x: ArrayLike,
    y: ArrayLike,
    label: str = "",
    colour: str = INK,
    *,
    marker: str = "circle",
    reads: str = "xy",
) -> Mark:
    xs, ys = _floats(x, y)
    return Mark("points", xs, ys, label, colour, marker=marker, reads=reads)


def band(
    x: ArrayLike, low: ArrayLike, high: ArrayLike, label: str, colour: str, opacity: float = 0.22
) -> Mark:
    """The area between two lines."""
    xs, lows, highs = _floats(x, low, high)
    outline = np.r_[xs, xs[::-1]], np.r_[lows, highs[::-1]]
    return Mark("area", *outline, label, colour, opacity, shape="band")


def level(value: float, label: str, colour: str = INK, *, axis: str = "y") -> Mark:
    """A dashed line right across the chart, at this value of one axis."""
    return _across(line([-np.inf, np.inf], value, label, colour, dash="dashed", width=1.5), axis)


def zone(low: float, high: float, label: str, colour: str, *, axis: str = "y") -> Mark:
    """A band right across the chart, between two values of one axis. Either may be infinite."""
    return _across(band([-np.inf, np.inf], low, high, label, colour), axis)


def _across(mark: Mark, axis: str) -> Mark:
    mark = replace(mark, unfolds=False)
    return mark if axis == "y" else replace(mark, x=mark.y, y=mark.x, reads="")


def tiles(
    left: ArrayLike, right: ArrayLike, bottom: ArrayLike, top: ArrayLike, label: str, colour: str
) -> Mark:
    """Rectangles of one colour, as in a heat map. With none, it still has its key in the legend."""
    lefts, rights, bottoms, tops = _floats(left, right, bottom, top)
    gaps = np.full_like(lefts, np.nan)
    x = np.column_stack([gaps, lefts, lefts, rights, rights]).ravel()
    y = np.column_stack([gaps, bottoms, tops, tops, bottoms]).ravel()
    return Mark("area", np.r_[np.nan, x], np.r_[np.nan, y], label, colour, shape="tiles")


def bars(
    left: ArrayLike,
    right: ArrayLike,
    height: ArrayLike,
    label: str,
    colour: str,
    opacity: float = 0.75,
) -> Mark:
    """Bars that stand on 0, each a little narrower than its interval."""
    lefts, rights, heights = _floats(left, right, height)
    gap = BAR_GAP * (rights - lefts)
    x = np.column_stack([lefts + gap, lefts + gap, rights - gap, rights - gap]).ravel()
    y = np.outer(heights, [0, 1, 1, 0]).ravel()
    return Mark("area", x, y, label, colour, opacity, shape="bars")
