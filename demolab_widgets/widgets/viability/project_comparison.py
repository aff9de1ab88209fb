"""Several projects side by side, each a change to one baseline."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack, cast

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ...compute import Analysis, Catastrophe, Comparison, MatrixModel, ModelError, Scenario, checks
from ...compute.checks import Floats
from ...compute.viability.time_scale import STEPS_PER_YEAR
from ...forms.context import Context
from ...forms.lesson_controls import chance_controls
from ...kit import MEMORY_BUDGET, ChartView, Html, Number, Options, Trials, steps_number
from ...kit.controls import extinct_below_number
from ...report import difference_views, result_views, run_charts, text
from ..matrices.matrix_widget import MatrixWidget, ModelChoice

BASELINE = "No project"
PROJECTS = {"Release": ("size", 2.0), "Breakwater": ("probability", 0.5)}
PARAMETERS = {"size": "the starting size", "probability": "the chance of a catastrophe"}


class ProjectComparison(MatrixWidget):
    """The risk under each project, on the same weather. Every control but a project's own sets the
    baseline, and so reaches them all.

    `projects` is {name: (parameter, factor)}. Each multiplies "size", the "probability" of a
    catastrophe, or a rate such as "adult → adult", which stops at its limit. `target` is a risk
    to mark on the chart.

    Controls: examples, stages, matrix; those of chance, as in `StochasticRun`; steps,
    extinct_below; and one named after each project, in the group "projects".
    Panels: risk, table, differences, diagram. `result` is the `Comparison`.
    """

    TITLE = "Comparing projects"
    FOLDED = (
        *("examples", "stages", "autocorrelation", "least_killed", "most_killed"),
        *("steps", "extinct_below"),
    )
    OPTIONAL = ("differences", "diagram")

    result = traitlets.Instance(Comparison, read_only=True, allow_none=True)

    def __init__(
        self,
        model: ModelChoice = "two_stage_steady",
        initial: ArrayLike | None = None,
        *,
        projects: Mapping[str, tuple[str, float]] = PROJECTS,
        steps: int = 50,
        replicates: int = 500,
        target: float | None = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, initial, seed=seed, **options)
        first, self._replicates = self.matrix.value.model, replicates
        self._target = None if target is None else checks.number("target", target, low=0, high=1)
        context, switches = (
            Context(first, unit=self.time_unit),
            ("demographic", "environment", "catastrophes"),
        )
        self._chance = chance_controls(context, Catastrophe(), **dict.fromkeys(switches, True))
        controls = {
            **self._chance.controls,
            "steps": steps_number(steps, self.time_unit, usual=200, most=500),
            "extinct_below": extinct_below_number(1),
        }
        self._parameters, self.groups["projects"] = {}, list(projects)
        for name, (parameter, factor) in projects.items():
            if name in (BASELINE, *controls, *self._base_controls):
                raise ModelError(f"A project cannot be named '{name}'. Give it another name.")
            known = [*PARAMETERS, *first.rates]
            self._parameters[name] = checks.choice(f"The parameter of '{name}'", parameter, known)
            what = PARAMETERS.get(parameter, f"'{parameter}'")
            controls[name] = Number(f"{name} multiplies {what} by", factor, low=0, high=1e6)
        panels = {"risk": ChartView(260), "table": Html(""), "differences": Html("dl-wide")}
        self.trials = Trials(self)
        self.arrange(controls, panels, [self.button("New draws", self.draw_again)])

    def idle_controls(self) -> list[str]:
        return self._chance.idle(self.values)

    @property
    def analysis(self) -> Analysis:
        """What the controls describe."""
        scenarios = {BASELINE: self._scenario("size", 1)}
        scenarios |= {
            name: self._scenario(p, self.read(name)) for name, p in self._parameters.items()
        }
        return Analysis(
            scenarios,
            seed=self.held_seed,
            replicates=self._replicates,
            time_unit=self.time_unit,
            steps_per_year=None if self.time_unit in STEPS_PER_YEAR else 1,
        )

    def _scenario(self, parameter: str, factor: float) -> Scenario:
        """The baseline with one parameter multiplied. Preset variability follows the rates."""
        values, (model, initial) = self.values, cast(Any, self.matrix.value)
        if parameter == "size":
            initial = factor * np.array(initial)
        elif parameter == "probability":
            values["catastrophe_probability"] = min(factor * values["catastrophe_probability"], 1)
        elif parameter in model.rates:
            value, limit = model.named_rates[parameter]
            model = model.with_rate(parameter, min(factor * value, limit))
        else:
            raise ModelError(f"A project changes '{parameter}', and this matrix has no such rate.")
        processes = self._chance.processes(values, Context(model))
        return Scenario(
            model,
            initial,
            steps=values["steps"],
            processes=processes,
            extinct_below=values["extinct_below"],
        )

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        run = partial(self.analysis.run, memory_budget=MEMORY_BUDGET)
        self.work(lambda progress: run(progress=progress), self._show)

    def _show(self, comparison: Comparison) -> None:
        self.publish(result=comparison)
        self.reading.show(result_views.verdict(comparison))
        self.panels["table"].show(result_views.ranked_risks(comparison))
        chart = result_views.risk_chart(comparison)
        if self._target is not None:
            chart = replace(chart, marks=[*chart.marks, run_charts.target_risk(self._target)])
        self.panels["risk"].show(chart)
        risks = {name: runs.extinction_probability for name, runs in comparison.results.items()}
        best = min(risks, key=risks.__getitem__)
        self.trials.record(
            f"{BASELINE}: {text.percent(risks[BASELINE])}. "
            f"Lowest risk: {text.percent(risks[best])}, for “{best}”."
        )
        if self.draws("differences"):
            self.panels["differences"].show(difference_views.table(comparison.analysis))
        results = list(comparison.results.values())
        warnings = dict.fromkeys(warning for result in results for warning in result.warnings)
        self.note(warnings, run_charts.small_print(results[0]))
