"""A whole viability analysis: named scenarios, run on one seed and compared."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..checks import MAX_COUNT, StageChoice
from ..errors import ModelError, UndefinedError
from ..processes.addition_removal import TOTALS, totals_moved
from ..simulator import MEMORY_BUDGET
from ..simulator.probability import Probability, Z, paired_error
from ..simulator.result import Result
from .levers import cautions_on_comparing
from .red_list import CriterionE, criterion_e
from .scenario import Scenario
from .time_scale import time_scale

MOST_SCENARIOS = 8


@dataclass(frozen=True)
class Analysis:
    """Scenarios to compare, with all that is needed to get the same numbers again.

    Parameters
    ----------
    scenarios : {name: Scenario}
        Up to 8, of the same number of steps. The others are compared with the first, and keep
        the brake of its crowding: see `as_run`.
    seed, replicates : int
        Shared by all the scenarios.
    danger_size, safe_size : float
        The chances of ever being below the one, and of ever reaching the other, are reported.
    counted_stages : names, optional
        Only these stages count towards those two sizes.
    time_unit : str, optional
        What one step is called: by default "year", or "season" if the models have seasons.
    steps_per_year : float, optional
        Needed only if the step is not a year, season, month, week or day.
    generation_time : float, optional
        In years, for IUCN criterion E. By default it is each model's own.
    title, notes : str
        For the report.
    """

    scenarios: Mapping[str, Scenario]
    _: KW_ONLY
    seed: int
    replicates: int = 1_000
    danger_size: float = 20
    safe_size: float | None = None
    counted_stages: StageChoice = None
    time_unit: str | None = None
    steps_per_year: float | None = None
    generation_time: float | None = None
    title: str = "My analysis"
    notes: str = ""

    def __post_init__(self) -> None:
        given = self.scenarios
        is_named = isinstance(given, Mapping)
        if not is_named or not all(isinstance(scenario, Scenario) for scenario in given.values()):
            raise ModelError("Give the scenarios as {name: Scenario}.")
        checks.whole("The number of scenarios", len(given), low=1, high=MOST_SCENARIOS)
        for name in given:
            if not isinstance(name, str) or not name.strip():
                raise ModelError(f"A scenario's name must be a word or two, not {name!r}.")
        for what in ("title", "notes"):
            if not isinstance(getattr(self, what), str):
                raise ModelError(f"{what} must be text, not {getattr(self, what)!r}.")
        if len({checks.steps(s.steps) for s in given.values()}) > 1:
            raise ModelError("To be compared, the scenarios must run for the same number of steps.")
        checks.number("danger_size", self.danger_size, above=0, high=MAX_COUNT)
        unit, steps_per_year = self.time_scale
        for what in ("safe_size", "generation_time"):
            if getattr(self, what) is not None:
                checks.number(what, getattr(self, what), above=0, high=MAX_COUNT)
        checks.freeze_stages(self, "counted_stages")
        vars(self).update(
            scenarios=MappingProxyType(dict(given)),
            time_unit=unit,
            steps_per_year=steps_per_year,
            seed=checks.whole("seed", self.seed, high=2**63 - 1),
            replicates=checks.whole("replicates", self.replicates, low=1),
        )

    @property
    def time_scale(self) -> tuple[str, float]:
        """`time_unit` and `steps_per_year`."""
        models = [scenario.model for scenario in self.scenarios.values()]
        return time_scale(models, self.time_unit, self.steps_per_year)

    @property
    def unit(self) -> str:
        return self.time_scale[0]

    @property
    def steps(self) -> int:
        return int(next(iter(self.scenarios.values())).steps)

    @cached_property
    def as_run(self) -> Mapping[str, Scenario]:
        """The scenarios as they are run: each of the later ones `with_brake_of` the first."""
        (name, first), *later = self.scenarios.items()
        return MappingProxyType({name: first} | {n: s.with_brake_of(first) for n, s in later})

    def run(
        self,
        *,
        progress: Callable[[float], None] | None = None,
        memory_budget: float = MEMORY_BUDGET,
        executor: Any = None,
    ) -> "Comparison":
        """Simulate every scenario. They share `memory_budget` equally."""
        results, count = {}, len(self.scenarios)
        first = next(iter(self.scenarios.values()))

        def report(done: int, share: float) -> None:
            if progress:
                progress((done + share) / count)

        for place, (name, scenario) in enumerate(self.as_run.items()):
            try:
                results[name] = result = scenario.run(
                    self.replicates,
                    seed=self.seed,
                    progress=partial(report, place),
                    memory_budget=memory_budget / count,
                    executor=executor,
                )
                result.fell_below(self.danger_size, self.counted_stages)
            except ModelError as error:
                raise ModelError(f"In the scenario '{name}': {error}") from None
            if cautions := cautions_on_comparing(scenario, first):
                results[name] = replace(result, warnings=(*result.warnings, *cautions))
        return Comparison(self, results)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `Analysis.run` returns: its `analysis`, and its `results` by scenario."""

    analysis: Analysis
    results: Mapping[str, Result]

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {result!r}" for name, result in self.results.items())

    def change_in_risk(self, name: str, *, danger: bool = False) -> tuple[float, float, float]:
        """This scenario's risk less the first one's, and the ends of its 95% interval.

        The runs are taken in pairs, since they share a seed. With `danger`, the risk is that of
        ever being below the danger size.
        """
        first = next(iter(self.results.values()))
        size, stages = self.analysis.danger_size, self.analysis.counted_stages
        event = (size, stages) if danger else (None, None)
        paired = self.results[name].fell_below(*event) - 1.0 * first.fell_below(*event)
        change, reach = float(paired.mean()), Z * paired_error(paired)
        return change, max(change - reach, -1), min(change + reach, 1)

    def chances(self, name: str) -> dict[str, Probability]:
        """A scenario's `risk` of dying out, and its chances `below_danger` and `reached_safe`."""
        result, analysis = self.results[name], self.analysis
        stages = analysis.counted_stages
        found = {"risk": result.extinction_probability}
        found["below_danger"] = result.probability_below(analysis.danger_size, stages)
        if analysis.safe_size is not None:
            found["reached_safe"] = result.probability_reaching(analysis.safe_size, stages)
        return found

    def criterion_e(self, name: str) -> CriterionE:
        """A scenario's risk against the thresholds of IUCN criterion E."""
        _, steps_per_year = self.analysis.time_scale
        result, model = self.results[name], self.analysis.scenarios[name].model
        return criterion_e(result, self.generation_time(name), steps_per_year, model=model)

    def generation_time(self, name: str) -> float | None:
        """In years: the one that was given, or else that of the scenario's model if it has one."""
        analysis, model = self.analysis, self.analysis.scenarios[name].model
        if analysis.generation_time is None:
            with suppress(UndefinedError):
                steps = model.generation_time * max(len(model.season_names), 1)
                return steps / analysis.time_scale[1]
        return analysis.generation_time

    @cached_property
    def summaries(self) -> dict[str, dict[str, float | None]]:
        """The figures of each scenario, with None for those that it does not have."""
        return {name: self._summary(name) for name in self.results}

    @property
    def table(self) -> pd.DataFrame:
        """`summaries`, with a row for each scenario."""
        return pd.DataFrame(self.summaries.values(), index=pd.Index(self.results, name="scenario"))

    def over_time(self) -> pd.DataFrame:
        """A row for each scenario and step: the risk so far, and the spread of sizes."""
        names = {0.05: "size_5%", 0.5: "median_size", 0.95: "size_95%"}
        tables = {
            name: result.risk_over_time().join(result.quantiles(list(names)).rename(columns=names))
            for name, result in self.results.items()
        }
        return pd.concat(tables, names=["scenario"])

    def _summary(self, name: str) -> dict[str, float | None]:
        result = self.results[name]
        row: dict[str, float | None] = {}

        def add(what: str, *values: float | None) -> None:
            row.update(zip((what, f"{what}_low", f"{what}_high"), values, strict=False))

        for what, chance in self.chances(name).items():
            add(what, float(chance), *chance.interval)
        is_first = name == next(iter(self.results))
        add("change_in_risk", *([None] * 3 if is_first else self.change_in_risk(name)))
        add("median_final_size", float(np.median(result.final_sizes)))
        add("expected_minimum_size", result.expected_minimum_size)
        add("median_time_to_extinction", None)
        with suppress(UndefinedError):
            add("median_time_to_extinction", result.median_time_to_extinction)
        removed = result.records.get("removed")
        add("mean_removed", None if removed is None else float(removed.mean()))
        return row | dict.fromkeys(TOTALS) | totals_moved(result)
