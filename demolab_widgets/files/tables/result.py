"""The result of reading a file."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...compute.checks import Floats


@dataclass(frozen=True, eq=False)
class Reading:
    """What a file held.

    Attributes
    ----------
    kind, value
        "matrix": a `MatrixModel`. "matrix_set" and "patches": a `MatrixSet`. "life_table": a
        `LifeHistory`. "census": rows for `Census`. "counts": the columns `year` and `count`.
        "survivorship": the `survivorship` and `life_expectancy` at each `age`.
    table : DataFrame
        What was read, to show before it is used. Saved as CSV, it reads back the same.
    labels : names
        Of the members of a set, or of the patches.
    initial, capacities
        Starting numbers for each stage, if given. Patches have a tuple and a capacity each.
    member_initials : tuples
        The starting numbers of each matrix of a set, where they differ. `initial` is the first.
    time_unit, steps_per_year
        The length of a step, as `Analysis` takes it, if the file gives that away.
    notes, warnings : sentences
        What was assumed or skipped, and what looks wrong.
    looks_swapped : bool
        Whether rows seem to be "from" and columns "to". If so, read with `transpose=True`.
    sds : array
        For one matrix, the block titled "SD" that came with it, as `RateVariation` takes it.
    """

    kind: str
    value: Any
    table: pd.DataFrame
    labels: tuple[str, ...] = ()
    initial: tuple[Any, ...] | None = None
    capacities: tuple[float | None, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    looks_swapped: bool = False
    member_initials: tuple[tuple[float, ...], ...] = ()
    time_unit: str | None = None
    steps_per_year: float | None = None
    sds: Floats | None = None
