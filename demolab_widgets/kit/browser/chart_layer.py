"""The layer over a live chart: read-outs, handles, unfolding in time, and saving."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import traitlets

from ...compute.checks import Floats
from ...report.charts import Mark
from ...report.charts.alt_text import in_words
from ...report.charts.readings import readings
from ...report.charts.scales import Scale
from ...report.charts.svg import MARGINS, Frame
from . import BrowserPart, script

MANY_VALUES = 4000  # A series with more is sent apart from the rest, and only when it changes.
MANY_POINTS = 10_000  # A mark with more is painted apart from the rest, for the same reason.


class ChartLayer(BrowserPart):
    """Lies over a bqplot figure, and knows the true values behind its positions."""

    _esm = script(
        "elements", "chart_axes", "chart_readout", "chart_handles", "chart_unfold", "chart_layer"
    )

    figure_box = traitlets.Dict().tag(sync=True)
    scene = traitlets.Dict().tag(sync=True)
    long_series = traitlets.Dict().tag(sync=True)

    def __init__(self, figure_id: str, height: int) -> None:
        super().__init__("dl-layer", figure_box={"id": figure_id, "height": height, **MARGINS})

    def show(self, frame: Frame, places: Mapping[Mark, int]) -> None:
        """`places` gives the position of each of the chart's marks among the figure's."""
        chart, series = frame.chart, []
        long_series: dict[str, bytes] = {}
        for mark, shape, rows in readings(chart):
            entry: dict[str, Any] = {"shape": shape, "label": mark.label, "colour": mark.colour}
            entry |= {"reads": mark.reads, "tag": mark.tag, "unfolds": chart.unfolds_along_x(mark)}
            if rows.size > MANY_VALUES:
                entry["key"] = key = str(len(long_series))
                long_series[key] = _binary(rows)
            else:
                entry["rows"] = _binary(rows)
            series.append(entry)
        with self.hold_sync():
            self.long_series = long_series
            self.scene = {
                "title": chart.title,
                "in_words": in_words(chart),
                "playing_title": chart.playing_title,
                "x": _axis(frame.x),
                "y": _axis(frame.y),
                "series": series,
                "handles": [asdict(handle) for handle in chart.handles],
                "unfolding": [places[m] for m in chart.marks if chart.unfolds_along_x(m)],
                "dense": [places[m] for m in chart.marks if m.x.size > MANY_POINTS],
                "paths": [
                    {
                        "place": places[mark],
                        "colour": mark.colour,
                        "rows": _binary(np.column_stack([mark.x, mark.y, mark.times])),
                    }
                    for mark in chart.marks
                    if chart.playable and mark.times is not None
                ],
            }


def _axis(scale: Scale) -> dict[str, Any]:
    wording = ("label", "log", "whole", "percent", "calendar", "names")
    ends = {"low": float(scale.low), "high": float(scale.high)}
    return {name: getattr(scale.axis, name) for name in wording} | ends


def _binary(rows: Floats) -> bytes:
    return rows.astype("<f8").tobytes()
