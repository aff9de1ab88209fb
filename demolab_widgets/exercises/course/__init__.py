"""The course's own questions, kept out of the notebooks so that no cell gives an answer away.

Each `lesson_NN.py` here lists its closing `EXERCISES`, and its namesake in `sections/` lists its
`EXPERIMENTS` and `CHECKS`. An answer that needs a projection, a simulation or SciPy is a function,
so that opening a lesson does not wait for it.
"""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ...compute import ModelError, checks
from ...kit import LabWidget
from ..experiment import Widget
from ..quick_check import QuickCheck
from ..worksheet import Worksheet


class CourseLesson:
    """Gives one of the course's notebooks its predictions, steps, checks and exercises.

    It remembers what it has made, so that the worksheet can hand in all of a learner's answers.
    """

    def __init__(self, number: int) -> None:
        self.number, self._module = number, _module_name(number)
        self._made: dict[tuple[int, str], LabWidget | QuickCheck] = {}

    def experiment(self, section: int, widget: Widget) -> Widget:
        """The widget, with that section's prediction and steps inside it."""
        self._of_section("EXPERIMENTS", section).guide(widget)
        widget.name_kept_state(f"Experiment {section}")
        self._made[section, "experiment"] = widget
        return widget

    def check(self, section: int) -> QuickCheck:
        """The question that follows that section."""
        self._made[section, "question"] = check = QuickCheck(self._of_section("CHECKS", section))
        return check

    def exercises(self) -> Worksheet:
        """The closing worksheet."""
        return _worksheet(self.number, [self._made[key] for key in sorted(self._made)])

    def _of_section(self, kind: str, section: int) -> Any:
        listed = getattr(import_module(f".sections.{self._module}", __name__), kind)
        return listed[checks.whole("The number of a section", section, low=1, high=len(listed)) - 1]


def lesson_exercises(number: int) -> Worksheet:
    """The worksheet of one of the course's lessons."""
    return _worksheet(number, [])


def _worksheet(number: int, earlier: list[LabWidget | QuickCheck]) -> Worksheet:
    exercises = import_module(f".{_module_name(number)}", __name__).EXERCISES
    return Worksheet(f"Lesson {number}", *exercises, earlier=earlier)


def _module_name(number: int) -> str:
    name = f"lesson_{checks.whole('The number of a lesson', number):02}"
    if name not in {module.name for module in iter_modules(__path__)}:
        raise ModelError(f"The course has no exercises for a lesson {number}.")
    return name
