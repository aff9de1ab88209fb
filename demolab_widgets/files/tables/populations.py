"""Choosing some rows of a table: the filter `where`, and the question that leads to it."""

import numpy as np
import pandas as pd

from ...compute import ModelError
from ...compute.checks import listed
from .headings import HINTED, evidence
from .options import AmbiguousError
from .sheets.cells import key, quoted
from .sheets.sheet import Array
from .table import Mapping, Table


def filtered(table: Table) -> Table:
    is_kept, where = np.ones(len(table), bool), table.body.sheet.options.where
    for name, value in (where or {}).items():
        groups, names = table.columns[table.find(name)].cells.filled_down().grouped()
        is_kept &= np.array([key(text) == key(value) for text in names])[groups]
        if not is_kept.any():
            raise ModelError(
                f"No row has {quoted(value)} under {quoted(name)}. It holds {listed(names)}."
            )
    return table.rows(is_kept) if where else table


def combined(*groupings: Array) -> Array:
    """Number the rows so that those are alike which are alike in every one of the groupings."""
    together = groupings[0]
    for groups in groupings[1:]:
        together = pd.factorize(together * (groups.max() + 1) + groups)[0]
    return together


def ask_which_population(mapping: Mapping) -> None:
    """Ask for one population, if years or ages come again and other columns tell why."""
    table = mapping.table
    places = (
        mapping.places("year", "month")
        if mapping.kind == "counts"
        else mapping.places("age", "stage")
    )
    if not places:
        return
    keys = combined(*(table.columns[c].cells.grouped()[0] for c in places))
    is_repeated, others = keys.max() + 1 < len(table), {}
    named = [c for c, text in enumerate(table.headings) if evidence(text, "group") > HINTED]
    for c, column in enumerate(table.columns[:60]):
        is_named = mapping.roles.get(c) == "group" or c in named
        is_whole = not (column.values % 1).any()
        if mapping.roles.get(c, "group") == "group" and (is_named or (is_repeated and is_whole)):
            groups = column.cells.filled_down().grouped()[0]
            if 0 < groups.max() < len(table) / 2 and (is_repeated or not column.is_numeric):
                others[c] = groups
    chosen: list[int] = []
    while others and (not chosen or keys.max() + 1 < len(table)):
        tried = {c: combined(keys, groups) for c, groups in others.items()}
        best = max(tried, key=lambda c: (tried[c].max(), c in named, table.columns[c].is_text))
        if is_repeated and tried[best].max() <= keys.max() * (
            1.2 if table.columns[best].is_numeric else 1
        ):
            break
        keys = tried[best]
        chosen.append(best)
    if not chosen:
        return
    firsts = np.unique(combined(*(others[c] for c in chosen)), return_index=True)[1]
    shown = [*chosen, *(c for c in named if c in others and c not in chosen)]
    values = zip(*(table.columns[c].cells.filled_down()[firsts].texts for c in shown), strict=True)
    given = [f"{name}={value}" for name, value in (table.body.sheet.options.where or {}).items()]
    names = [table.key_for(c) for c in chosen]
    raise AmbiguousError(
        f"The table holds {len(firsts):,} populations, told apart by "
        f"{listed(table.columns[c].name for c in chosen)}. Which one do you want?",
        "where",
        {"; ".join([*given, *map("{}={}".format, names, row)]): ", ".join(row) for row in values},
    )
