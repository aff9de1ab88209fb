"""The long-run sizes for every R, and the time series for one."""

from dataclasses import replace
from typing import ClassVar, Unpack

import numpy as np

from ...compute import GrowthModel, ModelError, long_run_sizes
from ...compute.checks import MAX_COUNT, Floats
from ...compute.unstructured.bifurcation import cycle_length
from ...forms.models.growth import FORM_NAMES
from ...kit import ChartView, Options, Switch, add_handle, steps_number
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
        self.arrange(controls, {"diagram": ChartView(300), "series": ChartView(300)})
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

        period, unit = cycle_length(sizes), self.time_unit
        low, high = (text.amount(size) for size in (sizes.min(), sizes.max()))
        if sizes.max() < 1:
            behaviour, detail = "has dwindled away", ""
        elif period == 1:
            behaviour, detail = "is steady", f" at {high}"
        else:
            behaviour = (
                f"repeats every {period} {unit}s" if period else "shows no repeating pattern"
            )
            detail = f", ranging from {low} to {high}"
        self.reading.show(
            f"With R = {text.amount(rate, 4)}, after {SKIP} {unit}s the population "
            + text.bold(behaviour)
            + f"{detail}."
        )

        top = min(1.05 * max(self._sizes.max(), sizes.max(), start), MAX_COUNT)
        chosen = [
            self._cloud,
            charts.points(rate, sizes[: period or 30], "your R", RED, marker="diamond"),
        ]
        rates = Axis("Growth rate when uncrowded, R", low=0, high=max(RATES[-1], rate))
        size_axis = replace(run_charts.size_axis("linear"), high=top)
        self.panels["diagram"].show(Chart("Sizes in the long run", rates, size_axis, chosen))

        def path(size: float, label: str, colour: str, dash: str) -> Mark:
            population = model.project(size, steps)["population"]
            return charts.line(np.arange(steps + 1), population, label, colour, dash=dash)

        paths = [path(start, "population", RED, "solid")]
        if self.read("twin"):
            paths.append(path(start + 1, "twin", GREEN, "dash_dotted"))
        time = run_charts.time_axis(steps, unit)
        self.panels["series"].show(Chart("From the start, with your R", time, size_axis, paths))


def _cloud(sizes: Floats) -> Mark:
    """A short dash for each size visited. As one path, these paint far faster than points do."""
    grain = max(sizes.max(), 1) / 400
    column = np.broadcast_to(np.arange(len(RATES))[:, None], sizes.shape)
    cells, first = np.unique(1000 * column + np.round(sizes / grain).astype(int), return_index=True)
    x, y = RATES[cells // 1000, None], (cells % 1000)[:, None] * grain
    dashes = charts.line(x + np.array([-0.03, 0.03]), y, "sizes visited", BLUE, width=1.2)
    exact = charts.points(x.ravel(), sizes.ravel()[first], "a size visited", BLUE)
    return replace(dashes, read_as=(exact,))
