"""Inputs that never clamp: a wrong value stays in its box, with a message beside it."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets as widgets

from ..compute import ModelError, checks
from .parts import Html, part, plain, set_class
from .typed_numbers import editable, parse_number, parse_numbers


class Control(widgets.Box):
    """An input. `value` is its last good value, and `problem` says what is wrong with it now.

    Setting `value` from Python acts like a learner's input, but raises if it is wrong.
    """

    is_shortcut = False  # Whether it only sets another control, and mirrors what that one holds.

    def __init__(self, value: Any, *inputs: widgets.Widget, css: str = "", hint: str = "") -> None:
        self._message, self.hint = Html("dl-message"), Html("dl-small", hint)
        parts = [*inputs, self._message, self.hint]
        super().__init__(parts, _dom_classes=["dl-control", *css.split()], **plain(widgets.Box))
        self.listeners: list[Callable[[], None]] = []
        self.problem = ""
        self.was_dragged = False  # Whether the value came from a slider or a handle.
        self._quiet = False
        self.value = value
        self.starting_value = self.value

    def check(self, value: Any) -> Any:
        """The value to keep, or a `ModelError`."""
        return value

    def display(self, value: Any) -> None:
        """Put a good value into the inputs."""
        raise NotImplementedError

    def in_words(self, value: Any) -> str:
        """A value as the learner would read it from this control."""
        return "changed"

    def named_cells(self, value: Any) -> dict[str, Any]:
        """The name and content of each cell, if the value is a table."""
        return {}

    def with_cell(self, value: Any, name: str, content: float) -> Any:
        """The value, with one of its `named_cells` replaced."""
        raise ModelError(f"The {name} cannot be set alone. Give its whole table.")

    @property
    def value(self) -> Any:
        return self._value

    @value.setter
    def value(self, value: Any) -> None:
        self.follow(value)
        self.announce()

    def restore(self) -> None:
        """Go back to the starting value."""
        self.value = self.starting_value

    def follow(self, value: Any) -> None:
        """Take a value without telling the listeners."""
        self._value, self.was_dragged = self.check(value), False
        with self.quietly():
            self.display(self._value)
        self.complain("")

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Changes made to the inputs within this do not count as the learner's."""
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

    def on_input(self, source: widgets.Widget, handle: Callable[[Any], None]) -> None:
        """Call `handle` with each value that the learner gives `source`."""
        source.observe(lambda change: None if self._quiet else handle(change["new"]), "value")

    def listen(self, source: widgets.Widget, read: Callable[[Any], Any] = lambda x: x) -> None:
        """Take this control's value from `source`, through `read`."""
        self.on_input(source, lambda given: self.take(partial(read, given)))

    def grid_box(self, css: str, handle: Callable[[str], None]) -> widgets.Text:
        """Make one box of a grid, which passes what the learner types to `handle`."""

        def take_typing(typed: str) -> None:
            self.was_dragged = False
            handle(typed)

        made = part(widgets.Text, css, continuous_update=False)
        self.on_input(made, take_typing)
        return made

    def take(self, read: Callable[[], Any], *, dragged: bool = False) -> None:
        """Take a learner's input, or else say what is wrong with it."""
        try:
            self.follow(read())
            self.was_dragged = dragged
        except ModelError as error:
            self.complain(str(error))
        self.announce()

    def complain(self, problem: str) -> None:
        self.problem = problem
        self._message.show(problem)
        set_class(self, "dl-wrong", bool(problem))

    def announce(self) -> None:
        for listener in self.listeners:
            listener()


class Number(Control):
    """A number in a box, with an optional slider over its usual range.

    Parameters
    ----------
    slider : (least, greatest, step)
        The box accepts any value within `bounds`, even beyond the slider's ends.
    kind : "rate", "count", "whole" or "percent"
        A percentage is typed from 0 to 100, while `value`, `slider` and `bounds` are shares.
    bounds
        `low`, `high`, `above` and `below`, as in `checks.number`.
    """

    def __init__(
        self,
        label: str,
        value: float,
        *,
        slider: tuple[float, float, float] | None = None,
        kind: str = "rate",
        **bounds: float,
    ) -> None:
        self.label, self._kind = label, kind
        self._early: set[float] = set()  # The slider's positions before the browser first speaks.
        self._has_heard = False
        self.bounds = bounds
        self.step = slider[2] if slider else {"whole": 1, "count": 1}.get(kind)  # For dragging.
        self._scale = 100 if kind == "percent" else 1
        self._bounds = {side: bound * self._scale for side, bound in bounds.items()}
        self.box = part(widgets.Text, description=label, continuous_update=False)
        self.slider = slider and part(
            widgets.FloatSlider,
            min=slider[0],
            max=slider[1],
            step=slider[2],
            readout=False,
            tooltip=label,
        )
        inputs = [self.box, self.slider] if self.slider else [self.box]
        super().__init__(value, *inputs, css="dl-number")
        self.listen(self.box, self._read)
        if self.slider:
            self.on_input(self.slider, partial(self._slide, self.slider.step))

    def _slide(self, step: float, position: float) -> None:
        # The browser echoes a position that it is given, give or take a rounding error.
        # Its first echo can arrive late, after saved work has moved the slider on.
        is_late_echo = any(0 < abs(position - given) < step * 1e-6 for given in self._early)
        self._early, self._has_heard = set(), True
        if abs(position - self._position) < step / 2:
            return
        if is_late_echo:
            with self.quietly():
                self.display(self.value)
        else:
            self.drag_to(position)

    def drag_to(self, value: float) -> None:
        """Take a value from the slider, or from a handle on a chart."""
        self.take(lambda: round(value, 10), dragged=True)

    def _read(self, typed: str) -> float:
        typed = typed.strip().removesuffix("%") if self._kind == "percent" else typed
        is_count = self._kind in ("count", "whole")
        is_share = self._bounds.get("high", self._bounds.get("below")) == 1
        return parse_number(self.label, typed, is_count=is_count, is_share=is_share) / self._scale

    def check(self, value: Any) -> float:
        number = checks.number(self.label, value)
        checks.number(self.label, number * self._scale, **self._bounds)
        return checks.whole(self.label, value, low=-math.inf) if self._kind == "whole" else number

    def in_words(self, value: float) -> str:
        return editable(value * self._scale)

    def display(self, value: float) -> None:
        self.box.value = self.in_words(value)
        if slider := self.slider:
            # Given a value between its steps, the browser would round it and send that back.
            steps = round((min(max(value, slider.min), slider.max) - slider.min) / slider.step)
            slider.value = self._position = round(slider.min + steps * slider.step, 10)
            if not self._has_heard:
                self._early.add(self._position)


