"""What a learner has done to a widget, from which its counts and draws can be made again."""

from dataclasses import dataclass, field
from typing import Any

from .values import encode

MOST_STEPS = 1000


@dataclass(eq=False)
class Step:
    """A redraw or a press, with the controls that had changed and the seeds as they stood."""

    seed: int
    held_seed: int | None
    press: str = ""
    controls: dict[str, Any] = field(default_factory=dict)
    is_first: bool = False  # Whether the widget dropped all that had built up before it.
    is_finished: bool = True  # False while its work goes on, and if that was stopped.

    def saved_state(self) -> dict[str, Any]:
        return {
            "controls": {name: encode(value) for name, value in self.controls.items()},
            "seed": self.seed,
            "held seed": self.held_seed,
            "press": self.press if self.is_finished else "",
        }


class History:
    """The fewest steps that lead to the widget's present state. The first holds every control."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.steps: list[Step] = []
        self.is_whole = True  # False once steps have been dropped for want of room.
        self._values: dict[str, Any] = {}

    def add(self, step: Step, values: dict[str, Any], *, took_a_seed: bool) -> None:
        """Record a step that began with these values of the controls."""
        has_presses = bool(step.press) or any(earlier.press for earlier in self.steps)
        if step.is_first or (took_a_seed and not has_presses):
            self.clear()
        elif len(self.steps) >= MOST_STEPS:
            self.clear()
            self.is_whole = False
        step.controls = {
            name: value
            for name, value in values.items()
            if name not in self._values or self._values[name] is not value
        }
        self._values = values
        if self.steps and not has_presses:
            self.steps[-1].controls |= step.controls
            return
        self.steps.append(step)
        self._thin()

    def _thin(self) -> None:
        """Of the changes to one control since the last press, keep two, as a slider makes many.

        One would not do: going to another value and back may have restarted a count.
        """
        alike = []
        for step in reversed(self.steps[1:]):
            if step.press:
                break
            if step.controls.keys() == self.steps[-1].controls.keys():
                alike.append(step)
        for step in alike[2:]:
            self.steps.remove(step)
