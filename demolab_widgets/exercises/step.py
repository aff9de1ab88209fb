"""One step of an experiment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ..compute import ModelError, checks


@dataclass(frozen=True)
class Step:
    """One thing to do in a widget. Each step starts from the settings that the last one left.

    A step that only asks the learner to look is ticked when they say that they have.

    Parameters
    ----------
    instruction : Markdown
    settings : {name of a control or cell: value}
        What the step changes. A function turns a control's earlier value into the new one.
    press : label of a button, or a list of them
        What is pressed once the settings are made.
    done : function of the widget, optional
        Whether the step is done, where many settings would do. By default it is done once its
        settings are made and its buttons pressed.
    finding : Markdown, or a function of the widget that returns it
        What to notice. It is shown once the step is done, until the settings are changed.
    start_over : bool
        Start from the widget's first settings, and not from those of the last step.
    action : function of the widget, optional
        Anything else that Set it up must do. Give `done` with it.
    """

    instruction: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    press: str | Sequence[str] = ()
    done: Callable[[Any], Any] | None = None
    finding: str | Callable[[Any], str] = ""
    start_over: bool = False
    action: Callable[[Any], object] | None = None

    def __post_init__(self) -> None:
        if self.action and not self.done:
            raise ModelError("A step with an action needs `done`, to tell when it has been done.")

    @property
    def presses(self) -> list[str]:
        return checks.as_list(self.press)

    @property
    def can_be_set_up(self) -> bool:
        return bool(self.settings or self.presses or self.start_over or self.action)

    @property
    def is_only_to_look(self) -> bool:
        return not (self.can_be_set_up or self.done)