class NumberList(Control):
    """Any number of numbers, separated by spaces, semicolons, or commas followed by a space."""

    def __init__(self, label: str, value: Iterable[float], **bounds: float) -> None:
        self.label, self._bounds = label, bounds
        self.box = part(widgets.Text, description=label, continuous_update=False)
        self.box.placeholder = "numbers, with ; between them"
        super().__init__(value, self.box, css="dl-list")
        self.listen(self.box, partial(parse_numbers, label))

    def check(self, value: Iterable[float]) -> tuple[float, ...]:
        return tuple(checks.number(self.label, x, **self._bounds) for x in value)

    def in_words(self, value: tuple[float, ...]) -> str:
        return "; ".join(map(editable, value))

    def display(self, value: tuple[float, ...]) -> None:
        self.box.value = self.in_words(value)


class Choice(Control):
    """One of a few options, given as {value: label}: as buttons, or as a menu."""

    def __init__(
        self, label: str, value: str, options: Mapping[str, str], *, menu: bool = False
    ) -> None:
        self.label, self._options = label, options
        self.input = part(
            widgets.Dropdown if menu else widgets.ToggleButtons,
            description=label,
            options=[(words, key) for key, words in options.items()],
        )
        super().__init__(value, self.input, css="dl-choice")
        self.listen(self.input)

    def check(self, value: Any) -> str:
        return checks.choice(self.label, value, self._options)

    def in_words(self, value: str) -> str:
        return self._options.get(value, value)

    def display(self, value: str) -> None:
        self.input.value = value

    def offer(self, options: Mapping[str, str]) -> None:
        """Replace the options, keeping the choice if it is still among them."""
        if options != self._options:
            self._options = options
            with self.quietly():
                self.input.options = [(words, key) for key, words in options.items()]
            self.follow(self.value if self.value in options else next(iter(options)))

    def restore(self) -> None:
        if self.starting_value not in self._options:  # The next offer will hold it again.
            self.offer({self.starting_value: self.starting_value})
        super().restore()


class Words(Control):
    """Text: one line, or a block of `rows` lines that is read when the learner leaves it."""

    def __init__(self, label: str, value: str, rows: int = 1) -> None:
        self.label = label
        if rows == 1:
            self.box = part(widgets.Text, description=label, continuous_update=False)
        else:
            self.box = part(widgets.Textarea, description=label, continuous_update=False, rows=rows)
        super().__init__(value, self.box, css="dl-list")
        self.listen(self.box)

    def in_words(self, value: str) -> str:
        return (value or "none") if isinstance(self.box, widgets.Text) else "changed"

    def display(self, value: str) -> None:
        self.box.value = value


class Switch(Control):
    """On or off."""

    def __init__(self, label: str, value: bool) -> None:
        self.label = label.partition(" (")[0]  # Messages and logs leave out a term in brackets.
        self.input = part(widgets.Checkbox, description=label, indent=False)
        super().__init__(value, self.input, css="dl-switch")
        self.listen(self.input)

    def check(self, value: Any) -> bool:
        return bool(value)

    def in_words(self, value: bool) -> str:
        return "on" if value else "off"

    def display(self, value: bool) -> None:
        self.input.value = value


def scale_choice(scale: str) -> Choice:
    return Choice("Size axis", scale, {"linear": "Linear", "log": "Log"})


def steps_number(steps: int, unit: str, *, usual: int, most: int) -> Number:
    label = f"Number of {unit}s"
    return Number(label, steps, slider=(1, usual, 1), kind="whole", low=1, high=most)


def size_number(label: str, size: float) -> Number:
    """A population size above 0, such as a starting size or a danger size."""
    return Number(label, size, kind="count", above=0)


def extinct_below_number(size: float) -> Number:
    return Number("Extinct below (the quasi-extinction threshold)", size, kind="count", low=0)


def target_risk_number() -> Number:
    return Number("Target risk (%)", 0.1, kind="percent", above=0, below=1)
