"""The one reader of users' tables, for Python, the widgets and the command line.

It finds the tables on each sheet, identifies what each may be, and reads one under its mapping.
Wherever one choice is not clearly best, it asks.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...compute import ModelError
from ...compute.checks import listed
from .find import find_tables, table_at
from .headings import HINTED, evidence
from .identify.choosing import choose_mapping, choose_tables, label
from .limits import MAX_BYTES, check_file_size
from .matrices.assembly import assemble
from .matrices.grids import Grid
from .matrices.titles import titled_grids
from .options import AmbiguousError, ReadOptions
from .plausibility import check_plausible
from .records import census_rows, count_series, life_table
from .result import Reading
from .sheets import workbook
from .sheets.cells import NUMBER, quoted, tidy
from .sheets.decoding import decode
from .sheets.delimited_text import split
from .sheets.sheet import Sheet
from .table import Mapping, Table

__all__ = ["AmbiguousError", "Reading", "read_file", "read_text"]

READERS = {"census": census_rows.read, "life_table": life_table.read, "counts": count_series.read}


def read_file(source: str | os.PathLike[str] | bytes | memoryview, **options: Any) -> Reading:
    """Read a matrix, a set of matrices, a life table, census rows, counts or patches.

    `source` is a path, or the bytes of a text file or a workbook. Its content tells which.
    Anything wrong raises `ModelError`, and a doubt raises `AmbiguousError`, naming its option.
    The manual's "Reading your own files" lists them all. These give the mapping outright:

    sheet, range : str
        Where the table is, such as `sheet="2019", range="A2:C7"`.
    kind : "matrix", "matrix_set", "patches", "life_table", "survivorship", "census" or "counts"
    roles : dict
        The role of any columns, by their headings or letters: `{"B": "fertility"}`.
    where : dict
        Only the rows that hold these values: `{"species": "Bufo fictus"}`.
    """
    return Reader().read(_bytes(source), options)


def read_text(text: str, **options: Any) -> Reading:
    """Read cells that were typed or pasted. The options are those of `read_file`."""
    if not isinstance(text, str):
        raise ModelError(f"read_text needs text, not {type(text).__name__}. Try read_file.")
    return Reader().read(text, options)


def _bytes(source: object) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        check_file_size(memoryview(source).nbytes)
        return bytes(source)
    if not isinstance(source, str | os.PathLike):
        raise ModelError(f"read_file needs a path or bytes, not {type(source).__name__}.")
    name = tidy(os.fsdecode(source))
    try:
        with Path(os.fsdecode(source)).open("rb") as file:
            check_file_size(os.fstat(file.fileno()).st_size)
            data = file.read(MAX_BYTES + 1)  # A pipe does not know its size.
    except FileNotFoundError:
        raise ModelError(f"There is no file named '{name}'.") from None
    except ModelError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "that is not a file's name"
        raise ModelError(f"'{name}' cannot be opened: {cause.lower()}.") from None
    check_file_size(len(data))
    return data


def open_sheets(source: str | bytes, options: ReadOptions) -> list[Sheet]:
    """The sheets of pasted text, or of the bytes of a file."""
    check_file_size(len(source))
    if isinstance(source, str):
        check_file_size(len(source.encode(errors="replace")))
        return [split(source, options)]
    if source.startswith((*workbook.ZIP, workbook.XLS)):
        return workbook.sheets(source, options)
    text, notes = decode(source, options.encoding)
    sheet = split(text, options)
    sheet.notes += notes
    return [sheet]


class Reader:
    """One attempt at reading. What it found on the way stays on view, even if it ends in doubt."""

    def __init__(self) -> None:
        self.options = ReadOptions()
        self.sheets: list[Sheet] = []
        self.tables: dict[Sheet, list[Table]] = {}  # All that were found.
        self.chosen: dict[Sheet, list[Table]] = {}
        self.mappings: dict[Sheet, list[Mapping]] = {}

    @np.errstate(all="ignore")  # Any number at all may be met. Those that are used are checked.
    def read(self, source: str | bytes, options: dict[str, Any]) -> Reading:
        self.options = ReadOptions.checked(options)
        self.sheets = open_sheets(source, self.options)
        found: dict[Sheet, Reading | list[Grid] | ModelError] = {}
        for sheet in (sheet for sheet in self.sheets if len(sheet.cells)):
            try:
                if content := self._read_sheet(sheet):
                    found[sheet] = content
            except ModelError as error:
                found[sheet] = error
        if not found:
            if not any(len(sheet.cells) for sheet in self.sheets):
                raise ModelError("There is nothing to read: it is empty.")
            raise ModelError(
                "No table was found: there is only text, or headings with no rows below them."
            )
        reading = self._joined(found)
        check_plausible(reading, self.options)
        notes = [note for sheet in found for note in sheet.notes]
        if len(self.sheets) > 1:
            notes.insert(
                0, f"Read from the sheet{'s' * (len(found) > 1)} {listed(s.name for s in found)}."
            )
        warnings = [warning for sheet in found for warning in sheet.warnings]
        return replace(
            reading, notes=tuple(dict.fromkeys(notes)), warnings=tuple(dict.fromkeys(warnings))
        )

    def _read_sheet(self, sheet: Sheet) -> Reading | list[Grid] | None:
        tables = self.tables[sheet] = find_tables(sheet)
        if self.options.range:
            known = {
                table.range: table for table in tables if self.options.headings in (None, "side")
            }
            ranges = self.options.range.upper().replace(" ", "").replace("$", "").split(";")
            tables = self.chosen[sheet] = [
                known.get(cells) or table_at(sheet, cells) for cells in ranges
            ]
        elif len(tables) == 1:
            if self.options.headings in ("top", "none"):
                tables = [table_at(sheet, tables[0].range)]
            self.chosen[sheet] = tables
        if not (candidates := choose_tables(tables)):
            return None
        self.chosen[sheet] = list(candidates)
        mappings = self.mappings[sheet] = [choose_mapping(*each) for each in candidates.items()]
        for mapping in mappings:
            _check_cells(mapping)
        _note_unused(sheet, mappings)
        if others := [t.range for t in self.tables[sheet] if t not in candidates and len(t) > 1]:
            sheet.note(f"Other tables were found in {listed(others, quote='')}.")
        if mappings[0].kind in READERS:
            return READERS[mappings[0].kind](mappings[0])
        return titled_grids(mappings)

    def _joined(self, found: dict[Sheet, Reading | list[Grid] | ModelError]) -> Reading:
        """Join matrices that have the same stages, or else ask which table or sheet is wanted."""
        (first, content), *others = found.items()
        if isinstance(content, Reading) and not others:
            return content
        problems = [each for each in found.values() if isinstance(each, ModelError)]
        if all(isinstance(each, list) for each in found.values()):
            grids = [
                replace(grid, name=f"{sheet.name} {grid.name}".strip()) if others else grid
                for sheet, each in found.items()
                if isinstance(each, list)
                for grid in each
            ]
            try:
                return assemble(first, grids)
            except AmbiguousError:
                raise
            except ModelError as error:
                problems.append(error)
        for problem in problems:
            if isinstance(problem, AmbiguousError) and (
                not others or problem.option in ("decimal", "dashes")
            ):
                raise problem
        if others:
            raise AmbiguousError(
                f"The workbook has tables on the sheets {listed(s.name for s in found)}. Which "
                "one do you want?"
                + "".join(
                    f" They cannot be read together. {p}"
                    for p in problems[:1]
                    if not isinstance(p, AmbiguousError)
                ),
                "sheet",
                {sheet.name: quoted(sheet.name)[1:-1] for sheet in found},
            )
        if len(mappings := self.mappings.get(first, [])) > 1 and not self.options.range:
            answers = {
                table.range: label(table, [m])
                for table, m in zip(self.chosen[first], mappings, strict=True)
            }
            raise AmbiguousError(f"{problems[0]} Or else choose one table.", "range", answers)
        raise problems[0]


def _check_cells(mapping: Mapping) -> None:
    """Refuse rows of text with more or fewer cells than headings, as the columns may have slid."""
    table, sheet = mapping.table, mapping.table.body.sheet
    headed = table.head.places[table.head.places >= 0]
    if table.is_turned or not len(headed) or not sheet.separator:
        return
    last = table.extent[2][len(table.headings) - np.argmax(table.head.places[::-1] >= 0) - 1]
    room = sheet.lengths[headed[-1] // sheet.width] + last - headed[-1] % sheet.width
    beyond = table.body[:, np.array(table.extent[2]) >= room]
    beyond.refuse(
        beyond.types >= (1 if sheet.separator in ", " else NUMBER),
        "{} has no heading above it. Look for a cell too many in this row, or a comma inside a "
        "number.",
    )
    if sheet.separator == " " and room > 2 and mapping.kind != "matrix":
        is_short = sheet.lengths[table.body.places[:, 0] // sheet.width] < room
        table.body[:, 0].refuse(
            is_short,
            "this row has fewer cells than there are headings. Write NA where something is not "
            "known.",
        )


def _note_unused(sheet: Sheet, mappings: list[Mapping]) -> None:
    """Say which roles were not named outright, and which rows and columns were passed over."""
    mapping, is_used = mappings[0], np.zeros(len(sheet.cells) + 1, bool)
    columns, roles = mapping.table.columns, mapping.roles
    if (
        mapping.kind != "matrix"
        and not mapping.table.years
        and any(
            evidence(columns[c].heading, role) <= HINTED
            for c, role in roles.items()
            if role != "unused"
        )
    ):
        sheet.note(f"The columns were read as follows: {mapping.described()}.")
    unused = [column.name for c, column in enumerate(columns) if roles.get(c, "unused") == "unused"]
    if unused and mapping.kind != "census":
        sheet.note(f"Columns that were not used: {listed(unused)}.")
    if where := sheet.options.where:
        sheet.note(f"Only the rows with {listed(map(' = '.join, where.items()))} were read.")
    elif len(mappings) == 1:
        for cells in (mapping.table.head, mapping.table.body[:, 0], mapping.table.body[0]):
            is_used[cells.places // sheet.width] = True
        rows = sheet.cells[~is_used[:-1]][:1000, :20].joined()
        if texts := [quoted(row)[1:-1] for row in rows]:
            sheet.note(f"Rows that were skipped: {listed(texts, most=4)}.")
