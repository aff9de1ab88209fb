"""Splitting text into rows of cells at tabs, semicolons, bars, commas or spaces."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, repeat, zip_longest

import numpy as np
import pandas as pd

from ....compute import ModelError
from ..limits import MAX_CELLS, MAX_ROWS, check_limits
from ..options import ReadOptions
from . import console_output
from .cells import TERMINAL_CODES, as_numbers, is_value
from .sheet import Sheet, Split

SEPARATORS = "\t;|,"  # Those that are least often part of a cell come first.
RULES = re.compile(r"\s*+(```.*|~~~.*|(?=.*(---|===|___))[-=_:|+ ]*+)")  # As in Markdown.
END = "\0"
LARGE = 10**6  # Text with more characters than this is split by pandas, if it can be.


def split(text: str, options: ReadOptions) -> Sheet:
    text = TERMINAL_CODES.sub("", text).replace("\0", "").lstrip("\ufeff")
    for line_end in ("\r\r\n", "\r\n", "\r", "\u2028"):
        text = text.replace(line_end, "\n")
    lines = text.split("\n")
    if len(lines) > MAX_ROWS:
        check_limits(rows=sum(1 for line in lines if line.strip(" " + SEPARATORS)))
    if any(rule in text[:LARGE] for rule in ("```", "~~~", "---", "===", "___")):
        lines = ["" if RULES.fullmatch(line) else line for line in lines]
    if declared := re.fullmatch(r'"?sep=([^\w"])"?\W*', lines[0], re.IGNORECASE):
        separator, lines = declared[1], lines[1:]  # A spreadsheet does not show this line.
    elif rows := console_output.bracketed_rows(lines):
        return Sheet(Split.of(rows), options, " ")
    else:
        separator = " " if console_output.is_r_or_matlab(text[:100_000]) else _separator(lines)
    if len(text) > LARGE and (found := _split_by_pandas(lines, separator)):
        return Sheet(found, options, separator)
    records = (
        console_output.aligned_rows(lines) if separator == " " else _delimited(lines, separator)
    )
    return Sheet(Split.of(records), options, separator)


def _split_by_pandas(lines: list[str], separator: str) -> Split | None:
    """Split a table with a record on each line, and none much wider than the first ones."""
    top = [line.split(separator.strip() or None) for line in lines[: 200 + len(lines) // 50]]
    width = max(map(len, top))
    if width * len(lines) > 2 * MAX_CELLS or (
        separator == " " and len(lines) <= console_output.MOST_PRINTED
    ):
        return None
    # Categories are quickest, unless nearly every cell is different.
    is_varied = [len(set(cells)) > 0.8 * len(top) for cells in zip_longest(*top)]
    text = io.BytesIO("\n".join([*lines, "0"]).encode(errors="replace"))
    try:
        frame = pd.read_csv(
            text,
            sep=separator.replace(" ", r"\s+"),
            names=range(width),
            dtype={c: "object" if is_varied[c] else "category" for c in range(width)},
            low_memory=False,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )[:-1]
    except ValueError:
        return None
    if len(frame) != len(lines):
        return None
    columns = [pd.factorize(frame[c]) for c in frame]
    texts = [np.array([""], object), *(np.asarray(names, object) for _, names in columns)]
    codes, distinct = pd.factorize(np.concatenate(texts))
    parts = np.split(codes, np.cumsum(list(map(len, texts))))[1:-1]
    cells = np.array([part[own] for part, (own, _) in zip(parts, columns, strict=True)]).T
    if separator == " ":
        lengths = np.count_nonzero(cells, axis=1)
    else:
        lengths = np.minimum(np.fromiter(map(str.count, lines, repeat(separator)), int) + 1, width)
    return Split(
        cells[np.arange(width) < lengths[:, None]], distinct, np.arange(1, len(lines) + 1), lengths
    )


def _separator(lines: list[str]) -> str:
    """Guess the separator: the one that most lines have, outside quotes and numbers."""
    counts = dict.fromkeys(SEPARATORS, 0)
    spaced = tight = 0
    for line in islice(filter(str.strip, lines), 200):
        line = re.sub(r'"[^"]*"', "x", line[:5000])
        words = line.split()
        found = {mark for mark in SEPARATORS if mark in line}
        tight += bool(re.search(r"[^\d\s],\S|,[^\d\s]", line))
        is_spaced = len(words) > 1 and is_value(words[-1]) and found <= {","} and not tight
        if is_spaced and all(as_numbers(word) for word in words if "," in word):
            spaced += 1
            continue
        for mark in found:
            counts[mark] += 1
    most = max(counts.values())
    if not most or spaced > most:
        return " "
    return next(mark for mark, count in counts.items() if count > 0.6 * most)


def _delimited(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    records = csv.reader(
        io.StringIO("\n".join([*lines, END])), delimiter=separator, skipinitialspace=True
    )
    number = 0
    try:
        for number, record in enumerate(records, start=1):
            yield number, record
    except csv.Error:
        raise ModelError(
            f'Row {number + 1} has a cell that is far too long, or a quotation mark (") that is '
            "never closed."
        ) from None
    if record != [END]:
        raise ModelError(f'Row {number} has a quotation mark (") that is never closed.')
