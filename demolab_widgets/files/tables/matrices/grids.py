"""Reading square grids of rates: as they stand, from a list of rates, or from one row each."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....compute import ModelError
from ....compute.checks import MAX_STAGES, Floats, listed, stage_names
from ..headings import ENTRY, RANKS, UNNAMED, bare
from ..limits import check_limits
from ..options import AmbiguousError
from ..populations import combined
from ..sheets.cells import as_numbers, is_unknown, is_value, key, quoted, stage_key
from ..sheets.sheet import Array, Cells
from ..table import Mapping

PARTS = {"matu": "survival", "matf": "fecundity", "matc": "clonal"}
DETAILS = r"speciesaccepted|matrix(population|treatment|composite|startyear|id)"


@dataclass
class Grid:
    """One table of rates as it stands in the file: a whole matrix, or a part of one."""

    place: str
    rates: Floats
    stages: tuple[str, ...] | None
    name: str = ""
    part: str = ""
    corner: str = ""  # A title can stand where the headings meet the rows' names.
    above: str = ""  # The title before its own.
    start: tuple[float, ...] | None = None
    probability: float | None = None
    is_frequency: bool = False  # The probability is relative to the others.
    capacity: float | None = None
    is_patch: bool = False
    says_swapped: bool = False  # Its rows are named "from …".
    hints_swapped: bool = False  # "From" stands over its rows' names, or "to" over its headings.

    def picked(self, order: Any) -> "Grid":
        """The grid with these of its stages, in this order."""
        return replace(
            self,
            rates=self.rates[np.ix_(order, order)],
            stages=self.stages and tuple(self.stages[i] for i in order),
            start=self.start and tuple(self.start[i] for i in order),
        )


def read_grids(mapping: Mapping) -> list[Grid]:
    """A grid for each group of rows, with what the other columns say about it."""
    table, entries = mapping.table, mapping.places("entry")
    if entries and bare(table.headings[entries[0]]) in ("mata", *PARTS):
        return _database_row(mapping)
    naming = [table.columns[c].cells.filled_down() for c in mapping.places("patch", "group")]
    parting = [table.columns[c].cells.filled_down() for c in mapping.places("part")]
    groups = combined(
        np.zeros(len(table), int), *(cells.grouped()[0] for cells in naming + parting)
    )
    size, is_list = len(mapping.places("rates")), bool(mapping.places("from", "to"))
    if entries and not is_list:
        groups = np.arange(len(table))
    elif size and not groups.any() and mapping.table.is_parted_every(size):
        groups = np.arange(len(table)) // size
    check_limits(tables=groups.max() + 1)
    ends = _ends(mapping, groups) if is_list else None
    grids = []
    for rows in np.split(np.argsort(groups, kind="stable"), np.bincount(groups).cumsum()[:-1]):
        own = mapping.rows(rows)
        name, part = (
            " ".join(filter(None, (cells[rows[0]].texts for cells in each)))
            for each in (naming, parting)
        )
        if ends:
            found = _listed(own, ends[0][:, rows], ends[1])
        else:
            found = [_in_one_row(own) if entries else _as_it_stands(own, name)]
        for grid in found:
            grid.name, grid.part = f"{name} {grid.name}".strip(), grid.part or part
            grid.is_frequency = not mapping.places("probability") and bool(
                mapping.places("frequency")
            )
            grid.probability = _one_value(own, "frequency" if grid.is_frequency else "probability")
            grid.capacity, grid.is_patch = (
                _one_value(own, "capacity"),
                bool(mapping.places("patch")),
            )
        grids += found
    return grids


def _rates(cells: Cells, names: tuple[str, ...] | None) -> Floats:
    """The numbers in a square of cells, which are turned if the user asks."""
    cells = Cells(cells.sheet, cells.places.T) if cells.sheet.options.transpose else cells
    stages, size = stage_names(names, len(cells)), len(cells)
    return cells.numbers(
        lambda i: f"the rate from '{stages[i % size]}' to '{stages[i // size]}'", empty=0
    )


def _as_it_stands(mapping: Mapping, title: str) -> Grid:
    table, sheet = mapping.table, mapping.table.body.sheet
    columns, label = mapping.places("rates"), mapping.places("stage")[:1]
    if len(columns) > MAX_STAGES:
        raise ModelError(
            f"{table.where()} has {len(columns):,} columns of rates, and the limit is "
            f"{MAX_STAGES} stages."
        )
    rows, columns, stages = _matched(mapping, columns, title)
    cells = table.body[rows][:, columns]
    lengths = sheet.lengths[cells.places[:, -1] // sheet.width]
    for i in np.flatnonzero(lengths <= cells.places[:, -1] % sheet.width)[:1]:
        if sheet.separator not in ("", "\t"):
            raise ModelError(
                f"{table.rows([rows[i]]).where()} ('{stage_names(stages, len(rows))[i]}') has "
                "fewer "
                "cells than the matrix has columns. Write 0 where there is no rate."
            )
    grid = Grid(table.where(), _rates(cells, stages), stages)
    if start := mapping.get("start"):
        grid.start = tuple(start.cells[rows].numbers("the starting number", empty=0).tolist())
    if rows != sorted(rows):
        own, by = np.argsort(rows), "columns"
        # Births go in the first row, and only they can take a column's sum past 1.
        if grid.rates[1:].sum(axis=0).max() > 1 >= grid.rates[own[1:]].sum(axis=0).max():
            grid, by = grid.picked(own), "rows"
        sheet.note(f"Rows were matched to columns by name, and are in the order of the {by}.")
    for c in label:
        corner = table.headings[c] if (table.head.places >= 0).any() else ""
        is_heading = bare(corner) in {*RANKS["stage"], *RANKS["age"], *RANKS["member"], "to"}
        grid.corner = "" if is_heading else corner
        if not sheet.options.transpose:
            grid.says_swapped = all(
                key(name).startswith("from ") for name in table.body[:, c].texts
            )
            grid.hints_swapped = bool(re.match(r"from\b", key(corner))) or list(
                map(key, table.titles[-1:])
            ) == ["to"]
    return grid


def _matched(
    mapping: Mapping, columns: list[int], title: str
) -> tuple[list[int], list[int], tuple[str, ...] | None]:
    """The rows in the order of the columns, the columns, and the stages' names if they have any."""
    table, sheet = mapping.table, mapping.table.body.sheet
    label = next((table.body[:, c] for c in mapping.places("stage")), None)
    rows = list(range(len(table)))
    if label and len(rows) != len(columns) and (wanted := sheet.options.stages):
        kept = set(map(stage_key, wanted))
        rows = [i for i in rows if stage_key(label.texts[i]) in kept] or rows
        columns = [c for c in columns if stage_key(table.headings[c]) in kept] or columns
        sheet.note(f"Only the rows and columns of {listed(wanted)} were used.")
    across = [table.headings[c] for c in columns] if any(table.headings) else []
    down = list(label[rows[: 2 * MAX_STAGES]].texts) if label else []
    tops, sides = list(map(stage_key, across)), list(map(stage_key, down))
    for keys, cells, what in (
        (tops, table.head[columns], "columns"),
        (sides, label and label[rows], "rows"),
    ):
        if cells and len(set(keys)) < len(keys):
            is_repeat = [bool(name) and name in keys[:i] for i, name in enumerate(keys)]
            cells.refuse(
                is_repeat,
                f"two {what} are named {{}}. Rename one. Several matrices go one under another, "
                "each with a title.",
            )
    shared = set(tops) & set(sides)
    if len(rows) != len(columns):
        odd = [name for name in across + down if name and stage_key(name) not in shared]
        problem = (
            f"{table.where()}: a matrix needs one row and one column for each stage, but "
            f"{quoted(title) if title else 'this'} has {len(rows):,} row{'s' * (len(rows) != 1)} "
            "and "
            f"{len(columns)} column{'s' * (len(columns) != 1)} of numbers."
        ) + (f" Check {listed(odd)}." if across and down and odd else "")
        if len(shared) < 2 or sheet.options.stages:
            raise ModelError(problem)
        both = tuple(name for name in across if stage_key(name) in shared)
        raise AmbiguousError(problem, "stages", {both: f"The stages are only {listed(both)}"})
    if across and set(tops) == set(sides):
        rows = [rows[sides.index(name)] for name in tops]
    elif shared and label:
        i = next(i for i, name in enumerate(sides) if name not in shared)
        problem = f"{label.where(rows[i])}: no column is named {quoted(down[i])}."
        if any(tops.index(name) != sides.index(name) for name in shared):
            raise ModelError(f"{problem} The columns are {listed(across)}.")
        sheet.warnings.append(f"{problem} The row was taken as {quoted(across[i])}.")
    usable = [n for n in (across, down) if n and all(n) and not all(map(UNNAMED.fullmatch, n))]
    if len(usable) == 2 and not shared and not all(map(is_value, down)):
        sheet.warnings.append(
            "The rows and columns have different names. They were taken to be in the same order."
        )
    if not usable or (usable[0] is down and all(map(is_value, down))):
        return rows, columns, None
    return (
        rows,
        columns,
        tuple(re.sub(r"(?i)^(from|to)[ _:]+(?=.)", "", name) for name in usable[0]),
    )


