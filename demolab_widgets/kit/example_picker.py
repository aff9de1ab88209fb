"""A menu of examples for another control."""

from collections.abc import Callable, Mapping
from typing import Any

from .controls import Choice, Control

OWN = "own"


class ExamplePicker(Choice):
    """Loads {name: (title, source, value)} into `target`, and names the example that it holds.

    The learner's last edit is kept under `own`, so that loading an example loses nothing.
    """

    is_shortcut = True

    def __init__(
        self,
        target: Control,
        examples: Mapping[str, tuple[str, str, Any]],
        *,
        own: str,
        identity: Callable[[Any], Any] = lambda value: value,
    ) -> None:
        titles = {name: title for name, (title, _, _) in examples.items()}
        super().__init__("Example", OWN, {OWN: own} | titles, menu=True)
        self.add_class("dl-examples")
        self.target, self._examples, self._identity = target, examples, identity
        self.own_value = target.value
        self.listeners.append(self._load)
        target.listeners.append(self._describe)
        self._describe()
        self.starting_value = self.value

    def example(self, name: str) -> Any:
        """The value that choosing this name gives the target."""
        return self.own_value if name == OWN else self._examples[name][2]

    def _load(self) -> None:
        self.target.value = self.example(self.value)

    def _describe(self) -> None:
        held = self._identity(self.target.value)
        name = next((n for n, e in self._examples.items() if self._identity(e[2]) == held), OWN)
        if name == OWN:
            self.own_value = self.target.value
        self.follow(name)
        self.hint.show("" if name == OWN else self._examples[name][1])
