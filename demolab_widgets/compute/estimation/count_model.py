"""Risk from a series of counts alone, by the method of Dennis, Munholland and Scott (1991)."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..checks import MAX_COUNT, MAX_RATE, Floats
from ..errors import ModelError
from ..simulator import MEMORY_BUDGET, Action, Block, Model, Phase, Process, RateList, RiskFactor
from ..unstructured.growth import GrowthModel
from ..wording import amount, trend
from .count_checks import CountCheck, check_counts
from .diffusion import log_crossing_risk

FEWEST_COUNTS, SHORT_SERIES, MOST_COUNTS = 3, 10, 1_000
LOG_LIMIT = math.log(MAX_RATE)


@dataclass(frozen=True)
class CountModel(Model):
    """Each year, ln N changes by a normal draw with mean μ and variance σ², fitted to counts.

    Over a gap of τ years the change has mean μτ and variance σ²τ. So the fit is a regression
    through the origin of ln(N′/N)/√τ on √τ: its slope is μ, and its residual variance σ².

    Parameters
    ----------
    years, counts : lists of numbers
        In any order. Leave out the years without a count.
    uncertain : bool
        Whether each simulated run draws its own μ and σ², from those that the counts allow.
    time_unit : "month", "week", "day" or "hour", optional
        What the `years` really are, if they are not years. One step is then one of those.
    """

    years: Sequence[float]
    counts: Sequence[float]
    _: KW_ONLY
    uncertain: bool = False
    time_unit: str | None = None

    saved_as = "counts"
    built_in: ClassVar = {
        RiskFactor.DEMOGRAPHIC: "The ups and downs of the counts already include it.",
        RiskFactor.SAMPLING_ERROR: "For counts, it is switched on beside the counts themselves.",
    }

    def __post_init__(self) -> None:
        years, counts = _series(self.years, self.counts)
        vars(self).update(years=tuple(years.tolist()), counts=tuple(counts.tolist()))
        checks.choice("time_unit", self.fixed_time_unit, ("year", "month", "week", "day", "hour"))
        if not isinstance(self.uncertain, bool):
            raise ModelError(f"uncertain must be True or False, not {self.uncertain!r}.")
        if max(abs(self.mean_log_growth), math.sqrt(self.variance)) > LOG_LIMIT:
            raise ModelError("These counts change impossibly fast. Check the years and the counts.")

    @classmethod
    def fit(cls, years: ArrayLike, counts: ArrayLike) -> Self:
        """The model for these counts."""
        return cls(*(column.tolist() for column in _series(years, counts)))

    @property
    def _span(self) -> float:
        return self.years[-1] - self.years[0]

    @property
    def _freedom(self) -> int:
        return len(self.years) - 2

    @property
    def mean_log_growth(self) -> float:
        """μ = ln(last count / first count) / the years between them."""
        return (math.log(self.counts[-1]) - math.log(self.counts[0])) / self._span

    @cached_property
    def variance(self) -> float:
        """σ², the variance of log growth in one year."""
        gaps = np.diff(self.years)
        residuals = np.diff(np.log(self.counts)) - self.mean_log_growth * gaps
        variance = float((residuals**2 / gaps).sum()) / self._freedom
        return variance if variance > 1e-24 else 0.0  # Any less is rounding error.

    @property
    def growth_rate(self) -> float:
        """exp(μ), the factor by which a typical future grows in a year."""
        return math.exp(self.mean_log_growth)

    @property
    def mean_log_growth_interval(self) -> tuple[float, float]:
        """The 95% interval of μ, from Student's t."""
        from scipy.special import stdtrit  # Imported late: most lessons skip it.

        reach = float(stdtrit(self._freedom, 0.975)) * math.sqrt(self.variance / self._span)
        return self.mean_log_growth - reach, self.mean_log_growth + reach

    @property
    def variance_interval(self) -> tuple[float, float]:
        """The 95% interval of σ², from χ²."""
        from scipy.special import chdtri

        low, high = self._freedom * self.variance / chdtri(self._freedom, [0.025, 0.975])
        return float(low), float(high)

    def resample(self, rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """Values of μ and σ² that the counts allow. 95% of each fall within its interval.

        This is a parametric bootstrap of the two pivots, σ̂²/σ² and (μ̂ − μ)/σ.
        """
        variance = self.variance * self._freedom / rng.chisquare(self._freedom, size)
        return rng.normal(self.mean_log_growth, np.sqrt(variance / self._span)), variance

    def _evenly_resampled(self, seed: int, size: int) -> tuple[Floats, Floats]:
        """As `resample`, but from a randomly shifted lattice, whose quantiles are far steadier."""
        from scipy.special import chdtri, ndtri

        strides = np.array([[1 / size], [(math.sqrt(5) - 1) / 2]])
        first, second = (strides * np.arange(size) + np.random.default_rng(seed).random((2, 1))) % 1
        variance = self.variance * self._freedom / chdtri(self._freedom, second)
        return self.mean_log_growth + ndtri(first) * np.sqrt(variance / self._span), variance

    def extinction_curve(
        self,
        threshold: float = 1.0,
        years: int = 100,
        *,
        start: float | None = None,
        resamples: int = 2_000,
        seed: int = 0,
    ) -> pd.DataFrame:
        """The risk of having fallen to `threshold` by each year, from the last count or `start`.

        Columns are `risk`, the `low` and `high` ends of its 95% bootstrap band, and `log_risk`,
        which holds risks too small for a float. The formula counts a dip at any moment, while
        `simulate` looks once a year, and so finds a somewhat lower risk.
        """
        size = self.counts[-1] if start is None else start
        size = checks.number("The starting size", size, above=0, high=MAX_COUNT)
        if checks.number("The threshold", threshold, above=0) >= size:
            raise ModelError(
                f"The threshold ({threshold:,.6g}) must be below the starting size ({size:,.6g})."
            )
        years = checks.whole("years", years, low=1)
        resamples = checks.whole("resamples", resamples, low=40)
        checks.memory("This curve", 10 * years * resamples, MEMORY_BUDGET, "Use fewer years.")
        distance, t = math.log(size) - math.log(threshold), np.arange(years + 1)
        mean, variance = self._evenly_resampled(checks.whole("seed", seed), resamples)
        others = log_crossing_risk(mean, variance, distance, t[:, None])
        low, high = np.exp(np.quantile(others, [0.025, 0.975], axis=1, method="inverted_cdf"))
        best = log_crossing_risk(self.mean_log_growth, self.variance, distance, t)
        columns = {"risk": np.exp(best), "low": low, "high": high, "log_risk": best}
        return pd.DataFrame(columns).rename_axis("year")

    @cached_property
    def checks(self) -> tuple[CountCheck, ...]:
        """Tests for unusual years, autocorrelation and density dependence."""
        years, counts = np.array([self.years, self.counts])
        return check_counts(years, counts, self.mean_log_growth, self.variance)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the results should know, in plain sentences."""
        notes = [check.finding for check in self.checks if check.is_doubtful]
        if len(self.counts) < SHORT_SERIES:
            notes.append(
                f"There are only {len(self.counts)} counts. With fewer than {SHORT_SERIES}, the "
                "risk is little more than a guess."
            )
        if not self.variance:
            notes.append("Growth is the same in every year, so this model has no chance in it.")
        return tuple(notes)

    # What the simulator asks of a model. There, one step is one year.

    @cached_property
    def rate_list(self) -> RateList:
        return RateList(np.zeros((1, 1)), np.full((1, 1), self.growth_rate), ["population"])

    @property
    def own_processes(self) -> tuple[Process, ...]:
        return (_LogGrowth(self),)

    @property
    def has_stages(self) -> bool:
        return False

    @property
    def fixed_time_unit(self) -> str:
        return self.time_unit or "year"

    @property
    def risk_factors(self) -> set[RiskFactor]:
        doubt = [RiskFactor.SAMPLING_ERROR] if self.uncertain else []
        return {RiskFactor.DEMOGRAPHIC, RiskFactor.ENVIRONMENT, *doubt}

    def cautions_with(self, process: Process) -> tuple[str, ...]:
        if process.phase not in (Phase.BEFORE_BREEDING, Phase.CATASTROPHE, Phase.AFTER_BREEDING):
            return ()
        return (
            "The counts already include any harvest, releases and catastrophes of their own years, "
            "so enter only what is extra. If they are an index, and not the whole population, any "
            "number taken or released must be on the same scale.",
        )

    def without_chance(self) -> GrowthModel:
        return GrowthModel("exponential", self.growth_rate)

    def assumptions(self, unit: str) -> list[str]:
        doubt = "The fitted μ and σ² are taken as true."
        if self.uncertain:
            doubt = "Each run draws its own μ and σ²."
        return [
            f"Log growth is normal, and will vary as it did in the counts. {doubt} It varies no "
            "more in a small population, as a real one would, so a danger size is a safer guide "
            "than dying out."
        ]

    def growth_in_words(self, unit: str) -> tuple[str, str]:
        change = trend(self.growth_rate, self.fixed_time_unit)
        return f"μ = {amount(self.mean_log_growth)}", f"by these counts, a typical future {change}."

    def data_table(self, title: str) -> tuple[list[str], list[list[str]], str]:
        fit = f"μ = {amount(self.mean_log_growth)}, σ² = {amount(self.variance)}"
        rows = [[f"{t:g}", amount(n, 6)] for t, n in zip(self.years, self.counts, strict=True)]
        return ["Year", "Count"], rows, f"{title}: {fit}"


@dataclass(frozen=True)
class _LogGrowth(Process):
    """Multiply the typical growth, exp(μ), by this year's random factor, exp(σz)."""

    model: CountModel
    phase = Phase.ENVIRONMENT
    records = ("environment",)

    def start(self, block: Block, rng: np.random.Generator) -> Action:
        model, years = self.model, block.weather(rng, (block.replicates,))
        mean, variance = np.array([[model.mean_log_growth], [model.variance]])
        if model.uncertain:
            mean, variance = model.resample(rng.spawn(1)[0], block.replicates)
        shift, spread = mean - model.mean_log_growth, np.sqrt(variance)

        def draw_growth() -> None:
            block.record("environment", score := next(years))
            block.rates = block.rates * np.exp(np.minimum(shift + spread * score, LOG_LIMIT))

        return draw_growth


def _series(years: ArrayLike, counts: ArrayLike) -> tuple[Floats, Floats]:
    """The years and their counts, checked and in order."""
    times, sizes = checks.array("The years", years), checks.array("The counts", counts)
    if times.ndim != 1 or times.shape != sizes.shape:
        raise ModelError(
            f"Give two lists, with one count for each year. There are {times.size:,} years and "
            f"{sizes.size:,} counts."
        )
    if len(times) < FEWEST_COUNTS:
        raise ModelError(
            f"It takes at least {FEWEST_COUNTS} counts to see how much growth varies, and there "
            f"{'is' if len(times) == 1 else 'are'} {len(times)}. Aim for {SHORT_SERIES} or more."
        )
    if len(times) > MOST_COUNTS:
        raise ModelError(f"There are {len(times):,} counts, and the limit is {MOST_COUNTS:,}.")
    for year, count in zip(times, sizes, strict=True):
        checks.number("Each year", year, low=-1e6, high=1e6)
        if np.isnan(count):
            raise ModelError(f"The count for {year:g} is missing. Leave that year out.")
        if count == 0:
            raise ModelError(
                f"The count for {year:g} is 0, and growth to or from 0 has no logarithm. If the "
                "population was there but was not seen, leave that year out."
            )
        checks.number(f"The count for {year:g}", count, above=0, high=MAX_COUNT)
    order = np.argsort(times)
    times, sizes = times[order], sizes[order]
    for year in times[1:][np.diff(times) < 1e-9][:1]:
        raise ModelError(f"The year {year:g} appears more than once. Keep one count for each year.")
    return times, sizes
