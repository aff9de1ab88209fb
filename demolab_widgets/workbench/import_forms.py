"""What must be asked about each kind of table before it is a model."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pandas.api.types import is_numeric_dtype

from ..compute import (
    Census,
    MatrixModel,
    MatrixSet,
    Metapopulation,
    ModelError,
    Patch,
    RateVariation,
    Scenario,
    SeasonalModel,
    UndefinedError,
    stochastic_log_growth,
)
from ..compute.processes.environment.variation import USUAL_CORRELATION
from ..compute.simulator import Process
from ..files.tables.records.count_series import count_model
from ..files.tables.result import Reading
from ..forms.census import KNOWLEDGE, USES, census_choice, census_of
from ..forms.models.conversion import season
from ..forms.models.life_history import class_choice
from ..forms.models.start import Start
from ..kit import Choice, Control, Form, Names, Number, NumberList, Words
from ..kit.typed_numbers import parse_names
from .scenario_draft import ScenarioDraft

USUAL_START = 100
SET_USES = {
    "years": "Kinds of year, picked at random",
    "covariance": "Years, as a mean and covariances",
    "seasons": "Seasons, in this order",
    "patches": "Patches",
}


class Imported(NamedTuple):
    start: Start
    notes: tuple[str, ...] = ()
    census: Census | None = None
    weather: Process | None = None
    is_start_made_up: bool = False
    time_scale: tuple[str, float] | None = None  # A step's name, and the steps in a year.
    warnings: tuple[str, ...] = ()  # Those of the reader, which outlive the preview.

    def put_into(self, draft: ScenarioDraft) -> ScenarioDraft:
        entries = draft.entries
        if self.weather:
            others = tuple(
                entry
                for entry in entries
                if entry.form.KIND.risk_factor is not self.weather.risk_factor
            )
            with_weather = Scenario(*self.start, processes=[self.weather])
            [new] = ScenarioDraft.of("", with_weather).entries
            # It is still the same process to the scenarios that follow this one.
            old = next((entry.identity for entry in entries if entry.form is new.form), None)
            entries = (*others, new.identified(old))
        made_up = self.start.initial if self.is_start_made_up else None
        return draft._replace(
            start=self.start,
            entries=entries,
            census=self.census,
            made_up_start=made_up,
            imported=self.time_scale and (self.start.model.saved_as, self.time_scale),
        )


class ImportForm(Form):
    """The questions about a table that has been read. This base, for one matrix, asks none."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        super().__init__(self.questions())

    def questions(self) -> dict[str, Control]:
        return {}

    def imported(self) -> Imported:
        found = self._starting(self.reading.value, self.reading.value)
        if self.reading.sds is None:
            return found
        note = (
            "The SDs become “Good and bad years” in step 3. The correlation between rates starts "
            f"at {USUAL_CORRELATION}, which is a guess."
        )
        weather = RateVariation(self.reading.sds, USUAL_CORRELATION)
        return found._replace(weather=weather, notes=(note, *found.notes))

    def accepted(self) -> Imported:
        """The import, with the reader's warnings and the length of step that the file gave."""
        unit, pace = self.reading.time_unit, self.reading.steps_per_year
        scale = (unit, pace) if unit and pace else None
        return self.imported()._replace(time_scale=scale, warnings=self.reading.warnings)

    def _starting(self, model: Any, typical: MatrixModel) -> Imported:
        """Import a model with the file's starting numbers, or else some made up from `typical`."""
        stages, given = model.rate_list.stages, self.reading.initial
        if given is not None and np.shape(given) == (len(stages),):
            return Imported(Start(model, given))
        try:
            initial = typical.stable_counts(USUAL_START).tolist()
        except UndefinedError:
            initial = [10.0] * len(stages)
        note = (
            f"The file has no starting numbers, so {sum(initial):.0f} individuals were made "
            "up. Type in your own next."
        )
        return Imported(Start(model, tuple(initial)), (note,), is_start_made_up=True)


class _Counts(ImportForm):
    def imported(self) -> Imported:
        model = count_model(self.reading)
        return Imported(Start(model, model.counts[-1]))


class _Survivorship(ImportForm):
    def imported(self) -> Imported:
        raise ModelError(
            "A population cannot be projected without fertility. If a column holds it, say so in "
            "the menu over that column."
        )


class _LifeTable(ImportForm):
    def questions(self) -> dict[str, Control]:
        return {"census": census_choice("post"), "method": class_choice(self.reading.value)}

    def imported(self) -> Imported:
        model = replace(self.reading.value, **self.value)
        return self._starting(model, model.typical_matrix)


