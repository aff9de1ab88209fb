"""Reading a life table: survival, and perhaps fertility, for each age or stage."""

import math
import re
from fractions import Fraction

import numpy as np
import pandas as pd

from ....compute import LifeHistory, MatrixModel, ModelError
from ....compute.checks import MAX_STAGES, Floats
from ....compute.estimation.life_table import survivorship_table
from ....compute.viability.time_scale import STEPS_PER_YEAR
from ..headings import HINTED, SURVIVAL, bare, denominator, evidence, time_unit
from ..options import AmbiguousError
from ..result import Reading
from ..sheets.cells import EMPTY, NUMBER, STAND_IN, is_unknown, key, quoted
from ..table import Column, Mapping, only_falls
from . import ages

FOR_EVER = {"forever", "for ever", "inf", "+inf", "infinity", "infinite", "∞"}
INTERVALS = {
    "whole": "Survival is to the next row's age, and the young are born once, at the row's age",
    "yearly_births": "Survival is to the next row's age, and fertility is for each step until then",
    "yearly": "Survival and fertility are both for each step until the next row's age",
}


def read(mapping: Mapping) -> Reading:
    sheet, source = mapping.table.body.sheet, mapping.places(*SURVIVAL)[0]
    has_rates = (
        mapping.table.body[:, mapping.places(*SURVIVAL, "fertility")].types >= STAND_IN
    ).any(axis=1)
    if label := mapping.get("age", "stage"):  # Sums and remarks may stand under the last row.
        has_rates &= label.cells.types != EMPTY
    mapping = mapping.rows(slice(np.flatnonzero(has_rates | ~has_rates.any())[-1] + 1))
    if len(mapping.table) > MAX_STAGES:
        raise ModelError(
            f"The life table has {len(mapping.table):,} rows, and the limit is {MAX_STAGES} stages."
        )
    names, starts, said = ages.read(mapping)
    column, lengths = mapping.table.columns[source], mapping.get("duration")
    gaps = np.diff(starts).round(6) if len(starts) > 1 and not lengths else np.ones(len(names) - 1)
    gaps = np.append(gaps, gaps[-1] if len(gaps) else 1)
    if mapping.get("growth") and mapping.get("fertility"):
        return _as_matrix(mapping, column, names)
    survival, is_cumulative = _survival(mapping, column, mapping.roles[source], names, gaps)
    size = len(survival)
    mapping, names, gaps = mapping.rows(slice(size)), names[:size], gaps[:size]
    named_age = re.fullmatch(r"age ?(\d+)", key(names[0]))
    if first := starts[0] if starts else named_age and int(named_age[1]):
        sheet.warnings.append(
            f"The table starts at age {first:g}, which was taken as the newborns. If they "
            "are younger, add a row for them: without it, growth comes out too high."
        )
    unit = time_unit(lengths.caption) if lengths else said or ("year" if len(starts) > 1 else None)
    duration = np.append(np.ones(size - 1), math.inf if survival[-1] else 1)
    if lengths:
        duration = _durations(mapping.need("duration"), names)
        problem = (
            "survivorship needs a row for each age. For longer stages, give the chance of "
            "living through one step, headed 'survival'."
        )
        column.cells.refuse([is_cumulative and (duration[:-1] != 1).any()], problem)
    elif survival[-1]:
        sheet.note(
            f"No durations are given. The rates of '{names[-1]}' go on for the rest of life."
        )
    is_annual = (
        unit == "year"
        and not is_cumulative
        and re.search(r"annual|yearly|per (year|yr)", key(column.caption))
    )
    if is_annual and gaps.min() >= 1 < gaps.max():
        sheet.note("The rates were read as yearly ones, and each row as lasting until the next.")
        duration[:-1], gaps = gaps[:-1], np.ones(size)
    births = mapping.get("fertility")
    if births is None or not len(births.sample):
        why = (
            f"The fertility column {quoted(births.name)} is empty"
            if births
            else "No column gives fertility"
        )
        sheet.warnings.append(
            f"{why}, so there is survivorship and life expectancy, but no growth rate."
        )
        sheet.note("For life expectancy, deaths were taken to fall halfway through each interval.")
        rows = pd.DataFrame({"age": starts[:size]} if starts else {"stage": names})
        rows = rows.assign(survival=survival).join(survivorship_table(survival, gaps, duration))
        return Reading(
            "survivorship",
            rows,
            rows.copy(),
            time_unit=unit,
            steps_per_year=STEPS_PER_YEAR.get(unit or ""),
        )
    rates = pd.DataFrame(
        {
            "stage": names,
            "survival": survival,
            "fertility": _fertility(mapping, births, names),
            "duration": duration,
        }
    )
    if leaving := mapping.get("maturation"):
        rates["maturation"] = _shares(leaving, "maturation", names, empty=0)
    step = float(gaps[0])
    if len(set(gaps)) > 1:
        rates, step = _in_equal_steps(mapping, rates, gaps, is_cumulative)
    if rates["fertility"][0] and rates["duration"][0] == 1:
        if sheet.options.newborns is None:
            raise AmbiguousError(
                f"{births.cells.where()}: '{names[0]}' has young, but the first row is the "
                "newborns, "
                "which cannot breed at birth. Add a row above it for their first step, or say "
                "that their survival is part of the fertility. If this column is a death rate, "
                "give it that role.",
                "newborns",
                {"add": "It counts the young that live to join that row, as in a Leslie matrix"},
            )
        sheet.warnings[:] = [text for text in sheet.warnings if "starts at age" not in text]
        sheet.note(
            "A row of newborns was added. They all survive, as their deaths are part of the "
            "fertility."
        )
        newborns = pd.DataFrame({"stage": ["newborn (added)"], "fertility": [0.0]})
        rates = pd.concat([newborns, rates], ignore_index=True)[rates.columns].fillna(1.0)
    values = rates.to_dict("list")
    history = LifeHistory(
        values["survival"],
        values["fertility"],
        values["duration"],
        stages=values["stage"],
        maturation=values.get("maturation"),
    )
    rates["duration"] = ["forever" if math.isinf(steps) else steps for steps in rates["duration"]]
    if unit and (unit, step) != ("year", 1):
        taken = "" if said or lengths else "The ages were taken to be in years. "
        sheet.note(
            f"{taken}One step of the model lasts {step:g} {unit}{'s' * (step != 1)}, and λ is "
            "for one such step."
        )
    name = unit if step == 1 else f"{step:g}-{unit} step"
    return Reading(
        "life_table",
        history,
        rates,
        time_unit=name,
        steps_per_year=STEPS_PER_YEAR[unit] / step if unit else None,
    )


