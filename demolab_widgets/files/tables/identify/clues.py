"""The evidence about a table's columns, from the user, the headings and the values."""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ..headings import BY_VALUES, GIVEN, HINTED, NAMED, evidence
from ..populations import filtered
from ..records.count_series import DATE, SEASON
from ..table import Column, Mapping, Table


class Way(NamedTuple):
    """One way to fill a role: the strength of the evidence, and the roles of columns by place."""

    strength: int
    roles: dict[int, str]

    @property
    def place(self) -> int:
        return next(iter(self.roles))


def strongest(ways: list[Way]) -> Way:
    return max(ways, key=lambda way: way.strength, default=Way(0, {}))


def holds_years(column: Column) -> bool:
    """Whether it holds dates, seasons such as 2001/02, or years that are close and in order."""
    texts, years = column.sample[:9].texts, column.values
    if len(texts) and all(DATE.fullmatch(text) or SEASON.fullmatch(text) for text in texts):
        return True
    if len(years) < 2 or not 1500 <= years.min() < years.max() < 2200:
        return False
    steps, distinct = np.diff(years), np.unique(years)
    is_in_order = max((steps >= 0).mean(), (steps <= 0).mean()) > 0.6 or len(distinct) < len(steps)
    return bool(is_in_order and np.median(np.diff(distinct)) <= 10)


def rises(column: Column) -> bool:
    """Whether it goes up as ages and times do: from 0, or in equal steps."""
    steps = np.diff(column.values[:12]).round(6)
    if len(steps) < 2 or (steps > 0).mean() < 0.7 or not column.is_numeric:
        return False
    return bool(len(set(steps[steps > 0])) == 1 or (steps.min() > 0 and column.values[0] == 0))


class Clues:
    """A table's chosen rows, the roles that the user has `given`, and the `free` columns."""

    def __init__(self, table: Table) -> None:
        self.table, self.options = filtered(table), table.body.sheet.options
        self.columns = self.table.columns
        self.given = {table.find(name): role for name, role in (self.options.roles or {}).items()}
        self.free = {c: column for c, column in enumerate(self.columns) if c not in self.given}

    def named(self, role: str, least: int = HINTED) -> list[Way]:
        """The columns that the user gave this role, or else those whose headings suggest it."""
        if given := [Way(GIVEN, {c: role}) for c in self.given if self.given[c] == role]:
            return given
        found = (Way(evidence(self.columns[c].heading, role), {c: role}) for c in self.free)
        return [way for way in found if way.strength >= least]

    def outright(self, *roles: str) -> dict[int, str]:
        """The best column for each of these roles, if one is named for it outright."""
        return {c: role for role in roles for c in strongest(self.named(role, HINTED + 1)).roles}

    def times(self) -> list[Way]:
        """The column that is headed 'year', or else holds years, or else is headed as a time."""
        named = self.named("year", HINTED + 1)
        ways = [w for w in named if w.strength == GIVEN or self.columns[w.place].is_numeric]
        years = [Way(NAMED - 2, {c: "year"}) for c in self.free if holds_years(self.free[c])]
        return [strongest([*ways, *years])] if ways or years else []

    def mapping(self, kind: str, *roles: dict[int, str]) -> Mapping:
        merged = {c: role for each in (*roles, self.given) for c, role in each.items()}
        return Mapping(kind, self.table, merged)

    def mappings(
        self, kind: str, slots: list[list[Way]], more: dict[int, str], is_recognised: bool
    ) -> Iterator[Mapping]:
        """Fill each slot in its best ways, or in every way if it has only values to go by."""
        tops = [strongest(slot).strength for slot in slots]
        best = [
            [way for way in slot if way.strength == top or top < HINTED]
            for slot, top in zip(slots, tops, strict=True)
        ]
        for ways in islice(product(*best), 5_000):
            places = [c for way in ways for c in way.roles]
            if len(set(places)) == len(places):
                is_guess = not is_recognised or any(way.strength == BY_VALUES for way in ways)
                mapping = self.mapping(kind, more, *(way.roles for way in ways))
                yield mapping._replace(is_recognised=is_recognised, is_guess=is_guess)
