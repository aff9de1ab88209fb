"""The short run: how far each start departs from steady growth."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ...compute import MatrixModel, attenuation, inertia, inertia_bounds, reactivity
from ...compute.checks import Floats
from ...compute.matrices.transients import relative_sizes
from ...kit import ChartView, Html, Options, Player, Trials, steps_number
from ...report import charts, run_charts, text
from ...report.charts import Axis, Chart
from ...report.theme import stage_colour, stage_dash
from .matrix_widget import MatrixWidget, ModelChoice


class TransientView(MatrixWidget):
    """Reactivity, attenuation and inertia, for the starting numbers and for each stage alone.

    Controls: examples, stages, matrix, steps. Panels: facts, chart, diagram.
    """

    TITLE = "Before the long run arrives"
    FOLDED = ("stages", "steps")
    OPTIONAL = ("diagram",)

    def __init__(
        self,
        model: ModelChoice = "barnacle",
        initial: ArrayLike | None = None,
        *,
        steps: int = 20,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, initial, **options)
        self.matrix.add_class("dl-start-in-view")
        self.trials = Trials(self, ignoring=["steps"])
        self.player = Player(self.time_unit)
        self.arrange(
            {"steps": steps_number(steps, self.time_unit, usual=100, most=500)},
            {"facts": Html("dl-wide"), "chart": ChartView(250, "dl-wide")},
            [self.player],
        )

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        steps, unit = self.read("steps"), self.time_unit
        first, lasting = (text.amount(index(model, initial)) for index in (reactivity, inertia))
        self.reading.show(
            "Compared with one that starts with the same total at the stable structure, this "
            f"population is {first} times as large after one {unit}, and "
            + text.bold(f"{lasting} times as large in the long run")
            + "."
        )
        least, most = map(text.amount, inertia_bounds(model))
        facts = [
            text.fact(
                "Reactivity",
                lambda: text.amount(reactivity(model)),
                f"the highest after one {unit}",
            ),
            text.fact(
                "Attenuation",
                lambda: text.amount(attenuation(model)),
                f"the lowest after one {unit}",
            ),
            text.fact("Inertia", lambda: f"{least} to {most}", "the range in the long run"),
        ]
        self.panels["facts"].show(text.fact_row(*facts))
        time, alone = np.arange(steps + 1), np.eye(len(initial))
        path = charts.line(time, relative_sizes(model, initial, steps), "your start", width=2.8)
        self.trials.record(f"{lasting} times as large in the long run", size=path)
        marks = [self.trials.curves("size")]
        for i in self.matrix.columns:
            sizes, label = relative_sizes(model, alone[i], steps), f"{model.stages[i]} only"
            marks.append(charts.line(time, sizes, label, stage_colour(i), dash=stage_dash(i)))
        marks.append(path)
        is_log = bool(max(mark.y.max() for mark in marks if mark.fits) > 5)
        size = Axis("Relative size (log scale)" if is_log else "Relative size", log=is_log)
        title = "Size relative to a stable start"
        self.player.last = steps
        time_axis = run_charts.time_axis(steps, unit)
        self.panels["chart"].show(Chart(title, time_axis, size, marks, playable=True))
