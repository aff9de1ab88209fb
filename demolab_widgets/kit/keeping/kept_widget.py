"""The saved state of a widget: its controls, its seeds, what has built up, and its other parts."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Any, Self

import bqplot
import ipywidgets as widgets

from ...compute import ModelError, checks
from ..controls import Control
from ..example_picker import ExamplePicker
from ..parts import Pictured, inner_widgets
from .control_state import retype, set_values, wrong_texts
from .history import MOST_STEPS, History, Step
from .keeper import Keeper, Kept, progress_of
from .merging import DRAWS, OWN, SETTING, TYPED
from .values import decode, encode

PART = "part "  # Begins the name of the entry for each part in `kept`.


class KeptWidget(Pictured):
    """The side of `LabWidget` that saves and restores.

    Whatever has built up, such as a count of runs, comes back by replaying the presses of its
    buttons from their seeds. So a widget needs no code of its own to be kept.
    """

    controls: dict[str, Control]
    panels: dict[str, widgets.DOMWidget]
    buttons: dict[str, widgets.Button]
    presses: Counter[str]
    _seed: int
    _held_seed: int | None
    _first_seed: int | None

    def __init__(self, **traits: Any) -> None:
        self.watchers: list[Callable[[], None]] = []  # Called after anything may have changed.
        self.kept: dict[str, Kept] = {}  # Parts with a state to keep, other than the controls.
        self._history = History()
        self._step_in_progress: Step | None = None
        self._is_restoring = self._is_replaying = False
        super().__init__(**traits)
        self._keeper = Keeper(self)

    def batch(self) -> AbstractContextManager[None]:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def forget(self) -> None:
        """Drop whatever has built up since the widget opened."""

    def tell_watchers(self) -> None:
        if not self._is_restoring:
            for watcher in list(self.watchers):
                watcher()

    def name_kept_state(self, name: str) -> Self:
        """Keep the learner's work under this name, so that it outlasts edits to the lesson."""
        self._keeper.name = name
        return self

    def progress(self) -> tuple[int, int]:
        """How many of the tasks in its `kept` parts are done, and how many there are."""
        counts = [progress_of(part) for part in self.kept.values()]
        return sum(done for done, _ in counts), sum(total for _, total in counts)

    def saved_state(self) -> dict[str, Any]:
        """All that the learner has done here, in values that JSON can hold."""
        parts = {PART + name: part.saved_state() for name, part in self.kept.items()}
        return self._saved_work() | {TYPED: wrong_texts(self.controls)} | parts

    def restore_state(self, state: Mapping[str, Any]) -> None:
        """Take up all that fits of a `saved_state`, and then raise an error if any does not."""
        unfit = []

        @contextmanager
        def attempt(name: str) -> Iterator[None]:
            try:
                yield
            except Exception as error:  # The other entries may still fit.
                unfit.append(f"{name} ({error})")

        self._is_restoring = True
        try:
            with attempt("the controls"), _sending_only_the_outcome(self):
                self._restore_work(state)
            with attempt("the boxes"):
                retype(self.controls, state.get(TYPED, {}))
            # A part may redraw the widget as it is restored, which is no step of the history.
            self._step_in_progress = Step(self._seed, self._held_seed)
            for name, saved in _entries(state, PART).items():
                with attempt(name):
                    self.kept[name].restore_state(saved)
        finally:
            self._is_restoring, self._step_in_progress = False, None
        self.tell_watchers()
        if unfit:
            raise ModelError(f"Some of the saved work does not fit: {'; '.join(unfit)}.")

    def _saved_work(self) -> dict[str, Any]:
        state = {SETTING + name: encode(control.value) for name, control in self.controls.items()}
        state |= {OWN + name: encode(menu.own_value) for name, menu in self._menus().items()}
        state[DRAWS] = {
            "first seed": self._first_seed,
            "seed": self._seed,
            "held seed": self._held_seed,
            "presses": dict(self.presses),
            "steps": [step.saved_state() for step in self._history.steps],
            "is whole": self._history.is_whole,
        }
        return state

    def _restore_work(self, state: Mapping[str, Any]) -> None:
        draws, values = state[DRAWS], _entries(state, SETTING)
        try:
            if draws["first seed"] != self._first_seed:
                if draws["presses"]:
                    raise ModelError("its draws came from another seed")
            elif draws != self._saved_work()[DRAWS]:
                self._replay(draws)
        finally:
            for _ in range(2):  # A menu may offer a saved choice only once the others are set.
                with self.batch():
                    values = set_values(self.controls, values)
        for name, value in _entries(state, OWN).items():
            with suppress(KeyError, ModelError):
                self._menus()[name].own_value = decode(value)
        if values:
            raise ModelError(checks.listed(values))

    def _menus(self) -> dict[str, ExamplePicker]:
        return {n: c for n, c in self.controls.items() if isinstance(c, ExamplePicker)}

    # The history of presses

    @contextmanager
    def _recorded(self, press: str = "") -> Iterator[None]:
        """Make a redraw or a press, with all that it sets off, one step of the history."""
        if self._step_in_progress:
            yield
            return
        step = self._step_in_progress = Step(self._seed, self._held_seed, press)
        values = {name: control.value for name, control in self.controls.items()}
        try:
            yield
        finally:
            self._step_in_progress = None
            self._history.add(step, values, took_a_seed=self._seed != step.seed)

    def forget_presses(self) -> None:
        """Say, while redrawing, that no earlier press has any effect now. It shortens a replay."""
        if self._step_in_progress:
            self._step_in_progress.is_first = True

    def _replay(self, draws: Mapping[str, Any]) -> None:
        steps = draws["steps"][:MOST_STEPS]
        self._history.clear()
        self.forget()
        try:
            for place, step in enumerate(steps, start=1):
                self._is_replaying = place < len(steps)  # The last may go to the background.
                with self.batch():
                    set_values(self.controls, step["controls"])
                    self._set_seeds(step)
                    if not step["press"]:
                        self.refresh()
                if step["press"]:
                    self.buttons[step["press"]].click()
        finally:
            self._is_replaying = False
        self._set_seeds(draws)
        self.presses.clear()
        self.presses.update({label: int(count) for label, count in draws["presses"].items()})
        if not draws["is whole"]:
            raise ModelError(f"only the latest of over {MOST_STEPS:,} steps were kept")

    def _set_seeds(self, saved: Mapping[str, Any]) -> None:
        held = saved["held seed"]
        self._seed = checks.whole("A seed", saved["seed"])
        self._held_seed = None if held is None else checks.whole("A seed", held)


def _entries(state: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    return {n.removeprefix(prefix): value for n, value in state.items() if n.startswith(prefix)}


@contextmanager
def _sending_only_the_outcome(widget: widgets.Widget) -> Iterator[None]:
    """Keep a replay's steps from the page, which would draw each, and echo a slider's back."""
    found, waiting = set(), [widget]
    while waiting:
        if (part := waiting.pop()) not in found:
            found.add(part)
            waiting += inner_widgets(part)
    with ExitStack() as held:
        for part in found:
            if not isinstance(part, bqplot.Axis):  # Its labels must arrive before its ticks.
                held.enter_context(part.hold_sync())
        yield
