"""A sheet, and any selection of its cells. Each distinct text is examined only once."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....compute import ModelError, checks
from ....compute.checks import Floats
from ..limits import check_limits
from ..options import AmbiguousError, ReadOptions
from .cells import DASHES, NUMBER, UNSAVED, WORD, as_numbers, cell, is_unknown, key, quoted, type_of

Array = NDArray[Any]
MARKS = {".": "point", ",": "comma"}
# The commonest cells are sorted at speed, by the group that matches: a whole number; a point or a
# comma that may mark thousands; one that cannot; and a code such as 'plant 12'.
PLAIN = re.compile(
    r"-?(?:(\d{1,99})|[1-9]\d{0,2}(?:(\.)|(,))\d{3}|\d{1,99}(?:(\.)|(,))\d+(?:e[+-]\d\d)?)"
    r"|([a-zA-Z][\w-]*+ ?\d*(?<=\d))",
    re.ASCII,
)


class Split(NamedTuple):
    """Rows of cells, end to end, as their `codes` among the `distinct` cells, of which "" is first.

    A cell is text, or a float where the decimal mark is known.
    """

    codes: Array
    distinct: Array
    row_numbers: Array
    lengths: Array

    @classmethod
    def of(cls, rows: Iterable[tuple[int, list[Any]]]) -> Self:
        cells, numbers, lengths = [""], [], []
        for number, row in rows:
            cells += row
            numbers.append(number)
            lengths.append(len(row))
        codes, distinct = pd.factorize(np.array(cells, object), use_na_sentinel=False)
        return cls(codes[1:], distinct, np.array(numbers, int), np.array(lengths, int))


class Sheet:
    """A text file, or one sheet of a workbook, which has a `name` and no `separator`.

    Empty rows are left out of `cells`, and `row_numbers` holds the numbers of the others.
    """

    def __init__(
        self,
        split: Split,
        options: ReadOptions,
        separator: str = "",
        name: str = "",
    ) -> None:
        self.options, self.separator, self.name = options, separator, name
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._examine(split.distinct)
        codes, sizes = split.codes, split.lengths
        filled = np.flatnonzero(self.types[codes])
        down = np.repeat(np.arange(len(sizes)), sizes)[filled]
        across = filled - (np.cumsum(sizes) - sizes)[down]
        is_kept = np.bincount(down, minlength=len(sizes)) > 0
        self.row_numbers, self.lengths = split.row_numbers[is_kept], sizes[is_kept]
        height, self.width = len(self.lengths), int(across.max(initial=0)) + 1
        check_limits(self.row_numbers.max(initial=0), self.width, height * self.width)
        self.codes = np.zeros(height * self.width + 1, np.int32)  # Place -1 is an empty cell.
        self.codes[(np.cumsum(is_kept) - 1)[down] * self.width + across] = codes[filled]
        places = np.arange(height * self.width, dtype=np.int32)
        self.cells = Cells(self, places.reshape(height, self.width))

    def _examine(self, distinct: Array) -> None:
        """Find each text's type, and its value with a decimal point and with a decimal comma."""
        self.texts, self.types = distinct.copy(), np.full(len(distinct), NUMBER, np.int8)
        found = map(PLAIN.fullmatch, [x if type(x) is str else "" for x in distinct.tolist()])
        form = np.array([match.lastindex if match else 0 for match in found])
        self.types[form == 6], plain, is_plain = WORD, np.full(len(form), np.nan), form % 6 > 0
        plain[is_plain] = list(map(float, " ".join(distinct[is_plain]).replace(",", ".").split()))
        thousands = np.round(1000 * plain)
        self.point = np.choose(form, [plain, plain, plain, thousands, plain, np.nan, np.nan])
        self.comma = np.choose(form, [plain, plain, thousands, plain, np.nan, plain, np.nan])
        for i, raw in zip(np.flatnonzero(form == 0).tolist(), distinct[form == 0], strict=True):
            if isinstance(raw, float):
                self.texts[i], self.point[i], self.comma[i] = repr(raw).removesuffix(".0"), raw, raw
                continue
            self.texts[i] = text = cell(raw)
            if numbers := as_numbers(text):
                self.point[i], self.comma[i] = (numbers.get(mark, np.nan) for mark in MARKS)
            else:
                self.types[i] = type_of(text)
        # The marks of the numbers that can be read in only one way settle the others.
        has_point, has_comma = ~np.isnan(self.point), ~np.isnan(self.comma)
        marks = "." * bool((has_point > has_comma).any()) + "," * bool(
            (has_comma > has_point).any()
        )
        self.mark = self.options.decimal or marks
        self.values = np.where(
            has_comma & ((self.mark == ",") | ~has_point), self.comma, self.point
        )

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def where(self, place: int, *, whole_row: bool = False) -> str:
        """Name a cell or its row as the user sees it, to start a sentence: 'Row 3, column 2'."""
        row, column = divmod(int(place), self.width)
        start = f"Sheet {quoted(self.name)}, row" if self.name else "Row"
        across = f", column {letters(column) if self.name else column + 1}"
        return f"{start} {self.row_numbers[row]}{'' if whole_row else across}"


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of a sheet, as an array of their `places`. It is indexed like an array."""

    sheet: Sheet
    places: Array

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.sheet, self.places[index])

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def codes(self) -> Array:
        return np.asarray(self.sheet.codes[self.places])

    @cached_property
    def types(self) -> Array:
        return np.asarray(self.sheet.types[self.codes], order="F")  # For sums along each row.

    @cached_property
    def texts(self) -> Any:
        return self.sheet.texts[self.codes]

    @cached_property
    def values(self) -> Floats:
        """The likeliest number in each cell, or NaN. It is for identifying, not for reading."""
        return np.asarray(self.sheet.values[self.codes])

    @property
    def row_numbers(self) -> Array:
        return np.asarray(self.sheet.row_numbers[self.places // self.sheet.width])

    def grouped(self) -> tuple[Array, list[str]]:
        """Number the cells' texts, whatever their case, and list the first spelling of each."""
        ranks, codes = pd.factorize(self.codes)
        texts = self.sheet.texts[codes]
        keys = key("\n".join(texts)).split("\n")[: len(texts)]
        groups = pd.factorize(np.array(keys, object))[0]
        return groups[ranks], texts[np.unique(groups, return_index=True)[1]].tolist()

    def joined(self) -> list[str]:
        """The text of each row."""
        if self.places.shape[1] == 1:
            return list(self.texts[:, 0])
        return [" ".join(filter(None, row)) for row in self.texts.tolist()]

    def filled_down(self) -> Self:
        """The column, with each name carried down if names are written only where they change."""
        if (
            not self.types[0]
            or self.types.all()
            or ((np.diff(self.codes) == 0) & (self.types[1:] > 0)).any()
        ):
            return self
        return self[np.maximum.accumulate(np.arange(len(self)) * (self.types > 0))]

    def where(self, index: int = 0) -> str:
        return self.sheet.where(self.places.flat[index])

    def refuse(self, is_wrong: Any, problem: str) -> None:
        """Raise an error about the first wrong cell, if there is one. {} stands for its text."""
        for i in np.flatnonzero(is_wrong)[:1]:
            raise ModelError(
                f"{self.where(i)}: {problem.replace('{}', quoted(self.texts.flat[i]))}"
            )

    def numbers(
        self,
        what: str | Callable[[int], str],
        *,
        empty: float | None = None,
        low: float = 0,
        high: float = checks.MAX_RATE,
    ) -> Floats:
        """The cells' numbers. `what` names one in messages, and `empty` stands for a blank."""

        def subject(i: int) -> str:
            return f"{self.where(i)}: {what if isinstance(what, str) else what(i)}"

        values = self.values.copy()
        odd = np.flatnonzero(self.types != NUMBER)
        for i in odd[np.sort(np.unique(self.codes.flat[odd], return_index=True)[1])]:
            stand_in = self._stand_in(self.sheet.texts[self.codes.flat[i]], subject(i), empty)
            values[self.codes == self.codes.flat[i]] = stand_in
        self._check_decimal_marks()
        for i in np.flatnonzero(~((low <= values) & (values <= high) & np.isfinite(values)))[:1]:
            checks.number(subject(i), values.flat[i], low=low, high=high)
        return values

    def _stand_in(self, text: str, subject: str, empty: float | None) -> float:
        dashes = self.sheet.options.dashes
        if text in DASHES and empty == 0 and dashes is None:
            raise AmbiguousError(
                f"{subject} is '{text}'. Does that mean zero, or that it is not known?",
                "dashes",
                {"zero": "It means zero", "unknown": "It is not known"},
            )
        if empty == 0 and (not text or (text in DASHES and dashes == "zero")):
            self.sheet.note(
                f"{f'Cells with {text!r}' if text else 'Empty cells'} were read as zero."
            )
            return 0.0
        if text == UNSAVED:
            raise ModelError(
                f"{subject} is a formula that was saved without its result. Open the workbook in "
                "a spreadsheet program and save it again."
            )
        if not text or is_unknown(text):
            remedy = "Give your best estimate, or 0 if it is zero." if empty == 0 else "Fill it in."
            raise ModelError(f"{subject} is missing{f' ({text})' if text else ''}. {remedy}")
        raise ModelError(f"{subject} must be a number, not {quoted(text)}.")

    def _check_decimal_marks(self) -> None:
        sheet = self.sheet
        marked = self[(sheet.point[self.codes] != sheet.comma[self.codes]) & (self.types == NUMBER)]
        point, comma = sheet.point[marked.codes], sheet.comma[marked.codes]
        if mark := sheet.options.decimal:
            wrong = np.isnan(point if mark == "." else comma)
            marked.refuse(wrong, f"{{}} is not a number with decimal {MARKS[mark]}s.")
        is_doubtful = ~np.isnan(point + comma)
        if not sheet.mark and sheet.separator == ",":
            is_doubtful &= comma < point  # Between commas, a point is a decimal mark.
        if len(sheet.mark) != 1 and is_doubtful.any():
            i = int(is_doubtful.argmax())
            numbers = as_numbers(text := marked.texts[i])
            raise AmbiguousError(
                f"{marked.where(i)}: {quoted(text)} could mean {min(numbers.values()):.10g} or "
                f"{max(numbers.values()):.10g}, and the rest of the file does not show which.",
                "decimal",
                {m: f"{text} means {x:.10g} (decimal {MARKS[m]}s)" for m, x in numbers.items()},
            )
        has_comma = marked.values == comma
        if has_comma.any():
            sheet.note("Numbers were read with decimal commas: 0,5 is a half.")
        if has_comma.any() and len(sheet.mark) == 2:
            i = int(has_comma.argmax())
            sheet.warnings.append(
                f"{marked.where(i)}: {quoted(marked.texts[i])} was read as {comma[i]:.10g}, but "
                "other numbers do not have a decimal comma. Check it."
            )
        if "," in "".join(marked[~has_comma & (point >= 1000)].texts):
            sheet.note("Commas in numbers were read as marking thousands.")


def letters(column: int) -> str:
    """The letters of a column, counted from 0, as a spreadsheet shows them."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
