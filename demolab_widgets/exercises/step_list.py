"""Follow a learner through the steps of an experiment, or carry a step out for them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..compute import ModelError, UndefinedError, checks
from ..kit import LabWidget
from ..kit.settings import (
    DISPLAY_CONTROLS,
    Change,
    changes,
    move_controls,
    starting_values,
    with_settings,
)
from .step import Step


class StepList:
    """Knows the `place` of the present step, and which steps are `ticked`."""

    def __init__(self, steps: Sequence[Step], widget: LabWidget, free: Sequence[str]) -> None:
        self.steps, self.widget, self.place = steps, widget, 0
        self.ticked: set[int] = set()
        self._free = {checks.choice("A name in free", name, widget.controls) for name in free}
        self._presses_before = widget.presses.copy()
        self._to_press: list[str] = []
        self._is_setting_up = False
        # For each step: the controls' values after it, and the settings that may differ from them.
        self._values: list[dict[str, Any]] = []
        self._loose: list[set[str]] = []
        values, loose = starting_values(widget), set[str]()
        for step in steps:
            for label in step.presses:
                checks.choice("A button to press", label, widget.buttons)
            if step.start_over:
                values, loose = starting_values(widget), set()
            values = with_settings(widget, values, step.settings)
            loose = loose | set(step.settings) if step.done else loose - set(step.settings)
            self._values.append(values)
            self._loose.append(loose)

    @property
    def step(self) -> Step:
        return self.steps[self.place]

    def go_to(self, place: int) -> None:
        self.place, self._to_press = min(max(place, 0), len(self.steps) - 1), []
        self._presses_before = self.widget.presses.copy()

    def set_up(self) -> None:
        """Do the present step, after putting back whatever else the learner has changed."""
        step, widget = self.step, self.widget
        self._is_setting_up = True
        try:
            move_controls(widget, self._expected_values())
            if step.action:
                step.action(widget)
        finally:
            self._is_setting_up = False
        self._presses_before = widget.presses.copy()
        self._to_press = step.presses
        self.follow()

    def follow(self) -> None:
        """Tick the present step if it is now done."""
        step, widget = self.step, self.widget
        if self._is_setting_up:
            return
        self._is_setting_up = True
        try:
            while self._to_press and not widget.is_working:  # A press would stop the last one.
                widget.buttons[self._to_press.pop(0)].click()
        finally:
            self._is_setting_up = False
        if self.place in self.ticked or step.is_only_to_look:
            return
        if not self._is_in_place():
            self._presses_before = widget.presses.copy()  # Those were presses for another model.
        elif not widget.is_working and (step.done or self._is_pressed()):
            self.ticked.add(self.place)

    def finding(self) -> str:
        """What to notice in the present step, for as long as that is true of the widget."""
        finding = self.step.finding
        if self.widget.is_working or not self._is_in_place() or self.strays():
            return ""
        return finding(self.widget) if callable(finding) else finding

    def strays(self) -> list[Change]:
        """The settings that differ from what this step expects, other than those it asks for."""
        excused = {*self._loose[self.place], *DISPLAY_CONTROLS}
        return [
            change
            for change in self._differences()
            if not excused & {change.name, change.control} and not self._is_asked_for(change)
        ]

    def _differences(self) -> list[Change]:
        return list(changes(self.widget, self._expected_values()))

    def _expected_values(self) -> dict[str, Any]:
        left_alone = self._free - self._own_controls()
        return {n: value for n, value in self._values[self.place].items() if n not in left_alone}

    def _own_controls(self) -> set[str]:
        """The controls that this step sets whole, by their own name or through an example."""
        controls, names = self.widget.controls, set(self.step.settings)
        targets = [getattr(controls.get(name), "target", None) for name in names]
        return names | {name for name, control in controls.items() if control in targets}

    def _is_asked_for(self, change: Change) -> bool:
        if self.step.start_over:
            return True
        return bool(self._own_controls() & {change.name, change.control})

    def _is_pressed(self) -> bool:
        return Counter(self.step.presses) <= self.widget.presses - self._presses_before

    def _is_in_place(self) -> bool:
        """Whether the widget stands as the present step leaves it."""
        if self.widget.problem:
            return False
        if not self.step.done:
            return not self.strays() and not any(map(self._is_asked_for, self._differences()))
        try:
            return bool(self.step.done(self.widget))
        except (ModelError, UndefinedError):  # The learner's model has no such quantity.
            return False
