"""Reading a census of individuals: a stage and a fate in each row, or a stage for each year."""

import math
import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from ....compute import ModelError
from ....compute.checks import MAX_STAGES, listed
from ....compute.estimation.census import DEAD
from ..headings import HEADED_YEAR, HINTED, KNOWN, bare, evidence
from ..options import AmbiguousError
from ..populations import combined
from ..result import Reading
from ..sheets.cells import EMPTY, NUMBER, STAND_IN, WORD, key, quoted
from ..sheets.sheet import Array, Cells, Sheet
from ..table import Column, Mapping
from .count_series import whole_if_possible

DEATHS = {DEAD, "died", "death"}
FLAGS = {"survived", "survival", "surv", "alive", "dead", "died", "mortality"}


def read(mapping: Mapping) -> Reading:
    table, sheet = mapping.table, mapping.table.body.sheet
    data: dict[str, Any] = {}
    if len(years := mapping.places("stage")) > 1:  # A column for each year.
        table.head[years].refuse(
            [c not in table.years for c in years], "{} is not a year. Choose one column of stages."
        )
        down, across = np.nonzero(
            np.isin(table.body[:, years].types, (EMPTY, STAND_IN), invert=True)
        )
        stage, naming = (
            table.body[:, years][down, across],
            table.body[:, mapping.places("individual")],
        )
        ids = np.array(naming.joined(), object)
        times = np.array([float(HEADED_YEAR.sub(r"\1", table.headings[c])) for c in years])[across]
        who = naming[down, -1] if naming.places.size else stage
        groups = [naming[:, c].grouped()[0] for c in range(naming.places.shape[1])]
        tags = combined(*groups)[down] if groups else down
        rows, later = _pairs(who, tags, times, _says_dead(stage))
        if len(groups) == 1 and (naming.values % 1 == 0).all():
            ids = whole_if_possible(naming.values[:, 0])
        data = {
            "id": ids[down[rows]],
            "year": whole_if_possible(times[rows]),
            "stage": None,
        }
        ends, columns = stage[later], {}
    else:
        stage, columns = mapping.need("stage").cells, dict(enumerate(table.columns))
        if fate := mapping.get("fate"):
            rows = later = np.arange(len(table))
            ends = fate.cells
        else:
            rows, later = _yearly_records(mapping)
            ends = stage[later]
    stages, fates = _stages_and_fates(stage[rows], ends, is_dead=later < 0)
    count = _count_column(mapping, stages, fates) if columns else None
    for c, column in columns.items():
        role = "count" if c == count else mapping.roles.get(c)
        title = role if role in ("count", "stage", "fate", "recruits") else key(column.heading)
        title = "year" if role == "year" and (sheet.options.roles or title not in KNOWN) else title
        if title in data or (title == "fate" and role != "fate"):
            table.head[[c]].refuse([True], "two columns are named {}. Rename one.")
        if title and role != "unused":
            data[title] = None if role in ("stage", "fate") else _values(column, rows, title)
    records = pd.DataFrame(data | {"stage": stages, "fate": fates})
    return Reading("census", records, records.copy())


def _says_dead(cells: Cells) -> Array:
    codes = pd.unique(cells.codes[cells.types == WORD])
    texts = zip(codes, cells.sheet.texts[codes], strict=True)
    return np.isin(cells.codes, [code for code, text in texts if text.casefold() in DEATHS]) | (
        cells.texts == cells.sheet.options.dead if cells.sheet.options.dead else False
    )


