"""The part that sends a widget's state to the browser as it changes, and restores it from there.

When it is first shown, its script sends every record that is stored for the page. All the widgets
that are waiting are then restored together, in the order of their making, so that one which
follows another ends with its own values.
"""

import asyncio
import json
import secrets
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import traitlets

from ..browser import BrowserPart, script, style
from . import cells
from .merging import Digests, digests, merged
from .values import as_json

FORMAT = 1
DELAY = 0.05  # Seconds from a change to its saving, so that the redraw goes first.
WHOLE = "whole state"  # The one entry of a state that is not a dict.


class Kept(Protocol):
    """A part whose state comes back after a reload.

    It may also have `progress()`, which gives (done, total) for the home page to add up.
    """

    def saved_state(self) -> Any:
        """Its state, in values that JSON can hold."""

    def restore_state(self, state: Any) -> None:
        """Take up a state from `saved_state`, or raise an error if that no longer fits."""


class Watched(Kept, Protocol):
    watchers: list[Callable[[], None]]  # Called after its state may have changed.


class Restoration(NamedTuple):
    """What a widget is to take up, out of the record that is stored under `key`."""

    key: str
    stamp: str
    state: dict[str, Any] | None  # None if there is nothing to take up.
    loss: str  # Why some of the record is left out: "damaged", "newer", "unfit", or "".
    is_new_work: bool = False  # Whether the learner had begun before the record arrived.


_keepers: list["Keeper"] = []  # Those of this kernel's page, in the order of their making.


class Keeper(BrowserPart):
    """Keeps its owner's state in the browser. Put it among the owner's children.

    It shows any message about the saved work, and in a notebook a way to export, import and
    forget it. Only a widget that a cell makes is kept: any other is left to whatever made it.

    Parameters
    ----------
    owner
        It has `saved_state`, `restore_state`, `watchers` and perhaps `progress`. If its state is
        a dict, each entry is restored or left out by itself.
    name : str, optional
        A key for the work, which outlasts edits to the lesson. By default it is the cell's code.
    """

    _esm = script("../access", "download", "work_store", "work_panel", "unsent_typing", "keeper")
    _css = style("work_panel")

    is_keeping = traitlets.Bool().tag(sync=True)
    is_notebook = traitlets.Bool().tag(sync=True)
    notebook = traitlets.Unicode().tag(sync=True)

    def __init__(self, owner: Watched, name: str = "") -> None:
        cell = cells.running_cell()
        self._owner, self.name, self._cell = owner, name, cell or cells.Cell("", "")
        super().__init__(
            "dl-keeper",
            is_keeping=cell is not None,
            is_notebook=bool(self._cell.id),
            notebook=self._cell.notebook,
        )
        self._writer = secrets.token_hex(6)
        self._key = self._stamp = self._title = self._fault = ""
        self._made: dict[str, str] = {}
        self._opening: dict[str, str] | None = None
        self._last_saved: dict[str, Any] = {}
        self._news: list[dict[str, Any]] = []  # Messages that wait until it is shown.
        self._is_shown = self._is_saving_soon = False
        self._is_built = False  # A page can speak, on another thread, while a later cell runs.
        if cell is None:
            return
        for other in list(_keepers):
            if cell.id and other._cell.id == cell.id and other._cell.run != cell.run:
                _keepers.remove(other)  # Its cell is being run again.
        _keepers.append(self)
        cells.after_each_cell(finish_cell)
        owner.watchers.append(self._notice_change)
        self.on_msg(self._receive)

    def note_made(self, title: str) -> None:
        """Mark the owner as made, so that what code sets from now on can be told apart."""
        self._title = title
        if self.is_keeping:
            self._made = digests(self._state())

    def close(self) -> None:
        if self in _keepers:
            _keepers.remove(self)
        super().close()

    @property
    def _kind(self) -> str:
        return type(self._owner).__name__

    @property
    def _place(self) -> int:
        """How many widgets of the same kind and title were made before this one."""
        return self._namesakes().index(self)

    def _namesakes(self) -> list["Keeper"]:
        return [k for k in _keepers if (k._kind, k._title) == (self._kind, self._title)]

    def _state(self) -> dict[str, Any]:
        state = self._owner.saved_state()
        return state if isinstance(state, dict) else {WHOLE: state}

    def _progress(self) -> tuple[int, int]:
        return progress_of(self._owner)

    # Saving

    def _notice_change(self) -> None:
        if not self._key:
            if cells.running_cell():
                self._opening = None  # It is taken again once the cell has run.
        elif not self._is_saving_soon:
            try:
                asyncio.get_running_loop().call_later(DELAY, self._save)
                self._is_saving_soon = True
            except RuntimeError:  # No events are being answered, so there is nothing to wait for.
                self._save()

    def _save(self) -> None:
        self._is_saving_soon = False
        if not self._is_shown or self not in _keepers:
            return
        try:
            if (state := self._state()) != self._last_saved:
                self.send({"type": "save", "record": self._record(state), "follows": self._stamp})
                self._last_saved = state
        except Exception as error:
            self.log.exception("The state of %r could not be saved", self._owner)
            self.send({"type": "fault", "reason": f"{type(error).__name__}: {error}"})

    def _record(self, state: dict[str, Any]) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "key": self._key,
            "kind": self._kind,
            "title": self._title,
            "place": self._place,
            "code": self._cell.code,
            "cell": self._cell.id,
            "writer": self._writer,
            "done": self._progress()[0],
            "page_total": sum(keeper._progress()[1] for keeper in _built()),
            "opening": self._opening,
            "state": as_json(state),
        }

    # Restoring

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if message.get("type") != "shown":
            return
        self._is_built = True
        _note_openings()
        if self._fault:
            self.send({"type": "fault", "reason": self._fault})
        if self not in _keepers:
            return
        if not self._key:
            _restore_page(message["records"], self)
        self._is_shown = True
        news, self._news = self._news, []
        for each in [{"type": "key", "key": self._key, "writer": self._writer}, *news]:
            self.send(each)
        self._save()

    def _plan(self, key: str, record: Any) -> Restoration:
        stamp = str(record.get("stamp", "")) if isinstance(record, dict) else ""
        try:
            if record["format"] > FORMAT:
                return Restoration(key, stamp, None, "newer")
            present, opening = self._state(), self._opening or {}
            state, left_out = merged(
                present,
                json.loads(record["state"]),
                Digests(self._made, opening, record["opening"]),
                is_notebook=self.is_notebook,
                is_new_code=bool(record["opening"]) and record["code"] != self._cell.code,
            )
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            return Restoration(key, stamp, None, "damaged")
        loss = "unfit" if left_out else ""
        return Restoration(key, stamp, state, loss, digests(present) != opening)

    def _restore(self, plan: Restoration) -> None:
        loss, before = plan.loss, self._state()
        if plan.state is not None and plan.state != before:
            try:
                self._owner.restore_state(plan.state.get(WHOLE, plan.state))
            except Exception as error:  # Stored work can hold anything, and must not stop a page.
                self.log.info("Some saved work does not fit %r: %r", self._owner, error)
                loss = "unfit"
        state, self._stamp = self._state(), plan.stamp
        if not plan.is_new_work:
            self._last_saved = state
        self._news.append(
            {
                "type": "restored",
                "source": plan.key,
                "stamp": plan.stamp,
                "loss": loss,
                "is_back": any(state.get(n) != before.get(n) for n in state if n != "draws")
                or (not loss and state != before),
                "record": self._record(state),
            }
        )


