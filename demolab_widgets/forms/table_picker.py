"""Reads a learner's file, shows its sheet, and lets them put the reading right."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from ..compute import ModelError
from ..files.tables.identify.choosing import label
from ..files.tables.options import KINDS, ROLES, ROLES_OF, AmbiguousError
from ..files.tables.reading import Reader
from ..files.tables.result import Reading
from ..files.tables.sheets.sheet import Sheet, letters
from ..kit import Choice, Html, Words, box, button, fold, set_class
from ..kit.background_task import Work
from ..kit.browser.sheet_view import SheetView
from ..kit.parts import plain

ROWS, COLUMNS, ANSWERS = 150, 60, 2_000  # The most that are shown.
HEADINGS = {
    "": "wherever they seem to be",
    "top": "in its first row",
    "side": "down its side",
    "none": "missing",
}
MENU = {
    "Any table": ("unused", "group"),
    **{KINDS[kind]: roles for kind, roles in ROLES_OF.items()},
}
# A change to one of these makes earlier answers stale, but for those to the options before it.
ORDER = ("encoding", "decimal", "sheet", "range", "headings", "kind", "where", "roles")
Outcome = Reading | ModelError


class TablePicker(widgets.Box):
    """Calls `done` after each attempt, with the `Reading` or the error. `work` runs the attempts.

    `fixed` are options of `read_file` that the learner cannot change, such as its `kind`.
    """

    def __init__(
        self,
        done: Callable[[Outcome], None],
        work: Callable[[Work, Callable[[Any], None]], None] = lambda job, show: show(job(print)),
        **fixed: Any,
    ) -> None:
        self._done, self._work, self._fixed = done, work, fixed
        self.source: str | bytes | None = None
        self.options: dict[str, Any] = {}
        self._doubt: AmbiguousError | None = None
        self._pinned: dict[str, Any] = {}  # The sheet and range on view.
        self.view = SheetView(lambda cells: self.change(range=cells), self._name)
        self._question, self._hint = Html("dl-note"), Html("dl-small")
        self._answer = Choice("Your answer", "", {"": ""}, menu=True)
        self._answer.listeners.append(self._answered)
        self._tables = Choice("Table", "", {"": ""}, menu=True)
        self._tables.listeners.append(lambda: self.change(range=self._tables.value))
        self._fields: dict[str, Any] = {
            "sheet": Choice("Sheet", "", {"": ""}, menu=True),
            "kind": Choice("It holds", "", {"": "whatever it seems to"} | KINDS, menu=True),
            "headings": Choice("Its headings are", "", HEADINGS, menu=True),
            "range": Words("Its cells, such as A2:C7", ""),
            "where": Words("Only rows with, such as site=North", ""),
        }
        for option, field in self._fields.items():
            field.listeners.append(lambda o=option: self.change(**{o: self._fields[o].value}))
        sheets, *more = (field for option, field in self._fields.items() if option not in fixed)
        again = button("Forget my answers", lambda: self.load(self.source))
        asking = box("dl-asking", self._question, self._answer, sheets, self._tables)
        folded = fold([box("dl-asking", *more, again)], "Other ways to read it")
        parts = [asking, self._hint, self.view, *folded]
        super().__init__(
            parts, _dom_classes=["dl-picker", "dl-form", "dl-hidden"], **plain(widgets.Box)
        )

    def load(self, source: str | bytes | None) -> None:
        """Start on pasted text or the bytes of a file, or close with None."""
        self.source, self.options, self._pinned, self.view.sheet = source, {}, {}, {}
        set_class(self, "dl-hidden", source is None)
        self.answer()

    def change(self, **changed: Any) -> None:
        """Read another way, dropping the answers that were given for the old one."""
        [option] = changed
        kept = (self.options | self._pinned).items()
        self.options = {name: value for name, value in kept if name in ORDER[: ORDER.index(option)]}
        if option == "where" and self._roles:
            self.options["roles"] = self._roles
        self.answer(**changed)

    def answer(self, **answers: Any) -> None:
        self.options |= {name: None if value == "" else value for name, value in answers.items()}
        if (source := self.source) is not None:
            attempt = partial(_attempt, source, self.options | self._fixed)
            self._work(attempt, lambda found: self._show(*found) if self.source is source else None)

    def _name(self, column: str, role: str) -> None:
        self.change(roles={name: r for name, r in (self._roles | {column: role}).items() if r})

    def _answered(self) -> None:
        if self._doubt and self._answer.value:
            self.answer(**{self._doubt.option: list(self._doubt.answers)[int(self._answer.value)]})

    def _show(self, reader: Reader, outcome: Outcome) -> None:
        doubt = self._doubt = outcome if isinstance(outcome, AmbiguousError) else None
        self._roles = dict(reader.options.roles or {})
        self._question.show(str(doubt or ""))
        answers = list(doubt.answers.values())[:ANSWERS] if doubt else []
        sheets = [sheet for sheet in reader.sheets if len(sheet.cells)]
        sheet = next(iter(reader.chosen or reader.tables or sheets), None)
        found = reader.tables.get(sheet, []) if sheet else []
        if reader.options.sheet is None:
            self._fields["sheet"].offer({"": "Choose…"} | {each.name: each.name for each in sheets})
        self._answer.offer({"": "Choose…"} | {str(i): text for i, text in enumerate(answers)})
        self._answer.follow("")
        self._tables.offer(
            {"": "Choose…"} | {table.range: label(table, []) for table in found[:ANSWERS]}
        )
        for option, field in self._fields.items():
            field.follow(self.options.get(option) or "")
        self.view.sheet = self._drawing(reader, sheet) if sheet else {}
        shown = self._pinned.get("range")
        self._tables.follow(shown if any(table.range == shown for table in found[:ANSWERS]) else "")
        asked = doubt and doubt.option
        for control, is_needed in (
            (self._answer, doubt),
            (self._tables, len(found) > 1 and asked != "range"),
            (
                self._fields["sheet"],
                len(self._fields["sheet"].input.options) > 2 and asked != "sheet",
            ),
        ):
            set_class(control, "dl-hidden", not is_needed)
        hint = "The menus say what each column of the green table holds. " * bool(shown)
        hint += "Click an orange table to read it. " * any(
            not t["chosen"] for t in self.view.sheet.get("tables", [])
        )
        self._hint.show(f"{hint}To read other cells, drag across them." if sheet else "")
        self._done(outcome)

    def _drawing(self, reader: Reader, sheet: Sheet) -> dict[str, Any]:
        chosen, mappings = reader.chosen.get(sheet, []), reader.mappings.get(sheet, [])
        self._pinned = {
            "sheet": sheet.name or None,
            "range": ";".join(t.range for t in chosen) or None,
        }
        top, _, columns = chosen[0].extent if chosen else (0, 0, [0])
        down = slice(
            start := max(int(sheet.row_numbers.searchsorted(top)) - ROWS // 2, 0), start + ROWS
        )
        across = list(range(sheet.width))[max(columns[0] - COLUMNS // 2, 0) :][:COLUMNS]
        texts = [[text[:80] for text in row] for row in sheet.cells[down][:, across].texts]
        menus, tables = (
            [],
            {table.range: table for table in [*chosen, *reader.tables.get(sheet, [])]},
        )
        if chosen:
            table = chosen[0].turned() if reader.options.headings == "side" else chosen[0]
            table = mappings[0].table if mappings else table
            for c, column in enumerate(table.columns[: 2 * COLUMNS]):
                name = table.key_for(c)
                role = mappings[0].roles.get(c, "unused") if mappings else self._roles.get(name, "")
                menus.append(
                    {"place": column.letter, "name": column.name, "column": name, "role": role}
                )
        return {
            "letters": list(map(letters, across)),
            "rows": list(zip(sheet.row_numbers[down].tolist(), texts, strict=True)),
            "tables": [
                {
                    "range": cells,
                    "top": table.extent[0],
                    "bottom": table.extent[1],
                    "letters": list(map(letters, table.extent[2][: 2 * COLUMNS])),
                    "chosen": any(each.range == cells for each in chosen),
                }
                for cells, table in list(tables.items())[:ROWS]
            ],
            "menus": menus,
            "roles": {
                title: [(role, ROLES[role]) for role in roles] for title, roles in MENU.items()
            },
        }


def _attempt(source: str | bytes, options: dict[str, Any], _: object) -> tuple[Reader, Outcome]:
    reader = Reader()
    try:
        return reader, reader.read(source, options)
    except ModelError as error:
        return reader, error