def _stages_and_fates(starts: Cells, ends: Cells, is_dead: Array) -> tuple[Array, Array]:
    """The names of the stages and fates, each spelt one way."""
    sheet, is_dead = starts.sheet, is_dead | _says_dead(ends)
    for what, cells in (("stage", starts), ("fate", ends[~is_dead])):
        is_missing = (cells.types == EMPTY) | (cells.types == STAND_IN)
        cells.refuse(is_missing, f"the {what} is missing. Fill it in, or remove the row.")
    starts.refuse(
        _says_dead(starts),
        "{} is a fate, not a stage. Each row must start with a living individual.",
    )
    (now, names), (then, fates) = starts.grouped(), ends.grouped()
    starts.refuse(now >= MAX_STAGES, f"the limit is {MAX_STAGES} stages.")
    spelling = {key(name): name for name in sheet.options.stages or names}
    known = listed([*spelling.values(), DEAD], "or")
    problem = f"is {{}}, which is not a stage that anyone starts in. It must be {known}."
    starts.refuse(
        np.array([key(name) not in spelling for name in names])[now], f"the stage {problem}"
    )
    try:
        ends.refuse(
            wrong := np.array([key(name) not in spelling for name in fates])[then] & ~is_dead,
            f"the fate {problem}",
        )
    except ModelError as error:
        if sheet.options.dead:
            raise
        code = ends[wrong].texts[0]
        raise AmbiguousError(
            f"{error} Correct it, or does it mean death?",
            "dead",
            {code: f"{quoted(code)} means dead"},
        ) from None
    stages, later = (
        np.array([spelling.get(key(name), DEAD) for name in texts], object)
        for texts in (names, fates)
    )
    later = np.where(is_dead, DEAD, later[then])
    leavers, alike = set(np.unique(now[stages[now] != later]).tolist()), dict[str, str]()
    for i, name in reversed(list(enumerate(stages))):
        letters = re.sub(r"[\s.,_\u0300-\u036f](?!\d)", "", unicodedata.normalize("NFD", key(name)))
        if (other := alike.setdefault(letters, name)) != name:
            sheet.warnings.append(
                f"{starts.where(int((now == i).argmax()))}: {quoted(name)} and {quoted(other)} "
                "were "
                "read as two stages. If they are one, spell them alike."
            )
    for i in sorted(set(range(len(stages))) - leavers):
        warn_of_immortal(sheet, stages[i])
    return stages[now], later


def warn_of_immortal(sheet: Sheet, stage: str) -> None:
    sheet.warnings.append(
        f"Nobody in {quoted(stage)} ever dies or leaves, so the population can never die out. If "
        "that is a code for death or loss, write 'dead' in its place."
    )


def _yearly_records(mapping: Mapping) -> tuple[Array, Array]:
    table, who = mapping.table, mapping.need("individual").cells
    years, tags = mapping.need("year").cells.numbers("the year"), who.grouped()[0]
    who.refuse(who.types == EMPTY, "this record does not say whose it is.")
    sites = [c.cells.grouped()[0] for c in table.columns if evidence(c.heading, "group") > HINTED]
    if sites and combined(tags, pd.factorize(years)[0]).max() + 1 < len(table):
        tags = combined(tags, *sites)  # Each plot numbers its own.
    is_dead = np.zeros(len(table), bool)
    for c, column in enumerate(table.columns):
        is_dead |= (says := _says_dead(column.cells))
        if says.any() and mapping.roles.get(c) != "stage":
            who.sheet.note(f"Where {quoted(column.name)} says dead, they had died by that census.")
        elif bare(column.heading) in FLAGS and c not in mapping.roles:
            who.sheet.warnings.append(
                f"The column {quoted(column.name)} was not used. If it marks deaths, write 'dead' "
                "as the stage at the first census after each."
            )
    return _pairs(who, tags, years, is_dead)


def _pairs(who: Cells, tags: Array, years: Array, is_dead: Array) -> tuple[Array, Array]:
    """The living records whose fate is known, and each one's next record, or -1 if it died."""
    sheet, missing = who.sheet, who.sheet.options.missing
    when, censuses = pd.factorize(years, sort=True)
    order = np.argsort(tags * len(censuses) + when, kind="stable")
    is_same, after = np.diff(tags[order]) == 0, np.full(len(tags), -1)
    after[order[:-1][is_same]] = order[1:][is_same]
    for i in np.flatnonzero((after >= 0) & (when[after] == when))[:1]:
        problem = (
            f"{{}} has two records for {years[i]:g}. The other is in row {who.row_numbers[i]}."
        )
        who[[after[i]]].refuse([True], problem)
    gaps = np.diff(censuses).round(6)
    if len(set(gaps)) > 1:
        sheet.note(f"Only censuses {gaps.min():g} apart were paired. Longer gaps were left out.")
    is_followed = ~is_dead & np.append(gaps == gaps.min(initial=math.inf), False)[when]
    is_paired, is_lost = (
        is_followed & (after >= 0) & (when[after] == when + 1),
        is_followed & (after < 0),
    )
    if is_lost.any() and missing is None:
        i = int(is_lost.argmax())
        raise AmbiguousError(
            f"{who.where(i)}: {quoted(who[i].texts)} was alive in {years[i]:g} and has no later "
            "record. Did individuals like this die, or were they lost from the study?",
            "missing",
            {"dead": "They died", "skip": "Their fate is not known: leave them out"},
        )
    is_lost &= missing == "dead"
    if not len(rows := np.flatnonzero(is_paired | is_lost)):
        raise ModelError("No individual has records at two censuses in a row, so no fate is known.")
    sheet.note("Each record was paired with the same individual's next one, which gave its fate.")
    for outcome, count in (
        ("left out", is_followed.sum() - len(rows)),
        ("counted as deaths", is_lost.sum()),
    ):
        if count:
            sheet.note(f"Records with none at the next census were {outcome}: {count:,} of them.")
    new = np.bincount(when[order[np.append(True, ~is_same)]])
    if arrivals := [
        f"{count:,} in {year:g}"
        for year, count in zip(censuses[1:], new[1:], strict=False)
        if count
    ]:
        sheet.note(
            "Individuals seen for the first time, who may be recruits: "
            f"{listed(arrivals, quote='')}."
        )
    return rows, np.where(is_dead[after], -1, after)[rows]


