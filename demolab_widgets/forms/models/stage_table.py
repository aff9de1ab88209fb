"""Tables of vital rates, with a row for each stage."""

import math
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...compute import ModelError, checks
from ...compute.checks import Floats
from ...kit import Control, Html, box, button, close_all, set_class
from ...kit.typed_numbers import editable, parse_number

MOST_STAGES = 20
NOT_SHARES = ("b", "T")  # The keys of the columns for fertility and duration.
FOR_EVER = ("∞", "inf", "forever", "for ever")


class StageTable(Control):
    """Stages are added and removed just before the last, and a removed one can be brought back.

    A subclass says what the columns are, and turns its value into numbers and back.
    """

    MOST_ROWS = MOST_STAGES

    def __init__(self, value: Any, hint: str = "") -> None:
        self._grid = box("dl-grid")
        self._shape: tuple[int, int] = (0, 0)
        buttons = (
            button("Add a stage", self._add, "dl-quiet"),
            button("Remove one", self._remove, "dl-quiet"),
        )
        super().__init__(value, self._grid, box("dl-paging", *buttons), css="dl-matrix", hint=hint)

    def columns(self) -> list[tuple[Hashable, str, float]]:
        """Each column's key, heading, and value in a new row."""
        raise NotImplementedError

    def numbers(self, value: Any) -> Floats:
        """The value's numbers, as an array of shape (stages, columns)."""
        raise NotImplementedError

    def build(self, stages: Sequence[str], numbers: Floats) -> Any:
        raise NotImplementedError

    def named_cells(self, value: Any) -> dict[str, Any]:
        return dict(value.rates)

    def display(self, value: Any) -> None:
        checks.whole("The number of stages in a table", len(value.stages), high=self.MOST_ROWS)
        self._names = dict(enumerate(value.stages))
        self._rows, self._removed = list(self._names), list[int]()
        # A cell holds its exact number, or the text as typed if that is not one.
        self._cells: dict[tuple[int, Hashable], float | str] = {
            (row, key): number
            for row, line in enumerate(self.numbers(value).tolist())
            for (key, _, _), number in zip(self.columns(), line, strict=True)
        }
        self._fill()

    def _add(self) -> None:
        if len(self._rows) < self.MOST_ROWS:
            row = self._removed.pop() if self._removed else len(self._names)
            self._names.setdefault(row, f"stage {row + 1}")
            self._rows.insert(len(self._rows) - 1, row)
            self._settle()

    def _remove(self) -> None:
        if len(self._rows) > 1:
            self._removed.append(self._rows.pop(-2))
            self._settle()

    def _type(self, place: int, column: int, typed: str) -> None:
        if column < 0:
            self._names[self._rows[place]] = typed
        else:
            self._cells[self._rows[place], self.columns()[column][0]] = typed
        self._settle()

    def _number(self, row: int, key: Hashable, heading: str, default: float) -> float:
        cell = self._cells.get((row, key), default)
        if isinstance(cell, str):
            name = f"{heading} for '{self._names[row]}'"
            if cell.strip().lower() in FOR_EVER:
                cell = math.inf
            else:
                cell = parse_number(name, cell, is_share=key not in NOT_SHARES)
            self._cells[row, key] = cell
        return cell

    def _settle(self) -> None:
        try:
            numbers = [
                [self._number(row, *column) for column in self.columns()] for row in self._rows
            ]
            self._value = self.build([self._names[row] for row in self._rows], np.array(numbers))
            self.complain("")
        except ModelError as error:
            self.complain(str(error))
        self._fill()
        self.announce()

    def _fill(self) -> None:
        columns = self.columns()
        if self._shape != (shape := (len(self._rows), len(columns))):
            self._lay_out(*shape)
        set_class(self, "dl-long-names", max(len(self._names[row]) for row in self._rows) > 8)
        with self.quietly():
            for heading, (_, words, _) in zip(self._headings, columns, strict=True):
                heading.show(words)
            for place, (row, (name, *fields)) in enumerate(
                zip(self._rows, self._fields, strict=True)
            ):
                name.description, name.value = f"Name of stage {place + 1}", self._names[row]
                for field, (key, words, default) in zip(fields, columns, strict=True):
                    cell = self._cells.get((row, key), default)
                    field.description = f"{words} for {self._names[row]}"
                    field.value = cell if isinstance(cell, str) else editable(cell)
                    set_class(field, "dl-blank", key == row)
        longest = max(len(field.value) for line in self._fields for field in line[1:])
        set_class(self, "dl-long-numbers", longest > 8)

    def _lay_out(self, rows: int, columns: int) -> None:
        self._shape, old = (rows, columns), self._grid.children
        self._headings = [Html("dl-cell") for _ in range(columns)]
        styles = list(enumerate(["dl-name", *["dl-cell"] * columns], start=-1))
        self._fields = [
            [self.grid_box(css, partial(self._type, r, c)) for c, css in styles]
            for r in range(rows)
        ]
        head = [Html("dl-name dl-small", "stage"), *self._headings]
        self._grid.children = [box("dl-line", *parts) for parts in (head, *self._fields)]
        close_all(*old)
