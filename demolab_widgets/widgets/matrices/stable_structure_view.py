"""What a matrix does in the long run."""

from contextlib import suppress
from dataclasses import replace
from typing import Unpack

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from ...compute import MatrixModel, UndefinedError
from ...compute.checks import MAX_COUNT, Floats
from ...compute.matrices.transients import settling_time
from ...kit import ChartView, Html, Options, Player, Trials, steps_number
from ...report import PALETTE, charts, run_charts, text
from ...report.charts import Axis, Chart
from ...report.long_run import long_run_facts, stage_table
from .matrix_widget import MatrixWidget, ModelChoice


class StableStructureView(MatrixWidget):
    """λ, the stable structure and reproductive value, and how fast a population settles.

    Controls: examples, stages, matrix, steps. Panels: facts, table, chart, diagram.
    """

    TITLE = "The long run"
    FOLDED = ("stages", "steps")
    OPTIONAL = ("diagram",)

    def __init__(
        self,
        model: ModelChoice = "two_stage",
        initial: ArrayLike | None = None,
        *,
        steps: int = 15,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, initial, **options)
        self.trials = Trials(self, ignoring=["steps"])
        self.player = Player(self.time_unit)
        self.arrange(
            {"steps": steps_number(steps, self.time_unit, usual=100, most=500)},
            {"facts": Html("dl-wide"), "table": Html(""), "chart": ChartView(250)},
            [self.player],
        )

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        unit = self.time_unit
        trend = text.trend(model.growth_rate, unit)
        rate = text.bold(f"λ = {model.growth_rate:,.4f}")
        self.reading.show(rate + f", so in the long run the population {trend}.")
        outcome = f"λ = {model.growth_rate:,.4f}"
        if self.draws("facts"):
            self.panels["facts"].show(long_run_facts(model, unit, self._settling(model, initial)))
            with suppress(UndefinedError):
                outcome += f"; damping ratio {model.damping_ratio:,.2f}"
        self.trials.record(outcome)
        self.player.last = self.read("steps")
        self.panels["table"].show(stage_table(model))
        self.panels["chart"].show(self._shares(model, initial))

    def _settling(self, model: MatrixModel, initial: Floats) -> Markup:
        def time() -> str:
            if not initial.any():
                raise UndefinedError("The starting numbers are all 0.")
            return text.counted(settling_time(model, initial), self.time_unit)

        return text.fact("Time to settle", time, "to within 1 percentage point")

    def _shares(self, model: MatrixModel, initial: Floats) -> Chart:
        steps = self.read("steps")
        counts = model.project(initial, steps).to_numpy()
        totals = counts.sum(axis=1, keepdims=True)
        # Shares mean nothing once the population is gone, or a stage is held at the cap.
        shares = counts / np.where((totals > 0) & (totals < MAX_COUNT), totals, np.nan)
        marks = run_charts.stage_lines(shares, model.stages, total=False)
        with suppress(UndefinedError):
            stable = model.stable_stage[: len(PALETTE)]
            diamonds = charts.points(steps, stable, "stable share", marker="diamond", reads="y")
            marks.append(replace(diamonds, unfolds=False))
        share = Axis("Share of the population", low=0, high=1, percent=True)
        time = run_charts.time_axis(steps, self.time_unit)
        return Chart("Each stage's share of the population", time, share, marks, playable=True)
