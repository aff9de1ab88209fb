"""The names of a life table's rows, and how long each one lasts."""

import re
from typing import NamedTuple

import numpy as np

from ..headings import TIMES, time_unit
from ..sheets.cells import EMPTY, NUMBER
from ..table import Column, Mapping

AGE = re.compile(
    r"(?:age )?(?P<sign>[<>≥]=?)? ?(?P<from>\d{1,9}(?:\.\d+)?) ?(?P<rest>\+|(?:-|–|to) ?[\d.]+)?"
    rf" ?(?:{'|'.join(TIMES.values())})?",
    re.IGNORECASE,
)


class Ages(NamedTuple):
    """The rows' names. If they are ages, also the age at which each row starts, and its unit."""

    names: list[str]
    starts: list[float]
    unit: str | None = None


def read(mapping: Mapping) -> Ages:
    column, stage, sheet = mapping.get("age"), mapping.get("stage"), mapping.table.body.sheet
    if not (label := stage or column):
        sheet.note("The rows have no names, so they were read as ages from 0.")
        return Ages([f"age {age}" for age in range(len(mapping.table))], [])
    label.cells.refuse(label.cells.types == EMPTY, "this row has no name. Give each its own.")
    is_repeat = label.cells.grouped()[0] != np.arange(len(label.cells))
    label.cells.refuse(is_repeat, "two rows are named {}. Give each its own.")
    ages = _parsed(column) if column else []
    known = [age for age in ages if age]
    if not column or len(known) < len(ages):
        if column and not mapping.get("duration"):
            problem = (
                "{} may be more than one step. Give the length of each row in a column 'duration'."
            )
            column.cells.refuse([bool(age and age["rest"]) for age in ages[:-1]], problem)
        return Ages(list(label.cells.texts), [])
    # '<1' starts at 0, and '>7' at 8.
    starts = [
        0 if "<" in (a["sign"] or "") else float(a["from"]) + (a["sign"] == ">") for a in known
    ]
    if not mapping.get("duration"):
        column.cells[1:].refuse(np.diff(starts) <= 0, "the ages must go up, but {} does not.")
    names = [
        f"age {a['sign'] or ''}{float(a['from']):g}{re.sub('to ?', ' to ', a['rest'] or '')}"
        for a in known
    ]
    unit = time_unit(column.caption) or time_unit(" ".join(column.cells.texts))
    return Ages(list(stage.cells.texts) if stage else names, starts, unit)


def _parsed(column: Column) -> list[re.Match[str] | None]:
    cells = zip(column.cells.types, column.cells.values, column.cells.texts, strict=True)
    return [
        AGE.fullmatch(f"{x:.10g}" if kind == NUMBER else text.replace(",", "."))
        for kind, x, text in cells
    ]
