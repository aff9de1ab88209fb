"""From births and deaths to exponential growth."""

from collections.abc import Mapping
from typing import Unpack

import numpy as np
import traitlets

from ...compute import GrowthModel, checks
from ...compute.simulator.flows import RunFlows
from ...kit import (
    ChartView,
    Html,
    LabWidget,
    Number,
    Options,
    Player,
    Trials,
    add_handle,
    scale_choice,
    steps_number,
)
from ...kit.browser.living_view import LivingView
from ...kit.controls import size_number
from ...report import BLUE, RED, charts, run_charts, text
from ...report.charts import Chart
from ...report.organisms import FigureChoice

MOST_DOUBLINGS = 30


class BirthDeathExplorer(LabWidget):
    """Exponential growth with λ = 1 + b − d, on a linear or a log axis.

    Controls: births, deaths, initial, steps, scale. Panels: chart, living, arithmetic.
    `observed` is {step: count}, for real counts to match. `model` is the `GrowthModel`.
    """

    TITLE = "Births, deaths and growth"
    OPTIONAL = ("living",)

    model = traitlets.Instance(GrowthModel, read_only=True, allow_none=True)

    def __init__(
        self,
        *,
        births: float = 0.3,
        deaths: float = 0.1,
        initial: float = 100,
        steps: int = 20,
        scale: str = "linear",
        observed: Mapping[float, float] | None = None,
        figure: FigureChoice = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(**options)
        self._figure = figure
        self._observed = checks.array("observed", list((observed or {}).items())).reshape(-1, 2)
        unit = self.time_unit
        controls = {
            "births": Number(f"Births per head each {unit}, b", births, slider=(0, 1, 0.01), low=0),
            "deaths": Number(
                f"Share dying each {unit}, d", deaths, slider=(0, 1, 0.01), low=0, high=1
            ),
            "initial": size_number("Starting size", initial),
            "steps": steps_number(steps, unit, usual=100, most=1000),
            "scale": scale_choice(scale),
        }
        self.trials = Trials(self)
        self.player = Player(unit)
        panels = {
            "chart": ChartView(270),
            "living": LivingView(self.player),
            "arithmetic": Html("dl-wide"),
        }
        self.arrange(controls, panels, [self.player])
        add_handle(self, "initial", "chart", "start", along="y", at=0, colour=BLUE)

    def update(self) -> None:
        b, d, start, steps = map(self.read, ("births", "deaths", "initial", "steps"))
        model, unit = GrowthModel.from_births_and_deaths(b, d), self.time_unit
        self.publish(model=model)
        sizes = model.project(start, steps)["population"].to_numpy()
        rate = model.mean_growth_rate

        path = charts.line(np.arange(steps + 1), sizes, "model", BLUE, width=2.8)
        ending = f"{text.amount(sizes[-1])} individuals after {text.counted(steps, unit)}"
        self.trials.record(f"λ = {text.amount(rate, 5)}; {ending}", size=path)
        marks = [self.trials.curves("size"), path]
        pace = ""
        if rate not in (0, 1):
            word, factor = ("doubles", 2.0) if rate > 1 else ("halves", 0.5)
            time = model.doubling_time if rate > 1 else model.halving_time
            pace = f" and {word} every {text.counted(time, unit)}"
            if steps / time <= MOST_DOUBLINGS and not self._observed.size:
                k = np.arange(1, int(steps / time + 1e-9) + 1)
                marks.append(charts.points(k * time, start * factor**k, f"size {word}", BLUE))
        years, counts = self._observed.T
        marks.append(charts.points(years, counts, "counted", RED, marker="square"))

        self.reading.show(
            text.bold(f"λ = {text.amount(rate, 5)}")
            + f": the population {text.trend(rate, unit)}{pace}. After {text.counted(steps, unit)} "
            f"it numbers {text.amount(sizes[-1])}."
        )
        time_axis = run_charts.time_axis(steps, unit)
        size_axis = run_charts.size_axis(self.read("scale"))
        self.player.last = steps
        self.panels["chart"].show(
            Chart("Population size", time_axis, size_axis, marks, playable=True)
        )
        if self.draws("living"):
            flows = RunFlows.expected(sizes[:, None], np.array([[1 - d]]), np.array([[b]]), ["all"])
            self.panels["living"].show(flows, self._figure, unit)
        self.panels["arithmetic"].show(
            text.bold(f"The first {unit}: ")
            + f"{text.amount(start)} + {text.amount(b * start)} born − {text.amount(d * start)} "
            f"dead = {text.amount(sizes[1])}, which is {text.amount(start)} × λ."
        )