def _count_column(mapping: Mapping, stages: Array, fates: Array) -> int | None:
    """The column that says how many individuals a row stands for, if one does."""
    table, sheet = mapping.table, mapping.table.body.sheet
    others = {
        c: column
        for c, column in enumerate(table.columns)
        if c not in mapping.roles and column.heading
    }
    if given := mapping.places("count"):
        return given[0]
    if (asked := sheet.options.column) is not None:
        is_none = asked == "none" and asked not in map(key, table.headings)
        return None if is_none else table.find(asked.strip())
    for name in ("count", "counts", "freq", "frequency"):  # R writes Freq.
        for c in (c for c, column in others.items() if bare(column.heading) == name):
            if key(others[c].heading) != "count":
                sheet.note(
                    f"{quoted(others[c].heading)} was read as the count of individuals alike."
                )
            return c
    sites = [c for c, column in others.items() if evidence(column.heading, "group") > HINTED]
    named = [
        c
        for c, column in others.items()
        if evidence(column.heading, "count") > HINTED
        or re.match(r"(?i)(n|no|num|number)[ ._]|#", column.heading)
    ]
    likely = [
        column.heading
        for c, column in others.items()
        if c not in sites
        and bare(column.heading) not in ("age", "x", "offspring", "births")
        and (column.cells.values % 1 == 0).all()
        # A column such as `fruits` has its noughts, where a summary would leave out the row.
        and (c in named or column.cells.values.min() > 0)
    ]
    if likely and not mapping.places("individual"):
        # In a summary, no two rows have the same stage and fate, in one place and year.
        places = [table.columns[c].cells.grouped()[0] for c in sites + mapping.places("year")]
        if combined(pd.factorize(stages)[0], pd.factorize(fates)[0], *places).max() + 1 == len(
            table
        ):
            raise AmbiguousError(
                f"Does each row stand for one individual, or does {listed(likely, 'or')} say how "
                "many were alike?",
                "column",
                {text: f"{quoted(text)} says how many" for text in likely}
                | {"none": "One individual"},
            )
    for c in [c for c in named if others[c].heading in likely][:1]:
        sheet.note(
            f"Each row was read as one individual. If {quoted(others[c].heading)} says how many "
            "were alike, give it the role of count."
        )
    return None


def _values(column: Column, rows: Array, title: str) -> Any:
    """A column as numbers if all of it is, and otherwise as text."""
    cells = column.cells[rows]
    is_number, is_odd = (
        cells.types == NUMBER,
        np.isin(cells.types, (EMPTY, STAND_IN, NUMBER), invert=True),
    )
    if title == "recruits":
        return whole_if_possible(cells.numbers("the number of recruits", empty=0))
    if title == "count":
        cells.refuse(cells.numbers("the count") % 1, "the count must be a whole number, not {}.")
    is_id = evidence(column.heading, "individual") > HINTED
    if is_odd.any() or (is_id and (cells.values[is_number] % 1).any()):
        if is_number.any() and 2 * is_odd.sum() < len(cells) and not is_id:
            cells.sheet.warnings.append(
                f"{cells[is_odd].where()}: {quoted(cells[is_odd].texts[0])} is not a number, so "
                f"{quoted(title)} was kept as text."
            )
        return cells.texts
    cells[is_number].numbers(title, low=-math.inf, high=math.inf)
    return whole_if_possible(cells.values)
