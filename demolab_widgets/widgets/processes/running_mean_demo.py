"""Draw individuals one by one, and watch their average settle."""

from collections import deque
from functools import partial
from typing import Unpack

import numpy as np
import traitlets

from ...compute import ModelError, checks
from ...compute.checks import Floats
from ...compute.processes.individual_fate import IndividualFate
from ...kit import ChartView, Choice, Html, LabWidget, Number, Options
from ...report import BLUE, GREY, RED, charts, text
from ...report.charts import Axis, Chart
from ...report.drawn_individuals import drawn_individuals
from ...report.organisms import stage_figures

MOST_INDIVIDUALS = 5_000
EARLIER_SAMPLES = 6


class RunningMeanDemo(LabWidget):
    """Poisson offspring or binomial survival: the distribution, beside the running mean.

    Controls: kind ("offspring" or "survival"), fecundity, survival.
    Panels: living, distribution, mean. `figure` names the drawing of an individual.
    `individuals` is how many are drawn to begin with. `result` holds the outcomes so far.
    """

    TITLE = "One individual at a time"
    OPTIONAL = ("living",)

    result = traitlets.Tuple(read_only=True)

    def __init__(
        self,
        kind: str = "offspring",
        *,
        fecundity: float = 1.2,
        survival: float = 0.4,
        individuals: int = 5,
        figure: str | None = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        self._opening = checks.whole("individuals", individuals, low=1, high=MOST_INDIVIDUALS)
        (self._figure,) = stage_figures(figure, ["adult"])
        self._earlier: deque[Floats] = deque(maxlen=EARLIER_SAMPLES)
        self.forget()
        controls = {
            "kind": Choice("Chance in", kind, {"offspring": "Offspring", "survival": "Survival"}),
            "fecundity": Number(
                "Mean offspring per adult", fecundity, slider=(0.1, 10, 0.1), low=0, high=100
            ),
            "survival": Number("Chance of surviving", survival, slider=(0, 1, 0.05), low=0, high=1),
        }
        toolbar = [
            self.button(f"Draw {n}", partial(self.draw, n), "dl-main-action") for n in (1, 10, 100)
        ]
        toolbar.append(self.button("Reset", self.new_sample))
        panels = {"living": Html("dl-living"), "distribution": ChartView(), "mean": ChartView()}
        self.arrange(controls, panels, toolbar)

    def idle_controls(self) -> list[str]:
        return ["survival" if self.read("kind") == "offspring" else "fecundity"]

    def forget(self) -> None:
        self._fate: IndividualFate | None = None

    @property
    def _chosen(self) -> IndividualFate:
        kind = self.read("kind")
        return IndividualFate(kind, self.read("fecundity" if kind == "offspring" else "survival"))

    def update(self) -> None:
        if self._chosen != self._fate:
            self._fate = self._chosen
            self._earlier.clear()
            self.forget_presses()
            self._show(self._fate.draw(self._opening, self.next_seed()))

    def draw(self, individuals: int = 1) -> None:
        """Add that many individuals to the sample."""
        if len(self.result) + checks.whole("individuals", individuals, low=1) > MOST_INDIVIDUALS:
            raise ModelError(
                f"A sample holds at most {MOST_INDIVIDUALS:,}. Press Reset for another."
            )
        self._show(self._chosen.draw(individuals, self.next_seed()), earlier=self.result)

    def new_sample(self) -> None:
        """Begin again with one individual, keeping this sample's line faintly."""
        self._earlier.append(_running_mean(np.array(self.result)))
        self._show(self._chosen.draw(1, self.next_seed()))

    def _show(self, new: Floats, earlier: tuple[float, ...] = ()) -> None:
        outcomes = np.append(earlier, new)
        self.publish(result=tuple(outcomes.tolist()))
        fate, latest = self._chosen, int(outcomes[-1])
        if fate.is_count:
            news, measure = f"The latest adult had {latest} offspring.", "mean number of offspring"
        else:
            news, measure = f"The latest one {'lived' if latest else 'died'}.", "share surviving"
        self.reading.show(
            f"{news} With {text.counted(len(outcomes), 'individual')} drawn, the {measure} is "
            + text.bold(f"{outcomes.mean():.2f}")
            + f", against an expected {text.amount(fate.mean)}."
        )
        if self.draws("living"):
            crowd = drawn_individuals(self.result, fate.is_count, self._figure, len(new))
            self.panels["living"].show(crowd)
        self.panels["distribution"].show(_distribution(fate, latest))
        self.panels["mean"].show(self._mean_chart(fate, _running_mean(outcomes), measure))

    def _mean_chart(self, fate: IndividualFate, means: Floats, measure: str) -> Chart:
        longest = max(20, len(means), *map(len, self._earlier))
        n = np.geomspace(1, 2 * longest, 120)  # Far enough to fill the axis.
        reach = next(m * 10**k for k in range(1, 5) for m in (1, 2, 3, 5) if m * 10**k >= longest)
        earlier = np.full((len(self._earlier), longest), np.nan)
        for row, sample in zip(earlier, self._earlier, strict=True):
            row[: len(sample)] = sample
        marks = [
            charts.line(
                np.arange(1, longest + 1), earlier, "earlier samples", GREY, width=1, opacity=0.6
            ),
            charts.line([0, reach], fate.mean, "expected", dash="dashed", width=1.5),
            charts.line(np.arange(1, len(means) + 1), means, "this sample", RED),
            charts.points(len(means), means[-1], "", RED),
            charts.band(n, *fate.funnel(n), "funnel", BLUE),
        ]
        x = Axis("Individuals drawn", low=0, high=reach, whole=True)
        y = Axis(measure.capitalize(), high=None if fate.is_count else 1)
        return Chart("The average so far", x, y, marks)


def _running_mean(outcomes: Floats) -> Floats:
    return np.cumsum(outcomes) / np.arange(1, len(outcomes) + 1)


def _distribution(fate: IndividualFate, latest: int) -> Chart:
    most = max(int(fate.mean + 4 * fate.variance**0.5) + 1, latest) if fate.is_count else 1
    k = np.arange(most + 1)
    chances = np.array([fate.probability(int(outcome)) for outcome in k])
    marks = [
        charts.bars(k - 0.5, k + 0.5, chances * (k != latest), "", BLUE, 0.55),
        charts.bars(latest - 0.5, latest + 0.5, chances[latest], "", RED, 1),
        charts.points(
            latest,
            chances[latest] + 0.06 * chances.max(),
            "latest draw",
            marker="triangle-down",
            reads="x",
        ),
    ]
    label, names = ("Number of offspring", ()) if fate.is_count else ("Fate", ("dies", "lives"))
    x = Axis(label, low=-0.5, high=most + 0.5, whole=True, names=names)
    return Chart("What can happen to one individual", x, Axis("Chance", percent=True), marks)
