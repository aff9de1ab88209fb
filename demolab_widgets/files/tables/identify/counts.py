"""Recognising series of counts."""

import re
from collections.abc import Iterator
from itertools import islice

from ..headings import BY_VALUES, GIVEN, HINTED, evidence
from ..sheets.cells import key
from ..table import Mapping
from .clues import Clues, Way, holds_years, rises
from .matrix import propose_by_shape

RATE = re.compile(r"lambda|λ|\brate\b|surviv|fecund|fertil|^(log|ln)\b")


def propose(clues: Clues) -> Iterator[Mapping]:
    table, options = clues.table, clues.options
    if table.years and max(clues.given, default=0) <= table.years[-1]:
        names = dict.fromkeys(range(table.years[0]), "group")
        yield clues.mapping("counts", names, dict.fromkeys(table.years, "count"))
        return
    times, counts = clues.times(), clues.named("count", GIVEN)
    if options.column is not None and not counts:
        wanted = key(options.column.strip())
        counts = [Way(GIVEN, {c: "count"}) for c in clues.free if key(clues.free[c].name) == wanted]
        if not counts and times and not table.is_turned:
            counts = [Way(GIVEN, {table.find(wanted): "count"})]
    is_recognised = bool(times) and bool(counts or not clues.outright("age"))
    months = clues.outright("month") if times and holds_years(clues.columns[times[0].place]) else {}
    if not times:
        is_pair = options.kind and len(clues.columns) == 2 and clues.columns[0].is_numeric
        rising = [c for c in islice(clues.free, 3) if rises(clues.free[c]) or (is_pair and not c)]
        times = [Way(BY_VALUES, {c: "year"}) for c in rising[:1]]
    if not times and (counts or options.kind or len(clues.columns) < 3):
        times = [Way(BY_VALUES, {})]  # The rows may simply follow one another.
    if not times:
        return
    numeric = {
        c: column
        for c, column in clues.free.items()
        if c not in months | times[0].roles and column.is_numeric
        if options.kind or not RATE.search(key(column.heading))
    }
    measured = {  # Not an ID, a row's number or another time.
        c: column
        for c, column in numeric.items()
        if column.heading and not evidence(column.heading, "individual")
        if evidence(column.heading, "year") <= HINTED
    }
    named = [c for c, column in measured.items() if evidence(column.heading, "count")]
    varying = [c for c, column in measured.items() if len(column.words) > 1]
    has_fractions = any((column.values % 1).any() for column in numeric.values())
    may_be_rates = has_fractions and not (named or counts or options.kind)
    if may_be_rates and any(m.is_recognised and m.places("group") for m in propose_by_shape(clues)):
        return  # There is a matrix for each year.
    counts = counts or [Way(HINTED, {c: "count"}) for c in named or varying or measured or numeric]
    if is_recognised or len(table) > 2 or options.kind:
        yield from clues.mappings("counts", [times, counts], months, is_recognised)
