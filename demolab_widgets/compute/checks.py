"""Checks on input, each raising a `ModelError` that names what is wrong."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .errors import ModelError

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
StageChoice: TypeAlias = str | Iterable[str] | None

MAX_STAGES = 500
MAX_STEPS = 1_000_000
MAX_RATE = 1e12
MAX_COUNT = 1e100
SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(
    name: str,
    value: object,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    above: float = -math.inf,
    below: float = math.inf,
) -> float:
    """A finite number from `low` to `high` inclusive, and strictly between `above` and `below`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ModelError(f"{name} must be a number, not {value!r}.")
    try:
        x = float(value)
    except OverflowError:
        raise ModelError(f"{name} is too large a number to use.") from None
    if not math.isfinite(x):
        raise ModelError(f"{name} must be a finite number, not {x}.")
    if not low <= x <= high and math.isfinite(low) and high < MAX_RATE:
        raise ModelError(
            f"{name} must be between {_written(low)} and {_written(high)}, not {_written(x)}."
        )
    for holds, words, bound in (
        (x >= low, "at least", low),
        (x <= high, "at most", high),
        (x > above, "above", above),
        (x < below, "below", below),
    ):
        if not holds:
            raise ModelError(f"{name} must be {words} {_written(bound)}, not {_written(x)}.")
    return x


def _written(x: float) -> str:
    """Up to ten digits, with any power of ten as a textbook prints it."""
    digits, _, power = f"{x:,.10g}".partition("e")
    return f"{digits}×10{str(int(power)).translate(SUPERSCRIPT)}" if power else digits


def whole(name: str, value: Any, *, low: float = 0, high: float = math.inf) -> int:
    """A whole number from `low` to `high`."""
    if not number(name, value, low=low, high=high).is_integer():
        raise ModelError(f"{name} must be a whole number, not {value}.")
    return int(value)


def steps(value: Any) -> int:
    """The number of steps in a run. Each takes a turn of a loop, however little memory it needs."""
    if (count := whole("steps", value, low=1)) > MAX_STEPS:
        raise ModelError(f"A run has {count:,} steps, and the limit is {MAX_STEPS:,}.")
    return count


def choice(name: str, value: object, options: Collection[str]) -> str:
    """One of the named options."""
    if not isinstance(value, str) or value not in options:
        raise ModelError(f"{name} must be one of {listed(options, 'or')}, not {value!r}.")
    return value


def listed(names: Iterable[str], joint: str = "and", most: int = 8, quote: str = "'") -> str:
    """Quoted names as they would stand in a sentence."""
    quoted = [f"{quote}{name}{quote}" for name in names]
    if len(quoted) > most:
        quoted[most - 1 :] = [f"{len(quoted) - most + 1} more"]
    return f"{', '.join(quoted[:-1])} {joint} {quoted[-1]}" if len(quoted) > 1 else "".join(quoted)


