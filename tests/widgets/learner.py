"""Work a widget as a learner does: through its boxes and buttons."""

import html
import re

import ipywidgets
import numpy as np


def visible(widget):
    """Every part on the page, with "More options" open."""
    classes = set(getattr(widget, "_dom_classes", ()))
    if not classes & {"dl-style", "dl-elsewhere"} and (
        "dl-hidden" not in classes or "dl-more" in classes
    ):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible(child)


def find(widget, label):
    [part] = [p for p in visible(widget) if getattr(p, "description", "").startswith(label)]
    return part


def enter(widget, label, value):
    find(widget, label).value = value


def press(widget, label):
    [button] = [
        p for p in visible(widget) if isinstance(p, ipywidgets.Button) and p.description == label
    ]
    for callback in button._click_handlers.callbacks:  # Button.click() would swallow errors.
        callback(button)


def drag(widget, panel, handle, value):
    """Send what the browser does while a chart's handle is held at this value."""
    message = {"handle": handle, "value": value, "held": True}
    widget.panels[panel].layer._handle_custom_msg(message, [])


def words(widget):
    """The text on the page."""
    markup = " ".join(
        p.value for p in visible(widget) if isinstance(p, ipywidgets.HTML | ipywidgets.HTMLMath)
    )
    spaced = re.sub(r"</(div|td|th|p|text)>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<.*?>", "", spaced)).split())


def mark(widget, panel, label):
    [found] = [m for m in widget.panels[panel].frame.chart.marks if m.label == label]
    return found


def heights(bars):
    return np.asarray(bars.y[1::4])