def _one_value(mapping: Mapping, role: str) -> float | None:
    """A number that belongs to a whole matrix, written on one of its rows or on all."""
    if not mapping.places(role):
        return None
    cells = mapping.table.body[:, mapping.places(role)[0]]
    cells = cells[[key(text) not in ("", "na", "none", "inf") for text in cells.texts]]
    values = cells.numbers(f"the {role}")
    for i in np.flatnonzero(values != values[:1])[:1]:
        raise ModelError(
            f"{cells.where(i)}: the {role} is {values[i]:g}, but {values[0]:g} on another row of "
            "the same matrix. Give each matrix just one."
        )
    return float(values[0]) if len(values) else None


def _ends(mapping: Mapping, groups: Array) -> tuple[Array, tuple[str, ...]]:
    """For a list of rates: the stage that each is from and to, and the stages' names."""
    sheet = mapping.table.body.sheet
    cells = Cells(
        sheet, np.concatenate([mapping.need(role).cells.places for role in ("from", "to")])
    )
    cells.refuse(cells.types == 0, "the stage is missing. Fill it in.")
    ends, names = cells.grouped()
    cells.refuse(ends >= MAX_STAGES, f"the limit is {MAX_STAGES} stages.")
    check_limits(cells=(groups.max() + 1) * len(mapping.places("entry")) * len(names) ** 2)
    sheet.note("Each row was read as one entry of a matrix. Those that are not listed are zero.")
    return ends.reshape(2, -1)[:: -1 if sheet.options.transpose else 1], tuple(names)


