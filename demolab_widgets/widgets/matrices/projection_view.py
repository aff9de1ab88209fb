"""Project a matrix forward, with the arithmetic in view."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Unpack

import numpy as np
import pandas as pd
import traitlets
from markupsafe import Markup
from numpy.typing import ArrayLike

from ...compute import MatrixModel
from ...compute.checks import MAX_COUNT, Floats
from ...compute.simulator.flows import RunFlows
from ...kit import ChartView, Html, Number, Options, Player, Trials, scale_choice, steps_number
from ...kit.browser.living_view import LivingView
from ...kit.handles import tie_handle
from ...report import charts, run_charts, text
from ...report.charts import Handle
from ...report.organisms import FigureChoice
from ...report.theme import stage_colour
from .matrix_widget import MatrixWidget, ModelChoice

MOST_TERMS = 8
MOST_HANDLES = 2  # With more stages, their starting numbers would cover one another.


class ProjectionView(MatrixWidget):
    """A projection as a chart and a table, with one step's multiplication spelled out.

    Controls: examples, stages, matrix, step, steps, scale.
    Panels: chart, living, arithmetic, table, diagram. `result` is the projection, as a DataFrame.
    With two stages, the starting numbers can be dragged on the chart.
    """

    TITLE = "Projecting the population"
    FOLDED = ("examples", "stages", "steps", "scale")
    OPTIONAL = ("living", "diagram")

    result = traitlets.Instance(pd.DataFrame, read_only=True, allow_none=True)

    def __init__(
        self,
        model: ModelChoice = "two_stage",
        initial: ArrayLike | None = None,
        *,
        steps: int = 10,
        scale: str = "linear",
        stable_button: bool = True,
        figure: FigureChoice = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, initial, figure=figure, **options)
        unit = self.time_unit
        controls = {
            "step": Number(f"Show the sums for {unit}", 1, slider=(1, 10, 1), kind="whole", low=1),
            "steps": steps_number(steps, unit, usual=50, most=200),
            "scale": scale_choice(scale),
        }
        self.trials = Trials(self, ignoring=["step"])
        self.player = Player(unit)
        panels = {
            "chart": ChartView(250, "dl-quiet-handles"),
            "living": LivingView(self.player),
            "arithmetic": Html(""),
            "table": Html("dl-wide"),
        }
        toolbar = []
        if stable_button:
            toolbar.append(self.button("Start at the stable structure", self.start_stable))
        self.arrange(controls, panels, [*toolbar, self.player])
        if list(self._drawn)[:1] == ["arithmetic"]:  # On a phone, the sums then stay in view.
            self.panels["arithmetic"].add_class("dl-leading")
        for stage in reversed(range(MOST_HANDLES)):  # The first stage's handle lies on top.
            handle, drag_to = partial(self._handle, stage), partial(self._drag_start, stage)
            tie_handle(self, self.matrix, self.panels["chart"], f"start {stage}", handle, drag_to)

    def start_stable(self) -> None:
        """Share out the same total at the stable structure."""
        self.start_from(sum(self.initial) * self.matrix.value.model.stable_stage)

    def _handle(self, stage: int) -> Handle | None:
        model, initial = self.matrix.value
        if not stage < len(initial) <= MOST_HANDLES:
            return None
        return Handle(
            name=f"start {stage}",
            label=model.stages[stage],
            value=initial[stage],
            along="y",
            at=0,
            colour=stage_colour(stage),
            full_label=f"Starting {model.stages[stage]}",
            step=1,
            bounds={"low": 0, "high": MAX_COUNT},
        )

    def _drag_start(self, stage: int, count: float) -> None:
        model, initial = self.matrix.value
        moved = [count if i == stage else before for i, before in enumerate(initial)]
        self.matrix.take(lambda: (model, moved), dragged=True)

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        steps, unit = self.read("steps"), self.time_unit
        projection = model.project(initial, steps)
        self.publish(result=projection)
        counts = projection.to_numpy()
        totals = counts.sum(axis=1)
        ratios = [f"{b / a:,.3f}" if a else "–" for a, b in pairwise(totals)]

        change = f"{text.amount(totals[0])} to {text.amount(totals[-1])} individuals"
        span = text.counted(steps, unit)
        last = f" In the last {unit} it is multiplied by {ratios[-1]}." if totals[-2] else ""
        self.reading.show(f"In {span} the total goes from " + text.bold(change) + f".{last}")
        outcome = f"{text.amount(totals[-1])} individuals in {unit} {steps}"
        self.trials.record(outcome, total=charts.line(range(steps + 1), totals))
        title, scale = "Numbers in each stage", self.read("scale")
        self.player.last = steps
        chart = run_charts.stage_chart(title, counts, model.stages, unit, scale)
        marks = [self.trials.curves("total"), *chart.marks]
        self.panels["chart"].show(replace(chart, marks=marks, playable=True))
        if self.draws("living"):
            flows = RunFlows.expected(counts, model.transitions, model.fecundity, model.stages)
            self.panels["living"].show(flows, self.figure, unit)
        rows = [[model.stages[i], *map(_count, counts[:, i])] for i in self.matrix.rows]
        rows += [["Total, N", *map(_count, totals)], ["Growth, N(t+1) / N(t)", "", *ratios]]
        self.panels["table"].show(text.table([unit.capitalize(), *range(steps + 1)], rows))
        self.panels["arithmetic"].show(self._arithmetic(model, counts, self.read("step")))

    def _arithmetic(self, model: MatrixModel, counts: Floats, step: int) -> Markup:
        unit = self.time_unit
        if step >= len(counts):
            return text.tag("p", "dl-note", f"The projection stops before {unit} {step}.")
        sums = [text.caption(f"The sums that lead from {unit} {step - 1} to {unit} {step}")]
        for to in self.matrix.rows:
            sources = np.flatnonzero((model.matrix[to] > 0) | (len(model.stages) <= 2))
            terms = [
                text.tag(
                    "span",
                    f"dl-term {text.linked('rate', to, j)}",
                    f"{text.amount(model.matrix[to, j], 5)} × {_count(counts[step - 1, j])}",
                    text.tag("span", "dl-small", f" {model.stages[j]}"),
                )
                for j in sources[:MOST_TERMS]
            ]
            if len(sources) > MOST_TERMS:
                terms.append(text.tag("span", "dl-term", f"{len(sources) - MOST_TERMS} more terms"))
            working = Markup(" + ").join(terms) or "0"
            answer = text.tag("span", "dl-term", "= ", text.bold(_count(counts[step, to])))
            name = text.tag("div", "", text.stage_name(model.stages[to], to))
            sums.append(text.tag("div", "dl-sum", name, working, " ", answer))
        return Markup().join(sums)


def _count(number: float) -> str:
    return text.amount(number, 4 if number >= 100 else 3)
