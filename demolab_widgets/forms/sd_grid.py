"""The grid in which the SD of each rate is typed, pasted or uploaded."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..compute import ModelError, checks
from ..compute.processes.environment.rate_ranges import VARIABILITY
from ..compute.processes.environment.rate_variation import frozen_sds, guessed_sds, is_by_name
from ..compute.simulator import Model
from ..kit import Choice, Control, Html, Words, box, close_all, set_class
from ..kit.file_transfer import Upload
from ..kit.typed_numbers import editable, parse_number
from ..report import text

PAGE = 8  # Stages in view at once.
OWN = "own"
LEVELS = {level: f"{level.capitalize()} (a guess)" for level in VARIABILITY} | {OWN: "My own SDs"}


class SdGrid(Control):
    """Its value is the `sd` of a `RateVariation`: a level, a table, or SDs by vital rate.

    A level shows the SDs that it gives for the model. Changing any makes them the user's own,
    and those are kept while a level is tried.
    """

    def __init__(self, label: str, value: Any, model: Model) -> None:
        self._model, self._own = model, None
        self._wrong: dict[tuple[int, int], tuple[str, str]] = {}  # Cell: (as typed, problem).
        self._shape: tuple[int, int, bool] = 0, 0, False
        self.level = Choice(label, "moderate", LEVELS, menu=True)
        self.paste = Words("Or paste the SDs here, and click outside the box", "", rows=2)
        self._caption, self._grid = Html("dl-small"), box("dl-grid")
        self._pagers = [widgets.Dropdown(description=f"{x} in view") for x in ("Rows", "Columns")]
        self._paging = box("dl-paging", *self._pagers)
        upload = box("dl-toolbar", Upload("Upload SDs", lambda _, content: self._read(content)))
        parts = self.level, self._caption, self._paging, self._grid, self.paste, upload
        super().__init__(value, *parts, css="dl-matrix dl-sds")
        self.level.listeners.append(self._choose)
        self.paste.listeners.append(lambda: self._read(self.paste.value))
        for pager in self._pagers:
            self.on_input(pager, lambda _: self._fill())

    def check(self, value: Any) -> Any:
        return frozen_sds(value)

    def display(self, value: Any) -> None:
        self._wrong = {}
        self._own = self._own if isinstance(value, str) else value
        self.level.follow(value if isinstance(value, str) else OWN)
        self.hint.show("")
        self._fill()

    def show_for(self, model: Model) -> None:
        """Follow the model, on whose means a level's SDs depend."""
        self._model = model
        self._fill()

    # The numbers, as rows and columns: those of the matrix, or one column of vital rates

    @property
    def _is_by_name(self) -> bool:
        is_table = not isinstance(self.value, str) and not is_by_name(self.value)
        return self._model.vital_rates is not None and not is_table

    @property
    def _names(self) -> Sequence[str]:
        return list(self._model.named_rates) if self._is_by_name else self._model.rate_list.stages

    def _numbers(self) -> Any:
        names, sds = self._names, self.value
        if isinstance(sds, str):
            sds = frozen_sds(guessed_sds(self._model, sds))
        if self._is_by_name:
            return np.array([dict(sds).get(name, 0.0) for name in names]).reshape(-1, 1)
        table = np.zeros((0, 0)) if is_by_name(sds) else np.array(sds)
        return np.pad(table, (0, len(names)))[: len(names), : len(names)]

    def _as_value(self, numbers: Any) -> Any:
        return dict(zip(self._names, numbers[:, 0], strict=True)) if self._is_by_name else numbers

    def _cell_name(self, row: int, column: int) -> str:
        names = self._names
        return (
            f"SD of {names[row]}"
            if self._is_by_name
            else f"SD from {names[column]} to {names[row]}"
        )

    # From the learner to the numbers

    def _choose(self) -> None:
        if self.level.value != OWN:
            self.value = self.level.value
        else:  # It opens empty, so that no guess passes for a measurement.
            self.value = self._own or self._as_value(0 * self._numbers())

    def _read(self, source: str | bytes) -> None:
        from ..files.tables.standard_deviations import read_sds  # Slow to load.

        try:
            if source.strip():
                sds, notes = read_sds(source, self._model.rate_list.stages)
                self.follow(sds)
                self.paste.follow("")
                self.hint.show(" ".join(["The grid was filled.", *notes]))
            else:
                self._complain_of_cells()
        except ModelError as error:
            self.complain(str(error))
        self.announce()

    def _type(self, line: int, place: int, typed: str) -> None:
        cell = self._page(0)[line], self._page(1)[place]
        wrong = {other: held for other, held in self._wrong.items() if other != cell}
        numbers, name = self._numbers(), f"The {self._cell_name(*cell)}"
        try:
            sd = parse_number(name, typed.strip() or "0")
            numbers[cell] = checks.number(name, sd, low=0, high=checks.MAX_RATE)
            self.follow(self._as_value(numbers))
        except ModelError as error:
            advice = " Paste several SDs in the box below." if len(typed.split()) > 1 else ""
            wrong[cell] = typed, f"{error}{advice}"
        self._wrong = wrong
        self._fill()
        self._complain_of_cells()
        self.announce()

    def _complain_of_cells(self) -> None:
        self.complain(" ".join(problem for _, problem in list(self._wrong.values())[:3]))

    # From the numbers to the page

    def _page(self, axis: int) -> range:
        size = 1 if axis and self._is_by_name else len(self._names)
        first = self._pagers[axis].value or 0
        return range(first, min(first + PAGE, size))

    def _offer_pages(self, shape: tuple[int, int]) -> None:
        for pager, size in zip(self._pagers, shape, strict=True):
            pages = [(f"{i + 1} to {min(i + PAGE, size)}", i) for i in range(0, size, PAGE)]
            if list(pager.options) != pages:
                pager.options, pager.value = pages, 0 if pages else None
            set_class(pager, "dl-hidden", size <= PAGE)
        set_class(self._paging, "dl-hidden", max(shape) <= PAGE)

    def _fill(self) -> None:
        numbers, names, is_by_name = self._numbers(), self._names, self._is_by_name
        means = np.add(*self._model.rate_list.parts())
        layout = "vital rate." if is_by_name else "rate, laid out like the matrix."
        self._caption.show(f"The SD between years of each {layout}")
        set_class(self, "dl-long-names", max(map(len, names), default=0) > 8)
        with self.quietly():
            self._offer_pages(numbers.shape)
            rows, columns = self._page(0), self._page(1)
            if self._shape != (shape := (len(rows), len(columns), is_by_name)):
                self._lay_out(*shape)
            for heading, column in zip(self._headings, columns, strict=True):
                heading.show(
                    "SD" if is_by_name else text.tag("span", "dl-small", "from") + names[column]
                )
            for label, cells, row in zip(self._labels, self.cells, rows, strict=True):
                label.show(names[row])
                for cell, column in zip(cells, columns, strict=True):
                    typed, _ = self._wrong.get((row, column), (editable(numbers[row, column]), ""))
                    cell.description, cell.value = self._cell_name(row, column), typed
                    set_class(cell, "dl-wrong-cell", (row, column) in self._wrong)
                    set_class(cell, "dl-zero", not is_by_name and not means[row, column])

    def _lay_out(self, rows: int, columns: int, is_by_name: bool) -> None:
        self._shape, old = (rows, columns, is_by_name), self._grid.children
        self._headings = [Html("dl-cell dl-from") for _ in range(columns)]
        self._labels = [Html("dl-name") for _ in range(rows)]
        self.cells = [
            [self.grid_box("dl-cell", partial(self._type, r, c)) for c in range(columns)]
            for r in range(rows)
        ]
        head = [Html("dl-name dl-small", "rate" if is_by_name else "to"), *self._headings]
        lines = [[label, *cells] for label, cells in zip(self._labels, self.cells, strict=True)]
        self._grid.children = [box("dl-line", *parts) for parts in (head, *lines)]
        close_all(*old)
