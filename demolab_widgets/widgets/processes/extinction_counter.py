"""Runs counted so far, with the charts that sum them up."""

from dataclasses import dataclass, field, replace

import numpy as np
from markupsafe import Markup

from ...compute import Probability, Result
from ...compute.checks import Floats
from ...report import charts, run_charts, text
from ...report.charts import Axis, Chart, Mark

MOST_KEPT = 1_001_000  # Sizes kept for the charts. Runs beyond that are still counted.
VIEWS = {
    "spread": "Spread of sizes",
    "risk": "Risk over time",
    "final": "Final sizes",
    "threshold": "Risk of falling below a size",
}


@dataclass
class ExtinctionCounter:
    """Counts the runs of one model.

    Attributes
    ----------
    expected : (steps + 1,) array
        The total without chance.
    exact : (steps + 1,) array, optional
        The true risk by each step, where it is known and wanted.
    extinct_below : float
        The size under which a run is ended.
    """

    expected: Floats
    exact: Floats | None
    unit: str
    extinct_below: float = 1
    runs: int = 0
    extinct: int = 0
    _latest: Result | None = field(default=None, init=False)
    _extinct_by: Floats | float = field(default=0.0, init=False)

    @property
    def risk(self) -> Probability | None:
        return Probability(self.extinct, self.runs) if self.runs else None

    def add(self, result: Result) -> None:
        self.runs += result.replicates
        self.extinct += result.extinction_probability.count
        self._extinct_by += np.round(result.risk_over_time().to_numpy()[:, 0] * result.replicates)
        totals = np.vstack([self._latest.totals, result.totals]) if self._latest else result.totals
        kept = totals[-(MOST_KEPT // len(self.expected)) :, :, None]
        self._latest = Result(counts=kept, stages=("total",), seed=result.seed)

    def extinct_by_step(self) -> list[int]:
        """How many of all the runs counted had died out by each step from 0."""
        return [int(count) for count in np.broadcast_to(self._extinct_by, self.expected.shape)]

    def commentary(self) -> list[str]:
        """The count at each step, to be shown while the runs are played."""
        runs = text.counted(self.runs, "run")
        return [
            f"By {self.unit} {step:,}, {count:,} of {runs} had died out."
            for step, count in enumerate(self.extinct_by_step() if self.runs else [])
        ]

    def outcome(self) -> str:
        """The count in a few words, for the log of trials."""
        tally = f"{self.extinct:,} of {text.counted(self.runs, 'run')} died out"
        return f"{tally}: {text.with_interval(Probability(self.extinct, self.runs))}"

    def curves(self) -> dict[str, Mark]:
        """The main line of each view that has one, by which trials are compared."""
        if (runs := self._latest) is None:
            return {}
        return {
            "spread": run_charts.spread(runs)[0],
            "risk": run_charts.risk_curve(runs.risk_over_time())[0],
            "threshold": run_charts.risk_curve(runs.risk_by_threshold())[0],
        }

    def reading(self) -> Markup:
        span = text.counted(len(self.expected) - 1, self.unit)
        if (risk := self.risk) is None:
            words = Markup("No runs are counted yet. Press a Run button to estimate the risk.")
        else:
            tally = text.bold(f"{self.extinct:,} of {text.counted(self.runs, 'run')}")
            words = tally + f" died out within {span}: a risk of {text.with_interval(risk)}."
        if self.exact is not None:
            words += " The exact risk is " + text.bold(text.percent(self.exact[-1]))
            words += "." if self.runs else f" within {span}."
        if self.extinct_below > 1:
            least = text.counted(self.extinct_below, "individual")
            words += f" A run counts as dying out once it falls below {least}."
        return words

    def chart(self, view: str, scale: str, earlier: Mark) -> Chart:
        """One of the `VIEWS`. `earlier` holds the `curves` of earlier trials for that view."""
        runs = self._latest
        few = {0: "Press a Run button to count some runs", 1: "The one run so far"}
        title = few.get(self.runs, f"All {self.runs:,} runs")
        if runs and runs.replicates < self.runs:
            title = f"The latest {runs.replicates:,} runs"
        time = run_charts.time_axis(len(self.expected) - 1, self.unit)
        if view == "spread":
            marks = [run_charts.without_chance(self.expected)]
            marks += run_charts.spread(runs, with_endings=True) if runs else []
            if earlier.x.size:
                marks.append(replace(earlier, label="medians of earlier trials"))
            return Chart(title, time, run_charts.size_axis(scale), marks, playable=True)
        if view == "risk":
            marks = run_charts.risk_curve(runs.risk_over_time()) if runs else []
            if self.exact is not None:
                steps = np.arange(len(self.exact))
                exact = charts.line(steps, self.exact, "exact risk", dash="dashed")
                marks.append(replace(exact, unfolds=False))
            risk = run_charts.risk_axis("Died out so far")
            return Chart(title, time, risk, [earlier, *marks], playable=True)
        if view == "threshold":
            marks = run_charts.risk_curve(runs.risk_by_threshold()) if runs else []
            size = Axis("Threshold size", low=0, high=max(self.expected[0], 1), whole=True)
            return Chart(
                title, size, run_charts.risk_axis("Ever below this size"), [earlier, *marks]
            )
        return run_charts.final_sizes(title, runs.final_sizes if runs else np.zeros(0), scale)
