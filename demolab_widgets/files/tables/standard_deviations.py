"""Reading the SDs of a matrix's entries: a block by itself, or the one marked SD beside others."""

from collections.abc import Sequence
from contextlib import suppress

from ...compute import ModelError
from ...compute.checks import Floats, listed
from .find import find_tables
from .identify import identify
from .matrices.grids import read_grids
from .matrices.titles import NOT_SD, SD, names_sds
from .options import AmbiguousError, ReadOptions
from .reading import open_sheets
from .sheets.cells import stage_key


def read_sds(source: str | bytes, stages: Sequence[str]) -> tuple[Floats, list[str]]:
    """The SDs in pasted text or a file, in the order of these stages, and notes on the reading."""
    try:
        sheets = open_sheets(source, ReadOptions(kind="matrix"))
    except AmbiguousError:  # The grid has nowhere to take an answer.
        raise ModelError(
            "The file does not say how its letters are stored. Paste the SDs instead."
        ) from None
    found, tables = [], [table for sheet in sheets for table in find_tables(sheet)]
    for table in tables:
        is_needed = len(tables) == 1 or SD.search(" ".join(table.titles[-1:] + table.headings[:1]))
        with suppress(*() if is_needed else (ModelError,)):
            for grid in (grid for mapping in identify(table) for grid in read_grids(mapping)):
                # The nearest title that says what the block holds; the others may be of all blocks.
                titles = (
                    grid.part,
                    grid.name,
                    grid.corner,
                    *table.titles[-1:],
                    table.body.sheet.name,
                )
                telling = (t for t in titles if names_sds(t) or NOT_SD.search(t.replace("_", " ")))
                found.append((next(telling, ""), grid))
    marked = [each for each in found if names_sds(each[0])] or [
        each for each in found if SD.search(each[0])
    ]
    if not found:
        raise ModelError("No SDs were found. Give a row and a column of numbers for each stage.")
    if len(marked or found) > 1:
        raise ModelError(
            f"There are {len(found)} blocks of numbers. Write “SD” above the one that holds the "
            "SDs, and above no other, or give that block alone."
        )
    [(title, grid)] = marked or found
    if title and not marked:
        raise ModelError(
            f"This block is headed “{title}”, so it does not seem to hold SDs. An SD between years "
            "is the square root of a variance, and is not a standard error or a range."
        )
    if len(grid.rates) != len(stages):
        raise ModelError(
            f"These SDs are for {len(grid.rates)} stages, but the model has {len(stages)}: "
            f"{listed(stages)}. Give a row and a column for each."
        )
    notes = [f"The block “{title}” was read."] if title else []
    own, given = (list(map(stage_key, names)) for names in (stages, grid.stages or ()))
    if sorted(own) == sorted(given):
        grid = grid.picked([given.index(name) for name in own])
    elif any(name in own and own.index(name) != place for place, name in enumerate(given)):
        raise ModelError(
            f"These SDs are for {listed(grid.stages or ())}, but the model has {listed(stages)}. "
            "Give the stages the same names in both."
        )
    elif grid.stages:
        notes.append(f"The stages {listed(grid.stages)} were taken in the model's order.")
    warnings = [warning for sheet in sheets for warning in sheet.warnings]
    return grid.rates.T if grid.says_swapped else grid.rates, notes + warnings
