"""Controls made of other controls."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..compute import ModelError, checks
from .controls import Choice, Control, Number, Words
from .parts import box, close_all, fold, set_class
from .typed_numbers import parse_names, parse_numbers

SEVERAL = "\n"  # The menu's value for "several…", which no real name can equal.


class Form(Control):
    """Several fields with one value: by default, the dict of theirs.

    A value that is set stays exactly as it was given, until the learner changes a field.
    """

    def __init__(
        self,
        fields: Mapping[str, Control],
        value: Any = None,
        *,
        more: Iterable[str] = (),
        above: Sequence[widgets.Widget] = (),
        below: Sequence[widgets.Widget] = (),
        css: str = "",
    ) -> None:
        self.fields = dict(fields)
        folded = [fields[name] for name in more]
        shown = [field for field in fields.values() if field not in folded]
        self._fold = fold(folded) if folded else []
        super().__init__(
            self.build(self.values) if value is None else value,
            *above,
            *shown,
            *below,
            *self._fold,
            css=f"dl-form {css}",
        )
        for field in fields.values():
            field.listeners.append(self.settle)

    def build(self, values: dict[str, Any]) -> Any:
        """The form's value, from those of its fields."""
        return values

    def settings(self, value: Any) -> Mapping[str, Any]:
        """The value of each field that gives this value of the form: the reverse of `build`."""
        return dict(value)

    def idle(self, values: dict[str, Any]) -> Iterable[str]:
        """The fields that have no effect at present, and so are hidden."""
        return ()

    @property
    def values(self) -> dict[str, Any]:
        return {name: field.value for name, field in self.fields.items()}

    def display(self, value: Any) -> None:
        for name, setting in self.settings(value).items():
            self.fields[name].value = setting
        self._in_use()

    def settle(self) -> None:
        """Take in a change to a field."""
        if self._quiet:
            return
        problem = next((field.problem for field in self._in_use() if field.problem), "")
        self.complain("")
        self.problem = problem  # Its field shows it already.
        if not problem:
            try:
                self._value = self.build(self.values)
            except ModelError as error:
                self.complain(str(error))
        self.announce()

    def _in_use(self) -> list[Control]:
        idle = set(self.idle(self.values))
        for name, field in self.fields.items():
            set_class(field, "dl-hidden", name in idle)
        return [field for name, field in self.fields.items() if name not in idle]


class PagedControl(Control):
    """Shows one control at a time, by name. Each is made when first needed.

    The others keep their values in `others`, until this control is given a new value.
    """

    def __init__(self, label: str, value: Any, titles: Mapping[str, str]) -> None:
        self.choice = Choice(label, self.page_for(value), titles, menu=True)
        self.pages: dict[str, Control] = {}
        self._waiting: dict[str, Any] = {}  # The values of pages that have not been made.
        self._holder = box("dl-form")
        super().__init__(value, self.choice, self._holder, css="dl-form")
        self.choice.listeners.append(self._settle)

    def page_for(self, value: Any) -> str:
        raise NotImplementedError

    def make(self, name: str) -> Control:
        raise NotImplementedError

    @property
    def page(self) -> Control:
        if (name := self.choice.value) not in self.pages:
            self.pages[name] = self.make(name)
            if name in self._waiting:
                self.pages[name].value = self._waiting[name]
            self.pages[name].listeners.append(self._settle)
        self._holder.children = [self.pages[name]]
        return self.pages[name]

    def display(self, value: Any) -> None:
        self.choice.follow(shown := self.page_for(value))
        self._waiting = {}
        self.page.value = value
        close_all(*(self.pages.pop(name) for name in list(self.pages) if name != shown))

    @property
    def others(self) -> tuple[Any, ...]:
        held = self._waiting | {name: page.value for name, page in self.pages.items()}
        return tuple(value for name, value in held.items() if name != self.choice.value)

    def remember(self, others: Iterable[Any]) -> None:
        self._waiting = {self.page_for(value): value for value in others}

    def _settle(self) -> None:
        if not self._quiet:
            self._value, self.problem = self.page.value, self.page.problem
            self.announce()

    def close(self) -> None:
        close_all(*getattr(self, "pages", {}).values())
        super().close()


class Names(Form):
    """Some of the given names, as a tuple, or None for all of them."""

    def __init__(self, label: str, value: Any, names: Sequence[str], everyone: str) -> None:
        self.label, self._names = label, names
        options = {"": everyone, **dict(zip(names, names, strict=True)), SEVERAL: "several…"}
        fields = {
            "one": Choice(label, "", options, menu=True),
            "several": Words("Their names, with ; between", ""),
        }
        super().__init__(fields)
        self.value = self.starting_value = value

    def build(self, values: dict[str, Any]) -> tuple[str, ...] | None:
        if values["one"] != SEVERAL:
            return (values["one"],) if values["one"] else None
        known = {name.casefold(): name for name in self._names}
        typed = parse_names(values["several"])
        if not typed:
            raise ModelError(f"Type the names, from {checks.listed(self._names)}.")
        return tuple(
            checks.choice("Each name", known.get(n.casefold(), n), self._names) for n in typed
        )

    def settings(self, value: Sequence[str] | None) -> dict[str, str]:
        if value and (len(value) > 1 or value[0] not in self._names):
            return {"one": SEVERAL, "several": "; ".join(value)}
        return {"one": value[0] if value else ""}

    def idle(self, values: dict[str, Any]) -> list[str]:
        return [] if values["one"] == SEVERAL else ["several"]


class OptionalNumber(Number):
    """A number, or None while its box is empty. The box then shows what is `assumed`."""

    def __init__(self, label: str, value: float | None, assumed: str, **options: Any) -> None:
        super().__init__(label, value, **options)  # type: ignore[arg-type]
        self.box.placeholder = assumed

    def _read(self, typed: str) -> Any:
        return super()._read(typed) if typed.strip() else None

    def check(self, value: Any) -> Any:
        return None if value is None else super().check(value)

    def in_words(self, value: float | None) -> str:
        return "" if value is None else super().in_words(value)

    def display(self, value: float | None) -> None:
        self.box.value = self.in_words(value)


class NumberRows(Words):
    """A table of numbers, typed or pasted with a line for each row."""

    def __init__(self, label: str, value: Any) -> None:
        super().__init__(label, value, rows=int(np.clip(len(value) + 1, 2, 8)))

    def check(self, value: Any) -> tuple[tuple[float, ...], ...]:
        if isinstance(value, str):
            lines = enumerate(filter(str.strip, value.splitlines()), start=1)
            value = [parse_numbers(f"{self.label}, row {row}", line) for row, line in lines]
        table = checks.array(self.label, value)
        if table.ndim != 2 or not np.isfinite(table).all():
            raise ModelError(f"{self.label} needs at least one row of numbers, all finite.")
        return tuple(map(tuple, table.tolist()))

    def display(self, value: Any) -> None:
        self.box.value = "\n".join("  ".join(f"{x:.15g}" for x in row) for row in value)
