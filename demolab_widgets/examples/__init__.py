"""Published and made-up populations, each with its source."""

from __future__ import annotations  # So that only the chapters in use are loaded.

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from .. import compute
from ..compute import MatrixModel, checks

__all__ = [
    "Example",
    "grizzly",
    "herb_census",
    "hudsonia",
    "life_history",
    "load",
    "names",
    "pond_frogs",
    "seasonal_pest",
]


@dataclass(frozen=True)
class Example:
    """A matrix model with its source, and made-up numbers to start it from."""

    title: str
    source: str
    model: MatrixModel
    initial: tuple[float, ...]
    sample_sizes: tuple[float, ...] = ()  # Where the source gives them.
    ranges: compute.RateRanges | None = None


@dataclass(frozen=True)
class HistoryExample:
    title: str
    source: str
    time_unit: str
    history: compute.LifeHistory


@cache
def _entries(file: str) -> dict[str, Any]:
    return tomllib.loads((files(__name__) / f"{file}.toml").read_text(encoding="utf-8"))


def _table(name: str) -> pd.DataFrame:
    with (files(__name__) / f"{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file)


def names() -> tuple[str, ...]:
    """The names that `load` knows."""
    return tuple(_entries("matrices"))


def load(name: str) -> Example:
    """The example with this name, such as "teasel"."""
    entry = _entries("matrices")[checks.choice("The example", name, names())]
    model = _split(entry["matrix"], entry)
    initial, sizes = (tuple(map(float, entry.get(key, ()))) for key in ("initial", "sample_sizes"))
    ranges = compute.RateRanges(entry["ranges"]) if "ranges" in entry else None
    return Example(entry["title"], entry["source"], model, initial, sizes, ranges)


def hudsonia() -> compute.MatrixSet:
    """Four years of mountain golden heather (Frost 1990, in Morris and Doak 2002)."""
    entry = _entries("hudsonia")
    return compute.MatrixSet([_split(matrix, entry) for matrix in entry["matrices"]])


def _split(rows: list[list[float]], entry: dict[str, Any]) -> MatrixModel:
    matrix = np.array(rows, dtype=np.float64)
    places = np.arange(1, len(matrix) + 1)
    is_fecundity = np.outer(
        np.isin(places, entry.get("fecundity_rows", places)),
        np.isin(places, entry.get("fecundity_columns", places)),
    )
    return MatrixModel.from_parts(matrix * ~is_fecundity, matrix * is_fecundity, entry["stages"])


def histories() -> dict[str, HistoryExample]:
    found = {}
    for name, entry in _entries("life_histories").items():
        rates = {key: value for key, value in entry.items() if key != "figures"}
        title, source, time_unit = (rates.pop(key) for key in ("title", "source", "time_unit"))
        found[name] = HistoryExample(title, source, time_unit, compute.LifeHistory(**rates))
    return found


def life_history(name: str) -> compute.LifeHistory:
    """One of "loggerhead", "lionfish", "alligator_north", "alligator_south" or "three_stage"."""
    known = histories()
    return known[checks.choice("The life history", name, known)].history


def figures_of(model: MatrixModel) -> dict[str, str]:
    """The name of each stage's drawing, if this matrix is one of the examples."""
    return next((figures for example, figures in _drawn_examples() if example == model), {})


@cache
def _drawn_examples() -> list[tuple[MatrixModel, dict[str, str]]]:
    heather = _entries("hudsonia")
    entries = [(load(name).model, entry) for name, entry in _entries("matrices").items()]
    entries += [(_split(matrix, heather), heather) for matrix in heather["matrices"]]
    return [(model, _figures(entry)) for model, entry in entries]


def history_figures(name: str) -> dict[str, str]:
    """The name of each stage's drawing in the named life history, if it has drawings."""
    return _figures(_entries("life_histories").get(name, {}))


def _figures(entry: dict[str, Any]) -> dict[str, str]:
    return dict(zip(entry["stages"], entry["figures"], strict=True)) if "figures" in entry else {}


def herb_census() -> pd.DataFrame:
    """Made-up field records of 50 plants, with everything known about their reproduction."""
    return _table("herb")


GRIZZLY_SOURCE = (
    "An index of adult female grizzly bears in Yellowstone, 1959–1997: Eberhardt et al. (1986) and "
    "Haroldson (1999), in Table 3.1 of Morris and Doak (2002)."
)
GRIZZLY_CAUTION = (
    "Each Yellowstone grizzly figure is a three-year running sum of the females seen with cubs, "
    "not a census. Summing smooths real ups and downs, and hides errors in counting from the "
    "checks. So σ² and the risk may be too high or too low, and their intervals leave that out."
)


def grizzly() -> compute.CountModel:
    """An index of adult female grizzlies in Yellowstone, 1959–1997 (Morris and Doak 2002).

    Each figure is a three-year running sum of the females seen with cubs. The fit treats them as
    separate censuses, so its variance and its risk may be too high or too low.
    """
    table = _table("grizzly")
    return compute.CountModel.fit(table["year"], table["count"])


POND_FROGS_START = ((20.0, 10.0),) * 4


def pond_frogs() -> compute.Metapopulation:
    """Made-up frogs in four ponds, between which only juveniles move. The ditch is a sink."""

    def pond(name: str, fecundity: float, capacity: float) -> compute.Patch:
        u, f = np.array([[[0, 0], [0.3, 0.55]], [[0, fecundity], [0, 0]]])
        return compute.Patch(name, MatrixModel.from_parts(u, f, ["juvenile", "adult"]), capacity)

    ponds = [pond("Mill", 2.1, 60), pond("Wood", 2.1, 40), pond("Farm", 2.1, 40)]
    return compute.Metapopulation(
        [*ponds, pond("Ditch", 1.0, 40)], compute.Dispersal(0.1, stages="juvenile", mortality=0.2)
    )


def seasonal_pest() -> compute.SeasonalModel:
    """A made-up small mammal that breeds in spring, and whose young are adult by the next."""
    both = ["young", "adult"]
    return compute.SeasonalModel(
        [
            compute.Season("spring", [[0.0], [0.9]], [[5], [0]], ["adult"]),
            compute.Season("summer", [[0.5, 0], [0, 0.85]], stages=both),
            compute.Season("autumn", [[0.6, 0], [0, 0.85]], stages=both),
            compute.Season("winter", [[0.5, 0.7]], stages=both),
        ]
    )