def _listed(mapping: Mapping, ends: Array, stages: tuple[str, ...]) -> list[Grid]:
    (source, to), grids, entries = ends, [], mapping.places("entry")
    _, firsts, same = np.unique(to * len(stages) + source, return_index=True, return_inverse=True)

    def what(i: int) -> str:
        return f"the rate from {quoted(stages[source[i]])} to {quoted(stages[to[i]])}"

    for c in mapping.places("entry", "sd"):
        cells, rates = mapping.table.body[:, c], np.zeros((len(stages),) * 2)
        for i in np.flatnonzero(firsts[same] != np.arange(len(same)))[:1]:
            raise ModelError(
                f"{cells.where(i)}: {what(i)} is in row {cells.row_numbers[firsts[same[i]]]} too."
            )
        rates[to, source] = cells.numbers(what, empty=0)
        name = "SD" if c not in entries else mapping.table.headings[c] * (len(entries) > 1)
        grids.append(Grid(mapping.table.where(), rates, stages, name))
    return grids


def _in_one_row(mapping: Mapping) -> Grid:
    """A matrix whose entries are headed a11, a12 and so on, or else are given row by row."""
    table, entries = mapping.table, mapping.places("entry")
    size, found = math.isqrt(len(entries)), [ENTRY.fullmatch(table.headings[c]) for c in entries]
    if size**2 != len(entries):
        raise ModelError(f"{table.where()}: {len(entries)} entries do not make a square matrix.")
    numbered = [[int(n) for n in match.groups() if n] for match in found if match]
    if len(numbered) == len(entries):
        entries = [c for _, c in sorted(zip(numbered, entries, strict=True))]
    table.body.sheet.note(
        "Each row was read as a matrix, row by row: entry 1, 2 is from stage 2 to stage 1."
    )
    return Grid(table.where(), _rates(table.body[0, np.reshape(entries, (size, size))], None), None)