def _as_matrix(mapping: Mapping, staying: Column, names: list[str]) -> Reading:
    """The matrix of a table of P (survive and stay), G (survive and move on) and fertility F."""
    moving = mapping.rows(slice(-1)).need("growth")
    transitions = np.diag(_shares(staying, "survival", names, empty=0))
    transitions += np.diag(_shares(moving, "growth", names, empty=0), -1)
    births = np.outer(np.eye(len(names))[0], _fertility(mapping, mapping.need("fertility"), names))
    staying.cells.sheet.note(
        f"A matrix was built, with {quoted(staying.name)} as the chance of surviving and staying."
    )
    model = MatrixModel.from_parts(transitions, births, names)
    return Reading(
        "matrix",
        model,
        pd.DataFrame(model.matrix, pd.Index(names, name="stage"), names).reset_index(),
    )


def _in_equal_steps(
    mapping: Mapping, rates: pd.DataFrame, gaps: Floats, is_cumulative: bool
) -> tuple[pd.DataFrame, float]:
    """Set out rows of unequal length on one step that fits them all, and give its length."""
    cells, asked = mapping.need("age").cells, mapping.table.body.sheet.options.intervals
    fitting = list(INTERVALS)[: 1 if (gaps % 1).any() else 3 - is_cumulative]
    if asked not in fitting and len(fitting) > 1:
        odd = int(np.argmax(gaps != gaps[0])) + 1
        raise AmbiguousError(
            f"{cells.where(min(odd, len(cells) - 1))}: the ages must go up in equal steps, "
            "unless a row stands for several "
            "ages. Look for a missing row, give the lengths in a column 'duration', or say what "
            "the rates are for.",
            "intervals",
            {way: INTERVALS[way] for way in fitting},
        )
    way = asked if asked in fitting else "whole"
    parts = [Fraction(gap).limit_denominator(1000) for gap in gaps]
    common = math.gcd(*(p.numerator for p in parts)) / math.lcm(*(p.denominator for p in parts))
    step = common if way == "whole" else 1.0
    cells.sheet.note(f"The ages are unequally spaced. {INTERVALS[way]}.")
    rows = []
    for (name, alive, young, last, *_), gap in zip(
        rates.itertuples(index=False), gaps, strict=True
    ):
        steps = round(gap / step)
        chance = alive if way == "yearly" else alive ** (1 / steps)
        if way != "whole" and not alive and young and steps > 1:
            cells.sheet.warnings.append(
                f"Nobody outlives '{name}', which was given one step to breed."
            )
        if math.isinf(last):
            rows.append((name, chance, young / steps if way == "whole" else young, last))
        elif way == "whole" and young and alive and steps > 1:
            rows += [(name, chance, young, 1), (f"after {name}", chance, 0, steps - 1)]
        else:
            rows.append((name, chance, young, steps if alive else 1))
    return pd.DataFrame(rows, columns=rates.columns[:4]), step


