"""Recognising census rows: with a stage and a fate, or with each individual at every census."""

from collections.abc import Iterator
from itertools import islice, permutations

import numpy as np

from ..headings import BY_VALUES, HINTED
from ..records.census_rows import DEATHS
from ..sheets.cells import NUMBER, WORD, key
from ..table import SAMPLE, Mapping
from .clues import Clues, Way, strongest


def propose(clues: Clues) -> Iterator[Mapping]:
    table, is_asked = clues.table, bool(clues.options.kind or clues.given)
    stages, ids, times = clues.named("stage"), clues.named("individual"), clues.times()
    more = clues.outright("individual", "year", "recruits")
    if table.years:
        cells = table.body[:200, table.years]
        texts = set(map(key, cells.texts.flat))
        has_words = 2 * (cells.types == WORD).sum() > (cells.types == NUMBER).sum()
        has_codes = ids and len(texts) <= min(12, cells.types.size / 2 + 1)
        if has_words or has_codes or texts & DEATHS or clues.options.kind:
            names = dict.fromkeys(range(table.years[0]), "individual")
            yield clues.mapping("census", names, dict.fromkeys(table.years, "stage"))
        return
    if stages and (fates := clues.named("fate", HINTED + 1)):
        yield from clues.mappings("census", [stages, fates], more, is_recognised=True)
        return
    # A stage and a fate use the same few words, and only the fate can be death.
    classes = {
        c: column.words
        for c, column in enumerate(clues.columns[:40])
        if (column.is_text or c in clues.given) and len(column.words) <= min(len(table) - 1, 50)
    }
    pairs = [
        Way(HINTED if after & DEATHS else BY_VALUES, {now: "stage", later: "fate"})
        for (now, before), (later, after) in permutations(classes.items(), 2)
        if before & after and len(after - before) <= 2 and not before & DEATHS
        if (clues.given.get(now, "stage"), clues.given.get(later, "fate")) == ("stage", "fate")
    ]
    is_named = bool(stages and ids and times)
    if pairs and not is_named:
        yield from clues.mappings("census", [pairs], more, strongest(pairs).strength == HINTED)
    stages = stages or [Way(BY_VALUES, {c: "stage"}) for c in classes if c in clues.free]
    ids = ids or [Way(BY_VALUES, {c: "individual"}) for c in islice(clues.free, 4)]
    for mapping in clues.mappings("census", [stages, ids, times], more, is_named):
        stage, who = mapping.need("stage"), mapping.need("individual")
        states = np.unique([who.cells[:SAMPLE].codes, stage.cells[:SAMPLE].codes], axis=1)
        # Populations may have an ID and a class too, but theirs never changes.
        is_repeated = len(set(states[0])) < min(len(table), SAMPLE)
        is_fixed = is_repeated and states.shape[1] == len(set(states[0])) and len(clues.columns) > 3
        has_deaths = any(column.words & DEATHS for column in clues.columns[:40])
        if (is_named or len(who.words) < len(table)) and (is_asked or has_deaths or not is_fixed):
            yield mapping._replace(is_recognised=is_named or has_deaths)
