"""The long-run sizes for every R, and the time series for one."""

from dataclasses import replace
from typing import ClassVar, Unpack

import numpy as np

from ...compute import GrowthModel, ModelError, long_run_sizes
from ...compute.checks import MAX_COUNT, Floats
from ...compute.unstructured.bifurcation import cycle_length
from ...forms.models.growth import FORM_NAMES
from ...kit import ChartView, Options, Player, Switch, Trials, add_handle, steps_number
from ...kit.controls import size_number
from ...report import BLUE, GREEN, RED, charts, run_charts, text
from ...report.charts import Axis, Chart, Mark
from .growth_widget import GrowthWidget

OPENING = GrowthModel("ricker", 9, 500)
RATES = np.arange(22, 601) / 20  # From 1.1 to 30, with every position of the slider among them.
SKIP, KEEP = 900, 100


class BifurcationExplorer(GrowthWidget):
    """A bifurcation diagram, on which the chosen R picks out a time series.

    Controls: form, growth_rate, carrying_capacity, allee, lag, initial, steps, twin.
    Panels: diagram, series. `twin` adds a population that starts with one more individual.

    Attributes
    ----------
    period : int or None
        After how many steps the long-run sizes repeat: 1 if they are steady, and None if never.
    """

    TITLE = "From a steady size to chaos"
    FOLDED = ("form", "carrying_capacity", "allee", "lag", "initial", "steps")
    LEFT_OUT = ("cycle",)
    FORMS: ClassVar = {form: name for form, name in FORM_NAMES.items() if form != "exponential"}

    def __init__(
        self,
        model: GrowthModel = OPENING,
        *,
        initial: float = 300,
        steps: int = 40,
        twin: bool = False,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, rate_slider=(RATES[0], RATES[-1], 0.1), **options)
        self._drawn_for: tuple[GrowthModel, float] | None = None
        controls = {
            "initial": size_number("Starting size", initial),
            "steps": steps_number(steps, self.time_unit, usual=100, most=500),
            "twin": Switch("Add a twin population that starts with one more individual", twin),
        }
        self.trials = Trials(self)
        self.player = Player(self.time_unit, longest=10)
        self.arrange(controls, {"diagram": ChartView(300), "series": ChartView(300)}, [self.player])
        add_handle(self, "growth_rate", "diagram", "R")

    def draw(self, model: GrowthModel) -> None:
        if len(model.growth_rates) > 1:
            raise ModelError("A bifurcation diagram needs a single R, not a list of them.")
        rate, start, steps = model.growth_rates[0], self.read("initial"), self.read("steps")
        if self._drawn_for != (others := (replace(model, growth_rate=1), start)):
            self._sizes = long_run_sizes(model, RATES, start, skip=SKIP, keep=KEEP)
            self._drawn_for, self._cloud = others, _cloud(self._sizes[:, -48:])
        known = self._sizes[rate == RATES]
        [sizes] = known if known.size else long_run_sizes(model, rate, start, skip=SKIP, keep=KEEP)

        self.period, unit = cycle_length(sizes), self.time_unit
        starts = [start, start + 1] if self.read("twin") else [start]
        path, *twins = (model.project(size, steps)["population"].to_numpy() for size in starts)
        behaviour, detail = _long_run(sizes, self.period, unit)
        reading = (
            f"With R = {text.amount(rate, 4)}, in the long run (after {SKIP} {unit}s) the "
            "population " + text.bold(behaviour) + f"{detail}."
        )
        for twin in twins:
            gap = text.counted(np.abs(path - twin).max(), "individual")
            reading += f" In the first {text.counted(steps, unit)}, the widest gap between the "
            reading += "population and its twin is " + text.bold(gap) + "."
        self.reading.show(reading)
        self.trials.record(behaviour + detail)
        self.player.last = steps

        top = min(1.05 * max(self._sizes.max(), sizes.max(), start), MAX_COUNT)
        chosen = [
            self._cloud,
            charts.points(rate, sizes[: self.period or 30], "your R", RED, marker="diamond"),
        ]
        rates = Axis("Growth rate when uncrowded, R", low=0, high=max(RATES[-1], rate))
        size_axis = replace(run_charts.size_axis("linear"), high=top)
        self.panels["diagram"].show(Chart("Sizes in the long run", rates, size_axis, chosen))

        time = np.arange(steps + 1)
        lines = [
            charts.line(time, path, "population", RED),
            *(charts.line(time, twin, "twin", GREEN, dash="dash_dotted") for twin in twins),
        ]
        axes = run_charts.time_axis(steps, unit), size_axis
        self.panels["series"].show(Chart("Through time, with your R", *axes, lines, playable=True))

    def forget(self) -> None:
        self.player.load(self.player.last)


def _long_run(sizes: Floats, period: int | None, unit: str) -> tuple[str, str]:
    """What the population ends up doing, and the words that then give its sizes."""
    low, high = (text.amount(size) for size in (sizes.min(), sizes.max()))
    if sizes.max() < 1:
        return "has dwindled away", ""
    if period == 1:
        return "is steady", f" at {high} individuals"
    behaviour = f"repeats every {period} {unit}s" if period else "shows no repeating pattern"
    return behaviour, f", ranging from {low} to {high} individuals"


def _cloud(sizes: Floats) -> Mark:
    """A short dash for each size visited. As one path, these paint far faster than points do."""
    grain = max(sizes.max(), 1) / 400
    column = np.broadcast_to(np.arange(len(RATES))[:, None], sizes.shape)
    cells, first = np.unique(1000 * column + np.round(sizes / grain).astype(int), return_index=True)
    x, y = RATES[cells // 1000, None], (cells % 1000)[:, None] * grain
    dashes = charts.line(x + np.array([-0.03, 0.03]), y, "sizes visited", BLUE, width=1.2)
    exact = charts.points(x.ravel(), sizes.ravel()[first], "a size visited", BLUE)
    return replace(dashes, read_as=(exact,))