class _Set(ImportForm):
    def questions(self) -> dict[str, Control]:
        if self.reading.kind == "patches":
            return {}
        return {"use": Choice("These matrices are", "years", SET_USES, menu=True)}

    def imported(self) -> Imported:
        reading, use = self.reading, self.value.get("use", "patches")
        found, named = reading.value, list(zip(reading.labels, reading.value.matrices, strict=True))
        if use == "years":
            return self._starting(found, found.mean)
        if use == "covariance":
            weather = RateVariation.from_matrices(found.matrices)
            start = self._starting(found.mean, found.mean)
            return start._replace(
                weather=weather, notes=(*_growth_check(found, weather), *start.notes)
            )
        if use == "seasons":
            year = SeasonalModel([season(*pair) for pair in named])
            return self._starting(year, year.annual())
        capacities = reading.capacities or [None] * len(named)
        model = Metapopulation(
            [Patch(*pair, room) for pair, room in zip(named, capacities, strict=True)]
        )
        apart = "Nobody moves between the patches until you say how many do."
        if np.ndim(initial := reading.member_initials or reading.initial or ()) == 2:
            return Imported(Start(model, initial), (apart,))
        one = self._starting(found.mean, found.mean)
        notes = [note.replace("individuals", "individuals in each patch") for note in one.notes]
        return one._replace(
            start=Start(model, (one.start.initial,) * len(named)), notes=(*notes, apart)
        )


def _growth_check(years: MatrixSet, weather: RateVariation) -> list[str]:
    """Compare the long-run growth of the drawn years with that of the matrices themselves."""
    size: dict[str, Any] = {"steps": 200, "replicates": 100, "seed": 1}
    try:
        drawn = math.exp(stochastic_log_growth(years.mean, [weather], **size).value)
        real = math.exp(stochastic_log_growth(years, **size).value)
    except UndefinedError:  # Some run of years kills everyone.
        return []
    said = f"The stochastic λ is about {drawn:.2f}, and {real:.2f} for the matrices themselves."
    return [
        said + (f" “{SET_USES['years']}” is truer to them." if abs(drawn - real) > 0.02 else "")
    ]


class _Census(ImportForm):
    def questions(self) -> dict[str, Control]:
        rows = self.reading.value
        entered = set(rows["fate"][rows["fate"] != rows["stage"]])  # Seldom the recruits' stage.
        stages = sorted(dict.fromkeys(rows["stage"]), key=entered.__contains__)
        others = [name for name in rows if name not in ("stage", "fate", "count", "year")]
        numeric = {"": "none"} | {name: name for name in others if is_numeric_dtype(rows[name])}
        years = {"": "all, pooled"} | {
            str(y): str(y) for y in sorted(set(rows.get("year", ())), key=str)
        }
        known, column = ("parents", "recruits") if "recruits" in numeric else ("unknown", "")
        return {
            "year": Choice("Rows of the year", "", years, menu=True),
            "stages": Words(
                "Stages in order, with ; between. Recruits enter the first", "; ".join(stages)
            ),
            "known": Choice("What we know of the parents", known, KNOWLEDGE, menu=True),
            "column": Choice("Column of recruits", column, numeric, menu=True),
            "recruits": Number("Recruits found in all", 0, kind="count", low=0),
            "flag": Choice(
                "Column that says who bred", "", {"": "none"} | {n: n for n in others}, menu=True
            ),
            "breeders": NumberList("Breeders in each stage", [0] * len(stages), low=0),
            "reproductive": Names("Stages that can breed", None, stages, "every stage"),
            "weight": Choice("Share them in proportion to", "", numeric, menu=True),
            "census": census_choice("pre"),
        }

    def idle(self, values: dict[str, Any]) -> list[str]:
        used = ["stages", "known", *(USES[values["known"]] or ["column"])]
        if "year" in self.reading.value:
            used.append("year")
        return [name for name in values if name not in used]

    def imported(self) -> Imported:
        rows, value = self.reading.value, self.value
        if value["year"]:
            rows = rows[rows["year"].astype(str) == value["year"]]
        if not value[{"parents": "column", "flagged": "flag"}.get(value["known"], "known")]:
            raise ModelError("Choose the column that holds the births.")
        census = census_of(rows, parse_names(value["stages"]), value)
        found = self._starting(census.model, census.model)._replace(census=census)
        if not census.model.fecundity.any():
            found = found._replace(
                notes=("There are no recruits yet, so this is survival alone.", *found.notes)
            )
        return found


def form_for(reading: Reading) -> ImportForm:
    forms = {
        "counts": _Counts,
        "life_table": _LifeTable,
        "survivorship": _Survivorship,
        "matrix_set": _Set,
        "patches": _Set,
        "census": _Census,
    }
    return forms.get(reading.kind, ImportForm)(reading)