def _database_row(mapping: Mapping) -> list[Grid]:
    """One row of a COMADRE or COMPADRE export, where a whole matrix stands in one cell."""
    names, sheet = list(map(bare, mapping.table.headings)), mapping.table.body.sheet
    table = mapping.table.one_row(
        "matrices", [c for c, name in enumerate(names) if re.fullmatch(DETAILS, name)]
    )
    row, place = dict(zip(names, table.body[0].texts, strict=True)), table.where()
    entries = {
        name: re.findall(r"[^\s\[\];,]+", row[name]) for name in ("mata", *PARTS) if row.get(name)
    }
    size = math.isqrt(max(map(len, entries.values()), default=0))
    if not 0 < size <= MAX_STAGES:
        raise ModelError(
            f"{place} holds no matrix of up to {MAX_STAGES} stages, which is the limit."
        )
    if (stated := as_numbers(row.get("matrixdimension", "")).get(".", size)) != size:
        raise ModelError(
            f"{place}: the matrix has the wrong number of entries for {stated:g} stages."
        )
    stages = [
        name.strip()
        for name in re.sub(r"^\[|\]$", "", row.get("matrixclassauthor", "")).split("||")
    ]
    if len(stages) != size or not all(stages):
        sheet.note("The row does not name each stage, so they were numbered.")
        stages = list(stage_names(None, size))
    elif len(set(map(key, stages))) < size:
        stages = [f"{name} ({i})" for i, name in enumerate(stages, start=1)]

    def grid(name: str) -> Grid:
        where, texts = table.body[0].where(names.index(name)), entries[name]
        if len(texts) != size**2:
            raise ModelError(
                f"{where}: {size} stages need {size**2} numbers, but there are {len(texts)}."
            )
        rates = np.reshape([as_numbers(text).get(".", math.nan) for text in texts], (size, size))
        rates = rates.T if sheet.options.transpose else rates
        for to, source in np.argwhere(np.isnan(rates))[:1]:
            raise ModelError(
                f"{where}: the rate from '{stages[source]}' to '{stages[to]}' is missing."
            )
        return Grid(place, rates, tuple(stages), part=PARTS.get(name, ""))

    interval = row.get("projectioninterval") or row.get("annualperiodicity", "")
    if as_numbers(interval).get(".", 1) != 1:
        sheet.warnings.append(f"One step of this matrix is not a year: its interval is {interval}.")
    if "mata" in entries and all(map(is_unknown, entries.get("matc", ["0"]))):
        del entries["matc"]  # The sum below shows whether anything is lost.
    given = [name for name in PARTS if name in entries]
    if "mata" not in entries:
        return list(map(grid, given))
    whole = grid("mata")
    if given[:2] != ["matu", "matf"] or any(is_unknown(x) for name in given for x in entries[name]):
        sheet.note("The row does not give survival and fecundity in full, so only matA was used.")
    elif np.allclose(sum(grid(name).rates for name in given), whole.rates, rtol=1e-3, atol=1e-3):
        return list(map(grid, given))
    else:
        sheet.warnings.append(
            "The parts of this matrix do not add up to it, so only matA was used."
        )
    return [whole]
