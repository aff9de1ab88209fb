"""Tables as R, MATLAB and NumPy print them: columns lined up with spaces, or rows in brackets."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from ....compute import ModelError
from ..limits import MAX_COLUMNS, check_limits
from .cells import as_numbers, cell, is_value

R_MARKDOWN_PREFIX = re.compile(r"^(##|#>) ?")  # What R Markdown puts before output.
WRAPPED = re.compile(r"Columns? (\d+)( (through|and) \d+)?:?")
FACTOR = re.compile(r"(1\.0+e[+-]\d+) \*")
TITLE = re.compile(rf"[$>#%]|\[\[\d+\]\]|, , |({WRAPPED.pattern}|{FACTOR.pattern})$")
WORDS = re.compile(r'"([^"]*)"|([^ \t]+)')
BRACKETS = re.compile(r"(?:([\w.]+) *= *)?(?:[\w.]+\()?(\[[^=\"]*?\])\)?(')?;?\s*+(?=\Z|[\w.]+ *=)")
MOST_PRINTED = 50_000  # No console prints a matrix on more lines than this.


class Row(NamedTuple):
    number: int
    cells: list[Any]


def is_r_or_matlab(text: str) -> bool:
    """Whether the text has the marks of R or MATLAB, whose commas separate nothing."""
    return bool(re.search(r"\[,1\] |\[1,\] |^(## |#> )?, , \w|\(:,:,1\) =", text, re.MULTILINE))


def bracketed_rows(lines: list[str]) -> list[Row]:
    """The rows of `A = [0 2; 0.1 0.8]` or `[[0, 2], [0.1, 0.8]]`, or none if it is not that."""
    if len(lines) > MOST_PRINTED or not any("[" in line or "(" in line for line in lines[:200]):
        return []
    text = "\n".join(re.sub(r"(^|\s)[%#].*", "", line) for line in lines).strip()
    if re.match(r"([\w.]+ *(<-|=) *)?(matrix|rbind|cbind)\(", text):
        raise ModelError("This is R code, which is never run. Print the matrix, and paste that.")
    rows: list[Row] = []
    start = 0
    while start < len(text):
        if not (found := BRACKETS.match(text, start)) or re.match(r"\[,1\]|\[\[1\]\]\s", found[2]):
            return []
        name, body, turned = found.groups()
        if turned:
            raise ModelError("The ' after the matrix swaps its rows and columns. Write it without.")
        first = len(rows) + 1
        if name:
            rows.append(Row(first - 1, [name]))
        ends = r"\]" if body.count("[") > 1 else r"[;\n]"
        for part in re.split(ends, re.sub(r"\.\.\. *\n", " ", body), maxsplit=2**20):
            words = islice(re.finditer(r"[^\s,;\[\]]+", part), MAX_COLUMNS + 1)
            if cells := [_exact(cell(word[0])) for word in words]:
                check_limits(first, len(cells))
                rows.append(Row(first, cells))
                first += 1
        start = found.end()
    return rows


def _exact(text: str, factor: float = 1) -> str | float:
    """The number that a program wrote, whose decimal mark is a point, scaled by `factor`."""
    value = as_numbers(text).get(".")
    if value is None:
        return text
    return value if factor == 1 else float(f"{value * factor:.15g}")


def aligned_rows(lines: list[str]) -> Iterable[tuple[int, list[Any]]]:
    """Split lines at spaces, and rejoin a matrix that was too wide for the screen."""
    if len(lines) > MOST_PRINTED:
        return _words(lines)
    rows = _unwrap_r(_unwrap_matlab([Row(*row) for row in _words(lines)]))
    for place in range(len(rows) - 1):
        _join_names(rows, place)
    if any(row.cells[0] == "[,1]" for row in rows):
        return [(n, [_exact(t) if "." in str(t) else t for t in map(str, row)]) for n, row in rows]
    return rows


def _words(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, start=1):
        if line.startswith("#"):
            line = R_MARKDOWN_PREFIX.sub("", line)
        if TITLE.match(line := line.strip()) or line.endswith("="):
            yield number, [line]
        elif '"' in line:
            yield number, [bare or quoted for quoted, bare in WORDS.findall(line)]
        elif line:  # Thin spaces mark thousands, and so stay within their numbers.
            yield number, line.split() if line.isascii() else re.split("[ \t\xa0]+", line)


def _unwrap_matlab(rows: list[Row]) -> list[Row]:
    """Apply a common factor such as `1.0e+03 *`, and join `Columns 8 through 9` to the rest."""
    joined: list[Row] = []
    factor, top, place = 1.0, 0, None
    for row in rows:
        if scale := FACTOR.fullmatch(row.cells[0]):
            factor = float(scale[1])
        elif columns := WRAPPED.fullmatch(row.cells[0]):
            top, place = (len(joined), None) if columns[1] == "1" else (top, top)
        elif not is_value(row.cells[0]):
            factor, place = 1.0, None
            joined.append(row)
        else:
            cells = row.cells if factor == 1 else [_exact(text, factor) for text in row.cells]
            if place is None or place >= len(joined):
                joined.append(Row(row.number, cells))
            else:
                joined[place].cells.extend(cells)
                place += 1
    return joined


def _unwrap_r(rows: list[Row]) -> list[Row]:
    """Rejoin a matrix that R wrapped, with more headings and the same row names below it."""
    joined: list[Row] = []
    top = place = 0  # Where the latest headings are in `joined`, and the next row in `rows`.
    while place < len(rows):
        row = rows[place]
        place += 1
        if not any(is_value(str(text)) for text in row.cells):
            above, size = joined[top + 1 :], len(joined) - top - 1
            below = rows[place : place + size]
            if (
                size > 1
                and len(joined[top].cells) < size
                and [r.cells[0] for r in above] == [r.cells[0] for r in below]
                and all(len(r.cells) == len(row.cells) + 1 for r in below)
            ):
                joined[top].cells.extend(row.cells)
                for first, rest in zip(above, below, strict=True):
                    first.cells.extend(rest.cells[1:])
                place += size
                continue
            top = len(joined)
        joined.append(row)
    return joined


def _join_names(rows: list[Row], place: int) -> None:
    """Where the row names below spell out these headings, make each name one cell."""
    headings, first = rows[place].cells, rows[place + 1].cells
    if headings[0] != first[0] or not all(isinstance(text, str) for text in headings):
        return
    for words in range(1, min(len(first), 8)):
        size = len(first) - words
        below = rows[place + 1 : place + 1 + size]
        names = [" ".join(map(str, row.cells[:-size])) for row in below]
        if (
            len(set(names)) == size
            and " ".join(names) == " ".join(headings)
            and (words == 1 or not all(map(is_value, headings)))
        ):
            headings[:] = ["", *names]
            for row, name in zip(below, names, strict=True):
                row.cells[:-size] = [name]
            return
