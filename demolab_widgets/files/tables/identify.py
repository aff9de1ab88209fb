"""Step 2: what a table may be, and each column's role, from its values as well as its heading."""

import math
import re
from collections.abc import Iterator
from itertools import islice, permutations, product

import numpy as np

from ...compute import ModelError
from ...compute.checks import MAX_STAGES
from .headings import (
    BY_VALUES,
    ENTRY,
    GIVEN,
    HINTED,
    NAMED,
    SURVIVAL,
    UNNAMED,
    bare,
    denominator,
    evidence,
)
from .populations import filtered
from .records.census_rows import DEATHS
from .records.count_series import DATE, SEASON
from .sheets.cells import NUMBER, WORD, key, stage_key
from .table import Column, Mapping, Table, only_falls

OF_A_MATRIX = ("patch", "part", "probability", "frequency", "capacity", "start")
ROLES_OF = {
    "matrix": {"stage", "rates", "entry", "from", "to", "sd", *OF_A_MATRIX},
    "census": {"stage", "fate", "individual", "year", "count", "recruits"},
    "life_table": {"stage", "age", "fertility", "duration", "maturation", *SURVIVAL},
    "counts": {"year", "month", "count"},
}
FAMILIES = {"matrix_set": "matrix", "patches": "matrix", "survivorship": "life_table"}
# The ways to fill one role: the evidence for each, with the columns that it takes.
Ways = list[tuple[int, dict[int, str]]]


def identify(table: Table) -> list[Mapping]:
    """The likely mappings of a table. If any is recognised, the others are left out."""
    options = table.body.sheet.options
    views = [table.turned()] if options.headings == "side" else [table]
    if options.headings is None and len(table) <= 30 and len(table.headings) > 2:
        views += [] if table.years else [table.turned()]
    clues, errors = [], []
    for view in views:
        try:
            clues.append(_Clues(filtered(view)))
        except ModelError as error:
            errors.append(error)
    if not clues:
        raise errors[0]
    guesses: list[Mapping] = []
    wanted = FAMILIES.get(options.kind or "", options.kind)
    for each, kind, find in [
        *((each, kind, getattr(each, kind)) for each in clues for kind in ROLES_OF),
        (clues[0], "matrix", clues[0].square),
    ]:
        if wanted in (None, kind) and set(each.given.values()) <= {
            "unused",
            "group",
            *ROLES_OF[kind],
        }:
            found = list(islice(find(), 60))
            if recognised := [mapping for mapping in found if mapping.is_recognised]:
                return recognised
            guesses += found if each is clues[0] or each.given else []
    return guesses


def _is_whole(column: Column) -> bool:
    return column.is_numeric and bool((column.values % 1 == 0).all())


def _holds_years(column: Column) -> bool:
    """Whether it holds dates, seasons such as 2001/02, or years that are close and in order."""
    if len(column.sample) and all(
        DATE.fullmatch(t) or SEASON.fullmatch(t) for t in column.sample[:9].texts
    ):
        return True
    years = column.values
    if len(set(years)) < 2 or not (years.min() >= 1500 and years.max() < 2200):
        return False
    steps = np.diff(years)
    is_in_order = max((steps >= 0).mean(), (steps <= 0).mean()) >= 2 / 3 or len(set(years)) < len(
        steps
    )
    return bool(is_in_order and np.median(np.diff(np.unique(years))) <= 10)


def _rises(column: Column) -> bool:
    """Whether it goes up as ages or times do: from near 0, or in equal steps."""
    steps = np.diff(column.values[:12])
    if len(steps) < 2 or (steps > 0).mean() < 0.7 or not column.is_numeric:
        return False
    return bool(len(set(steps[steps > 0].round(6))) == 1 or (steps.min() > 0 == column.values[0]))


def _words(column: Column) -> set[str]:
    return set(map(key, set(column.sample.texts)))


