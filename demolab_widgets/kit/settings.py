"""A widget's settings by name: each control is one, and so is each cell of a table."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ..compute import checks
from .example_picker import ExamplePicker
from .typed_numbers import editable

if TYPE_CHECKING:
    from .lab_widget import LabWidget

DISPLAY_CONTROLS = ("scale", "view")  # Controls that change only how a result is drawn.


class Change(NamedTuple):
    """A setting that differs, with its control, and in a learner's words its label and value."""

    name: str
    control: str
    label: str
    value: str


def starting_values(widget: "LabWidget") -> dict[str, Any]:
    return {name: control.starting_value for name, control in widget.controls.items()}


def setting_names(widget: "LabWidget") -> list[str]:
    """The names of the widget's controls, and of the cells that its tables start with."""
    cells = (cell for c in widget.controls.values() for cell in c.named_cells(c.starting_value))
    return [*widget.controls, *cells]


def changes(widget: "LabWidget", earlier: Mapping[str, Any]) -> Iterator[Change]:
    """Each setting in use that differs from these `earlier` values of the widget's controls."""
    idle = set(widget.idle_controls())
    for name, control in widget.controls.items():
        if name in idle or isinstance(control, ExamplePicker):  # Its target shows the change.
            continue
        before, now = control.named_cells(earlier[name]), control.named_cells(control.value)
        if not before and not are_same(earlier[name], control.value):
            label = getattr(control, "label", name)
            yield Change(name, name, f"“{label}”", control.in_words(control.value))
        for cell in before | now:
            entry = now.get(cell, 0)
            if not are_same(before.get(cell, 0), entry):
                words = ", ".join(entry) if isinstance(entry, tuple) else editable(entry)
                yield Change(cell, name, f"the {cell}", words)


def with_settings(
    widget: "LabWidget", values: Mapping[str, Any], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """These values of the widget's controls, with some settings replaced.

    A control's setting may be a function, which turns its earlier value into the new one.
    """
    values = dict(values)
    for name, setting in settings.items():
        if name in widget.controls:
            given = setting(values[name]) if callable(setting) else setting
            values[name] = widget.controls[name].check(given)
        else:
            owners = {
                cell: owner
                for owner, control in widget.controls.items()
                for cell in control.named_cells(values[owner])
            }
            owner = owners[checks.choice("A setting", name, [*widget.controls, *owners])]
            values[owner] = widget.controls[owner].with_cell(values[owner], name, setting)
    return values


def are_same(one: Any, other: Any) -> bool:
    if isinstance(one, float | int) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-4)  # A box shows five significant digits.
    return bool(one == other)
