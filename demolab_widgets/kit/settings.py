"""A widget's settings by name: each control is one, and so is each cell of a table."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ..compute import ModelError, checks
from .controls import Choice
from .example_picker import ExamplePicker
from .typed_numbers import editable

if TYPE_CHECKING:
    from .lab_widget import LabWidget

DISPLAY_CONTROLS = ("scale", "view")  # Controls that change only how a result is drawn.


class Change(NamedTuple):
    """A setting that differs, with its control, and in a learner's words its label and values."""

    name: str
    control: str
    label: str
    value: str
    earlier_value: str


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
        if name in idle or name not in earlier or control.is_shortcut:
            continue
        before, now = control.named_cells(earlier[name]), control.named_cells(control.value)
        if not before and not are_same(earlier[name], control.value):
            label = getattr(control, "label", name)
            yield Change(
                name, name, f"“{label}”", *map(control.in_words, (control.value, earlier[name]))
            )
        for cell in before | now:
            contents = now.get(cell, 0), before.get(cell, 0)
            if not are_same(*contents):
                yield Change(cell, name, f"the {cell}", *map(_cell_in_words, contents))


def _cell_in_words(content: Any) -> str:
    return ", ".join(content) if isinstance(content, tuple) else editable(content)


def with_settings(
    widget: "LabWidget", values: Mapping[str, Any], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """These values of the widget's controls, with some settings replaced.

    A control's setting may be a function, which turns its earlier value into the new one.
    """
    values = dict(values)
    for name, setting in settings.items():
        control = widget.controls.get(name)
        if isinstance(control, ExamplePicker):
            [target] = [n for n, other in widget.controls.items() if other is control.target]
            values[target] = control.target.check(control.example(control.check(setting)))
        elif isinstance(control, Choice):  # Its options may depend on the other settings.
            values[name] = setting
        elif control:
            values[name] = control.check(setting(values[name]) if callable(setting) else setting)
        else:
            owners = {
                cell: owner
                for owner, table in widget.controls.items()
                for cell in table.named_cells(values[owner])
            }
            owner = owners[checks.choice("A setting", name, [*widget.controls, *owners])]
            values[owner] = widget.controls[owner].with_cell(values[owner], name, setting)
    return values


def move_controls(widget: "LabWidget", values: Mapping[str, Any]) -> None:
    """Give the widget's controls these values, touching only those that differ or are wrong."""

    def move(name: str) -> None:
        control = widget.controls[name]
        if control.problem or not (control.is_shortcut or are_same(control.value, values[name])):
            control.value = values[name]

    waiting = []
    with widget.batch():
        for name in values:
            try:
                move(name)
            except ModelError:  # A menu offers some options only once the widget has redrawn.
                waiting.append(name)
    with widget.batch():
        for name in waiting:
            move(name)


def are_same(one: Any, other: Any) -> bool:
    if isinstance(one, float | int) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-4)  # A box shows five significant digits.
    return bool(one == other)
