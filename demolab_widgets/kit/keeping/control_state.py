"""The state of a control: its last good value, and its boxes as typed while it is wrong."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from ...compute import ModelError
from ..controls import Control
from .values import decode, encode


def set_values(controls: Mapping[str, Control], saved: Mapping[str, Any]) -> dict[str, Any]:
    """Give the controls these saved values, and return those that do not fit."""
    unfit = {}
    for name, value in saved.items():
        try:
            if encode(controls[name].value) != value:
                controls[name].value = decode(value)
        except (ValueError, TypeError, LookupError, AttributeError):
            unfit[name] = value
    return unfit


def wrong_texts(controls: Mapping[str, Control]) -> dict[str, list[list[str]]]:
    """The label and text of every box, for each control that holds a wrong value."""
    return {
        name: [[box.description, box.value] for box in _boxes(control)]
        for name, control in controls.items()
        if control.problem
    }


def retype(controls: Mapping[str, Control], texts: Mapping[str, list[list[str]]]) -> None:
    """Type in again what `wrong_texts` gave, wherever the same box is still in its place."""
    for name in texts.keys() & controls.keys():
        for box, (label, typed) in zip(list(_boxes(controls[name])), texts[name], strict=False):
            if box.description == label and box.comm is not None:
                with suppress(ModelError):
                    box.value = typed


def _boxes(widget: widgets.Widget) -> Iterator[widgets.Text | widgets.Textarea]:
    if isinstance(widget, widgets.Text | widgets.Textarea):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _boxes(child)
