"""One number, with good and bad years: the weather, the runs and where they end."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np
import traitlets
from markupsafe import Markup

from ...compute import (
    Addition,
    Catastrophe,
    GrowthModel,
    ObservedGrowth,
    Probability,
    Removal,
    Result,
    Scenario,
)
from ...compute.simulator.result import JUST_UNDER
from ...compute.viability.levers import SIZE, lever_of
from ...forms.context import Context
from ...forms.lesson_controls import LessonControls
from ...forms.processes.catastrophe import CatastropheForm
from ...forms.processes.observed_growth import ObservedGrowthForm
from ...forms.processes.variable_growth import VariableGrowthForm
from ...kit import (
    MEMORY_BUDGET,
    ChartView,
    Choice,
    Html,
    Number,
    Options,
    Player,
    Trials,
    add_handle,
    scale_choice,
    steps_number,
)
from ...kit.controls import size_number
from ...report import GREEN, OLIVE, ORANGE, charts, risk_table, run_charts, text
from ..unstructured.growth_widget import GrowthWidget
from . import many_runs
from .cautions import run_notes
from .many_runs import RUNS, LatestRuns, RunsView

OPENING = GrowthModel("exponential", 1.02)
FACTS = ("growth", "shrunk", "extinct", "below", "reached")
RANKED = (
    *("growth_rate", "carrying_capacity", "initial"),
    *("environmental_variance", "demographic_variance", "autocorrelation"),
)
OWN_LABELS = {"initial": SIZE.label, "autocorrelation": "Autocorrelation, κ"}


class NoisyGrowthExplorer(GrowthWidget):
    """1,000 runs of an unstructured model, on the same weather until new weather is asked for.

    Controls: form, growth_rate, carrying_capacity, allee, lag, cycle, environmental_variance,
    autocorrelation, initial, distribution, observed, from_survival, demographic_variance,
    survival, catastrophe_probability, added, low, high, steps, scale, view.
    Panels: facts, environment, runs, final, sensitivity.

    `distribution` may also be "observed", to pick R from the list `observed`. `low` and `high`
    are the thresholds whose chances are reported. `view` shows or hides the table of sensitivities.
    `result` holds the runs.

    Parameters
    ----------
    facts : list of "growth", "shrunk", "extinct", "below" and "reached", optional
        The figures to show above the charts. "growth" also brings the mean of the runs.
    axis_top, compare
        As in `ScenarioExplorer`.
    """

    TITLE = "Growth in good and bad years"
    FOLDED = (
        *("form", "carrying_capacity", "distribution", "observed", "from_survival"),
        *("demographic_variance", "survival", "catastrophe_probability", "added", "allee", "lag"),
        *("cycle", "low", "high", "steps", "scale", "view"),
    )
    OPTIONAL = ("sensitivity",)

    result = traitlets.Instance(Result, read_only=True, allow_none=True)

    def __init__(
        self,
        model: GrowthModel = OPENING,
        *,
        initial: float = 100,
        environmental_variance: float = 0.09,
        demographic_variance: float = 0.0,
        autocorrelation: float = 0.0,
        distribution: str = "lognormal",
        observed: Iterable[float] = (0.5, 1.6),
        low: float = 10,
        high: float = 1_000,
        steps: int = 50,
        scale: str = "log",
        facts: Iterable[str] | None = None,
        axis_top: float | None = None,
        compare: str = "median",
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        label, slider = "Average growth rate, R", (0.8, 1.5, 0.01)
        super().__init__(model, rate_label=label, rate_slider=slider, seed=seed, **options)
        unit = self.time_unit
        context = Context(model, unit=unit)
        self._weather = LessonControls(
            [VariableGrowthForm(), ObservedGrowthForm()],
            context,
            environmental_variance=environmental_variance,
            demographic_variance=demographic_variance,
            autocorrelation=autocorrelation,
            distribution=distribution,
            observed=observed,
        )
        halving = CatastropheForm().fields(context)["probability"]
        controls = {
            **self._weather.controls,
            "initial": size_number("Starting size", initial),
            "catastrophe_probability": halving(
                label=f"Chance each {unit} that half die (%)", value=0
            ),
            "added": Number(f"Added each {unit} (negative to remove)", 0, kind="count"),
            "low": size_number("Danger size (quasi-extinction)", low),
            "high": size_number("Safe size", high),
            "steps": steps_number(steps, unit, usual=200, most=1000),
            "scale": scale_choice(scale),
            "view": Choice("Table of sensitivities", "show", {"hide": "Hide", "show": "Show"}),
        }
        self._facts, self._latest = many_runs.fact_names(facts, FACTS), LatestRuns()
        self.trials, self.player = Trials(self), Player(unit, longest=8)
        self._runs = RunsView(unit, axis_top, compare)
        self._runs.follow(self.trials, self.player)
        panels = {
            "facts": Html("dl-wide"),
            "runs": self._runs,
            "final": ChartView(260),
            "environment": ChartView(120, "dl-wide"),
            "sensitivity": Html("dl-wide"),
        }
        again = self.button("New weather", self.draw_again, "dl-main-action")
        self.arrange(controls, panels, [again, self.player])
        add_handle(self, "carrying_capacity", "runs", "K", along="y", colour=OLIVE)
        if "below" in self._facts:
            add_handle(self, "low", "runs", "danger", along="y")
        if "reached" in self._facts:
            add_handle(self, "high", "runs", "safe", along="y", colour=GREEN)

    def idle_controls(self) -> list[str]:
        replaced = ["growth_rate", "cycle"] if self.read("distribution") == "observed" else []
        if self.read("model_survival") is not None:
            replaced.append("survival")
        if not self.draws("sensitivity"):
            replaced.append("view")
        return super().idle_controls() + self._weather.idle(self.values) + replaced

    def growth_rate(self) -> float | tuple[float, ...]:
        if self.read("distribution") == "observed":
            return float(np.mean(ObservedGrowth(self.read("observed")).values))
        return super().growth_rate()

    @property
    def scenario(self) -> Scenario:
        """What the controls describe."""
        read, model = self.read, self.chosen_model()
        own = {} if model.survival is None else {"survival": "model"}
        processes = self._weather.processes(self.values | own, Context(model))
        if probability := read("catastrophe_probability"):
            processes.append(Catastrophe(probability, 0.5))
        if added := read("added"):
            processes.append(Addition(added) if added > 0 else Removal(-added))
        return Scenario(model, read("initial"), steps=read("steps"), processes=processes)

    def draw(self, model: GrowthModel) -> None:
        scenario, low = self.scenario, self.read("low")
        options: dict[str, Any] = {"seed": self.held_seed, "memory_budget": MEMORY_BUDGET}
        make_runs = self._latest.job(self, scenario)
        is_ranked = self.draws("sensitivity") and self.read("view") == "show"
        unused = self.idle_controls()
        tested = {
            n: OWN_LABELS.get(n) or lever_of(scenario, n).label for n in RANKED if n not in unused
        }

        def job(progress: Callable[[float], None]) -> tuple[Result, str]:
            result = make_runs(progress)
            if not is_ranked:
                return result, ""
            return result, risk_table.ranking(
                scenario,
                tested,
                progress,
                below=low,
                replicates=RUNS,
                towards_safety=False,
                **options,
            )

        self.work(job, lambda outcome: self._show(*outcome))

    def _show(self, result: Result, ranking: str) -> None:
        self.publish(result=result)
        unit, scale, panels = self.time_unit, self.read("scale"), self.panels
        mean, words = result.totals.mean(axis=0), many_runs.ending(result, unit)
        shows_mean = "growth" in self._facts
        if shows_mean and np.ptp(result.final_sizes):
            words += f" The mean of all {RUNS:,} runs is " + text.bold(text.amount(mean[-1])) + "."
        self.reading.show(words)
        panels["facts"].show(many_runs.fact_row(self._facts, self._figures(result)))
        panels["sensitivity"].show(ranking)
        average = charts.line(np.arange(result.steps + 1), mean, "mean", ORANGE, dash="dash_dotted")
        more = [average] if shows_mean else []
        self._runs.show_spread(result, scale, self._outcome(result), *more)
        if self.draws("environment"):
            panels["environment"].show(replace(run_charts.weather(result, unit), playable=True))
        if self.draws("final"):
            panels["final"].show(
                run_charts.final_sizes("Where they end", result.final_sizes, scale)
            )
        self.notes.show(run_notes(result, self.scenario, unit, run_charts.small_print(result)))

    def _figures(self, result: Result) -> dict[str, Markup]:
        """Each of the `FACTS`."""
        unit, low, high, start = self.time_unit, *map(self.read, ("low", "high", "initial"))
        if self.read("form") == "exponential" and not self.read("added"):
            multiplied = partial(text.fact, small=f"each {unit}")
            growth = multiplied(
                "The mean is multiplied by", lambda: f"{result.mean_growth_rate:.3f}"
            )
            growth += multiplied(
                "The median is multiplied by", lambda: f"{result.median_growth_rate:.3f}"
            )
        else:  # Growth changes with size, so no one rate describes a run.
            growth = many_runs.recent_median(result, unit)
        shrunk = Probability.of(result.final_sizes < JUST_UNDER * start)
        return {
            "growth": growth,
            "shrunk": text.chance("End below their start", shrunk),
            "extinct": text.chance("Died out", result.extinction_probability),
            "below": text.chance(f"Ever below {text.amount(low)}", result.probability_below(low)),
            "reached": text.chance(
                f"Ever reached {text.amount(high)}", result.probability_reaching(high)
            ),
        }

    def _outcome(self, result: Result) -> list[str]:
        """What the runs came to, in two clauses."""
        sizes, low = result.final_sizes, self.read("low")
        median = float(np.median(sizes))
        middle = f"the median ends at {text.amount(median)}" if median else "most died out"
        if "below" not in self._facts:
            return [middle, f"the mean ends at {text.amount(float(sizes.mean()))}"]
        risk = text.percent(result.probability_below(low))
        return [f"{risk} fell below {text.amount(low)}", middle]
