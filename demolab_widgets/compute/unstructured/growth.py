"""Unstructured populations: N(t+1) = N(t) × a growth rate that may depend on N."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..checks import MAX_COUNT, MAX_RATE, Floats
from ..errors import ModelError, UndefinedError
from ..lever import Lever
from ..simulator import Action, Block, Model, Phase, Process, RateList, RiskFactor
from ..simulator.model import ANNUAL, NO_STAGES
from ..simulator.simulation import simulate
from ..wording import amount
from .equilibria import Equilibrium, find_equilibria

FORMS = {
    "exponential": "exponential",
    "beverton_holt": "Beverton–Holt",
    "ricker": "Ricker",
    "ceiling": "ceiling",
}
SMOOTH_FORMS = ("ricker", "beverton_holt")
MAX_LAG = 100
R_SETS_THE_BRAKE = (
    "In this model R also sets the strength of crowding, so that it settles at K whatever R is. "
    "A higher R therefore brings a harder fall from above K, and can even raise the risk."
)
K_IS_UNMOVED = (
    "In this model crowding cancels all growth at K, whatever R is. So better or worse rates "
    "change how fast it returns to K, but not K itself, and better ones can even raise the risk. "
    "For more or less habitat, change K."
)
R_IS_HELD = (
    "R is survival plus births, so a higher survival with the same R means fewer births, and no "
    "more growth. To save lives, raise R by as much as survival."
)


@dataclass(frozen=True)
class GrowthModel(Model):
    """A population described by one number, as in equations 1–4 of Arrontes (2021).

    =================  ==================================
    "exponential"      N(t+1) = R N
    "ricker"           N(t+1) = N R^(1 − N/K)
    "beverton_holt"    N(t+1) = R N / (1 + (R − 1) N/K)
    "ceiling"          N(t+1) = R min(N, K)
    =================  ==================================

    Parameters
    ----------
    form : str
    growth_rate : float, or a list of them
        R, the factor by which an uncrowded population grows in one step. A list is used in
        turn, again and again.
    carrying_capacity : float
        K. The ceiling limits breeders, so that model settles at R·K.
    allee : float
        θ, for an Allee effect: growth is multiplied by N / (N + θ), the chance of finding a
        mate (Dennis 1989). At N = θ, half find one. 0 means no Allee effect.
    lag : int
        Crowding depends on the size this many steps ago (Ricker and Beverton–Holt). Before
        step 0 the population is taken to have been at its starting size.
    survival : float, optional
        s, the share of individuals that live through a step. The rest of R is births, R − s,
        and an Allee effect then acts on those alone. Where crowding, a cycle or an observed bad
        step lowers R, births give way first; below s there are none, and survival is R. Without
        it, drawing individuals treats the species as an annual, and warns. 0 says that it is one.

    Where R ≤ 1 the Ricker and Beverton–Holt equations would make crowding helpful, so there
    density has no effect.
    """

    form: str
    growth_rate: float | Sequence[float]
    carrying_capacity: float | None = None
    _: KW_ONLY
    allee: float = 0.0
    lag: int = 0
    survival: float | None = None

    saved_as = "growth"
    has_own_density_dependence = True

    def __post_init__(self) -> None:
        checks.choice("form", self.form, FORMS)
        given = checks.array("growth_rate", self.growth_rate)
        if given.ndim > 1 or not given.size:
            raise ModelError("growth_rate must be a number, or a list of numbers to use in turn.")
        rates = [checks.number("growth_rate (R)", r, low=0, high=MAX_RATE) for r in given.ravel()]
        vars(self).update(growth_rate=tuple(rates) if len(rates) > 1 else rates[0])
        if self.carrying_capacity is not None:
            checks.number("carrying_capacity (K)", self.carrying_capacity, above=0, high=MAX_COUNT)
        elif self.form != "exponential":
            raise ModelError(f"The {FORMS[self.form]} model needs a carrying_capacity (K).")
        checks.number("allee (θ)", self.allee, low=0, high=MAX_COUNT)
        vars(self).update(lag=checks.whole("lag", self.lag, high=MAX_LAG))
        if self.lag and self.form not in SMOOTH_FORMS:
            raise ModelError(
                f"The {FORMS[self.form]} model has no gradual crowding for a lag to delay. "
                "Set the lag to 0, or use the Ricker or Beverton–Holt model."
            )
        if self.survival is not None:
            survival = checks.number("survival", self.survival, low=0, high=1)
            if survival > max(rates):
                raise ModelError(
                    f"Survival ({survival:g}) cannot be above the growth rate R ({max(rates):g}), "
                    "because R is survival plus births. Lower survival, or raise R."
                )

    @classmethod
    def from_births_and_deaths(cls, births: float, deaths: float) -> Self:
        """Exponential growth with λ = 1 + b − d, for births per head b and share dying d.

        Its survival is 1 − d.
        """
        b = checks.number("births", births, low=0, high=MAX_RATE)
        d = checks.number("deaths", deaths, low=0, high=1)
        return cls("exponential", 1 + (b - d), survival=1 - d)

    @property
    def growth_rates(self) -> tuple[float, ...]:
        """The values of R that are used in turn: just one, unless R is periodic."""
        return tuple(np.atleast_1d(self.growth_rate).tolist())

    @property
    def mean_growth_rate(self) -> float:
        """The geometric mean of R over its cycle."""
        rates = self.growth_rates
        mean = float(np.prod(np.power(rates, 1 / len(rates))))
        return 1.0 if abs(mean - 1) < 1e-13 else mean

    @property
    def doubling_time(self) -> float:
        """ln 2 / ln R: the steps in which an uncrowded population doubles."""
        if self.mean_growth_rate <= 1:
            raise UndefinedError("The population is not growing, so it never doubles.")
        return math.log(2) / math.log(self.mean_growth_rate)

    @property
    def halving_time(self) -> float:
        """ln ½ / ln R: the steps in which an uncrowded population halves."""
        if self.mean_growth_rate >= 1:
            raise UndefinedError("The population is not shrinking, so it never halves.")
        if self.mean_growth_rate == 0:
            raise UndefinedError("The population does not halve: it vanishes in one step.")
        return math.log(0.5) / math.log(self.mean_growth_rate)

    def breeders(self, n: Floats) -> Floats:
        """The number whose growth counts: all of them, or at most K under a ceiling."""
        return np.minimum(n, self._capacity) if self.form == "ceiling" else n

    def per_breeder(
        self, rate: Floats | float, n: Floats, crowd: Floats, survival: Floats | None = None
    ) -> Floats:
        """R after crowding and mate finding, at size `n`, where crowding comes from `crowd`.

        `survival` is this step's, if it is not the model's own.
        """
        growing, fullness = np.maximum(rate, 1), np.minimum(crowd, MAX_COUNT) / self._capacity
        if self.form == "ricker":
            rate = rate * growing**-fullness
        elif self.form == "beverton_holt":
            rate = rate / (1 + (growing - 1) * fullness)
        if not self.allee:
            return np.asarray(rate * np.ones_like(n))
        kept = np.minimum(self.survival or 0 if survival is None else survival, rate)
        return np.asarray(kept + (rate - kept) * (n / (n + self.allee)))

    @property
    def _capacity(self) -> float:
        return self.carrying_capacity or math.inf

    def next_size(self, size: ArrayLike, step: int = 0) -> Floats:
        """The replacement curve: N(t+1) for each N(t), in a population that has kept that size."""
        n = checks.array("size", size)
        if not ((n >= 0) & (n <= MAX_COUNT)).all():
            raise ModelError(f"size must be between 0 and {amount(MAX_COUNT)}.")
        rate = self.growth_rates[checks.whole("step", step) % len(self.growth_rates)]
        return self.breeders(n) * self.per_breeder(rate, n, n)

    def project(self, initial: float, steps: int = 10) -> pd.DataFrame:
        """The size at each step from 0, in the column "population"."""
        run = simulate(self, initial, steps=steps, replicates=1, seed=0, extinct_below=0)
        return pd.DataFrame(run.counts[0], columns=list(run.stages)).rename_axis("step")

    @cached_property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """The sizes that replace themselves exactly, smallest first, and their stability."""
        rate, *others = set(self.growth_rates)
        if others:
            raise UndefinedError("R changes from step to step, so no size stays as it is.")
        return find_equilibria(
            self.next_size,
            self.form,
            rate,
            self._capacity,
            self.allee,
            self.lag,
            self.survival or 0,
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the results should know, in plain sentences."""
        if self.form in SMOOTH_FORMS and min(self.growth_rates) <= 1:
            return ("Where R is 1 or less there is no growth to limit, so density has no effect.",)
        return ()

    # What the simulator asks of a model

    @cached_property
    def rate_list(self) -> RateList:
        survival = np.minimum(self.survival or 0, self.growth_rates).mean()
        births = max(np.mean(self.growth_rates) - survival, 1e-300)  # They keep a place even at 0.
        return RateList(np.full((1, 1), survival), np.full((1, 1), births), ["population"])

    @property
    def rate_table(self) -> Floats:
        growth = np.array([self.growth_rates])
        return self.rates_for_growth(growth, np.array(self.survival or 0)).T[None]

    @property
    def generation_time(self) -> float:
        """One step for an annual. For any other species, it depends on the age of maturity."""
        if self.survival == 0:
            return 1.0
        rate = (
            self.mean_growth_rate if self.form == "exponential" else min(self.mean_growth_rate, 1)
        )
        if self.survival is None or self.survival >= rate:
            raise UndefinedError(NO_STAGES)
        raise UndefinedError(
            "Survival alone does not say how long a generation is. It is "
            f"{amount(rate / (rate - self.survival))} steps if the young breed when one step old, "
            "and one more for each further step that they take to mature."
        )

    @property
    def survival_caution(self) -> str:
        return f"{ANNUAL} Give the model its survival." if self.survival is None else ""

    @property
    def own_processes(self) -> tuple[Process, ...]:
        return (_Crowding(self),)

    @property
    def has_stages(self) -> bool:
        return False

    @property
    def risk_factors(self) -> set[RiskFactor]:
        return set() if self.form == "exponential" else {RiskFactor.DENSITY}

    @property
    def levers(self) -> tuple[Lever, ...]:
        caution = R_SETS_THE_BRAKE if self.form not in ("exponential", "ceiling") else ""
        # R compounds: a tenth more would remove the whole risk.
        rate = Lever("growth_rate", "Growth rate, R", fraction=0.01, caution=caution)
        capacity = Lever("carrying_capacity", "Carrying capacity, K", kind="count")
        most = min(max(self.growth_rates), 1)
        survival = Lever(
            "survival", "Survival, with R as it is", most=most, is_ranked=False, caution=R_IS_HELD
        )
        return (rate, survival) if self.form == "exponential" else (rate, capacity, survival)

    def cautions_with(self, process: Process) -> tuple[str, ...]:
        changes_r = process.phase in (Phase.SEASON, Phase.OWN_COVARIATES)
        return (K_IS_UNMOVED,) if changes_r and self.form in SMOOTH_FORMS else ()

    def assumptions(self, unit: str) -> list[str]:
        rates = " then ".join(amount(rate, 4) for rate in self.growth_rates)
        capacity = "" if self.form == "exponential" else f", K = {amount(self._capacity)}"
        said = f"Growth follows the {FORMS[self.form]} model, with R = {rates}{capacity}."
        if self.allee:
            said += f" Half find a mate at a size of {amount(self.allee)}."
            said += " The rest have no young." if self.survival else " The rest leave nobody."
        if self.lag:
            said += f" Crowding acts {self.lag} {unit}s late."
        if self.form == "ceiling":
            said += " Those above K die before breeding, so a census can reach R × K."
        if self.survival:
            said += (
                f" Survival is {amount(self.survival, 4)} a {unit}, and the rest of R is births. "
                "Where R falls, births give way first; below that survival there are none, and "
                "survival is R. A multiplier on every rate acts on survival and births alike."
            )
        elif self.survival == 0:
            said += f" Nobody lives for more than one {unit}."
        return [said]


@dataclass(frozen=True)
class _Crowding(Process):
    """Turn this step's R into the growth rate at the present density."""

    model: GrowthModel
    phase = Phase.DENSITY

    def start(self, block: Block, rng: np.random.Generator) -> Action:
        past = deque([block.counts.copy()] * self.model.lag, maxlen=self.model.lag + 1)

        def crowd() -> None:
            past.append(block.counts.copy())
            model = self.model
            survival = block.rates[block.rate_list.survival].sum(axis=0, keepdims=True)
            block.uncrowded_rates = growth = block.rates.sum(axis=0, keepdims=True)
            growth = model.per_breeder(growth, block.counts, past[0], survival)
            block.rates = model.rates_for_growth(growth, survival)
            block.counts = model.breeders(block.counts)

        return crowd
