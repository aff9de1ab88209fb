"""A widget's present state as static HTML, for pages that have no kernel."""

from functools import singledispatch

import ipywidgets as widgets
from markupsafe import Markup

from ..report.text import tag
from .browser import BrowserPart
from .chart_view import ChartView
from .parts import Pictured


@singledispatch
def picture(widget: widgets.Widget) -> Markup:
    raise TypeError(f"There is no picture for a {type(widget).__name__}.")


def _element(widget: widgets.DOMWidget, css: str, *content: object) -> Markup:
    classes = [*widget._dom_classes, css]
    if {"dl-hidden", "dl-empty", "dl-elsewhere", "dl-keeper"} & set(classes):
        return Markup()
    return tag("div", " ".join(classes), *content)


def _label(widget: widgets.Widget) -> Markup:
    return tag("span", "widget-label", widget.description)


@picture.register
def _box(widget: widgets.Box) -> Markup:
    return _element(widget, "", *map(picture, widget.children))


@picture.register(ChartView)
@picture.register(BrowserPart)
def _drawn(widget: ChartView | BrowserPart) -> Markup:
    return _element(widget, "", widget.picture())


@picture.register
def _pictured(widget: Pictured) -> Markup:
    return Markup(widget.picture())


@picture.register
def _html(widget: widgets.HTML) -> Markup:
    return _element(widget, "", Markup(widget.value))


@picture.register(widgets.Button)
@picture.register(widgets.FileUpload)
def _button(widget: widgets.DOMWidget) -> Markup:
    return _element(widget, "", widget.description)


@picture.register
def _text(widget: widgets.Text) -> Markup:
    return _element(widget, "widget-text", _label(widget), tag("span", "dl-box", widget.value))


@picture.register
def _lines(widget: widgets.Textarea) -> Markup:
    lines = Markup('<div class="dl-lines" tabindex="0">{}</div>').format(widget.value)
    return _element(widget, "widget-textarea", _label(widget), lines)


@picture.register
def _menu(widget: widgets.Dropdown) -> Markup:
    chosen = tag("span", "dl-box", widget.label, " ▾")
    return _element(widget, "widget-dropdown", _label(widget), chosen)


@picture.register
def _toggles(widget: widgets.ToggleButtons) -> Markup:
    buttons = [
        tag("span", "widget-toggle-button" + " mod-active" * (value == widget.value), label)
        for label, value in widget.options
    ]
    return _element(widget, "widget-toggle-buttons", _label(widget), tag("div", "", *buttons))


@picture.register
def _checkbox(widget: widgets.Checkbox) -> Markup:
    return _element(widget, "", "☑ " if widget.value else "☐ ", widget.description)


@picture.register
def _slider(widget: widgets.FloatSlider) -> Markup:
    along = (widget.value - widget.min) / (widget.max - widget.min)
    return _element(widget, "dl-track", Markup('<i style="left:{:.1%}"></i>').format(along))
