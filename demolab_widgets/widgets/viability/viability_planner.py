"""Search for the change that meets a target risk, and rank the changes that could be made."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...compute import MatrixModel, Result, Scenario, search_for_risk
from ...compute.checks import Floats
from ...compute.viability.levers import (
    BRAKE_IS_HELD,
    SIZE as STARTING_SIZE,
    cautions_on_varying,
    levers,
)
from ...compute.viability.risk_search import RiskSearch, rate_ends
from ...kit import MEMORY_BUDGET, ChartView, Choice, Control, Html, add_handle, set_class
from ...kit.controls import size_number, target_risk_number
from ...report import BLUE, GREEN, RED, charts, risk_table, run_charts, text
from ...report.charts import Axis, Chart
from ...report.risk_table import EVENTS, SEARCH_TRIALS, in_stages
from ..processes.scenario_explorer import RUNS, ScenarioExplorer

SIZE = {"size": STARTING_SIZE.label}


class ViabilityPlanner(ScenarioExplorer):
    """A `ScenarioExplorer` with two buttons: one searches, and one ranks.

    Further controls: lever, target, event, high. Further panels: answer, search, ranking.
    `found` is the latest search.
    """

    TITLE = "What would lower the risk?"
    FOLDED = (*ScenarioExplorer.FOLDED, "event", "high")
    OPTIONAL = (*ScenarioExplorer.OPTIONAL, "facts", "runs", "final")

    found: RiskSearch | None = None

    def lay_out(self, controls: dict[str, Control], panels: dict[str, widgets.DOMWidget]) -> None:
        self._lever = Choice("Search by changing", "size", SIZE, menu=True)
        own = {
            "lever": self._lever,
            "target": target_risk_number(),
            "event": Choice("Rank by the chance of", "extinct", EVENTS, menu=True),
            "high": size_number("Safe size", 1_000),
        }
        results = {"answer": Html("dl-wide"), "search": ChartView(230), "ranking": Html("dl-wide")}
        actions = {"Search": self.search, "Rank the changes": self.rank}
        toolbar = [
            self.button(label, action, "dl-main-action") for label, action in actions.items()
        ]
        self._ranked: object = None
        self.arrange(controls | own, results | panels, [*toolbar, self.again])
        add_handle(self, "target", "search", "target", along="y", colour=GREEN)

    def idle_controls(self) -> list[str]:
        return super().idle_controls() + ([] if self.read("event") == "reaching" else ["high"])

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        self._lever.offer(SIZE | self._rates_in_view(model))
        self.found = None
        self.panels["answer"].show("")
        if self._ranked != self._ranking_inputs:
            self.panels["ranking"].show("")
        super().draw(model, initial)

    @property
    def _ranking_inputs(self) -> object:
        """All that the ranking depends on."""
        values = {k: v for k, v in self.values.items() if k not in ("lever", "target")}
        return self.held_seed, values

    def _rates_in_view(self, model: MatrixModel) -> dict[str, str]:
        """The name of each rate, and its label, which says what kind of rate it is."""
        rows, columns = self.matrix.rows, self.matrix.columns
        return {
            model.entry_name(i, j): model.entry_name(i, j) + _kind_of_rate(model, i, j)
            for j in columns
            for i in rows
            if model.matrix[i, j]
        }

    def show_runs(self, result: Result) -> None:
        super().show_runs(result)
        self._risk = result.extinction_probability
        self.panels["search"].release_axes()
        self._chart()
        risk, span = text.with_interval(self._risk), text.counted(result.steps, self.time_unit)
        if self.has_chance:
            self.reading.show(
                f"As things stand, the risk of dying out within {span} is " + text.bold(risk) + "."
            )

    @property
    def _options(self) -> dict[str, Any]:
        return {"replicates": RUNS, "seed": self.held_seed, "memory_budget": MEMORY_BUDGET}

    @property
    def _lever_label(self) -> str:
        return self._lever.in_words(self.read("lever"))

    def search(self) -> None:
        """Find the value of the chosen lever at which the risk of dying out meets the target."""
        lever, target, options = self.read("lever"), self.read("target"), self._options
        model, initial = self.matrix.value
        build, scenario = self.scenario_of(model, initial), self.scenario

        def varied(value: float) -> Scenario:
            if lever == "size" or scenario.model is not model:
                return scenario.vary(**{lever: value})
            return build(model.with_rate(lever, value)).with_brake_of(scenario)

        def job(progress: Callable[[float], None]) -> RiskSearch:
            between = None if lever == "size" else rate_ends(scenario, lever)
            staged = in_stages(progress, SEARCH_TRIALS)
            return search_for_risk(
                varied, lever, target, between=between, progress=staged, **options
            )

        def show(found: RiskSearch) -> None:
            self.found = found
            self.panels["search"].release_axes()
            name = "A starting size" if lever == "size" else f"For {self._lever_label}, a value"
            value, risk = text.bold(text.amount(found.value)), text.with_interval(found.risk)
            is_held = BRAKE_IS_HELD in cautions_on_varying(scenario, [lever])
            caution = text.small(BRAKE_IS_HELD) if is_held else ""
            self.panels["answer"].show(
                f"{name} of " + value + f" gives a risk of {risk}." + caution
            )
            self._chart()

        self.work(job, show)

    def _chart(self) -> None:
        lever, target = self.read("lever"), self.read("target")
        now, risk = self.scenario.parameter(lever), self._risk
        marks = [charts.points(now, risk, "as things stand", marker="square")]
        reach = 100 * now if lever == "size" else 1.5 * now  # Until a search shows how far to go.
        if found := self.found:
            most = max(now, (100 if lever == "size" else 2.5) * found.value)
            near = {value: chance for value, chance in found.trials.items() if value <= most}
            marks += [
                charts.points(list(near), list(near.values()), "values tried", BLUE),
                charts.points(found.value, found.risk, "value found", RED, marker="diamond"),
            ]
        marks.append(charts.level(target, f"target of {text.percent(target)}", GREEN))
        x = Axis(self._lever_label, log=lever == "size", from_zero=False, gaps=4)
        x = x if self.found else replace(x, reaches=reach)
        title = "The search" if self.found else f"Press Search, to aim for {text.percent(target)}"
        self.panels["search"].show(
            Chart(title, x, run_charts.risk_axis("Risk of dying out"), marks)
        )
        self._show_search(True)

    def _show_search(self, is_wanted: bool) -> None:
        """A new ranking takes the search's place, since the two do not fit on one screen."""
        for name in ("answer", "search"):
            set_class(self.panels[name], "dl-hidden", not is_wanted)

    def rank(self) -> None:
        """Change each rate and each other lever by a tenth towards safety, and list the effects."""
        scenario, options, inputs = self.scenario, self._options, self._ranking_inputs
        labels = self._rates_in_view(self.matrix.value.model) | SIZE
        others = {n: x for n, x in levers(scenario).items() if n not in scenario.rates}
        labels |= {name: lever.label for name, lever in others.items() if lever.is_ranked}
        event, sizes = self.read("event"), {"below": "low", "reaching": "high"}
        goal = {event: self.read(sizes[event])} if event in sizes else {}

        def show(table: str) -> None:
            self._ranked = inputs
            self.panels["ranking"].show(table)
            self._show_search(not self.draws("ranking"))

        self.work(
            lambda progress: risk_table.ranking(scenario, labels, progress, **goal, **options), show
        )


def _kind_of_rate(model: MatrixModel, to: int, source: int) -> str:
    if model.fecundity[to, source]:
        return " (survival and fecundity)" if model.transitions[to, source] else " (fecundity)"
    return " (survival)" if to == source else " (change of stage)"
