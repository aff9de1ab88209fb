"""The tie between a handle on a chart and the control that it sets."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

import ipywidgets as widgets

from ..compute import checks
from ..report import RED
from ..report.charts import Handle
from .chart_view import ChartView
from .controls import Control, Number

if TYPE_CHECKING:
    from .lab_widget import LabWidget


def add_handle(
    widget: "LabWidget",
    control: str,
    panel: str,
    label: str,
    *,
    along: str = "x",
    at: float | None = None,
    colour: str = RED,
) -> None:
    """Let the learner set a `Number` by dragging on a chart. Call it after `arrange`.

    There is no handle while the control is idle, or if the widget was made without it.

    Parameters
    ----------
    control, panel : str
        Their names in the widget.
    label : str
        A word or two to stand beside the handle.
    along : "x", "y" or "diagonal"
        The axis that shows the control's value. On the diagonal, both do.
    at : float, optional
        Where a point stands on the other axis. Without it, the handle is a line across the chart.
    """
    number, view = widget.controls[control], widget.panels[panel]
    if not isinstance(number, Number) or not isinstance(view, ChartView):
        raise TypeError(f"A handle needs a Number and a ChartView, not {control} and {panel}.")
    handle = Handle(
        name=control,
        label=label,
        value=number.value,
        along=checks.choice("along", along, ("x", "y", "diagonal")),
        at=at,
        colour=colour,
        full_label=number.label,
        step=number.step,
        bounds=number.bounds,
    )

    def describe() -> Handle | None:
        return None if control in widget.idle_controls() else replace(handle, value=number.value)

    tie_handle(widget, number, view, control, describe, number.drag_to)


def tie_handle(
    widget: "LabWidget",
    control: Control,
    view: ChartView,
    name: str,
    describe: Callable[[], Handle | None],
    drag_to: Callable[[float], None],
) -> None:
    """Add any handle, such as one for a cell of a table, if the widget offers its `control`."""

    def move(value: float, is_held: bool) -> None:
        with ExitStack() as stack:
            for chart in widget.panels.values():
                if is_held and isinstance(chart, ChartView):
                    stack.enter_context(chart.frozen_axes())
            drag_to(value)

    if offers(widget, control):
        view.tie(name, describe, move)


def offers(widget: "LabWidget", control: Control) -> bool:
    """Whether the control is on the page, if only under "More options"."""
    return control in _parts(widget)


def _parts(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    for child in getattr(widget, "children", ()):
        yield child
        yield from _parts(child)
