"""A chart drawn live by bqplot."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bqplot
import ipywidgets as widgets
import numpy as np
from markupsafe import Markup

from ..report.charts import LAYERS, Chart, Handle, Mark, svg
from ..report.charts.scales import Scale
from ..report.charts.svg import MARGINS, Frame
from .browser.chart_layer import ChartLayer
from .parts import Html, plain


class ChartView(widgets.Box):
    """Shows one `Chart` after another, updating bqplot's marks in place.

    bqplot only ever sees positions between 0 and 1, so huge counts, zeros on a log axis and
    infinities cannot upset it, and the axes match those of the picture. A `ChartLayer` over the
    figure gives read-outs, handles, unfolding in time and saving.
    """

    def __init__(self, height: int = 250, css: str = "") -> None:
        self.frame: Frame | None = None
        self._height, self._holds_still = height, False
        self.is_frozen = False  # Whether a handle is being dragged, so that no axis may move.
        self._chart: Chart | None = None  # As it was given, without overlays and handles.
        self._overlays: dict[str, Callable[[Chart], Sequence[Mark]]] = {}
        self._handles: dict[str, Callable[[], Handle | None]] = {}
        self._movers: dict[str, Callable[[float, bool], None]] = {}
        self._scales = {
            name: bqplot.LinearScale(min=0, max=1, allow_padding=False) for name in "xy"
        }
        self._axes = {
            name: bqplot.Axis(
                scale=self._scales[name], side=side, tick_values=[], label_offset=f"{gap}px"
            )
            for name, side, gap in (("x", "bottom", 36), ("y", "left", MARGINS["left"] - 14))
        }
        self._marks: dict[str, list[bqplot.Lines]] = {kind: [] for kind in LAYERS}
        self._on_show: dict[bqplot.Lines, object] = {}
        self._heading = Html("dl-chart-heading")
        self.figure = bqplot.Figure(
            axes=list(self._axes.values()),
            fig_margin=MARGINS,
            padding_y=0,
            display_toolbar=False,
            layout={"height": f"{height}px", "width": "100%"},
        )
        self.layer = ChartLayer(self.figure.model_id, height)
        self.layer.on_msg(self._hear)
        parts = [self._heading, self.layer, self.figure]
        super().__init__(parts, _dom_classes=["dl-chart", *css.split()], **plain(widgets.Box))

    def release_axes(self) -> None:
        """Fit the next chart afresh."""
        self._holds_still = False

    @contextmanager
    def frozen_axes(self) -> Iterator[None]:
        """Charts shown within this keep the scales that are on show, whatever their data."""
        self.is_frozen = True
        try:
            yield
        finally:
            self.is_frozen = False

    def overlay(self, name: str, marks_for_chart: Callable[[Chart], Sequence[Mark]] | None) -> None:
        """Add marks to this and every later chart, in place of any of this name. None removes."""
        if marks_for_chart is None:
            self._overlays.pop(name, None)
        else:
            self._overlays[name] = marks_for_chart
        self._show_again()

    def tie(
        self, name: str, describe: Callable[[], Handle | None], move: Callable[[float, bool], None]
    ) -> None:
        """Add a handle. `move` gets each new value, and whether the handle is still held."""
        self._handles[name], self._movers[name] = describe, move
        self._show_again()

    def show(self, chart: Chart) -> None:
        self._chart = chart
        added = [mark for marks_for in self._overlays.values() for mark in marks_for(chart)]
        handles = [handle for describe in self._handles.values() if (handle := describe())]
        if added or handles:
            chart = replace(chart, marks=[*chart.marks, *added], handles=handles)
        if self.is_frozen and self.frame:
            frame = replace(self.frame, chart=chart)
        else:
            frame = Frame.around(chart, self.frame if self._holds_still else None)
        self.frame = frame
        self._holds_still = True
        self._heading.show(svg.title_and_legend(chart))
        _label(self._axes["x"], frame.x)
        _label(self._axes["y"], frame.y)
        places: dict[Mark, int] = {}
        lives: list[bqplot.Lines] = []
        for kind, pool in self._marks.items():
            wanted = [mark for mark in chart.marks if mark.kind == kind]
            pool += [self._new_mark(kind) for _ in wanted[len(pool) :]]
            for live, mark in zip(pool, wanted, strict=False):
                # The very same mark on the same scales need not be sent and painted again.
                if self._on_show.get(live) != (showing := (mark, frame.x, frame.y)):
                    self._on_show[live] = showing
                    _copy(frame, mark, live)
            for spare in pool[len(wanted) :]:
                spare.visible, self._on_show[spare] = False, None
            places |= {mark: len(lives) + i for i, mark in enumerate(wanted)}
            lives += pool
        self.figure.marks = lives
        self.layer.show(frame, places)

    def _show_again(self) -> None:
        if self._chart is not None:
            self.show(self._chart)

    def _hear(self, _: object, message: dict[str, Any], __: object) -> None:
        """Answer the layer, which has moved a handle or wants the chart as a file."""
        if "handle" in message:
            before = self.frame
            self._movers[message["handle"]](message["value"], message["held"])
            if self.frame is before:  # Nothing was drawn, but the handle must follow its control.
                with self.frozen_axes():
                    self._show_again()
            self.layer.send({"moved": message["handle"]})
        elif self.frame is not None:
            drawing = svg.document(self.frame.chart, self.frame).decode()
            self.layer.send({"ticket": message["ticket"], "svg": drawing})

    def _new_mark(self, kind: str) -> bqplot.Lines:
        # Lines draws all three kinds, and unlike Scatter it treats NaN as a gap.
        return bqplot.Lines(
            scales=self._scales,
            fill="inside" if kind == "area" else "none",
            stroke_width=0,
            apply_clip=kind != "points",
        )

    def picture(self) -> Markup:
        if self.frame is None:
            return Markup()
        return svg.heading(self.frame.chart) + svg.plot(self.frame, self._height)


def _label(axis: bqplot.Axis, scale: Scale) -> None:
    axis.label = scale.axis.label
    ticks = scale.ticks()
    labels = {f"{at:g}": label for at, label in ticks.items()}  # JavaScript's "1", not "1.0".
    if labels != axis.tick_labels:
        # bqplot repaints ticks a moment after their values change, with the labels that it had
        # then. So send the labels first, and always follow them with a change to the values.
        axis.tick_labels = labels
        values = list(ticks)
        axis.tick_values = values[::-1] if values == list(axis.tick_values) else values


def _copy(frame: Frame, mark: Mark, live: bqplot.Lines) -> None:
    x, y = frame.x.position(mark.x), frame.y.position(mark.y)
    with live.hold_sync():
        if mark.kind == "points":
            inside = (np.abs(x - 0.5) < 0.501) & (np.abs(y - 0.5) < 0.501)
            x, y = x[inside], y[inside]
            live.marker = mark.marker
        live.visible = bool(np.isfinite(x).any())
        if live.visible:
            live.x, live.y = x.astype(np.float32), y.astype(np.float32)
        live.colors, live.opacities = [mark.colour], [mark.opacity]
        if mark.kind == "area":
            live.fill_colors, live.fill_opacities = [mark.colour], [1.0]
        if mark.kind == "line":
            live.stroke_width, live.line_style = mark.width, mark.dash