def progress_of(part: object) -> tuple[int, int]:
    """How many of a part's tasks are done, and how many it has."""
    return part.progress() if hasattr(part, "progress") else (0, 0)


def finish_cell(_: object = None) -> None:
    for keeper in _keepers:
        keeper._is_built = True
    _note_openings()


def _built() -> list[Keeper]:
    return [keeper for keeper in _keepers if keeper._is_built]


def _note_openings() -> None:
    """Note the state that code has left each widget in, before a learner can change it."""
    for keeper in _built():
        if keeper._opening is None:
            try:
                keeper._last_saved = keeper._state()
                keeper._opening = digests(keeper._last_saved)
            except Exception as error:  # Its making may have failed halfway.
                keeper._fault = f"{type(error).__name__}: {error}"
                _keepers.remove(keeper)


def _restore_page(records: dict[str, Any], asker: Keeper) -> None:
    """Give each waiting widget its key, and the work that the page's `records` hold for it."""
    waiting = [keeper for keeper in _built() if not keeper._key]
    taken = Counter(keeper._key for keeper in _keepers)
    for keeper in waiting:
        key = stem = keeper.name or f"{keeper._kind} {keeper._cell.code}"
        while taken[key]:
            taken[stem] += 1
            key = f"{stem} ({taken[stem]})"
        keeper._key, taken[key] = key, 1
    unclaimed = {key: record for key, record in records.items() if not taken[key]}
    plans = []
    for keeper in waiting:
        source = keeper._key if keeper._key in records else _earlier_key(keeper, unclaimed)
        if source is not None:
            unclaimed.pop(source, None)
            plans.append((keeper, keeper._plan(source, records[source])))
    for keeper, plan in plans:
        keeper._restore(plan)
    if unclaimed and not asker.is_notebook:  # In a notebook, their cells may yet be run.
        asker._news.append({"type": "unclaimed", "keys": list(unclaimed)})


def _earlier_key(keeper: Keeper, unclaimed: dict[str, Any]) -> str | None:
    """The key that this widget's work had before its cell was edited, if there is such work."""
    for key, record in unclaimed.items():
        if not isinstance(record, dict) or record.get("is_unclaimed"):
            continue
        if not key.startswith(f"{keeper._kind} {record.get('code')}"):
            continue  # It is of another kind, or has a name of its own.
        if keeper.is_notebook:
            is_its_own = record.get("cell") == keeper._cell.id
        else:
            is_in_place = record.get("place") == keeper._place or len(keeper._namesakes()) == 1
            is_its_own = record.get("title") == keeper._title and is_in_place
        if is_its_own:
            return key
    return None
