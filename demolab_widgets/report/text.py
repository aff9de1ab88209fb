"""Results in words, and small pieces of HTML in which users' text stays text."""

import base64
import mimetypes
from collections.abc import Callable, Iterable, Sequence

from markupsafe import Markup, escape

from ..compute import Probability, UndefinedError
from ..compute.wording import (
    amount as amount,
    counted as counted,
    percent as percent,
    trend as trend,
)
from .theme import stage_colour


def with_interval(estimate: Probability) -> str:
    low, high = estimate.interval
    return f"{percent(estimate)} (95% interval {percent(low)} to {percent(high)})"


def tag(name: str, css: str, *content: object) -> Markup:
    """An HTML element. Plain strings inside it are escaped; `Markup` is not."""
    return Markup('<{0} class="{1}">{2}</{0}>').format(
        name, css, Markup().join(map(escape, content))
    )


def small(*content: object) -> Markup:
    return tag("div", "dl-small", *content)


def caption(content: object) -> Markup:
    return tag("div", "dl-caption", content)


def fact_row(*facts: Markup) -> Markup:
    return tag("div", "dl-facts", *facts)


def notes(cautions: Iterable[object]) -> Markup:
    return Markup().join(tag("p", "dl-note", caution) for caution in cautions)


def bullets(points: Iterable[object]) -> Markup:
    return tag("ul", "dl-points", *(tag("li", "", point) for point in points if point))


def bold(content: object) -> Markup:
    return Markup("<b>{}</b>").format(content)


def table(head: Sequence[object], rows: Iterable[Sequence[object]], caption: str = "") -> Markup:
    """A table whose first column holds the row headings. It scrolls if it is too large."""

    def line(cells: Sequence[object], rest: str) -> Markup:
        return tag("tr", "", tag("th", "", cells[0]), *(tag(rest, "", cell) for cell in cells[1:]))

    body = tag("tbody", "", *(line(row, "td") for row in rows))
    grid = tag("table", "dl-table", tag("thead", "", line(head, "th")), body)
    title = tag("div", "dl-caption", caption) if caption else Markup()
    return title + Markup('<div class="dl-scroll" tabindex="0">{}</div>').format(grid)


def or_reason(value: Callable[[], str]) -> str:
    """The value, or the reason why there is none."""
    try:
        return value()
    except UndefinedError as reason:
        return tag("span", "dl-small", reason)


def fact(label: str, value: Callable[[], str], small: str = "") -> Markup:
    """A labelled figure, or in its place the reason why this model has none."""
    try:
        shown = tag("div", "dl-figure", value()) + tag("div", "dl-small", small)
    except UndefinedError as reason:
        shown = tag("div", "dl-small", reason)
    return tag("div", "dl-fact", tag("div", "dl-small", label), shown)


def chance(label: str, estimate: Probability) -> Markup:
    low, high = map(percent, estimate.interval)
    return fact(label, lambda: percent(estimate), f"({low} to {high})")


def stage_name(name: str, index: int) -> Markup:
    """A stage's name, after a dot of its colour."""
    dot = Markup('<i class="dl-dot" style="background:{}"></i>').format(stage_colour(index))
    return dot + name


def linked(*key: str | int) -> str:
    """A CSS class for all that stands for one thing, such as `linked("rate", to, source)`."""
    return "-".join(["dl-linked", *map(str, key)])


def bar(share: float, colour: str) -> Markup:
    """A small bar to stand beside a number in a table."""
    return Markup(
        '<span class="dl-gauge"><i style="width:{:.1%};background:{}"></i></span>'
    ).format(share, colour)


def download_link(label: str, filename: str, content: bytes) -> Markup:
    """A link that holds the file itself, and so still works after the kernel has gone."""
    kind = mimetypes.guess_type(filename)[0] or "application/octet-stream"
    return Markup('<a class="dl-link" download="{}" href="data:{};base64,{}">↓ {}</a>').format(
        filename, kind, base64.b64encode(content).decode(), label
    )