class _Clues:
    """The evidence about one table. Each method named for a kind yields the mappings as that."""

    def __init__(self, table: Table) -> None:
        self.table, self.columns, self.options = table, table.columns, table.body.sheet.options
        self.given = {table.find(name): role for name, role in (self.options.roles or {}).items()}
        self.free = {c: column for c, column in enumerate(self.columns) if c not in self.given}

    def named(self, role: str, least: int = HINTED, name: str = "") -> Ways:
        """The columns that the user gave this role, or else those whose headings suggest it."""
        if given := [(GIVEN, {c: role}) for c in self.given if self.given[c] == role]:
            return given
        found = [
            (evidence(column.heading, name or role), {c: role}) for c, column in self.free.items()
        ]
        return [way for way in found if way[0] >= least]

    def outright(self, *roles: str) -> dict[int, str]:
        """The best column for each of these roles, if one is named for it outright."""
        best = (
            max(self.named(role, HINTED + 1), key=lambda way: way[0], default=(0, {}))
            for role in roles
        )
        return {c: role for _, way in best for c, role in way.items()}

    def mappings(
        self, kind: str, *slots: Ways, is_recognised: bool, more: dict[int, str]
    ) -> Iterator[Mapping]:
        """Fill each slot in its best ways, or in every way if it has no more than values to go by."""
        tops = [max((strength for strength, _ in slot), default=0) for slot in slots]
        best = [
            [w for w in slot if w[0] == top or top < HINTED]
            for slot, top in zip(slots, tops, strict=True)
        ]
        for ways in islice(product(*best), 5_000):
            roles = {c: role for _, way in ways for c, role in way.items()}
            if len(roles) == sum(len(way) for _, way in ways):
                is_guess = any(strength == BY_VALUES for strength, _ in ways)
                yield Mapping(kind, self.table, more | self.given | roles, is_recognised, is_guess)

    def times(self) -> Ways:
        ways = self.named("year", HINTED + 1)
        ways = [w for w in ways if w[0] == GIVEN or any(self._is_time(c) for c in w[1])]
        by_values = [c for c, column in self.free.items() if _holds_years(column)]
        by_values.sort(key=lambda c: -evidence(self.columns[c].heading, "year"))
        is_first = [] if ways and ways[0][0] > NAMED - 6 else by_values[:1]
        return ways + [(NAMED - 6, {c: "year"}) for c in is_first]

    def _is_time(self, c: int) -> bool:
        return self.columns[c].is_numeric or _holds_years(self.columns[c])

    def matrix(self) -> Iterator[Mapping]:
        """A matrix that shows itself: by its rows' names, as a list of rates, or all in one row."""
        table, names = self.table, [bare(column.heading) for column in self.columns]
        groups = dict(way.popitem() for _, way in self.named("group", HINTED + 1, "member"))
        ends = self.outright("from", "to")
        rates = self.outright("entry") or dict.fromkeys(table.years, "entry")
        entries = {c: "entry" for c, column in self.free.items() if ENTRY.fullmatch(column.heading)}
        entries = {c: "entry" for c, role in self.given.items() if role == "entry"} or entries
        if ("mata" in names or {"matu", "matf"} <= set(names)) and "[" in "".join(
            table.body[:3].texts.flat
        ):
            yield Mapping(
                "matrix",
                table,
                {c: "entry" for c, n in enumerate(names) if n[:3] == "mat" and len(n) == 4},
            )
        elif len(ends) == 2 and rates and not {"id", "plant"} & set(names):
            yield Mapping(
                "matrix",
                table,
                groups | ends | rates | self.outright("sd", "patch", "part") | self.given,
            )
        elif (roles := self.grid_roles(is_named=True)) and "rates" in roles.values():
            yield Mapping("matrix", table, roles)
        elif len(entries) > 3 and math.isqrt(len(entries)) ** 2 == len(entries):
            words = {
                c: "group"
                for c, column in self.free.items()
                if not column.is_numeric and len(column.sample)
            }
            yield Mapping(
                "matrix",
                table,
                (groups or words) | entries | self.outright("probability") | self.given,
            )

    def grid_roles(self, *, is_named: bool) -> dict[int, str]:
        """The roles in a grid of rates. With `is_named`, only if rows are named like columns."""
        tops = [stage_key(column.heading) for column in self.columns]
        sides = {
            c: set(map(stage_key, self.columns[c].cells[: 2 * MAX_STAGES].texts)) - {""}
            for c in {*range(min(8, len(tops))), len(tops) - 1}
        }
        matches = {
            c: len(names & set(tops[:c] + tops[c + 1 :]))
            for c, names in sorted(sides.items())
            if c in self.free and not (self.columns[c].is_numeric and tops[c][:1].isdigit())
        }
        label = max(matches, key=matches.__getitem__, default=None)
        if label is None or 2 * matches[label] < len(sides[label]) or not matches[label]:
            if is_named and "rates" not in self.given.values():
                return {}
            first = self.columns[0]
            is_unheaded = any(tops) and not tops[0] and len(tops) > len(self.table)
            label = 0 if is_unheaded or (len(first.sample) and not first.is_numeric) else None
            label = next(iter(self.outright("stage") or self.outright("age")), label)
        label = next((c for c, role in self.given.items() if role == "stage"), label)
        stages = set() if label is None else set(map(stage_key, self.columns[label].sample.texts))
        roles = {} if label is None else {label: "stage"}
        is_listed = "rates" in self.given.values() and not stages & set(tops)
        for c, column in self.free.items():
            named = [
                r
                for r in (*OF_A_MATRIX, "member", "unused")
                if evidence(column.heading, r) > HINTED
            ]
            is_repeated = len(self.table) > len(stages) > 0 and len(_words(column)) < len(
                self.table
            )
            if c == label:
                continue
            if tops[c] and tops[c] in stages:
                roles[c] = "rates"
            elif named and len(column.sample):
                roles[c] = "group" if named[0] == "member" else named[0]
            elif is_repeated and c < (label or 0):
                roles[c] = "group"
            elif not (named or is_listed or (len(column.sample) and not column.is_numeric)):
                is_unheaded = any(tops) and not tops[c]
                is_apart = (
                    stages <= set(tops)
                    and stages
                    and not self.table.is_turned
                    and c
                    and self.table.extent[2][c - 1] + 1 < self.table.extent[2][c]
                )
                roles[c] = "unused" if is_unheaded or is_apart else "rates"
        has_rates = any(self.columns[c].is_numeric for c, role in roles.items() if role == "rates")
        return roles | self.given if has_rates or self.given else {}

    def square(self) -> Iterator[Mapping]:
        """A matrix that has only its shape to show for it, or several, one under another."""
        mapping = Mapping("matrix", self.table, self.grid_roles(is_named=False))
        rates = [self.columns[c] for c in mapping.places("rates")]
        size, height, group = len(rates), len(self.table), mapping.get("group")
        is_bare = all(not column.heading or UNNAMED.fullmatch(column.heading) for column in rates)
        gaps = np.flatnonzero(np.diff(self.table.body[:, 0].row_numbers) > 1) + 1
        is_stack = size > 1 and height % size == 0 and set(range(size, height, size)) <= set(gaps)
        if group and size > 1 and not is_stack:
            is_stack = set(np.bincount(group.cells.filled_down().grouped()[0])) == {size}
        if self.options.kind or size > MAX_STAGES or (size and (size == height or is_stack)):
            is_record = size > 2 and _rises(rates[0]) and (not is_bare or size > 3)
            is_record |= any(len(c.heading) > 3 and evidence(c.heading, "fertility") for c in rates)
            is_odd = is_record or (
                size == 1 and not is_bare and mapping.get("stage") is not None and height > 1
            )
            yield mapping._replace(
                is_recognised=bool(self.options.kind) or not is_odd, is_guess=is_odd
            )
        elif is_bare and size > 1:
            yield mapping._replace(is_recognised=False)

    def census(self) -> Iterator[Mapping]:
        table, stages, ids = self.table, self.named("stage"), self.named("individual")
        more = self.outright("individual", "year", "recruits")
        if table.years:
            cells = table.body[:200, table.years]
            texts = set(map(key, cells.texts.flat))
            has_words = 2 * (cells.types == WORD).sum() > (cells.types == NUMBER).sum()
            has_codes = bool(ids) and len(texts) <= min(12, cells.types.size / 2 + 1)
            if has_words or has_codes or texts & DEATHS or self.options.kind:
                names = dict.fromkeys(range(table.years[0]), "individual")
                yield Mapping(
                    "census", table, names | dict.fromkeys(table.years, "stage") | self.given
                )
            return
        classes = {
            c: _words(column)
            for c, column in islice(self.free.items(), 40)
            if not column.is_numeric
        }
        classes = {c: words for c, words in classes.items() if 0 < len(words) < min(len(table), 50)}
        is_named = any(strength > HINTED for strength, _ in stages)
        if (fates := self.named("fate", HINTED + 1)) and stages:
            yield from self.mappings("census", stages, fates, is_recognised=True, more=more)
            return
        classes |= {c: _words(self.columns[c]) for _, way in stages + fates for c in way}
        pairs: Ways = []
        for (now, before), (later, after) in permutations(classes.items(), 2):
            is_free = (
                self.given.get(now, "stage") == "stage" and self.given.get(later, "fate") == "fate"
            )
            if is_free and not before & DEATHS and before & after and len(after - before) <= 2:
                pairs.append(
                    (HINTED if after & DEATHS else BY_VALUES, {now: "stage", later: "fate"})
                )
        if pairs and not (is_named and ids and self.times()):
            yield from self.mappings(
                "census",
                pairs,
                is_recognised=max(pairs, key=lambda p: p[0])[0] == HINTED,
                more=more,
            )
        times = self.times()
        if stages and ids and self.named("count"):  # Populations may have an ID and a class too.
            both = table.body[:2000, [*ids[0][1], *stages[0][1]]].codes
            if len(np.unique(both, axis=0)) == len(set(both[:, 0])):
                return
        is_recognised = bool(stages and ids and times)
        stages = stages or [(BY_VALUES, {c: "stage"}) for c in classes]
        ids = ids or [
            (BY_VALUES, {c: "individual"})
            for c, column in islice(self.free.items(), 4)
            if 1 < len(_words(column)) < len(table)
        ]
        for mapping in self.mappings(
            "census", stages, ids, times, is_recognised=is_recognised, more=more
        ):
            has_deaths = bool(_words(mapping.need("stage")) & DEATHS)
            if is_recognised or has_deaths or self.options.kind or self.given:
                yield mapping._replace(is_recognised=is_recognised or has_deaths)

    def life_table(self) -> Iterator[Mapping]:
        labels = self.outright("stage", "age") or dict(
            next(
                (way for _, way in self.named("age") if self.columns[next(iter(way))].is_numeric),
                {},
            )
        )
        first = self.columns[0]
        is_named = bool(labels)
        if not labels and 0 in self.free and len(first.sample) and not _holds_years(first):
            if (
                _rises(first)
                and first.values[0] <= 5
                or re.match(r"\W?\d+ ?[-–]", first.sample.texts[0])
            ):
                labels = {0: "age"}
            elif not first.is_numeric:
                labels = {0: "stage"}
        more = labels | self.outright("duration", "maturation")
        if "duration" not in more.values():
            more |= dict(next((way for _, way in self.named("duration")), {}))
        # Of several populations, the first shows what the columns hold.
        keys = self.columns[next(iter(labels), 0)].cells[:2000].codes
        top = int(np.argmax(np.append(keys[1:] == keys[0], True))) + 1 if labels else len(keys)
        pace = top if top == 1 else None
        rows = slice(top) if not pace else slice(None, None, int(np.argmax(keys != keys[0])) or 1)
        columns = {
            c: column
            for c, column in enumerate(self.table.rows(rows).columns)
            if c in self.free and c not in more
        }
        sources = [w for role in SURVIVAL for w in self.named(role, GIVEN)] or [
            way for c, column in columns.items() for way in _survival(c, column, columns)
        ]
        strongest = max(sources, key=lambda way: way[0], default=(0, {}))
        births: Ways = self.named("fertility", GIVEN)
        for c, column in {} if births else columns.items():
            strength, values = evidence(column.heading, "fertility"), column.values
            if _is_death_rate(column, columns):
                continue
            if strength > HINTED or (
                strength and column.is_numeric and (len(column.heading) > 1 or not values[:1].any())
            ):
                births.append((strength, {c: "fertility"}))
            elif (
                len(values) > 1
                and not column.cells.values[0] > 0
                and values.any()
                and not self.given
                and not _is_spoken_for(column)
            ):
                births.append((BY_VALUES, {c: "fertility"}))
        has_births = any(strength > BY_VALUES for strength, _ in births)
        if self.options.kind == "survivorship" or not has_births:
            births = [*(births * (self.options.kind != "survivorship")), (0, {})]
        is_recognised = (strongest[0] > BY_VALUES and (is_named or has_births)) or (
            has_births and is_named
        )
        if not labels and self.times() and not self.given:  # Its rows are years, not ages.
            is_recognised, sources = False, [(BY_VALUES, way) for _, way in sources]
        if is_recognised or len(self.table) > 2 or self.given:
            yield from self.mappings(
                "life_table",
                sources,
                births,
                is_recognised=is_recognised or strongest[0] == GIVEN,
                more=more,
            )

    def counts(self) -> Iterator[Mapping]:
        table = self.table
        if table.years and not self.given.keys() - {*table.years, *range(table.years[0])}:
            names = dict.fromkeys(range(table.years[0]), "group")
            yield Mapping("counts", table, names | dict.fromkeys(table.years, "count") | self.given)
            return
        times = self.times()
        more = (
            self.outright("month")
            if times and _holds_years(self.columns[next(iter(times[0][1]))])
            else {}
        )
        counts = self.named("count", GIVEN)
        if self.options.column is not None and not counts:
            counts = [
                (GIVEN, {c: "count"})
                for c, column in self.free.items()
                if key(column.name) == key(self.options.column.strip())
            ]
        is_recognised = bool(times) and not (self.outright("age") and not counts)
        if not times:
            times = [
                (BY_VALUES, {c: "year"})
                for c, column in islice(self.free.items(), 3)
                if _rises(column)
                or (self.options.kind and len(self.columns) == 2 and not c and column.is_numeric)
            ]
        taken = {*more, *next((way for _, way in sorted(times, key=lambda w: -w[0])), {})}
        numeric = {
            c: column
            for c, column in self.free.items()
            if c not in taken
            and (
                column.is_numeric
                or (
                    evidence(column.heading, "count") > HINTED
                    and any(map(str.isdigit, "".join(column.sample[:9].texts)))
                )
            )
        }
        measured = {
            c: column
            for c, column in numeric.items()
            if column.heading
            and not evidence(column.heading, "individual")
            and not evidence(column.heading, "year") > HINTED
        }
        varying = {c: column for c, column in measured.items() if len(set(column.values)) != 1}
        named = [c for c, column in measured.items() if evidence(column.heading, "count")]
        found = named or list(varying or measured or numeric)
        is_rate = len(found) == 1 and re.search(
            r"lambda|λ|\brate|surviv|fecund|\b(log|ln)", key(self.columns[found[0]].heading)
        )
        counts = counts or [(BY_VALUES if is_rate else HINTED, {c: "count"}) for c in found]
        if (
            is_recognised
            and not named
            and next(self.square(), Mapping("", table, {}, False)).is_recognised
            and len(table) > len(found) > 1
            and not all(map(_is_whole, numeric.values()))
            and not self.options.kind
        ):
            return  # A matrix for each year.
        if is_recognised or len(table) > 2 or self.options.kind:
            yield from self.mappings(
                "counts", times or [(BY_VALUES, {})], counts, is_recognised=is_recognised, more=more
            )