def array(name: str, values: ArrayLike) -> Floats:
    """A read-only copy as floats."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("some are complex")
        return read_only(np.array(values, dtype=np.float64))
    except (TypeError, ValueError, OverflowError) as error:
        cause = "the rows differ in length" if "inhomogeneous" in str(error) else error
        raise ModelError(f"{name} must hold real numbers only: {cause}.") from None


def read_only(values: Floats) -> Floats:
    values.flags.writeable = False
    return values


def square(name: str, values: Any) -> Floats:
    """A square table with a row and a column for each stage."""
    rows = len(values) if isinstance(values, Sequence) else (np.shape(values) or (0,))[0]
    if rows > MAX_STAGES:
        raise ModelError(f"{name} has {rows:,} rows, and the limit is {MAX_STAGES} stages.")
    table = array(name, values)
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise ModelError(
            f"{name} must be square, with one row and one column for each stage; "
            f"its shape is {table.shape}."
        )
    return table


def cells(name: str, table: Floats, stages: Sequence[str], rows: Sequence[str] = ()) -> None:
    """Every cell is a finite number, zero or more. `rows` names the rows, if they differ."""
    for to, source in np.argwhere(~((table >= 0) & (table <= MAX_RATE)))[:1]:
        where = f"{name} from '{stages[source]}' to '{(rows or stages)[to]}'"
        number(where, table[to, source], low=0, high=MAX_RATE)


def stage_names(stages: Iterable[object] | None, count: int) -> tuple[str, ...]:
    """One distinct name for each stage: 'stage 1', 'stage 2' and so on by default."""
    if stages is None:
        return tuple(f"stage {i + 1}" for i in range(count))
    if isinstance(stages, str) or not isinstance(stages, Iterable):
        raise ModelError(f"stages must be a list of names, not {stages!r}.")
    names = tuple(str(stage).strip() for stage in stages)
    if len(names) != count:
        raise ModelError(f"The matrix has {count} stages, but {len(names)} names were given.")
    if "" in names:
        raise ModelError(f"Stage {names.index('') + 1} has no name. Give it one.")
    if repeated := [name for name, uses in Counter(names).items() if uses > 1]:
        raise ModelError(f"Two stages are both named '{repeated[0]}'. Rename one.")
    return names


def given(names: Sequence[str] | None) -> Sequence[str] | None:
    """None in place of an empty list of names."""
    return names if names is not None and len(names) else None


def as_list(names: str | Iterable[str]) -> list[str]:
    """One name, or several, as a list."""
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


def freeze_stages(owner: object, *fields: str) -> None:
    """Turn a frozen dataclass's lists of stage names into tuples."""
    for name in fields:
        if (chosen := getattr(owner, name)) is not None:
            object.__setattr__(owner, name, tuple(as_list(chosen)))


def stage_indices(chosen: StageChoice, stages: Sequence[str]) -> list[int]:
    """The positions of the chosen stages; all of them for None."""
    if chosen is None:
        return list(range(len(stages)))
    names = {choice("A stage", name, stages) for name in as_list(chosen)}
    found = [place for place, stage in enumerate(stages) if stage in names]
    if not found:
        raise ModelError(f"Choose at least one stage from {listed(stages)}.")
    return found


def in_order(what: str, values: Any, names: Sequence[str]) -> list[Any]:
    """The values of a mapping in the order of `names`, which must be exactly its keys."""
    unknown = [str(name) for name in dict(values) if name not in names]
    if unknown:
        raise ModelError(f"{what} is given for {listed(unknown)}, but must be for {listed(names)}.")
    if missing := [name for name in names if name not in values]:
        raise ModelError(f"{what} is missing for {listed(missing)}. Give 0 if there is none.")
    return [values[name] for name in names]


def per_stage(
    what: str, values: ArrayLike, stages: Sequence[str], *, low: float = 0, high: float = MAX_COUNT
) -> tuple[float, ...]:
    """One number for each stage: in order, or labelled with the stages' names."""
    is_labelled = isinstance(values, pd.Series) and set(values.keys()) == set(stages)
    if is_labelled or isinstance(values, Mapping):
        values = in_order(f"The {what}", values, stages)
    numbers = np.atleast_1d(array(f"The {what}", values))
    if numbers.shape != (len(stages),):
        found = f"it has {len(numbers)}" if numbers.ndim == 1 else f"its shape is {numbers.shape}"
        raise ModelError(
            f"The {what} needs one number for each stage ({listed(stages)}), but {found}."
        )
    pairs = zip(stages, numbers, strict=True)
    return tuple(number(f"The {what} of '{stage}'", x, low=low, high=high) for stage, x in pairs)


def population(initial: ArrayLike, stages: Sequence[str]) -> Floats:
    """A starting number for each stage."""
    return np.array(per_stage("starting number", initial, stages))


def memory(what: str, numbers: int, budget: float, remedy: str) -> None:
    """Refuse to store more 8-byte numbers than fit in `budget` bytes."""
    if 8 * numbers > budget:
        raise ModelError(
            f"{what} would need {8 * numbers / 1e6:,.0f} MB, and the limit is "
            f"{budget / 1e6:,.0f} MB. {remedy}"
        )
