"""Run a population with chance, again and again, and count the extinctions."""

from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ...compute import (
    Catastrophe,
    Demographic,
    MatrixModel,
    Probability,
    Result,
    Scenario,
    checks,
    exact_extinction_risk,
)
from ...compute.checks import Floats
from ...forms.context import Context
from ...forms.fields import share_field
from ...forms.lesson_controls import chance_controls
from ...kit import (
    ChartView,
    Choice,
    Number,
    Options,
    Player,
    Trials,
    add_handle,
    scale_choice,
    set_class,
    steps_number,
)
from ...kit.background_task import simulation_job
from ...kit.browser.living_view import LivingView
from ...kit.browser.run_pile import RunPile
from ...kit.controls import extinct_below_number
from ...report import GREY, charts, run_charts, text
from ...report.organisms import FigureChoice
from ..matrices.matrix_widget import MatrixWidget, ModelChoice
from .extinction_counter import VIEWS, ExtinctionCounter

MOST_OTHER_RUNS = 19  # Drawn faintly behind the latest run of a press.
SEVERITY_RANGE = ("least_killed", "most_killed")
PILING_SECONDS = 4  # Many runs are played for their count, and not to follow individuals.


class StochasticRun(MatrixWidget):
    """Single runs stage by stage, and an extinction counter that restarts when the model changes.

    Controls: examples, stages, matrix, size, demographic, environment, variability,
    autocorrelation, catastrophes, catastrophe_probability, least_killed, most_killed, killed,
    view, steps, extinct_below, scale. Panels: run, living, summary, diagram.

    Parameters
    ----------
    size : int, optional
        Start this many individuals at the stable structure, in place of `initial`.
    killed : float, optional
        Every catastrophe kills this share, in place of the range in `severity`.
    target : float, optional
        A risk to mark on the chart of risk over time.
    view : "spread", "risk", "final" or "threshold"
    exact : bool
        Show the exact risk, while the luck of individuals is the only source of chance.

    Attributes
    ----------
    result : Result
        The latest press's runs. `widget.scenario.run(n, seed=result.seed)` repeats them.
    risk : Probability or None
        The counter.
    """

    TITLE = "Running with chance"
    FOLDED = (
        *("examples", "stages", "autocorrelation", "catastrophe_probability", "least_killed"),
        *("most_killed", "steps", "extinct_below", "scale"),
    )
    OPTIONAL = ("living", "diagram")

    result = traitlets.Instance(Result, read_only=True, allow_none=True)
    risk = traitlets.Instance(Probability, read_only=True, allow_none=True)

    def __init__(
        self,
        model: ModelChoice = "two_stage_steady",
        initial: ArrayLike | None = None,
        *,
        size: int | None = None,
        demographic: bool = True,
        environment: bool = True,
        variability: str = "moderate",
        autocorrelation: float = 0.0,
        catastrophes: bool = True,
        catastrophe_probability: float = 0.04,
        severity: tuple[float, float] | float = (0.1, 0.8),
        killed: float | None = None,
        steps: int = 100,
        extinct_below: float = 1.0,
        view: str = "risk",
        scale: str = "linear",
        exact: bool = False,
        target: float | None = None,
        figure: FigureChoice = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(
            model, initial, show_start=size is None, figure=figure, seed=seed, **options
        )
        self._by_size, self._wants_exact = size is not None, exact
        self._has_one_severity = killed is not None
        self._target = None if target is None else checks.number("target", target, low=0, high=1)
        self.forget()
        self._chance = chance_controls(
            Context(self.matrix.value.model, unit=self.time_unit),
            Catastrophe(catastrophe_probability, severity),
            demographic=demographic,
            environment=environment,
            variability=variability,
            autocorrelation=autocorrelation,
            catastrophes=catastrophes,
        )
        severity_field = share_field(
            "Share that a catastrophe kills", 0.5 if killed is None else killed
        )
        controls = {
            "size": Number("Starting size", 100 if size is None else size, kind="whole", low=1),
            **self._chance.controls,
            "killed": severity_field(slider=(0, 1, 0.05)),
            "view": Choice("Summary chart", view, VIEWS, menu=True),
            "steps": steps_number(steps, self.time_unit, usual=200, most=1000),
            "extinct_below": extinct_below_number(extinct_below),
            "scale": scale_choice(scale),
        }
        toolbar = [
            self.button(label, partial(self._press, runs), "dl-main-action")
            for label, runs in (("Run once", 1), ("Run 100 times", 100), ("Run 1,000 times", 1000))
        ]
        toolbar.append(self.button("Reset counter", self.reset_counter))
        self.player, self._pile = Player(self.time_unit), RunPile()
        self.beneath.append(self._pile)
        self.trials = Trials(self)
        self.on_reset.append(partial(self._lead_with_summary, False))
        panels = {"run": ChartView(), "living": LivingView(self.player), "summary": ChartView()}
        self.arrange(controls, panels, [*toolbar, self.player])
        # With the controls above them, the figures and both charts fit across a laptop's screen.
        set_class(self, "dl-controls-above", all(map(self.draws, panels)))
        add_handle(self, "extinct_below", "run", "extinct below", along="y")

    @property
    def scenario(self) -> Scenario:
        """What the controls describe."""
        (model, initial), values = self.matrix.value, self.values
        if self._has_one_severity:
            values |= dict.fromkeys(SEVERITY_RANGE, values["killed"])
        return Scenario(
            model,
            model.stable_counts(self.read("size")) if self._by_size else initial,
            steps=self.read("steps"),
            processes=self._chance.processes(values, Context(model)),
            extinct_below=self.read("extinct_below"),
        )

    def idle_controls(self) -> list[str]:
        idle = self._chance.idle(self.values) + ([] if self._by_size else ["size"])
        if self._has_one_severity and self.read("catastrophes"):
            return [*idle, *SEVERITY_RANGE]
        return [*idle, "killed"]

    def forget(self) -> None:
        self._counted: Scenario | None = None

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        scenario = self.scenario
        if scenario == self._counted:
            self._show()
            return

        def restart(example: Result) -> None:
            self._latest, self._is_example = example, True
            self.reset_counter()

        self.forget_presses()
        self.work(simulation_job(scenario, 1, self.held_seed), restart)

    def run(self, replicates: int = 1) -> Result:
        """Run that many times and count the outcomes, as the buttons do."""
        result = simulation_job(self.scenario, replicates, self.next_seed())(None)
        self._count(result)
        return result

    def reset_counter(self) -> None:
        """Start counting again from no runs."""
        self._counted = scenario = self.scenario
        model, initial, steps = self.matrix.value.model, scenario.initial, scenario.steps
        exact = None
        is_luck_alone = scenario.processes == (Demographic(),)
        if self._wants_exact and is_luck_alone and scenario.extinct_below <= 1:
            exact = exact_extinction_risk(model, initial, steps).to_numpy()
        expected = model.project(initial, steps).sum(axis=1).to_numpy()
        self._counter = ExtinctionCounter(expected, exact, self.time_unit, scenario.extinct_below)
        self.trials.finish()
        self.player.load(steps)
        self._show()

    def _press(self, replicates: int) -> None:
        self.work(simulation_job(self.scenario, replicates, self.next_seed()), self._count)

    def _count(self, result: Result) -> None:
        self._latest, self._is_example = result, False
        if self.scenario != self._counted:  # The example run for this model was stopped.
            self.reset_counter()
        self._counter.add(result)
        self._lead_with_summary(result.replicates > 1)
        self.player.load(
            result.steps,
            self._counter.commentary(),
            play=not self._is_restoring,
            within=PILING_SECONDS if result.replicates > 1 else None,
        )
        self._show()

    def _lead_with_summary(self, is_leading: bool) -> None:
        """A phone has room for one chart: the run after a single one, the summary after many."""
        set_class(self.panels["summary"], "dl-leading", is_leading)
        for name in ("run", "living"):
            set_class(self.panels[name], "dl-trailing", is_leading and self.draws("summary"))

    def _show(self) -> None:
        result, unit, scale = self._latest, self.time_unit, self.read("scale")
        self.publish(result=result, risk=self._counter.risk)
        self.reading.show(self._counter.reading())
        counts, totals = result.counts[-1], result.totals[-1]
        about = "" if float(totals[-1]).is_integer() else "about "
        last = round(totals[-1]) if 1 < totals[-1] < 100 else totals[-1]
        ending = f"ends with {about}{text.counted(last, 'individual')}"
        if not totals[-1]:
            ending = f"died out in {unit} {np.argmin(totals > 0)}"
        name = "An example run" if self._is_example else "The latest run"
        struck = run_charts.catastrophe_points(result, -1)
        chart = run_charts.stage_chart(
            f"{name}: {ending}", counts, result.stages, unit, scale, struck
        )
        others = result.totals[:-1][-MOST_OTHER_RUNS:]
        label = f"{len(others)} other runs"
        faint = charts.line(np.arange(len(totals)), others, label, GREY, width=1, opacity=0.45)
        self.panels["run"].show(
            replace(chart, marks=[faint, *chart.marks], playable=True, playing_title=name)
        )
        if self.draws("living"):
            self.panels["living"].show_run(self.scenario, result, -1, self.figure, unit)
        counter, view = self._counter, self.read("view")
        if counter.runs:
            self.trials.record(counter.outcome(), **counter.curves())
        self._pile.show(counter.runs, counter.extinct_by_step())
        summary = counter.chart(view, scale, self.trials.curves(view))
        if view == "risk" and self._target is not None:
            summary = replace(summary, marks=[*summary.marks, run_charts.target_risk(self._target)])
        self.panels["summary"].show(summary)
        small = f"Without chance, λ = {self.matrix.value.model.growth_rate:,.3f}."
        if not self._is_example:
            small += f" Random-number seed of the latest press: {result.seed}."
        self.note(result.warnings, small)
