"""Choosing a table and its mapping, or asking where none is clearly best."""

from ....compute import ModelError
from ....compute.checks import listed
from ..headings import KNOWN, bare
from ..options import KINDS, AmbiguousError
from ..populations import ask_which_population
from ..sheets.cells import NUMBER, quoted
from ..table import Mapping, Table
from . import identify


def label(table: Table, mappings: list[Mapping]) -> str:
    """A few words by which a user knows the table."""
    words = [*table.titles[-1:], ", ".join(filter(None, table.headings[:6]))]
    kind = f" ({KINDS[mappings[0].kind].lower()})" if mappings and mappings[0].is_recognised else ""
    return f"{table.range} {quoted(': '.join(filter(None, words))) if any(words) else ''}{kind}"


def choose_tables(tables: list[Table]) -> dict[Table, list[Mapping]]:
    """The one table to read, or several matrices, each with its likely mappings."""
    found: dict[Table, list[Mapping]] = {}
    known: dict[tuple[str, ...], Mapping] = {}  # Matrices with the same names have the same roles.
    for table in tables:
        options, names = table.body.sheet.options, (*table.headings[1:], *table.body[:500, 0].texts)
        if names in known:
            found[table] = [known[names]._replace(table=table)]
            continue
        try:
            mappings = identify(table)
        except ModelError:  # It lacks a column or a value that the user named.
            if len(tables) == 1:
                raise
            mappings = []
        for mapping in mappings:
            if (
                mapping.table is table
                and mapping.places("rates")
                and table.headings[1:] == list(table.body[:500, 0].texts)
            ):
                known[names] = mapping
        numeric = (table.body[:50].types == NUMBER).any(axis=0).sum()
        is_data = numeric > 1 or len({bare(text) for text in table.headings} & KNOWN) > 1
        is_large = len(table) > 1 and (is_data or (mappings and len(table.headings) > 1))
        is_alone = len(tables) == 1 and (not table.body.sheet.name or options.sheet)
        if is_large or is_alone or options.range or any(m.is_recognised for m in mappings):
            found[table] = mappings
    if len(found) < 2:
        return found
    if options.kind or options.roles or options.where:
        found = {table: mappings for table, mappings in found.items() if mappings} or found
    matrices = [t for t, m in found.items() if m and m[0].kind == "matrix" and m[0].is_recognised]
    if len(found) in (1, len(matrices)):
        return found
    answers = {table.range: label(table, mappings) for table, mappings in found.items()}
    if len(matrices) > 1:
        answers = {";".join(t.range for t in matrices): f"The {len(matrices)} matrices"} | answers
    question = f"There are {len(found)} tables, in {listed((t.range for t in found), quote='')}."
    raise AmbiguousError(f"{question} Which one do you want?", "range", answers)


def choose_mapping(table: Table, mappings: list[Mapping]) -> Mapping:
    options = table.body.sheet.options
    names = listed(column.name for column in table.columns)
    if not mappings:
        raise ModelError(
            f"{table.where()}: the columns {names} do not make a table that can be read. Give each "
            "its role: counts need a year and a count, a life table needs survival, and a census "
            "needs a stage and a fate."
        )
    first, kinds = mappings[0], {mapping.kind: KINDS[mapping.kind] for mapping in mappings}
    if len(kinds) > 1:
        raise AmbiguousError(
            f"The headings {names} do not show what the table holds. What is it?", "kind", kinds
        )
    if first.kind in ("counts", "life_table"):
        ask_which_population(
            first._replace(
                roles={c: r for c, r in first.roles.items() if all(c in m.roles for m in mappings)}
            )
        )
    if len(mappings) == 1 and (not first.is_guess or options.kind or options.roles):
        return first
    if first.kind == "matrix":
        raise AmbiguousError(f"Are {names} the stages of a matrix?", "kind", kinds)
    counts = {m.need("count").name for m in mappings if m.kind == "counts" and not m.is_guess}
    if len(counts) == len(mappings) and options.column is None:
        columns = [mapping.need("count").name for mapping in mappings]
        question = f"The counts could be in the column {listed(columns, 'or')}. Which is it?"
        raise AmbiguousError(question, "column", {name: name for name in columns})
    answers, used = {}, sorted({c for mapping in mappings for c in mapping.roles})
    for mapping in mappings:
        roles = (f"{mapping.table.key_for(c)}={mapping.roles.get(c, 'unused')}" for c in used)
        answers["; ".join(roles)] = mapping.described()
    question = f"This looks like {kinds[first.kind].lower()}. What do the columns {names} hold?"
    raise AmbiguousError(question, "roles", answers)
