"""Draw one rate for many years from its mean and SD: within its bounds, and clipped at them."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import traitlets

from ...compute import MatrixModel, ModelError, RateCovariance, RateVariation, simulate
from ...compute.checks import Floats
from ...compute.simulator import Process
from ...kit import ChartView, Choice, LabWidget, Number, Options, Trials, add_handle
from ...report import BLUE, INK, RED, charts, text
from ...report.charts import Axis, Chart, Mark

YEARS, BARS = 100_000, 40
HANDLE_HEIGHT = 0.9


class YearlyRateExplorer(LabWidget):
    """The beta or gamma draws of `RateVariation`, beside normal draws that are clipped.

    Controls: kind ("survival" or "fecundity"), survival, survival_sd, fecundity, fecundity_sd.
    Panels: bounded, clipped. `result` holds the yearly values under those two names.
    """

    TITLE = "One rate over many years"

    result = traitlets.Dict(read_only=True)

    def __init__(
        self,
        kind: str = "survival",
        *,
        survival: float = 0.95,
        survival_sd: float = 0.05,
        fecundity: float = 0.5,
        fecundity_sd: float = 1.0,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        controls = {
            "kind": Choice("The rate", kind, {"survival": "Survival", "fecundity": "Fecundity"}),
            "survival": Number(
                "Mean survival", survival, slider=(0.05, 0.95, 0.05), above=0, high=1
            ),
            "survival_sd": Number(
                "SD of survival", survival_sd, slider=(0, 0.3, 0.01), low=0, high=1
            ),
            "fecundity": Number(
                "Mean fecundity", fecundity, slider=(0.1, 3, 0.1), above=0, high=1e6
            ),
            "fecundity_sd": Number(
                "SD of fecundity", fecundity_sd, slider=(0, 2, 0.1), low=0, high=1e6
            ),
        }
        self.trials = Trials(self)
        self.arrange(controls, {"bounded": ChartView(), "clipped": ChartView(css="dl-leading")})
        for rate in ("survival", "fecundity"):
            for panel in self.panels:
                add_handle(self, rate, panel, "asked for", at=HANDLE_HEIGHT, colour=INK)

    def idle_controls(self) -> list[str]:
        other = "fecundity" if self.read("kind") == "survival" else "survival"
        return [other, f"{other}_sd"]

    def update(self) -> None:
        kind = self.read("kind")
        mean, sd, is_survival = self.read(kind), self.read(f"{kind}_sd"), kind == "survival"
        survival, fecundity = (mean, 0) if is_survival else (0, mean)
        model = MatrixModel.from_parts([[survival]], [[fecundity]], ["adult"])

        def years(weather: Process) -> Floats:
            """What becomes of one individual in one step is that step's rate."""
            size: dict[str, Any] = {"steps": 1, "replicates": YEARS, "extinct_below": 0}
            return simulate(
                model, [1], seed=self.held_seed, processes=[weather], **size
            ).final_sizes

        try:
            drawn = {"bounded": years(RateVariation([[sd]]))}
        except ModelError as error:  # The learner sees no matrix, and so no stages.
            raise ModelError(str(error).replace("'adult → adult'", kind.capitalize())) from None
        drawn["clipped"] = years(RateCovariance([[sd**2]]))
        self.publish(result=drawn)
        bounded, clipped = (
            f"a mean of {x.mean():,.3f} and an SD of {x.std():,.3f}" for x in drawn.values()
        )
        self.reading.show(
            f"Over {YEARS:,} years, bounded draws have "
            + text.bold(bounded)
            + ". Clipped draws have "
            + text.bold(clipped)
            + "."
        )
        self.trials.record(f"Clipped draws have {clipped}.")
        self._draw(kind, drawn)

    def _draw(self, kind: str, drawn: dict[str, Floats]) -> None:
        """Two histograms on the same axes. Clipped draws stand just beyond their limit."""
        mean, sd, is_survival = self.read(kind), self.read(f"{kind}_sd"), kind == "survival"
        top = 1 if is_survival else 5 * np.ceil((mean + 4 * sd) / 5)
        edges = np.linspace(0, top, BARS + 1)
        width, raw = edges[1], drawn["clipped"]
        beyond = {-width: raw <= 0}
        if is_survival and sd:
            beyond[top] = raw >= 1 - 1e-9
        is_clipped = np.any(list(beyond.values()), axis=0)

        def histogram(values: Floats) -> Mark:
            shares = np.histogram(values, edges)[0] / YEARS
            return charts.bars(edges[:-1], edges[1:], shares, "years", BLUE)

        lefts, shares = np.array(list(beyond)), [each.mean() for each in beyond.values()]
        label = f"clipped: {text.percent(is_clipped.mean())} of years"
        moved = replace(charts.bars(lefts, lefts + width, shares, label, RED), reads="y")
        asked = charts.level(mean, "mean asked for", axis="x")
        x = Axis(f"{kind.capitalize()} in a year", low=-2 * width, high=top + 2 * width, gaps=6)
        y = Axis("Share of years", low=0, high=1, percent=True)
        title = f"Bounded draws ({'beta' if is_survival else 'gamma'})"
        self.panels["bounded"].show(Chart(title, x, y, [histogram(drawn["bounded"]), asked]))
        marks = [histogram(raw[~is_clipped]), moved, asked]
        self.panels["clipped"].show(Chart("Bell-shaped draws, clipped", x, y, marks))
