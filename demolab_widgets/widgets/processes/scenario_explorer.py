"""A structured population under every source of chance, every limit and every action."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, ClassVar, Unpack, cast

import ipywidgets as widgets
import numpy as np
import traitlets
from markupsafe import Markup
from numpy.typing import ArrayLike

from ... import examples
from ...compute import (
    MatrixModel,
    MatrixSet,
    Result,
    Scenario,
    UndefinedError,
    criterion_e,
    generation_time_of,
)
from ...compute.checks import Floats
from ...compute.processes.addition_removal import totals_moved
from ...compute.processes.environment.variation import Environment
from ...compute.simulator import Model
from ...compute.viability.crowding_brake import settling_crowding
from ...forms.context import Context
from ...forms.fields import WEATHER_FIELDS
from ...forms.lesson_controls import LessonControls
from ...forms.processes.addition_removal import AdditionForm, RemovalForm
from ...forms.processes.allee_effect import AlleeEffectForm
from ...forms.processes.catastrophe import CatastropheForm
from ...forms.processes.ceiling import CeilingForm
from ...forms.processes.covariate import CovariateForm
from ...forms.processes.demographic import DemographicForm
from ...forms.processes.density_dependence import DensityDependenceForm
from ...forms.processes.inbreeding import InbreedingForm
from ...forms.processes.rate_ranges import RateRangesForm
from ...forms.processes.sampling_error import SamplingErrorForm
from ...kit import (
    ChartView,
    Control,
    Html,
    Options,
    Player,
    Trials,
    add_handle,
    scale_choice,
    set_class,
    steps_number,
)
from ...kit.controls import size_number
from ...report import OLIVE, PALETTE, run_charts, text
from ...report.criterion_table import criterion_table
from ..matrices.matrix_widget import MatrixWidget, ModelChoice
from . import many_runs
from .cautions import run_notes
from .many_runs import RUNS as RUNS, LatestRuns, RunsView

FACTS = ("extinct", "below", "trend", "harvest", "released")
CHANCE = ("demographic", "environment", "catastrophes", "sampling_error")
# With any of these, growth changes as time passes, so that no one rate describes a run.
UNSTEADY = ("allee", "removed_number", "added_number", "habitat_trend", "inbreeding")
NEW_BRAKE = (
    "The brake of crowding is set by the λ of the matrix as it now stands, so better rates also "
    "bring harsher crowding. To judge a change of rates under the old brake, compare two scenarios "
    "in the workbench."
)

GROUPS = {
    "limits": ["density", "capacity", "crowded_rates", "affected", "responsible", "allee"],
    "harvest": ["removed_share", "removed_number", "removed_stage", "removed_when"],
    "release": ["added_number", "added_stage", "added_last", "added_when"],
    "habitat": ["habitat_trend", "habitat_rates"],
    "genetics": ["inbreeding", "lethal_equivalents", "effective_ratio"],
}
FORMS = (
    *(DemographicForm(), RateRangesForm(), CatastropheForm(), SamplingErrorForm()),
    *(DensityDependenceForm(), CeilingForm(), AlleeEffectForm(), RemovalForm(), AdditionForm()),
    *(CovariateForm(), InbreedingForm()),
)


class ScenarioExplorer(MatrixWidget):
    """1,000 runs of a matrix model, on the same weather until new weather is asked for.

    `model` may also be a `MatrixSet`. `weather` is an environment to use in place of the presets,
    and `sample_sizes` is for sampling error; an example brings its published ones.

    Controls: examples, stages, matrix; those of chance, as in `StochasticRun`; variation, fixed,
    sampling_error, sample_sizes; low, steps, scale; and the groups limits, harvest, release,
    habitat and genetics, whose members are in `widget.groups`.
    Panels: facts, environment, runs, final, inbreeding, criterion, diagram.

    Parameters
    ----------
    facts : list of "extinct", "below", "trend", "harvest" and "released", optional
        The figures to show above the charts.
    axis_top : float, optional
        Hold the size axis still at this height, for as long as the band of runs fits under it.
    compare : "median" or "band"
        What stays on the chart from earlier trials.
    """

    TITLE = "Chance, limits and management"
    FOLDED: ClassVar[tuple[str, ...]] = (
        *("examples", "stages", "autocorrelation", "variation", "fixed", "catastrophe_probability"),
        *("least_killed", "most_killed", *GROUPS, "low", "steps", "scale"),
    )
    OPTIONAL: ClassVar[tuple[str, ...]] = ("environment", "inbreeding", "criterion", "diagram")

    result = traitlets.Instance(Result, read_only=True, allow_none=True)

    def __init__(
        self,
        model: "ModelChoice | MatrixSet" = "two_stage_steady",
        initial: ArrayLike | None = None,
        *,
        weather: Environment | None = None,
        sample_sizes: Iterable[float] | None = None,
        facts: Iterable[str] | None = None,
        axis_top: float | None = None,
        compare: str = "median",
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        if isinstance(model, MatrixSet):
            weather = model
            model = weather.mean
        elif isinstance(model, str):
            example = examples.load(model)
            weather, sample_sizes = weather or example.ranges, sample_sizes or example.sample_sizes
        super().__init__(model, initial, seed=seed, **options)
        self._given, unit = (weather, self.matrix.value.model.stages), self.time_unit
        self.groups |= GROUPS
        self._processes = LessonControls(
            FORMS,
            Context(self.matrix.value.model, unit=unit),
            demographic=True,
            environment=True,
            autocorrelation=weather.autocorrelation if weather else 0,
            sample_sizes=list(sample_sizes or [50] * self.matrix.size),
        )
        controls = {
            **self._processes.controls,
            "low": size_number("Danger size (quasi-extinction)", 20),
            "steps": steps_number(100, unit, usual=200, most=1000),
            "scale": scale_choice("log"),
        }
        self._facts, self._latest = many_runs.fact_names(facts, FACTS), LatestRuns()
        self._runs = RunsView(unit, axis_top, compare)
        panels = {
            "facts": Html("dl-wide"),
            "runs": self._runs,
            "final": ChartView(260),
            "inbreeding": ChartView(260),
            "environment": ChartView(120, "dl-wide"),
            "criterion": Html("dl-wide"),
        }
        self.again = self.button("New draws", self.draw_again)
        self.lay_out(controls, panels)

    def lay_out(self, controls: dict[str, Control], panels: dict[str, widgets.DOMWidget]) -> None:
        self.again.add_class("dl-main-action")
        self.trials, self.player = Trials(self), Player(self.time_unit, longest=8)
        self._runs.follow(self.trials, self.player)
        self.arrange(controls, panels, [self.again, self.player])
        add_handle(self, "capacity", "runs", "K", along="y", colour=OLIVE)
        if "below" in self._facts:
            add_handle(self, "low", "runs", "danger", along="y")

    @property
    def _weather(self) -> Environment | None:
        """The environment that was given, while the matrix is still the one that it describes."""
        weather, stages = self._given
        return weather if self.matrix.value.model.stages == stages else None

    def idle_controls(self) -> list[str]:
        replaced = [] if self._weather is None else ["variability"]
        if isinstance(self._weather, MatrixSet):
            replaced += ["examples", "stages", "matrix"]
        return self._processes.idle(self.values) + replaced

    @property
    def scenario(self) -> Scenario:
        """What the controls describe."""
        return self.scenario_of(*self.matrix.value)(None)

    def scenario_of(
        self, model: MatrixModel, initial: ArrayLike
    ) -> Callable[[Model | None], Scenario]:
        """The present set-up, for this matrix or another: preset weather follows the rates."""
        values, given = self.values, cast(Any, self._weather)

        def weather(preset: Any) -> Any:
            """Any environment that was given, with the learner's settings, replaces the preset."""
            settings = {name: getattr(preset, name) for name in WEATHER_FIELDS}
            return replace(given, **settings) if given else preset

        def build(other: Model | None) -> Scenario:
            context = Context(other or model, values["steps"])
            chosen = self._processes.processes(values, context)
            processes = [weather(p) if isinstance(p, Environment) else p for p in chosen]
            return Scenario(context.model, initial, steps=context.steps, processes=processes)

        return build

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        self._processes.offer_stages(model.stages)
        self.work(self._latest.job(self, self.scenario), self.show_runs)

    @property
    def has_chance(self) -> bool:
        return any(self.read(name) for name in CHANCE)

    def show_runs(self, result: Result) -> None:
        self.publish(result=result)
        unit, scale, panels = self.time_unit, self.read("scale"), self.panels
        for part in (self.again, panels["final"]):
            set_class(part, "dl-hidden", not self.has_chance)
        panels["facts"].show(many_runs.fact_row(self._facts, self._figures(result)))
        if self.has_chance:
            self.reading.show(many_runs.ending(result, unit))
            self._runs.show_spread(result, scale, self._outcome(result))
        else:
            self.reading.show(self._projection(result))
            total = text.counted(result.final_sizes[0], "individual")
            self._runs.show_projection(result, scale, f"It ends with {total}.")
        if self.draws("environment"):
            panels["environment"].show(replace(run_charts.weather(result, unit), playable=True))
        if self.draws("final"):
            panels["final"].show(
                run_charts.final_sizes("Where they end", result.final_sizes, scale)
            )
        if self.draws("inbreeding"):
            panels["inbreeding"].show(replace(run_charts.inbreeding(result, unit), playable=True))
        if self.draws("criterion"):
            panels["criterion"].show(self._criterion(result))
        guesses = self._processes.guesses(self.values) if self._weather is None else ""
        small_print = f"{guesses} {run_charts.small_print(result)}" if self.has_chance else ""
        self.notes.show(run_notes(result, self.scenario, unit, small_print, self._new_brake()))

    def _new_brake(self) -> list[str]:
        """A caution if the learner has changed the rates of a crowded population."""
        opening, now = self.matrix.starting_value.model, self.matrix.value.model
        if now.stages != opening.stages or now.growth_rate == opening.growth_rate:
            return []
        return [NEW_BRAKE] if settling_crowding(self.scenario.processes) else []

    def _figures(self, result: Result) -> dict[str, Markup]:
        """Those of the `FACTS` that this model has."""
        unit, low, facts = self.time_unit, self.read("low"), {}
        below, fell = f"Ever below {text.amount(low)}", result.probability_below(low)
        if self.has_chance:
            is_steady = self.read("density") == "none" and not any(map(self.read, UNSTEADY))
            trend = run_charts.typical_run if is_steady else many_runs.recent_median
            facts["extinct"] = text.chance("Died out", result.extinction_probability)
            facts["below"], facts["trend"] = text.chance(below, fell), trend(result, unit)
        else:
            facts["below"] = text.fact(below, lambda: "yes" if fell else "no")
        if (removed := result.records.get("removed")) is not None:
            catch = text.amount(float(removed.mean()), 2)
            facts["harvest"] = text.fact("Harvest", lambda: catch, f"a {unit}, on average")
        if released := totals_moved(result).get("total_released"):
            facts["released"] = text.fact("Released", lambda: text.amount(released), "in all")
        return facts

    def _outcome(self, result: Result) -> list[str]:
        """What runs that differ by chance came to, in a few clauses."""
        quantiles = np.quantile(result.final_sizes, [0.05, 0.5, 0.95])
        least, median, most = map(text.amount, quantiles)
        said, low = [], self.read("low")
        if "extinct" in self._facts:
            said.append(f"{text.percent(result.extinction_probability)} died out")
        if "below" in self._facts:
            said.append(
                f"{text.percent(result.probability_below(low))} fell below {text.amount(low)}"
            )
        if (removed := result.records.get("removed")) is not None:
            said.append(
                f"the harvest is {text.amount(float(removed.mean()), 2)} a {self.time_unit}"
            )
        elif self._runs.compare == "band":
            said.append(f"nine in ten end between {least} and {most}")
        elif quantiles[1]:
            said.append(f"the median ends at {median}")
        return said or ["most died out"]

    def _projection(self, result: Result) -> Markup:
        """The reading for the single run without chance."""
        after, final = f"After {text.counted(result.steps, self.time_unit)}, ", result.counts[0, -1]
        if not final.any():
            return after + text.bold("the population has died out") + "."
        words = after + "the population has " + text.bold(text.counted(final.sum(), "individual"))
        if 1 < len(final) <= len(PALETTE):
            stages = zip(result.stages, map(text.amount, final), strict=True)
            words += " (" + ", ".join(f"{stage}: {n}" for stage, n in stages) + ")"
        return words + "."

    def _criterion(self, result: Result) -> str:
        if self.time_unit != "year" or not self.has_chance:
            return "Criterion E needs some source of chance, and steps of one year."
        try:
            generation = generation_time_of(self.scenario.model)
        except UndefinedError:
            generation = None
        found = criterion_e(result, generation, model=self.scenario.model)
        return criterion_table(found, generation)
