"""Step 1: finding the tables on a sheet, each with its headings and titles.

The sheet is cut at empty columns into strips, and each strip into blocks of records, wherever a
title or a row of headings interrupts them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ...compute import ModelError
from .headings import HEADED_YEAR, KNOWN, UNNAMED, bare
from .limits import check_limits
from .sheets.cells import DASHES, NUMBER, ROUGH, WORD, YEAR, is_value, stage_key
from .sheets.sheet import Array, Cells, Sheet, letters
from .table import Table

TOTAL = re.compile(r"(grand )?totals?:?|sum(a|me)?:?|# .*", re.IGNORECASE)
RESULT = re.compile(r"r ?[0₀o]?|λ|lambda|[gt]c?|generation.*|growth rate.*|.*[=:]", re.IGNORECASE)
UNITS = re.compile(r"[(\[].*[)\]]|<[a-z]{3}>|%|(per |\w+/)?(year|yr|day|female)s?|kg|[cm]m")


def find_tables(sheet: Sheet) -> list[Table]:
    tables: list[Table] = []
    for strip in _side_by_side(sheet.cells):
        for area, table in _Strip(strip).tables():
            if len(parts := _side_by_side(area)) == 1:
                tables += _at_repeated_headings(table, area)
                continue
            for part in parts:
                for inner, piece in _Strip(part).tables():
                    tables += _at_repeated_headings(piece, inner)
    return sorted(tables, key=lambda table: table.extent[0])


def table_at(sheet: Sheet, cells: str) -> Table:
    """The table in a range such as 'A2:C7'. Its first row holds its headings, if it has any."""
    areas = [re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", part) for part in cells.split(",")]
    if not all(found := [area for area in areas if area]) or len(found) < len(areas):
        raise ModelError(f"The range must be written like A2:C7, not {cells!r}.")
    names = [(len(name), name) for name in map(letters, range(sheet.width))]
    across = [any((len(a[1]), a[1]) <= n <= (len(a[3]), a[3]) for a in found) for n in names]
    down = (sheet.row_numbers >= int(found[0][2])) & (sheet.row_numbers <= int(found[0][4]))
    if not (area := sheet.cells[down][:, across]).types.any():
        raise ModelError(f"There is nothing in the range {cells}.")
    strip = _Strip(area)
    rows, asked = list(range(len(strip.area))), sheet.options.headings
    top = next((i for i in rows if strip.is_record(i, _Block(captions=rows[:i]))), len(rows) - 1)
    top = min({"top": max(top, 1), "none": 0}.get(asked or "", top), len(rows) - 1)
    is_kept = ~strip.is_total[top:] | strip.is_total[top:].all()
    block = _Block(rows[:top], [np.array(rows[top:])[is_kept]])
    header = strip.header(block)
    return strip.table(block, top - 1 if header is None and top else header)


def _side_by_side(area: Cells) -> list[Cells]:
    """Cut an area at its empty columns, unless the columns beyond belong to the same table."""
    is_filled = area.types > 0
    is_wide = is_filled.sum(axis=1) > 1  # A title may stand in the gap.
    used = np.flatnonzero((is_filled & is_wide[:, None]).any(axis=0))
    cuts, left = [0], used[:0]
    for run in np.split(used, np.flatnonzero(np.diff(used) > 1) + 1):
        if len(left) > 1 and not _continues(area[:, left], area[:, run]):
            cuts.append(left[-1] + 1)
            left = used[:0]
        left = np.concatenate([left, run])[-50:]
    return [area[:, start:end] for start, end in pairwise([*cuts, None])] if cuts[1:] else [area]


def _continues(left: Cells, right: Cells) -> bool:
    """Whether `right` has headings in line with those of `left`, and no row names of its own."""
    rows = np.flatnonzero(np.count_nonzero(right.types, axis=1) >= min(2, right.types.shape[1]))
    if len(rows) < 2 or left.types[rows].any(axis=1).mean() < 0.6:
        return False
    first, second = right[rows[1:3], 0].values[[0, -1]]
    has_names = right.types[rows[1], 0] == WORD or (second - first == 1 and first.is_integer())
    has_headings = right.types[rows[0]].max() == WORD and (left.types[rows[0]] > 0).mean() >= 0.5
    is_level = (left.types[rows[0]] == NUMBER).sum() <= 1 and left.types[rows[1]].any()
    return bool(has_headings and is_level and (not has_names or right.types.shape[1] == 1))


def _at_repeated_headings(table: Table, area: Cells) -> list[Table]:
    """Split a table whose headings come round again. The columns before them are shared."""
    labels = {stage_key(text) for text in table.body[:500, 0].texts}
    if list(map(stage_key, table.headings[1:])) == list(map(stage_key, table.body[:501, 0].texts)):
        return [table]
    prefixes, headings = [], []
    for text in table.headings:  # The heading 'wet.adult' is the column 'adult' of the table 'wet'.
        ways = [(text[: m.start()], text[m.end() :]) for m in re.finditer(r"[ ._:-]+", text)]
        ways = [("", text), *ways, *(way[::-1] for way in ways)]
        prefix, heading = next((way for way in ways if stage_key(way[1]) in labels), ways[0])
        prefixes.append(prefix)
        headings.append(heading)
    keys = list(map(stage_key, headings))
    start = next((c for c, name in enumerate(keys[:6]) if name and name in keys[c + 1 :]), 0)
    size = [*keys, keys[start]].index(keys[start], start + 1) - start
    starts = [
        c for c in range(start, len(keys)) if keys[c : c + size] == keys[start : start + size]
    ]
    if size < 2 or len(starts) < 2 or not keys[start] or not all(np.diff(starts) == size):
        return [table]
    above = area[area[:, 0].row_numbers < table.extent[0]][-1:]
    tables = []
    for first in starts:
        own = [*range(start), *range(first, first + size)]
        over = np.isin(above.places % area.sheet.width, table.extent[2][first : first + size])
        title = prefixes[own[-1]] or " ".join(filter(None, above[over].texts))
        part = Table(table.body[:, own], table.head[own], *_picked(own, headings, table.units))
        tables.append(replace(part, titles=[title] if title else table.titles * (first == start)))
    return tables


def _picked(places: list[int], *lists: list[str]) -> tuple[list[str], list[str]]:
    first, second = ([texts[c] for c in places] for texts in lists)
    return first, second


@dataclass
class _Block:
    """Runs of records, and the rows of text above them, by their places in a strip."""

    captions: list[int] = field(default_factory=list)
    runs: list[Array] = field(default_factory=list)
    size: int = 0


class _Strip:
    """Some columns of a sheet, in which tables stand one under another."""

    def __init__(self, area: Cells) -> None:
        is_filled = area.types.any(axis=1)
        self.area = area = area if is_filled.all() else area[is_filled]
        types, rows = area.types, np.arange(len(area))
        self.is_spaced = area.sheet.separator == " "
        self.words, self.values = types == WORD, types >= ROUGH
        self.filled, self.count = np.count_nonzero(types, axis=1), self.values.sum(axis=1)
        self.is_one_column = types.shape[1] == 1
        self.first = (types > 0).argmax(axis=1)
        self.end = types.shape[1] - (types[:, ::-1] > 0).argmax(axis=1)
        self.lead = area[rows, self.first]
        steps = np.diff(self.lead.row_numbers, prepend=-9)
        self.is_apart = steps > (2 if len(steps) > 2 and steps.min() > 1 else 1)
        # Headings are words that stand over numbers.
        self.over = (self.words & np.roll(types == NUMBER, -1, axis=0)).sum(axis=1)
        self.over[-1:] = 0
        self.over[:-1] *= ~(self.words[1:] & (area.codes[1:] == area.codes[:-1])).any(axis=1)
        ends = self.lead[(rows < 20_000) | (rows > len(rows) - 100)]  # Later totals repeat these.
        codes = np.unique(ends.codes[ends.types == WORD])
        self.is_total, self.is_result = (
            np.isin(
                self.lead.codes, [c for c in codes if pattern.fullmatch(str(area.sheet.texts[c]))]
            )
            for pattern in (TOTAL, RESULT)
        )
        self.is_total &= (self.count > 0) | (self.filled == 1)
        self.is_total &= self.words.sum(axis=1) <= 2
        self.is_result &= (self.count == 1) & (self.filled == 2)

    def cells(self, i: int) -> list[str]:
        return list(self.area[i, : self.end[i]].texts)

    def names(self, block: _Block) -> set[str]:
        """The words that may head the block's columns."""
        rows = [
            i
            for i in block.captions[-4:]
            if self.filled[i] > 1 + (self.count[i] == 1) or self.first[i]
        ]
        return {stage_key(text) for i in rows for text in self.cells(i) if text}

    def tables(self) -> Iterator[tuple[Cells, Table]]:
        """Each table, after the area that it takes up with its titles."""
        carried: list[int] = []
        above: tuple[int, int] | None = None  # The latest headings, and the first row under them.
        for block in self._blocks():
            block.captions[:0], rows = carried, np.concatenate(block.runs)
            header, top = self.header(block), rows[0]
            steps = np.diff(self.area[top, self.first[top] :].values, prepend=0)
            if header is None and len(rows) - 1 == len(steps) > 2 and (steps == 1).all():
                block, header = _Block([*block.captions, top], [rows[1:]]), top  # Stages 1, 2, 3.
            is_named = (self.lead.types[rows] == WORD).all()
            if header is None and is_named and self.values[rows].any(axis=0).sum() < 2:
                carried = [*block.captions, *rows][-20:]  # Results or settings, as in 'R0, 1.1'.
                continue
            carried, table = [], self.table(block, header)
            if header is not None:
                above = header, top
            elif above and self._is_alike(top, above[1]) and self.end[top] <= self.end[above[0]]:
                inherited = self.table(block, above[0])
                if inherited.extent[2] == table.extent[2]:
                    table = replace(table, headings=inherited.headings)
            yield self.area[min([*block.captions, top]) : rows[-1] + 1], table

    def _is_alike(self, i: int, other: int) -> bool:
        """Whether two rows start in the same column, and with the same sort of thing."""
        column = self.first[i]
        return bool(
            column == self.first[other] and self.words[i, column] == self.words[other, column]
        )

    def _blocks(self) -> list[_Block]:
        # Only a few rows can be anything but one more record like the last.
        is_odd = self.is_apart | self.is_total | self.is_result | (self.filled == 1)
        is_odd |= (self.count <= 1) & ((self.over > 0) | np.roll(~self.words.any(axis=1), 1))
        is_odd &= self.is_apart | (self.count < self.filled) | (self.filled == 1)
        is_odd &= ~(self.is_one_column & (self.count > 0))
        is_odd[:20] = is_odd[-5:] = True
        stops, blocks, i = np.append(np.flatnonzero(is_odd), len(is_odd)), [_Block()], 0
        while i < len(is_odd):
            block, end = blocks[-1], i + 1
            is_record = self.is_record(i, block)
            if block.runs and self._is_aside(i, block):
                i += 1
                continue
            if block.runs and (not is_record or self._starts_anew(i, block)):
                is_heading = not is_record and (self.over[i] or self.filled[i] > 1)
                if is_heading and self._may_be_prose(block):
                    blocks[-1] = _Block([*block.captions, *np.concatenate(block.runs)])
                else:
                    blocks.append(_Block())
                    check_limits(tables=len(blocks) - 1)
            if is_record:
                end = stops[stops.searchsorted(i, "right")]
                blocks[-1].runs.append(np.arange(i, end))
                blocks[-1].size += end - i
            else:
                blocks[-1].captions.append(i)
            i = end
        return [block for block in blocks if block.runs]

    def _is_aside(self, i: int, block: _Block) -> bool:
        """Whether the row is a total, a result or a comment, which does not end its table."""
        is_stage = len(self.lead.texts[i]) == 1 and self._is_alike(i, block.runs[-1][-1])
        is_aside = self.is_total[i] or (self.is_result[i] and (self.is_apart[i] or not is_stage))
        is_title = self.filled[i] == 1 and self._is_square(block)
        return bool(is_aside and not is_title and not self._is_named(i, block))

    def _may_be_prose(self, block: _Block) -> bool:
        """Whether the block's records are only a few lines of words."""
        return block.size < 20 and not self.count[np.concatenate(block.runs)].any()

    def _is_named(self, i: int, block: _Block) -> bool:
        """Whether the row is named like one of the columns, as in a matrix."""
        if block.size > 600 or TOTAL.fullmatch(self.lead.texts[i]):
            return False
        words, names = self.area[i, self.words[i]].texts, self.names(block)
        if self.count[i]:
            return any(stage_key(word) in names or UNNAMED.fullmatch(word) for word in words)
        if len(names) < 2 or self.first[i] > self.first[block.captions[-1]]:
            return False
        is_new = words[0] not in self.area[block.captions[-1] : i, self.first[i]].texts
        is_only = [word for word in words if stage_key(word) in names] == [words[0]]
        return is_new and is_only and not (self.is_spaced or self.is_apart[i])

    def _is_square(self, block: _Block) -> bool:
        """Whether the block has at least as many rows as columns of numbers."""
        rows = np.concatenate(block.runs[:20])[:20]
        return bool(block.size >= self.values[rows].any(axis=0).sum() > 0)

    def is_record(self, i: int, block: _Block) -> bool:
        """Whether a row is a record, and not a title or a row of headings or of units."""
        last = block.runs[-1][-1] if block.runs else None
        count, filled, lead = self.count[i], self.filled[i], self.lead.texts[i]
        if last is None or self.is_apart[i] or self._is_square(block):
            if count and self._is_numbered_header(i, block):
                return False
            if last is None and block.captions and self._is_units(i):
                is_rates = set(self.cells(i)) <= DASHES and self._known(block.captions[-1]) < 2
                return is_rates or self._is_named(i, block)
        if count == 1 and filled > 2 and YEAR.fullmatch(lead) and self.over[i] > 1:
            return False  # Headings, with their year in the corner.
        if self._is_named(i, block) and (count or self.over[i] < 2 or last is None):
            return True
        if filled == 1 and count:
            if last is not None and YEAR.fullmatch(self.area[last, self.first[i]].texts):
                return True
            is_alone = self.area.sheet.lengths[self.lead.places[i] // self.area.sheet.width] == 1
            is_unfinished = last is not None and not self._is_square(block)
            return not YEAR.fullmatch(lead) and (
                not is_alone or is_unfinished or self.is_one_column
            )
        if count:  # A title with a number in it starts with a word where the records have none.
            beside = min(i + 1, len(self.area) - 1) if last is None else last
            is_title = self.lead.types[i] == WORD and count <= filled - count
            return not is_title or self.words[beside].any() or self.first[i] < self.first[beside]
        if last is None:
            if filled < 2 or self.over[i] or not block.captions or self._known(i) > 1:
                return False
            return bool(
                self.end[i] <= self.end[block.captions[-1]] + 1
                and self.filled[block.captions[-1]] > 1
            )
        clashes = (self.words[i] & (self.area.types[last] == NUMBER)).sum()
        if self._may_be_prose(block):
            clashes += 2 * self.over[i] + 2 * (self._known(i) > 1)
        if filled == 1:  # A record with only its name, unless it is a title or a remark.
            is_prose = ":" in lead or lead.count(" ") > 1 or self.over[i : i + 2].max() > 0
            is_inside = self._is_alike(i, last) and not (self.is_apart[i] or is_prose)
            return is_inside and (not self._is_square(block) or not self.count[last])
        is_mistyped = (
            self._is_alike(i, last) and not self.is_apart[i] and self.end[i] >= self.end[last]
        )
        return bool(max(clashes, self.over[i]) <= is_mistyped)

    def _starts_anew(self, i: int, block: _Block) -> bool:
        """Whether a record after an empty row belongs to another table."""
        last = block.runs[-1][-1]
        if not self.is_apart[i] or self._is_named(i, block):
            return False
        if self.count[last] and self._is_named(last, block) and self.lead.types[i] == WORD:
            return True
        if not self.names(block):
            return self._is_square(block) and (
                self.end[i] != self.end[last] or not self._is_alike(i, last)
            )
        is_short = 2 * self.filled[i] <= self.filled[last] + 1 and self.lead.types[i] == WORD
        is_unlike = not self._is_alike(i, last) and not self._is_alike(i, block.runs[0][0])
        return bool(
            (is_short and self.count[i] == 1) or (is_unlike and self.filled[i] < self.filled[last])
        )

    def _known(self, i: int) -> int:
        return len({bare(text) for text in self.cells(i)[:200]} & KNOWN)

    def _is_units(self, i: int) -> bool:
        """Whether the row could be what stands under the headings, as in `-,(years),%`."""
        return all(text in DASHES or UNITS.fullmatch(text) for text in self.cells(i) if text)

    def _is_numbered_header(self, i: int, block: _Block) -> bool:
        """Whether the row's numbers are headings: years, or stages that also name the rows."""
        cells = self.cells(i)
        years = [int(year[1]) for year in map(HEADED_YEAR.fullmatch, cells) if year]
        is_headed = any(
            self.over[c] > 1 or self.filled[c] >= len(cells) for c in block.captions[-1:]
        )
        is_top = (self.is_apart[i] and len(years) > 2) if block.runs else not is_headed
        if is_top and len(years) >= max(self.count[i], 2 + is_value(cells[0])):
            return all(0 < abs(b - a) <= 10 for a, b in pairwise(years))
        for column in range(min(6, len(cells) - 2)):
            if is_value(cells[column]):
                break
            names = [
                stage_key(text)
                for text in cells[column + 1 :]
                if text[:1].isdigit() or text[:1] in "<>"
            ]
            below = self.area[i + 1 : i + 1 + len(names), column].texts
            is_rate = any(re.fullmatch(r"0?[ ,]\d+", name) for name in names)
            named = [name for name in map(stage_key, below) if name in names]
            if len(set(names)) == len(names) > 1 and named == names and not is_rate:
                return True
        return False

    def header(self, block: _Block) -> int | None:
        """The caption that best fits the columns: by their rows' names, or as known headings."""
        rows = np.concatenate(block.runs)[:500]
        left = self.area[rows, :12]
        may_name = ~(left.values % 1 > 0) | (np.arange(left.values.shape[1]) == 0)
        labels = set(map(stage_key, set(left[may_name].texts))) - {""}
        width, numeric = self.end[rows].max(), self.values[rows].any(axis=0).sum()
        scores: dict[int, tuple[int, ...]] = {}
        for i in block.captions[-6:]:
            cells = [text for text in self.cells(i) if text]
            matches, known = len(set(map(stage_key, cells)) & labels), self._known(i)
            is_numbered = self.count[i] and self._is_numbered_header(i, _Block())
            has_numbers = (self.area.types[i, self.first[i] + 1 :] == NUMBER).any()
            if (has_numbers and not is_numbered) or (self._is_units(i) and scores):
                continue
            is_wide = len(cells) >= max(numeric - 1, 2) or known > 1
            if self.is_spaced:
                is_near = known > 1 or not self.is_apart[i + 1 : rows[0] + 1].any() or not numeric
                is_wide = is_near and max(
                    min(numeric, len(rows)) - (known > 1), width - 1, 2
                ) <= len(cells) <= width + (known > 1)
            is_over_one = (self.first[i] and (matches or known) and numeric <= 2) or width == 1
            if is_wide or is_over_one or matches > 1 or all(map(UNNAMED.fullmatch, cells)):
                scores[i] = (matches * (matches > 1), known if known > 1 else 0, len(cells), i)
        return max(scores, key=scores.__getitem__, default=None)

    def table(self, block: _Block, header: int | None) -> Table:
        rows, sheet = np.concatenate(block.runs), self.area.sheet
        head = under = np.full(self.area.places.shape[1], -1)
        if header is not None:
            head = self.area.places[header]
            under = self.area.places[header + 1] if header + 1 in block.captions else under
            if not (
                is_other := (self.area.codes[rows] != self.area.codes[header]).any(axis=1)
            ).all():
                rows = rows[is_other] if is_other.any() else rows
            if self._lacks_corner(header, rows):
                head, under = (np.append(-1, places[:-1]) for places in (head, under))
        used = self.area.types[rows].any(axis=0) | (Cells(sheet, head).types > 0)
        if header is None:  # In a bare matrix, an empty column may be one of zeros.
            used[used.argmax() : self.end[rows].max()] |= (
                used.sum() < len(rows) <= self.end[rows].max()
            )
        headings, units = (Cells(sheet, places[used]) for places in (head, under))
        above = [i for i in block.captions if header not in block.captions or i < header]
        titles = [" ".join(filter(None, self.cells(i))) for i in above[-20:]]
        body = self.area[rows][:, used]
        return Table(body, headings, list(headings.texts), list(units.texts), titles)

    def _lacks_corner(self, header: int, rows: Array) -> bool:
        """Whether the rows have names with no heading over them, as R writes them."""
        if self.first[header] or self.end[rows].max() != self.end[header] + 1:
            return False
        first, is_full = self.area[rows[:500], 0], (self.end[rows] > self.end[header]).all()
        has_names = (first.types[0] == WORD or self.is_spaced) and not YEAR.fullmatch(
            first.texts[0]
        )
        if has_names and len(set(first.texts)) == self.end[header]:
            return bool(self.count[rows].any())
        is_numbered = first.texts[0] == "1" or (
            self.is_spaced and not YEAR.fullmatch(first.texts[0])
        )
        return bool(is_full and is_numbered)