def _shares(column: Column, what: str, names: list[str], empty: float | None = None) -> Floats:
    """Numbers from 0 to 1, from a column that may be headed as percentages."""
    cells, sheet, base = column.cells, column.cells.sheet, denominator(column.caption)
    is_bare = np.array(["%" not in text for text in cells.texts])
    most = np.nan_to_num(cells.values[is_bare]).max(initial=0)
    if base == 100 and 0 < most <= 1 and sheet.options.percent is None:
        raise AmbiguousError(
            f"{cells.where()}: the heading says percentages, but no number is above 1. Does "
            f"{most:g} mean {most:g}%, or {100 * most:g}%?",
            "percent",
            {"shares": f"It means {100 * most:g}%", "percentages": f"It means {most:g}%"},
        )
    if base == 1 and 2 < most <= 100 and sheet.options.percent is None:
        problem = (
            f"{cells.where(int(np.nanargmax(cells.values)))}: the {what} is {most:g}, but it "
            "cannot be above 1."
        )
        raise AmbiguousError(
            f"{problem} Are these percentages?", "percent", {"percentages": f"It means {most:g}%"}
        )
    base = {"shares": 1, "percentages": 100 if most > 1 and base == 1 else base}.get(
        sheet.options.percent or "", base
    )
    if base > 1 and most:
        sheet.note(f"{quoted(column.name)} was read as being out of {base:,}.")
    return cells.numbers(
        lambda i: f"the {what} of '{names[i]}'", empty=empty, high=base
    ) / np.where(is_bare, base, 1)


