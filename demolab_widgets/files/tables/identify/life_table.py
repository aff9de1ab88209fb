"""Recognising life tables. Where a heading and its values disagree, the values decide."""

import re
from collections.abc import Iterator

import numpy as np

from ..headings import BY_VALUES, GIVEN, HINTED, NAMED, SURVIVAL, bare, denominator, evidence
from ..sheets.cells import key
from ..table import SAMPLE, Column, Mapping, only_falls
from .clues import Clues, Way, holds_years, rises, strongest

DERIVED = re.compile(r"[lte]x|.*[lmb]x.*[lmb]x.*|.*(sd|se)")  # Headings such as ex and lxmx.


def propose(clues: Clues) -> Iterator[Mapping]:
    ages = [way for way in clues.named("age") if clues.columns[way.place].is_numeric]
    labels, first = clues.outright("stage", "age") or strongest(ages).roles, clues.columns[0]
    is_labelled = bool(labels)
    if not labels and not clues.given and any(map(holds_years, clues.columns[:3])):
        return  # Its rows are years.
    if (
        not labels
        and 0 in clues.free
        and len(first.sample)
        and not evidence(first.heading, "fertility")
    ):
        if (rises(first) and first.values[0] <= 5) or re.match(r"\d+ ?[-–]", first.sample.texts[0]):
            labels = {0: "age"}
        elif first.is_text:
            labels = {0: "stage"}
    more = (
        labels | strongest(clues.named("duration")).roles | clues.outright("maturation", "growth")
    )
    # Of several populations, the first shows what the columns hold. They may take turns by age.
    keys = clues.columns[next(iter(labels), 0)].cells[:SAMPLE].codes
    again = (
        np.append(np.flatnonzero(keys[1:] == keys[0]) + 1, len(keys))[0] if labels else len(keys)
    )
    rows = slice(again) if again > 1 else slice(0, SAMPLE, int(np.argmax(keys != keys[0])) or 1)
    sampled = clues.table.rows(rows).columns
    columns = {c: sampled[c] for c in list(clues.free)[:60] if c not in more}
    sources = [way for role in SURVIVAL for way in clues.named(role, GIVEN)]
    sources = sources or [way for c in columns for way in _as_survival(c, columns)]
    births = clues.named("fertility", GIVEN) or [
        way for c in columns for way in _as_fertility(c, columns, may_guess=not clues.given)
    ]
    has_births, best = strongest(births).strength > BY_VALUES, strongest(sources)
    if clues.options.kind == "survivorship" or not has_births:
        births = [*(births if clues.options.kind != "survivorship" else []), Way(0, {})]
    is_recognised = (
        best.strength == GIVEN or (best.strength > BY_VALUES) + has_births + is_labelled > 1
    )
    taken = best.roles | strongest(births).roles
    is_one_letter = best.strength == HINTED and len(columns[best.place].heading) == 1
    if is_one_letter and any(way.place not in taken for way in sources):
        sources = [Way(BY_VALUES, way.roles) for way in sources]  # Another column may be survival.
    if is_recognised or (len(clues.table) > 2 and (labels or any(clues.table.headings))):
        yield from clues.mappings("life_table", [sources, births], more, is_recognised)


def _as_fertility(c: int, columns: dict[int, Column], *, may_guess: bool) -> list[Way]:
    column = columns[c]
    strength, starts_at_0 = evidence(column.heading, "fertility"), not column.cells.values[0] > 0
    if _is_death_rate(column, columns):
        return []
    if strength > HINTED or (strength and column.is_numeric):
        return [
            Way(strength if starts_at_0 or len(column.heading) > 1 else BY_VALUES, {c: "fertility"})
        ]
    is_other = DERIVED.fullmatch(bare(column.heading)) or any(
        evidence(column.heading, role) for role in SURVIVAL
    )
    return (
        [Way(BY_VALUES, {c: "fertility"})]
        if may_guess and starts_at_0 and column.values.any() and not is_other
        else []
    )


def _as_survival(c: int, columns: dict[int, Column]) -> list[Way]:
    column, heading = columns[c], columns[c].heading
    values = column.values / denominator(column.caption)
    is_falling, is_share = only_falls(values), len(values) > 0 and bool(values.max() <= 1)
    role = max(SURVIVAL, key=lambda role: evidence(heading, role))
    strength = evidence(heading, role)
    is_annual = re.search("annual|yearly", key(heading))
    is_uneven = is_share and values[0] < 1 and not is_falling and "survivorship" in bare(heading)
    if _is_death_rate(column, columns):
        role, strength = "death_rate", NAMED
    elif strength <= HINTED and not column.is_numeric:
        return []
    elif role == "survivorship" and is_share and (is_annual or is_uneven):
        role = "survival"
    elif (
        role == "survivorship" and not is_falling and (strength == HINTED or bare(heading) == "ax")
    ):
        strength = 0
    elif role == "survival" and is_falling:
        others = [other.values for other in columns.values() if other is not column]
        is_alike = any(
            len(n) == len(values) > 2 and np.allclose(values, n / n[0], atol=0.006) for n in others
        )
        if values[0] > 2 or is_alike:
            role, strength = "survivorship", min(strength, NAMED - 10)
    if not strength or (strength == HINTED and role == "deaths"):
        roles = [role] if strength else ["survivorship"] if is_falling else []
        roles += ["survival", "mortality"] if is_share and 0 < values[0] < 1 else []
        return [Way(BY_VALUES, {c: role}) for role in roles]
    if strength > HINTED:  # Prefer a complete column, and survival to what must be turned into it.
        is_complete = len(values) == len(column.cells) and (
            is_share or role not in ("survival", "mortality")
        )
        is_time_lived = bool(re.search(r"\bn?L[(_]?x", heading))  # Lx is lx for want of another.
        strength -= 15 * SURVIVAL.index(role) + 70 * (not is_complete) + 50 * is_time_lived
    return [Way(strength, {c: role})]


def _is_death_rate(column: Column, columns: dict[int, Column]) -> bool:
    """Whether an mx is the death rate: by agreeing with its table's qx, px or lx, or if alone."""
    if bare(column.heading) != "mx":
        return False
    rate = column.cells.values[:-1]
    for other in columns.values():
        values = other.cells.values / denominator(other.caption)
        chances = {
            "mortality": values[:-1],
            "survival": 1 - values[:-1],
            "survivorship": 1 - values[1:] / values[:-1],
        }
        for dying in (q for role, q in chances.items() if evidence(other.heading, role)):
            # A death rate m kills 1 − exp(−m n) in n years, and classes have these widths.
            widths = (-np.log1p(-dying) / rate)[(dying > 0) & (dying < 0.9)]
            if len(widths) < 2 or (rate[0] > 0) != (dying[0] > 0):
                continue
            is_near = np.abs(widths[:, None] / [1, 4, 5, 10] - 1).min(axis=1) < 0.12
            # Small rates are coarsely rounded. As newborns do not breed, their row is proof.
            if is_near.mean() > 0.75 or (rate[0] > 0 and abs(widths[0] - 1) < 0.15):
                return True
    return len(columns) == 1 and bool(column.cells.values[0] > 0)
