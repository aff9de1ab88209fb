"""Recognising matrices."""

import math
from collections.abc import Iterator

import numpy as np

from ....compute.checks import MAX_STAGES
from ..headings import ENTRY, HINTED, UNNAMED, bare, evidence
from ..sheets.cells import stage_key
from ..table import Mapping
from .clues import Clues, rises

DETAILS = ("patch", "part", "probability", "frequency", "capacity", "start", "member", "unused")


def propose(clues: Clues) -> Iterator[Mapping]:
    """A matrix that shows itself: by its rows' names, as a list of rates, or all in one row."""
    table, names = clues.table, list(map(bare, clues.table.headings))
    groups = {way.place: "group" for way in clues.named("member", HINTED + 1)}
    ends, given = clues.outright("from", "to"), set(clues.given.values())
    rates = clues.outright("entry") or dict.fromkeys(table.years, "entry")
    entries = [c for c, role in clues.given.items() if role == "entry"]
    entries = entries or [c for c in clues.free if ENTRY.fullmatch(table.headings[c])]
    exported = [c for c, name in enumerate(names) if name in ("mata", "matu", "matf", "matc")]
    if exported and "[" in "".join(table.body[:3, exported].texts.flat):
        yield clues.mapping("matrix", dict.fromkeys(exported, "entry"))
    elif len(ends) == 2 and rates and not {"id", "plant"} & set(names):
        yield clues.mapping("matrix", groups, ends, rates, clues.outright("sd", "patch", "part"))
    elif table.is_turned and not entries and not clues.options.headings:
        return
    elif (label := _column_of_names(clues)) is not None or "rates" in given:
        if (mapping := _grid(clues, label)).places("rates"):
            yield mapping
    elif len(entries) > 3 and math.isqrt(len(entries)) ** 2 == len(entries):
        words = {c: "group" for c, column in clues.free.items() if column.is_text or not c}
        details = clues.outright("probability")
        yield clues.mapping("matrix", groups or words, details, dict.fromkeys(entries, "entry"))


def propose_by_shape(clues: Clues) -> Iterator[Mapping]:
    """A matrix that has only its shape to show for it, or several, one under another."""
    mapping, height = _grid(clues, None), len(clues.table)
    rates = [clues.columns[c] for c in mapping.places("rates")]
    size, is_asked = len(rates), bool(clues.options.kind)
    is_bare = all(not column.heading or UNNAMED.fullmatch(column.heading) for column in rates)
    if size and (
        is_asked or size > MAX_STAGES or (is_stack(mapping) and (size > 1 or height == 1))
    ):
        is_odd = size > 2 + is_bare and rises(rates[0])
        is_odd |= any(len(c.heading) > 3 and evidence(c.heading, "fertility") for c in rates)
        yield mapping._replace(is_recognised=is_asked or not is_odd, is_guess=is_odd)
    elif is_bare and size > 1:  # For want of any guess, the matrix reader says what is wrong.
        yield mapping._replace(is_recognised=False)


def is_stack(mapping: Mapping) -> bool:
    """Whether the rates make squares, which names or empty rows tell apart."""
    size = len(mapping.places("rates"))
    if group := mapping.get("group"):
        return set(np.bincount(group.cells.filled_down().grouped()[0])) == {size}
    return mapping.table.is_parted_every(size)


def _column_of_names(clues: Clues) -> int | None:
    """The column in which most rows are named like other columns."""
    tops, matches = list(map(stage_key, clues.table.headings)), {}
    for c in sorted({*range(min(8, len(tops))), len(tops) - 1}):
        names = set(map(stage_key, clues.columns[c].sample[: 2 * MAX_STAGES].texts))
        shared = len(names & set(tops[:c] + tops[c + 1 :]))
        is_rates = clues.columns[c].is_numeric and tops[c][:1].isdigit()  # Alike by chance.
        if shared and 2 * shared >= len(names) and not is_rates:
            matches[c] = shared
    return max(matches, key=matches.__getitem__, default=None)


def _grid(clues: Clues, label: int | None) -> Mapping:
    table, tops = clues.table, list(map(stage_key, clues.table.headings))
    given = {role: c for c, role in clues.given.items()}
    if label is None:
        is_first = clues.columns[0].is_text or (
            any(tops) and not tops[0] and len(tops) > len(table)
        )
        label = next(
            iter(clues.outright("stage") or clues.outright("age")), 0 if is_first else None
        )
    label = given.get("stage", label)
    stages = set() if label is None else set(map(stage_key, clues.columns[label].sample.texts))
    roles = {}
    for c, column in clues.free.items():
        named = next((role for role in DETAILS if evidence(column.heading, role) > HINTED), None)
        is_apart = stages and stages <= set(tops) and not table.is_turned and table.follows_gap(c)
        if c == label:
            roles[c] = "stage"
        elif tops[c] and tops[c] in stages:
            roles[c] = "rates"
        elif named and len(column.sample):
            roles[c] = "group" if named == "member" else named
        elif c < (label or 0) and len(table) > max(len(stages), len(column.words)):
            roles[c] = "group"
        elif not (named or column.is_text or is_apart or (any(tops) and not tops[c])):
            roles[c] = "rates"
    if not any(clues.columns[c].is_numeric for c, role in roles.items() if role == "rates"):
        roles = {c: role for c, role in roles.items() if role != "rates"}
    return clues.mapping("matrix", roles)
