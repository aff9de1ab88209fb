"""The grid in which a matrix and its starting numbers are typed."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from ...compute import MatrixModel, ModelError, checks
from ...kit import Control, Html, Number, box, button, close_all, set_class
from ...kit.typed_numbers import editable, parse_number
from ...report import text

PAGE = 8  # Stages in view at once. A larger matrix is paged, so that it costs no more widgets.
KEY = Markup(
    "<b>S</b> marks survival and <b>F</b> fecundity. Press the letter to switch between them."
)


class Population(NamedTuple):
    model: MatrixModel
    initial: tuple[float, ...]


class MatrixControl(Control):
    """Its value is a `Population`. A cell that is part survival, part fecundity reads "s + f".

    Stages that are removed keep their numbers, and come back if the matrix grows again.
    """

    def __init__(self, model: MatrixModel, initial: ArrayLike, *, show_start: bool = True) -> None:
        self._show_start = show_start
        self._grid = box("dl-grid")
        self._shape = (0, 0)
        self._pagers = [
            widgets.Dropdown(description=label) for label in ("Rows in view", "Columns in view")
        ]
        self._paging = box("dl-paging", *self._pagers)
        super().__init__((model, initial), self._paging, self._grid, css="dl-matrix", hint=KEY)
        for pager in self._pagers:
            self.on_input(pager, lambda _: self._settle())

    @property
    def rows(self) -> range:
        return self._page(0)

    @property
    def columns(self) -> range:
        return self._page(1)

    def _page(self, axis: int) -> range:
        first = self._pagers[axis].value or 0
        return range(first, min(first + PAGE, self.size))

    def check(self, value: Any) -> Population:
        model, initial = value
        return Population(model, tuple(checks.population(initial, model.stages).tolist()))

    def named_cells(self, value: Population) -> dict[str, Any]:
        tables = _tables(value)
        cells = {name: float(tables[table][at]) for name, table, at in _cell_places(value.model)}
        return {"stages": value.model.stages, **cells}

    def with_cell(self, value: Population, name: str, content: float) -> Population:
        tables = _tables(value)
        _, table, at = next(place for place in _cell_places(value.model) if place[0] == name)
        tables[table][at] = content
        model = MatrixModel.from_parts(tables["survival"], tables["fecundity"], value.model.stages)
        return self.check((model, tables["start"]))

    def display(self, value: Population) -> None:
        model = value.model
        self._names, self._start = list(model.stages), list(value.initial)
        self._parts = np.stack([model.transitions, model.fecundity])
        self._is_fecundity = np.where(
            model.matrix > 0, model.fecundity > 0, _usual(len(self._names))
        )
        self._wrong: dict[tuple[int, int], tuple[str, str]] = {}  # Cell: (as typed, problem).
        self._set_size(len(self._names))
        self._fill()

    def resize(self, size: int) -> None:
        """Keep the first `size` stages, adding empty ones if need be."""
        if (extra := size - len(self._names)) > 0:
            marks, self._is_fecundity = self._is_fecundity, _usual(size)
            self._is_fecundity[:-extra, :-extra] = marks
            self._parts = np.pad(self._parts, [(0, 0), (0, extra), (0, extra)])
            self._names += [f"stage {i + 1}" for i in range(size - extra, size)]
            self._start += [0.0] * extra
        self._set_size(size)
        self._settle()

    def _set_size(self, size: int) -> None:
        self.size = size
        pages = [(f"{i + 1} to {min(i + PAGE, size)}", i) for i in range(0, size, PAGE)]
        with self.quietly():
            for pager in self._pagers:
                if list(pager.options) != pages:
                    pager.options, pager.value = pages, 0
        set_class(self._paging, "dl-hidden", size <= PAGE)

    # From the learner to the numbers. A column of -1 is the starting number.

    def _type(self, row: int, column: int, typed: str) -> None:
        to = self.rows[row]
        self._enter(to, self.columns[column] if column >= 0 else -1, typed)
        self._settle()

    def _enter(self, to: int, source: int, typed: str) -> None:
        self._wrong.pop((to, source), None)
        try:
            if source < 0:
                name = f"The starting number of '{self._names[to]}'"
                count = parse_number(name, typed.strip() or "0", is_count=True)
                self._start[to] = checks.number(name, count, low=0, high=checks.MAX_COUNT)
            else:
                self._parts[:, to, source] = self._read_cell(to, source, typed.strip() or "0")
        except ModelError as error:
            self._wrong[to, source] = typed, str(error)

    def _read_cell(self, to: int, source: int, typed: str) -> tuple[float, float]:
        terms = re.split(r"(?<=[^eE])\+", typed, maxsplit=1)
        if len(terms) == 1:
            terms = ["0", typed] if self._is_fecundity[to, source] else [typed, "0"]
        where = f"from '{self._names[source]}' to '{self._names[to]}'"
        names = f"Survival {where}", f"Fecundity {where}"
        rates = parse_number(names[0], terms[0], is_share=True), parse_number(names[1], terms[1])
        survival, fecundity = (
            checks.number(name, rate, low=0, high=checks.MAX_RATE)
            for name, rate in zip(names, rates, strict=True)
        )
        if survival > 1:
            raise ModelError(
                f"Survival {where} must be between 0 and 1, not {survival:g}. "
                "If these are offspring, press S to make it F."
            )
        return survival, fecundity

    def _switch_kind(self, row: int, column: int) -> None:
        to, source = cell = self.rows[row], self.columns[column]
        self._is_fecundity[cell] ^= True
        total = repr(float(self._parts[:, to, source].sum()))
        self._enter(to, source, self._wrong[cell][0] if cell in self._wrong else total)
        self._settle()

    def _rename(self, row: int, name: str) -> None:
        self._names[self.rows[row]] = name
        self._settle()

    def _settle(self) -> None:
        n = self.size
        problems = [problem for cell, (_, problem) in self._wrong.items() if max(cell) < n]
        try:
            u, f = self._parts[:, :n, :n]
            model = MatrixModel.from_parts(u, f, self._names[:n])
        except ModelError as error:
            problems.append(str(error))
        if not problems:
            self._value = Population(model, tuple(self._start[:n]))
        self._fill()
        self.complain(" ".join(problems[:3]))
        self.announce()

    # From the numbers to the page

    def _fill(self) -> None:
        rows, columns = self.rows, self.columns
        if self._shape != (len(rows), len(columns)):
            self._build(len(rows), len(columns))
        set_class(self, "dl-long-names", max(len(self._names[to]) for to in rows) > 8)
        with self.quietly():
            for heading, source in zip(self._headings, columns, strict=True):
                above = text.tag("span", "dl-small", text.stage_name("from", source))
                heading.show(above + self._names[source])
            for row, to in enumerate(rows):
                name = self._names[to]
                self.name_boxes[row].description = f"Name of stage {to + 1}"
                self.name_boxes[row].value = name
                start = editable(self._start[to])
                self._fill_box(self.start_boxes[row], (to, -1), f"Starting {name}", start)
                for column, source in enumerate(columns):
                    self._fill_cell(row, column, to, source)
        longest = max(len(cell.value) for line in self.cells for cell in line)
        set_class(self, "dl-long-numbers", longest > 6)

    def _fill_cell(self, row: int, column: int, to: int, source: int) -> None:
        parts = [editable(part) for part in self._parts[:, to, source] if part]
        label = f"From {self._names[source]} to {self._names[to]}"
        self._fill_box(self.cells[row][column], (to, source), label, "+".join(parts) or "0")
        _link(self.cells[row][column], text.linked("rate", to, source))
        mark = self.marks[row][column]
        mark.description = "SF" if len(parts) == 2 else "SF"[int(self._is_fecundity[to, source])]
        set_class(mark, "dl-fecundity", "F" in mark.description)
        set_class(mark, "dl-blank", not parts and (to, source) not in self._wrong)

    def _fill_box(self, field: widgets.Text, cell: tuple[int, int], label: str, good: str) -> None:
        with field.hold_sync():
            field.description = label
            field.value = self._wrong[cell][0] if cell in self._wrong else good
            set_class(field, "dl-wrong-cell", cell in self._wrong)
            set_class(field, "dl-zero", field.value == "0")

    def _build(self, rows: int, columns: int) -> None:
        self._shape, old = (rows, columns), self._grid.children
        field = self.grid_box

        def mark(row: int, column: int) -> widgets.Button:
            return button("S", partial(self._switch_kind, row, column), "dl-mark")

        start_css = "dl-start" if self._show_start else "dl-hidden"
        down, across = range(rows), range(columns)
        self._headings = [Html("dl-from") for _ in across]
        self.name_boxes = [field("dl-name", partial(self._rename, r)) for r in down]
        self.start_boxes = [field(start_css, partial(self._type, r, -1)) for r in down]
        self.cells = [[field("dl-rate", partial(self._type, r, c)) for c in across] for r in down]
        self.marks = [[mark(r, c) for c in across] for r in down]
        head = [Html("dl-name dl-small", "to"), *self._headings, Html(start_css, "Starting number")]
        lines = [
            [name, *(part for pair in zip(cells, marks, strict=True) for part in pair), start]
            for name, cells, marks, start in zip(
                self.name_boxes, self.cells, self.marks, self.start_boxes, strict=True
            )
        ]
        self._grid.children = [box("dl-line", *parts) for parts in (head, *lines)]
        close_all(*old)


def stage_count(matrix: MatrixControl) -> Number:
    """A control for the matrix's number of stages, kept in step with it."""
    count = Number("Number of stages", matrix.size, kind="whole", low=1, high=checks.MAX_STAGES)
    count.is_shortcut = True
    count.listeners.append(lambda: None if count.problem else matrix.resize(count.value))
    matrix.listeners.append(lambda: count.follow(matrix.size))
    return count


def _link(cell: widgets.Text, link: str) -> None:
    """Give the cell this link, in place of the one that it had on another page of the matrix."""
    if link not in cell._dom_classes:
        others = [css for css in cell._dom_classes if not css.startswith(text.linked())]
        cell._dom_classes = [*others, link]


def _tables(population: Population) -> dict[Any, checks.Floats]:
    model, initial = population
    tables = {"survival": model.transitions, "fecundity": model.fecundity, "start": initial}
    return {name: np.array(table) for name, table in tables.items()}


def _cell_places(model: MatrixModel) -> Iterator[tuple[str, str, Any]]:
    """Each cell's name, which of the `_tables` holds it, and where."""
    for table in ("survival", "fecundity"):
        for (to, arrival), (source, origin) in product(enumerate(model.stages), repeat=2):
            yield f"{table} from {origin} to {arrival}", table, (to, source)
    for place, stage in enumerate(model.stages):
        yield f"starting number of {stage}", "start", place


def _usual(size: int) -> checks.Flags:
    """The cells that are fecundity in most life cycles: the first row, after its first cell."""
    marks = np.zeros((size, size), dtype=bool)
    marks[0, 1:] = True
    return marks
