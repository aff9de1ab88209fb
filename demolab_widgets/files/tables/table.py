"""A table on a sheet, its columns, and the mapping under which it is read."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ...compute import ModelError
from ...compute.checks import listed
from .headings import HEADED_YEAR
from .options import ROLES, AmbiguousError
from .sheets.cells import EMPTY, NUMBER, STAND_IN, WORD, key, quoted
from .sheets.sheet import Array, Cells, letters

SAMPLE = 2_000  # Columns are identified from this many rows.


def only_falls(values: Array) -> bool:
    """Whether numbers fall as survivorship does. A rise within rounding error is no rise."""
    return bool(
        len(values) > 1 and values[-1] < values[0] and (np.diff(values) <= 1e-9 * values[0]).all()
    )


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. If the table was turned, its `letter` is the number of a row."""

    letter: str
    heading: str
    unit: str
    cells: Cells

    @property
    def name(self) -> str:
        return self.heading or f"{'row' if self.letter.isdigit() else 'column'} {self.letter}"

    @property
    def caption(self) -> str:
        return f"{self.heading} {self.unit}"

    @cached_property
    def sample(self) -> Cells:
        """Its first cells, without those that are empty or not known."""
        given = np.flatnonzero((self.cells.types != EMPTY) & (self.cells.types != STAND_IN))
        return self.cells[given[:SAMPLE]]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it holds numbers, but for a few that may be mistyped."""
        size = len(self.sample)
        return size > 0 and size >= 2 * int((self.sample.types == WORD).sum())

    @property
    def is_text(self) -> bool:
        return len(self.sample) > 0 and not self.is_numeric

    @cached_property
    def words(self) -> set[str]:
        return set(map(key, set(self.sample.texts)))

    @cached_property
    def values(self) -> Array:
        return self.sample[self.sample.types == NUMBER].values


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of records in `body`, under `head`: a row of cells, which are empty if it has none."""

    body: Cells
    head: Cells
    headings: list[str]
    units: list[str]
    titles: list[str] = field(default_factory=list)  # The lines of text above it.
    is_turned: bool = False

    def __len__(self) -> int:
        return len(self.body)

    def rows(self, index: Any) -> Self:
        return replace(self, body=self.body[index])

    @cached_property
    def columns(self) -> list[Column]:
        first, width = self.body[0], self.body.sheet.width
        names = first.row_numbers if self.is_turned else map(letters, first.places % width)
        return [
            Column(str(letter), self.headings[c], self.units[c], self.body[:, c])
            for c, letter in enumerate(names)
        ]

    @cached_property
    def years(self) -> list[int]:
        """The places of the columns that are headed by years, if there are several."""
        found = [c for c, text in enumerate(self.headings) if HEADED_YEAR.fullmatch(text)]
        return found if len(found) > 1 and not self.is_turned else []

    @cached_property
    def extent(self) -> tuple[int, int, list[int]]:
        """The numbers of its first and last rows, and the sheet's columns that it takes up."""
        rows = self.body[:, 0].row_numbers
        top = self.head[self.head.places >= 0].row_numbers.min(initial=rows[0])
        return int(top), int(rows[-1]), (self.body.places[0] % self.body.sheet.width).tolist()

    @property
    def range(self) -> str:
        """Its cells as a spreadsheet writes them: 'A2:C7', or 'A2:A7,E2:F7' if they are apart."""
        top, bottom, columns = self.extent
        runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
        return ",".join(f"{letters(run[0])}{top}:{letters(run[-1])}{bottom}" for run in runs)

    def follows_gap(self, place: int) -> bool:
        """Whether an empty column stands before this one."""
        columns = self.extent[2]
        return place > 0 and columns[place - 1] + 1 < columns[place]

    def is_parted_every(self, size: int) -> bool:
        """Whether empty rows part it into runs of this many rows, if it has more."""
        steps = np.diff(self.body[:, 0].row_numbers)
        return len(self) % size == 0 and bool((steps[size - 1 :: size] > 1).all())

    def where(self) -> str:
        return self.body.sheet.where(self.body.places[0, 0], whole_row=True)

    def find(self, name: str) -> int:
        """The place of the column that has this heading, or else this letter."""
        by_heading = [c for c, column in enumerate(self.columns) if key(column.name) == key(name)]
        by_letter = [c for c, column in enumerate(self.columns) if column.letter == name.upper()]
        if not by_heading + by_letter:
            known = listed(column.name for column in self.columns)
            raise ModelError(f"No column is named {name!r}. The headings are {known}.")
        return (by_heading + by_letter)[0]

    def key_for(self, place: int) -> str:
        """The name under which `find` gives this column, fit for writing `name=value`."""
        column = self.columns[place]
        is_plain = 0 < len(column.heading) < 30 and not set(column.heading) & set(";=")
        if is_plain and self.find(column.heading) == place:
            return column.heading
        return (
            replace(column, heading="").name if self.find(column.letter) != place else column.letter
        )

    def turned(self) -> Self:
        """The same cells, with the headings taken from the side."""
        has_head = bool((self.head.places >= 0).any())
        places = np.vstack([self.head.places[None][:has_head], self.body.places])
        whole = Cells(self.body.sheet, places.T)
        return type(self)(
            whole[1:], whole[0], list(whole[0].texts), [""] * len(places), self.titles, True
        )

    def one_row(self, what: str, naming: list[int]) -> Self:
        """The table with only the row that the user chooses. The columns `naming` describe each."""
        numbers, asked = self.body[:, 0].row_numbers, self.body.sheet.options.row
        if asked is None and len(self) > 1:
            details = self.body[:, naming]
            texts = np.where(details.types == STAND_IN, "", details.texts).tolist()
            raise AmbiguousError(
                f"The file holds {len(self):,} {what}, one in each row. Which one do you want?",
                "row",
                {
                    number: f"Row {number}: {', '.join(filter(None, row))}".rstrip(": ")[:120]
                    for number, row in zip(numbers.tolist(), texts, strict=True)
                },
            )
        if asked is not None and asked not in numbers:
            raise ModelError(
                f"Row {asked} holds none of the {what}. They are in rows {numbers[0]} to "
                f"{numbers[-1]}, as a spreadsheet numbers them."
            )
        chosen = self.rows(numbers == (asked or numbers[0]))
        about = ", ".join(filter(None, chosen.body[0, naming].texts))
        self.body.sheet.note(f"{chosen.where()} was read: {quoted(about)}.")
        return chosen


class Mapping(NamedTuple):
    """One way to read a table: as a kind, with a role for some of its columns by their places.

    `is_recognised` says that the kind is clear, even if there are other mappings of that kind.
    """

    kind: str
    table: Table
    roles: dict[int, str]
    is_recognised: bool = True
    is_guess: bool = False  # Some role rests on the values alone.

    def places(self, *roles: str) -> list[int]:
        return sorted(c for c, role in self.roles.items() if role in roles)

    def get(self, *roles: str) -> Column | None:
        return next((self.table.columns[c] for c in self.places(*roles)), None)

    def need(self, *roles: str) -> Column:
        if (column := self.get(*roles)) is None:
            raise ModelError(f"{self.table.where()}: say which column holds the {ROLES[roles[0]]}.")
        return column

    def rows(self, index: Any) -> "Mapping":
        return self._replace(table=self.table.rows(index))

    def described(self) -> str:
        columns, roles = self.table.columns, sorted(self.roles.items())
        return ", ".join(f"{quoted(columns[c].name)} as {ROLES[role]}" for c, role in roles[:8])
