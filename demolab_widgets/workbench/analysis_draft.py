"""The scenarios of the workbench, and which of them is open."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from itertools import count
from typing import Any, NamedTuple

from ..compute import Analysis, ModelError
from ..compute.viability.analysis import MOST_SCENARIOS
from ..compute.viability.time_scale import STEPS_PER_YEAR, time_scale
from ..files.scenarios.codec import encode
from ..forms.context import Context
from ..kit import Words
from .import_forms import Imported
from .inheritance import anchored, following, matched
from .scenario_draft import IMPORT_FIELDS, ScenarioDraft

TEXT_FIELDS = ("title", "notes")
MADE_UP = "The data had no starting numbers, so these were made up."


class ScenarioDrafts(NamedTuple):
    """The baseline, then the scenarios that follow it; and the `place` of the one in view."""

    all: tuple[ScenarioDraft, ...]
    place: int = 0

    @property
    def open(self) -> ScenarioDraft:
        return self.all[self.place]

    def with_open(self, draft: ScenarioDraft) -> "ScenarioDrafts":
        """Replace the open scenario. If that is the baseline, the others follow its change."""
        baseline, *others = self.all
        if not self.place:
            return self._replace(all=(draft, *(following(d, baseline, draft) for d in others)))
        others[self.place - 1] = anchored(draft, baseline)
        return self._replace(all=(baseline, *others))

    @classmethod
    def of(cls, drafts: Sequence[ScenarioDraft], place: int = 0) -> "ScenarioDrafts":
        """With the first as the baseline, from which the others differ as they now do."""
        return cls((drafts[0], *(anchored(draft, drafts[0]) for draft in drafts[1:])), place)

    def with_copy(self) -> "ScenarioDrafts":
        if len(self.all) == MOST_SCENARIOS:
            raise ModelError(
                f"One analysis holds up to {MOST_SCENARIOS} scenarios. Delete one first."
            )
        taken = [draft.name for draft in self.all]
        name = next(n for i in count(len(taken) + 1) if (n := f"Scenario {i}") not in taken)
        copy = anchored(self.open._replace(name=name), self.all[0])
        return ScenarioDrafts((*self.all, copy), len(self.all))

    def sharing_model(self) -> "ScenarioDrafts":
        """Give every scenario the open one's model, starting numbers and imported data."""
        shared = {name: getattr(self.open, name) for name in IMPORT_FIELDS}
        drafts = [draft.with_start(self.open.start)._replace(**shared) for draft in self.all]
        return self.of(drafts, self.place)

    @property
    def are_of_one_model(self) -> bool:
        others = (draft.start for draft in self.all if draft.start is not self.open.start)
        return all(encode(start) == encode(self.open.start) for start in others)

    def without_open(self) -> "ScenarioDrafts":
        rest = (*self.all[: self.place], *self.all[self.place + 1 :])
        return ScenarioDrafts(rest, self.place - 1) if self.place else self.of(rest)


class AnalysisDraft(NamedTuple):
    """All that the learner has set."""

    drafts: ScenarioDrafts
    run: dict[str, Any]
    title: str
    notes: str

    @classmethod
    def of(cls, analysis: Analysis) -> "AnalysisDraft":
        if not isinstance(analysis, Analysis):
            raise ModelError(f"Give an Analysis, not {analysis!r}.")
        baseline, *others = (ScenarioDraft.of(*pair) for pair in analysis.scenarios.items())
        drafts = ScenarioDrafts((baseline, *(matched(draft, baseline) for draft in others)))
        run = {
            f.name: getattr(analysis, f.name)
            for f in fields(analysis)
            if f.name not in ("scenarios", *TEXT_FIELDS)
        }
        unit, pace = analysis.time_scale
        models = [scenario.model for scenario in analysis.scenarios.values()]
        for given in (unit, None):  # What can be worked out is left to follow the models.
            with suppress(ModelError):
                if time_scale(models, given, None) == (unit, pace):
                    run |= {"time_unit": given, "steps_per_year": None}
        return cls(drafts, run | {"steps": analysis.steps}, analysis.title, analysis.notes)

    def analysis(self) -> Analysis:
        settings, scenarios = dict(self.run), {}
        length = settings.pop("steps")
        for draft in self.drafts.all:
            try:
                scenarios[draft.name] = draft.scenario(length)
            except ModelError as error:
                raise ModelError(f"In the scenario '{draft.name}': {error}") from None
        is_made_up = any(draft.has_made_up_start for draft in self.drafts.all)
        notes = self.notes
        if is_made_up and MADE_UP not in notes:
            notes = f"{notes}\n{MADE_UP}".strip()
        return Analysis(scenarios, **settings, title=self.title, notes=notes)

    @property
    def context(self) -> Context:
        """The context that the open scenario's processes have to suit."""
        draft = self.drafts.open
        model = draft.start.model
        usual = "season" if model.season_names else model.fixed_time_unit or "year"
        return draft.context(self.run["steps"], self.run["time_unit"] or usual)

    def with_import(self, found: Imported) -> tuple["AnalysisDraft", str]:
        """Put imported data into the open scenario. Return the new draft and a message."""
        work, step = self.with_open(found.put_into(self.drafts.open)).with_imported_time_step(self)
        news = [f"“{self.drafts.open.name}” now uses your data.", step]
        own_sds = (entry.values.get("sd", "") for entry in self.drafts.open.entries)
        if not found.weather and any(isinstance(sds, tuple) for sds in own_sds):
            news.append("It still has the SDs that you gave before: check them in step 3.")
        if doubts := [warning for warning in found.warnings if warning not in work.notes]:
            work = work._replace(notes="\n".join([work.notes, *doubts]).strip())
            news.append("The warnings about it are kept in your notes, in step 5.")
        return work, " ".join(filter(None, news))

    def with_imported_time_step(self, before: "AnalysisDraft") -> tuple["AnalysisDraft", str]:
        """Adopt the time step of newly imported data, or drop that of data that have gone.

        Return the new draft, and a message if its time step has changed.
        """
        old, new = before.drafts.open.time_scale, self.drafts.open.time_scale
        if old == new or (not new and any(draft.time_scale for draft in self.drafts.all)):
            return self, ""
        unit, pace = new or ("year", 1)
        run = self.run | {
            "time_unit": None if unit == "year" else unit,
            "steps_per_year": None if unit in STEPS_PER_YEAR else pace,
        }
        work = self._replace(run=run)
        news = f"One step is now a {work.context.unit}, in every scenario: see step 5."
        return work, news if run != self.run else ""

    def with_open(self, draft: ScenarioDraft) -> "AnalysisDraft":
        return self._replace(drafts=self.drafts.with_open(draft))


class ScenarioName(Words):
    """A name that none of the `others` has."""

    others: Sequence[str] = ()

    def check(self, value: Any) -> str:
        if not (name := str(value).strip()):
            raise ModelError("The scenario needs a name.")
        if name in self.others:
            raise ModelError(f"Another scenario is already named '{name}'.")
        return name