def _survival(
    mapping: Mapping, column: Column, role: str, names: list[str], gaps: Floats
) -> tuple[Floats, bool]:
    """The chance of living through each row that anyone reaches, and if it came from l(x)."""
    cells, sheet = column.cells, column.cells.sheet
    if role in ("survival", "mortality"):
        is_open = (
            len(cells) > 2
            and mapping.get("age")
            and (not cells.texts[-1] or is_unknown(cells.texts[-1]))
        )
        if is_open:
            sheet.warnings.append(
                f"'{names[-1]}' has no {role}, so nobody was taken to outlive it."
            )
            column = mapping.rows(slice(-1)).need(role)
        values = _shares(column, role, names)
        values = np.append(values if role == "survival" else 1 - values, [0] * bool(is_open))
        meaning = sheet.options.survival if role == "survival" else "step"
        if (
            meaning is None
            and values[0] == 1
            and only_falls(values)
            and len(set(values)) > 2
            and not mapping.get("duration")
            and not sheet.options.roles
        ):
            doubt = f"{cells.where()}: survival starts at 1 and only falls."
            if (
                bare(column.heading) in ("survival", "sx")
                or evidence(column.heading, role) <= HINTED
            ):
                raise AmbiguousError(
                    f"{doubt} Is it the chance of living one more step, or the share still alive "
                    "since birth?",
                    "survival",
                    {
                        "step": "The chance of living one more step",
                        "birth": "The share alive since birth",
                    },
                )
            sheet.warnings.append(
                f"{doubt} It was read as the chance of living one more step. If it is the share "
                "alive since birth, give it that role."
            )
        if meaning != "birth":
            return values, False
    else:
        ended = np.flatnonzero((cells.values == 0) & (role == "survivorship"))
        cells = (
            cells[: ended[0] + 1]
            if len(ended) and not cells.values[ended[0] :].sum() > 0
            else cells
        )
        values = cells.numbers(lambda i: f"the {role} of '{names[i]}'", high=math.inf)
        if role == "death_rate":
            return np.exp(-values / denominator(column.caption) * gaps), False
        values = values[::-1].cumsum()[::-1] if role == "deaths" else values
    for i in np.flatnonzero(np.diff(values) > 1e-9 * values[:-1])[:1]:
        raise ModelError(
            f"{cells.where(i + 1)}: survivorship rises from {values[i]:g} to {values[i + 1]:g}. It "
            "is the share still alive since birth, so it can only fall."
        )
    cells.refuse([not values[0]], "survivorship cannot start at 0.")
    alive = values[values > 0]
    last = names[len(alive) - 1]
    sheet.note(f"Survival was worked out from survivorship. Nobody lives beyond '{last}'.")
    if last.endswith("+"):
        sheet.warnings.append(
            f"Survivorship does not say how long '{last}' live, so they were given one step. "
            "To let them live on, give a column of survival instead."
        )
    return np.minimum(np.append(alive[1:], 0) / alive, 1), True


def _fertility(mapping: Mapping, column: Column, names: list[str]) -> Floats:
    """The young of each individual, however the column counts them."""
    sheet, title = column.cells.sheet, quoted(column.name)
    young = column.cells.numbers(lambda i: f"the fertility of '{names[i]}'", empty=0)
    if (base := denominator(column.caption)) > 1:
        sheet.note(f"{title} was read as young for every {base:,} individuals.")
        return young / [1 if "%" in text else base for text in column.cells.texts]
    cohorts = [
        other
        for c, other in enumerate(mapping.table.columns)
        if (mapping.roles.get(c) == "survivorship" or evidence(other.heading, "survivorship"))
        and (other.cells.types == NUMBER).all()
        and other.cells.values[0] > 1
    ]
    is_vague = (
        evidence(column.heading, "fertility") <= HINTED
        and len(column.heading) > 2
        and not (young % 1).any()
    )
    if not cohorts or not (is_vague or bare(column.heading) in ("fx", "births", "offspring")):
        return young
    if sheet.options.births is None:
        raise AmbiguousError(
            f"{column.cells.where()}: is {title} the young of each individual, or of all those "
            "of that age together?",
            "births",
            {"each": "Of each individual", "all": "Of all of them together"},
        )
    if sheet.options.births == "each":
        return young
    sheet.note(f"{title} was divided by {quoted(cohorts[0].name)}.")
    parents = cohorts[0].cells.numbers("the number alive", high=math.inf)
    return np.divide(young, parents, out=0 * young, where=parents > 0)


def _durations(column: Column, names: list[str]) -> Floats:
    cells = column.cells
    is_endless = np.array([key(text) in FOR_EVER for text in cells.texts])
    for i in np.flatnonzero(is_endless[:-1])[:1]:
        raise ModelError(
            f"{cells.where(i)}: '{names[i]}' lasts for ever, so nobody would reach the next "
            "stage. Only the last one can."
        )
    if not cells.texts[-1]:
        cells.sheet.note(f"'{names[-1]}' has no duration, so it lasts for the rest of life.")
        is_endless[-1] = True
    steps = cells[~is_endless].numbers(lambda i: f"the duration of '{names[i]}'", low=1)
    return np.append(steps, [math.inf] * int(is_endless[-1]))
