"""Splitting text into rows of cells at tabs, semicolons, bars, commas or spaces."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from ....compute import ModelError
from ..limits import MAX_ROWS, check_limits
from ..options import ReadOptions
from . import console_output
from .cells import TERMINAL_CODES, as_numbers, is_value
from .sheet import Sheet

SEPARATORS = "\t;|,"  # Those that are least often part of a cell come first.
RULES = re.compile(r"\s*+(```.*|~~~.*|(?=.*(---|===|___))[-=_:|+ ]*+)")  # As in Markdown.
END = "\0"


def split(text: str, options: ReadOptions) -> Sheet:
    text = TERMINAL_CODES.sub("", text).replace("\0", "").lstrip("\ufeff")
    for line_end in ("\r\r\n", "\r\n", "\r", "\u2028"):
        text = text.replace(line_end, "\n")
    lines = text.split("\n")
    if len(lines) > MAX_ROWS:
        check_limits(rows=sum(1 for line in lines if line.strip(" " + SEPARATORS)))
    if any(rule in text for rule in ("```", "~~~", "---", "===", "___")):
        lines = ["" if RULES.fullmatch(line) else line for line in lines]
    if declared := re.fullmatch(r'"?sep=([^\w"])"?\W*', lines[0], re.IGNORECASE):
        separator, lines = declared[1], lines[1:]  # A spreadsheet does not show this line.
    elif rows := console_output.bracketed_rows(lines):
        return Sheet(rows, options, " ")
    else:
        separator = " " if console_output.is_r_or_matlab(text[:100_000]) else _separator(lines)
    if separator == " ":
        return Sheet(console_output.aligned_rows(lines), options, " ")
    return Sheet(_delimited(lines, separator), options, separator)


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
        (line + "\n" for line in [*lines, END]), delimiter=separator, skipinitialspace=True
    )
    number = 0
    try:
        for number, record in enumerate(records, start=1):
            if record == [END]:
                return
            yield number, record
    except csv.Error:
        raise ModelError(
            f'Row {number + 1} has a cell that is far too long, or a quotation mark (") that is '
            "never closed."
        ) from None
    raise ModelError(f'Row {number} has a quotation mark (") that is never closed.')