def _is_spoken_for(column: Column) -> bool:
    """Whether the heading names something else that life tables hold."""
    names = r"[lte]x|.*[lmb]x.*[lmb]x.*|.*(sd|se)"
    return bool(re.fullmatch(names, bare(column.heading))) or any(
        evidence(column.heading, role) for role in SURVIVAL
    )


def _survival(c: int, column: Column, others: dict[int, Column]) -> Ways:
    """The ways in which a column could tell of survival. Values overrule a heading."""
    values, heading = column.values / denominator(column.caption), column.heading
    is_falling, is_share = only_falls(values), len(values) > 0 and values.max() <= 1
    strengths = {role: evidence(heading, role) for role in SURVIVAL}
    role = max(strengths, key=strengths.__getitem__)
    strength = strengths[role]
    if bare(heading) == "mx" and _is_death_rate(column, others):
        role, strength = "death_rate", NAMED
    elif strength <= HINTED and not column.is_numeric:
        return []
    elif (
        role == "survivorship"
        and is_share
        and (
            re.search("annual|yearly", key(heading))
            or (strength == HINTED and values[0] < 1 and not is_falling)
        )
    ):
        role = "survival"
    elif (
        role == "survivorship" and not is_falling and (strength == HINTED or bare(heading) == "ax")
    ):
        strength = 0
    elif role == "survival" and is_falling:
        cohorts = [
            other.values
            for other in others.values()
            if other is not column and len(other.values) == len(values) and other.values[0] > 0
        ]
        is_alike = any(np.allclose(values, alive / alive[0], atol=0.006) for alive in cohorts)
        if values[0] > 2 or (is_alike and len(set(values)) > 2):
            role, strength = "survivorship", min(strength, NAMED - 10)
    if not strength:
        roles = ["survivorship"] * bool(is_falling) + ["survival", "mortality"] * bool(
            is_share and 0 < values[0] < 1
        )
        return [(BY_VALUES, {c: role}) for role in roles]
    if strength > HINTED:  # Prefer a complete column, and survival to what must be turned into it.
        is_whole = len(values) == len(column.cells) and (
            is_share or role not in ("survival", "mortality")
        )
        is_time_lived = re.search(r"\bn?L[(_]?x", heading)  # Only for want of another is Lx an lx.
        strength -= 15 * SURVIVAL.index(role) + 70 * (not is_whole) + 50 * bool(is_time_lived)
    elif role == "deaths":
        strength = BY_VALUES
    return [(strength, {c: role})]


def _is_death_rate(column: Column, others: dict[int, Column]) -> bool:
    """Whether an mx is the death rate, by agreeing with its own table's qx, px or lx."""
    if bare(column.heading) not in ("mx", "m"):
        return False
    rate = column.cells.values[:-1]
    for other in others.values():
        values = other.cells.values / denominator(other.caption)
        ways = {
            "mortality": values[:-1],
            "survival": 1 - values[:-1],
            "survivorship": 1 - values[1:] / values[:-1],
        }
        for dying in (q for role, q in ways.items() if evidence(other.heading, role)):
            years = (-np.log1p(-dying) / rate)[
                (dying > 0) & (dying < 0.9)
            ]  # The width of each class.
            is_near = np.abs(years[:, None] / [1, 4, 5, 10] - 1).min(axis=1) < 0.12
            if len(years) > 1 and is_near.mean() > 0.75 and np.array_equal(rate > 0, dying > 0):
                return True
    return False
