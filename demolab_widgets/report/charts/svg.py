"""A chart as SVG that stretches to any width while its text keeps its size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from markupsafe import Markup

from ..text import tag
from ..theme import DASHES, INK
from .alt_text import in_words
from .description import LAYERS, Chart, Mark
from .scales import Scale

# In pixels. They never change, so that the plot holds still; tick labels are kept short to fit.
MARGINS = {"top": 10, "right": 18, "bottom": 44, "left": 66}
MARKERS = {
    "circle": "M-4.5,0a4.5,4.5 0 1 0 9,0a4.5,4.5 0 1 0 -9,0",
    "square": "M-4,-4h8v8h-8z",
    "diamond": "M0,-6L4,0L0,6L-4,0z",
    "triangle-down": "M-5.5,-4h11L0,6z",
}


@dataclass(frozen=True)
class Frame:
    """A chart with its scales settled."""

    chart: Chart
    x: Scale
    y: Scale

    @classmethod
    def around(cls, chart: Chart, previous: "Frame | None" = None) -> Self:
        marks = [mark for mark in _pictured(chart) if mark.fits]
        xs = np.concatenate([[], *(mark.x for mark in marks)])
        ys = np.concatenate([[], *(mark.y for mark in marks)])
        return cls(
            chart,
            Scale.fit(chart.x, xs, previous.x if previous else None),
            Scale.fit(chart.y, ys, previous.y if previous else None),
        )


def _pictured(chart: Chart) -> list[Mark]:
    return [*chart.marks, *(handle.mark for handle in chart.handles)]


def heading(chart: Chart) -> Markup:
    """The title, the legend, and the chart in words for screen readers."""
    return title_and_legend(chart) + tag("div", "dl-unseen", in_words(chart))


def title_and_legend(chart: Chart) -> Markup:
    keys = [tag("span", "dl-key", _swatch(mark), mark.label) for mark in _in_legend(chart)]
    return tag("div", "dl-caption", chart.title) + tag("div", "dl-legend", *keys)


def _in_legend(chart: Chart) -> list[Mark]:
    return [mark for mark in chart.marks if mark.label and mark.x.size]


def document(chart: Chart, frame: Frame | None = None) -> bytes:
    """The chart as an SVG file that stands alone, on a white ground, in any given frame."""
    frame, keys = frame or Frame.around(chart), _in_legend(chart)
    top = 44 + 20 * len(keys)
    legend = [
        Markup('<g transform="translate(16,{})">{}<text x="38" y="11">{}</text></g>').format(
            34 + 20 * row, _swatch(mark), mark.label
        )
        for row, mark in enumerate(keys)
    ]
    drawing = Markup(
        '<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{height}" '
        'viewBox="0 0 720 {height}" font-family="sans-serif" font-size="13">'
        "<title>{title}</title><desc>{words}</desc><style>line {{stroke: #dde0e3}}</style>"
        '<rect width="100%" height="100%" fill="#fff"/>'
        '<text x="16" y="22" font-size="15" font-weight="bold">{title}</text>{legend}'
        '<svg x="76" y="{top}" width="620" height="320" overflow="visible">{inside}</svg></svg>'
    ).format(
        height=top + 372,
        top=top,
        title=chart.title,
        words=in_words(chart),
        legend=Markup().join(legend),
        inside=_inside(frame),
    )
    # XML cannot hold control characters, even escaped.
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", str(drawing).replace(INK, "#1d2329")).encode(
        errors="replace"
    )


def _swatch(mark: Mark) -> Markup:
    shapes = {"area": "M-14,-5h28v10h-28z", "line": "M-15,0h30", "points": MARKERS[mark.marker]}
    half = 7 if mark.kind == "points" else 15
    return Markup('<svg width="{}" height="14" viewBox="{} -7 {} 14">{}</svg>').format(
        2 * half, -half, 2 * half, _path(mark, shapes[mark.kind])
    )


def _path(mark: Mark, outline: str) -> Markup:
    filled = mark.kind != "line"
    return Markup(
        '<path d="{}" style="fill:{};stroke:{};stroke-width:{};stroke-dasharray:{};opacity:{}" '
        'vector-effect="non-scaling-stroke"/>'
    ).format(
        outline,
        mark.colour if filled else "none",
        "none" if filled else mark.colour,
        mark.width,
        DASHES[mark.dash],
        mark.opacity,
    )


def plot(frame: Frame, height: int) -> Markup:
    """The axes and marks, without the heading."""
    return Markup(
        '<div class="dl-plot" style="padding:{m[top]}px {m[right]}px {m[bottom]}px {m[left]}px">'
        '<svg width="100%" height="{height}" role="img" aria-label="{title}">{inside}</svg>'
        "</div>"
    ).format(
        m=MARGINS,
        height=height - MARGINS["top"] - MARGINS["bottom"],
        title=frame.chart.title,
        inside=_inside(frame),
    )


def _inside(frame: Frame) -> Markup:
    marks = sorted(_pictured(frame.chart), key=lambda mark: LAYERS.index(mark.kind))
    drawn = (part for mark in marks for part in _draw(frame, mark))
    return Markup().join([*_axes(frame), *drawn, *_tags(frame)])


def _tags(frame: Frame) -> Iterator[Markup]:
    """The words beside each handle, and at the last visible point of each tagged line."""
    chart = frame.chart
    tagged = [(part, part.tag) for mark in chart.marks for part in mark.read_as or [mark]]
    for mark, words in [*tagged, *((handle.mark, handle.label) for handle in chart.handles)]:
        if not words:
            continue
        x, y = frame.x.position(mark.x), frame.y.position(mark.y)
        x, y = np.where(np.isinf(mark.x), 0.02, x), np.where(np.isinf(mark.y), 0.94, y)
        for i in np.flatnonzero((np.abs(x - 0.5) < 0.501) & (np.abs(y - 0.5) < 0.501))[-1:]:
            yield Markup('<text x="{:.2%}" y="{:.2%}" dx="5" dy="-5">{}</text>').format(
                x[i], 1 - y[i], words
            )


def _axes(frame: Frame) -> Iterator[Markup]:
    for at, label in frame.x.ticks().items():
        yield Markup(
            '<line x1="{0:.2%}" x2="{0:.2%}" y2="100%"/>'
            '<text x="{0:.2%}" y="100%" dy="18" text-anchor="middle">{1}</text>'
        ).format(at, label)
    for at, label in frame.y.ticks().items():
        yield Markup(
            '<line y1="{0:.2%}" y2="{0:.2%}" x2="100%"/>'
            '<text x="-8" y="{0:.2%}" dy="4" text-anchor="end">{1}</text>'
        ).format(1 - at, label)
    yield Markup(
        '<text x="50%" y="100%" dy="38" text-anchor="middle">{}</text>'
        '<svg y="50%" overflow="visible">'
        '<text transform="rotate(-90)" y="{}" text-anchor="middle">{}</text></svg>'
    ).format(frame.chart.x.label, 14 - MARGINS["left"], frame.chart.y.label)


def _draw(frame: Frame, mark: Mark) -> Iterator[Markup]:
    x, y = frame.x.position(mark.x), 1 - frame.y.position(mark.y)
    if mark.kind == "points":
        inside = (np.abs(x - 0.5) < 0.501) & (np.abs(y - 0.5) < 0.501)
        for at in zip(x[inside], y[inside], strict=True):
            marker = _path(mark, MARKERS[mark.marker])
            yield Markup('<svg x="{:.2%}" y="{:.2%}" overflow="visible">{}</svg>').format(
                *at, marker
            )
        return
    drawn = np.isfinite(x + y)
    outline = "".join(
        f"{'L' if i and drawn[i - 1] else 'M'}{1000 * x[i]:.1f},{1000 * y[i]:.1f}"
        for i in np.flatnonzero(drawn)
    )
    yield Markup(
        '<svg class="dl-clip" viewBox="0 0 1000 1000" preserveAspectRatio="none">{}</svg>'
    ).format(_path(mark, outline))
