"""The `Model` protocol: all that the simulator, the workbench and the report ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import StrEnum
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .. import checks
from ..checks import Floats
from ..errors import ModelError, UndefinedError
from ..saving import Savable
from ..wording import amount, trend
from .rate_list import RateList

ROUNDED_SURVIVAL = 1.005  # Printed rates can add up to this by rounding alone.
NO_STAGES = "A model without stages does not say how long a generation is."
ANNUAL = (
    "No survival is given, so the species is treated as an annual: every individual dies after one "
    "step, and only its young go on. If adults live longer, the risk may be many times too high."
)


class RiskFactor(StrEnum):
    """The usual causes of extinction risk. A report names those that a scenario leaves out."""

    DEMOGRAPHIC = "the luck of individuals"
    ENVIRONMENT = "good and bad years"
    CATASTROPHES = "catastrophes"
    SAMPLING_ERROR = "sampling error in the rates"
    DENSITY = "a limit to growth"
    INBREEDING = "inbreeding"


class BirthPulse(NamedTuple):
    """Which survival is hidden in a model's fecundities, where the model knows.

    Before breeding it is `newborn_survival`. After breeding it is the parent's, and
    `survivor_fertility` gives the young of a survivor in each stage.
    """

    newborn_survival: float = 1.0
    survivor_fertility: Floats | None = None

    @property
    def census(self) -> str | None:
        """Whether the count is "before" or "after" breeding, if that is known."""
        if self.survivor_fertility is not None:
            return "after"
        return "before" if self.newborn_survival < 1 else None


class Model(Savable, ABC):
    """A frozen description of a population. Callers ask it questions, and never for its class.

    A kind of model must give `rate_list` and `growth_rate`. Every other answer has a default,
    which is that of one population with stages and no seasons. Matrices and processes are typed
    as `Any` here, since they are defined in the modules that build on this one.
    """

    growth_rate: Any
    breeding_time: float = 1.0  # After breeding, the share of a step that a parent must survive.
    typical_matrix_name: ClassVar[str] = "The matrix"
    has_own_density_dependence: ClassVar[bool] = False
    built_in: ClassVar[Mapping[RiskFactor, str]] = {}  # Why no process should add each of these.

    # Its rates

    @property
    @abstractmethod
    def rate_list(self) -> RateList:
        """The rates that are not 0, and the stages that each one links."""

    @property
    def rate_table(self) -> Floats:
        """The rates that a step can start from, with the shape (matrices, seasons, rates)."""
        return self.rate_list.means[None, None]

    @property
    def birth_pulse(self) -> BirthPulse:
        return BirthPulse()

    def rates_for_growth(self, growth: Floats, survival: Floats | None = None) -> Floats:
        """In a model of one number, the rates (rates, replicates) that add up to these values of R.

        Births give way first: survival falls only where R is below it, and then equals R.
        """
        if not self.rate_list.survival.stop:
            return growth
        kept = np.minimum(self.rate_table[0, :, 0].max() if survival is None else survival, growth)
        return np.vstack([kept, growth - kept])

    @property
    def vital_rates(self) -> Any:
        """The `VitalRates` from which its matrix is built, if it is built from any."""
        return None

    @property
    def named_rates(self) -> dict[str, tuple[float, float]]:
        """The value and the upper limit of each rate that a scenario can vary, by its name."""
        return {}

    def with_scaled_rate(self, name: str, factor: float) -> "Model":
        """A copy with one of `named_rates` multiplied by `factor`."""
        raise NotImplementedError

    def with_rate(self, name: str, value: float) -> "Model":
        """A copy with one rate changed, by the same factor in every matrix or patch."""
        value = checks.number(name, value, low=0, high=checks.MAX_RATE)
        return self.with_scaled_rate(name, value / self.named_rates[name][0])

    @property
    def typical_matrix(self) -> Any:
        """The one `MatrixModel` that stands for it, or None if it has no stages."""
        return None

    @property
    def lifetime_matrix(self) -> Any:
        """The `MatrixModel` that best follows one lifetime, for R₀ and generation time."""
        return self.typical_matrix

    @property
    def mean_growth_rate(self) -> float:
        """The factor by which it grows in the long run, without chance or limits."""
        return float(self.growth_rate)

    # Its time

    @property
    def season_names(self) -> tuple[str, ...]:
        """The names of its seasons. If there are any, one step is one season."""
        return ()

    @property
    def fixed_time_unit(self) -> str | None:
        """The length of a step, such as "year", if its data fix that."""
        return None

    @property
    def generation_time(self) -> float:
        """The mean age of parents: in steps, or for a seasonal model in years."""
        if self.typical_matrix is None:
            raise UndefinedError(NO_STAGES)
        return float(self.typical_matrix.generation_time)

    # What it is made of

    @property
    def has_stages(self) -> bool:
        return True

    @property
    def breeding_stages(self) -> tuple[str, ...]:
        """The stages whose members breed. After breeding, that leaves out those yet to mature."""
        rate_list, fertility = self.rate_list, self.birth_pulse.survivor_fertility
        parents = rate_list.source[rate_list.fecundity]
        if fertility is not None:
            parents = np.flatnonzero(fertility)
        return tuple(rate_list.stages[i] for i in np.unique(parents))

    @property
    def growth_rates(self) -> tuple[float, ...]:
        """The values of R, in a model that is given by R alone."""
        return ()

    @property
    def patch_names(self) -> tuple[str, ...]:
        return ()

    def in_patch(self, name: str | None = None) -> "Model":
        """The model of one population: of that patch, or else of the first."""
        return self

    def with_each_model(self, change: Callable[["Model"], "Model"]) -> "Model":
        """A copy in which each population has `change(its model)`."""
        return change(self)

    @property
    def parts(self) -> list[tuple[str, Any]]:
        """The dataclasses within it that a scenario can vary, as (parameter prefix, part)."""
        return []

    def with_parts(self, parts: Sequence[Any]) -> "Model":
        """A copy with these in place of its `parts`."""
        return self

    def parameter_limit(self, name: str, value: float) -> float | None:
        """The most that a parameter of one of its `parts` can be, if the others set a limit."""
        return None

    @property
    def kinds_of_year(self) -> tuple[Any, ...]:
        """The models from which each year's is picked."""
        return (self,)

    @property
    def members(self) -> dict[str, "Model"]:
        """The models within it, under titles: its kinds of year, its seasons or its patches."""
        return {}

    def with_stages(self, stages: Sequence[str]) -> "Model":
        """A copy with stages renamed, added or removed, if that needs no new data; or itself."""
        return self

    def without_chance(self) -> "Model":
        """The model with any chance of its own averaged away."""
        return self

    # The processes that suit it

    @property
    def own_processes(self) -> tuple[Any, ...]:
        """Processes that belong to the model itself, such as its density dependence."""
        return ()

    def start_projection(self, process: Any, block: Any, rng: np.random.Generator) -> Any:
        """The action of the process that takes a block of this model through a step."""
        return process.start(block, rng)

    @property
    def risk_factors(self) -> set[RiskFactor]:
        """The causes of risk that it holds with no further process."""
        return set()

    def objection_to(self, needs: str, adds: RiskFactor | None) -> str:
        """Why a kind of process with this `needs` and `risk_factor` does not suit it, or ""."""
        if needs == "stages" and not self.has_stages:
            return "It needs a model with stages."
        if needs == "one number" and not self.growth_rates:
            return "It needs a model of one number."
        return self.built_in.get(adds, "") if adds else ""

    def cautions_with(self, process: Any) -> tuple[str, ...]:
        """Why this process may not mean, in this model, what it seems to."""
        return ()

    # In words

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the results should know, in plain sentences."""
        return self.typical_matrix.warnings if self.typical_matrix else ()

    @property
    def generation_cautions(self) -> tuple[str, ...]:
        """Why a risk that is judged over a number of its generations may mislead."""
        return self.typical_matrix.generation_cautions if self.typical_matrix else ()

    @property
    def survival_caution(self) -> str:
        """Why the luck of its individuals may be wrong, if one number stands for all its rates."""
        if len(self.rate_list.stages) > 1 or len(self.rate_list) != 1:
            return ""
        advice = " Use a model of one number, and give it both R and survival."
        if self.rate_list.survival.stop:
            return "The matrix's one rate is taken as survival, so nobody is ever born." + advice
        return ANNUAL + advice

    def assumptions(self, unit: str) -> list[str]:
        """Sentences on what it assumes beyond its rates. `unit` is the name of a step."""
        return []

    def extinction_in_words(self, extinct_below: float) -> str:
        total = f"A total under {amount(extinct_below)}" if extinct_below else "Only a total of 0"
        low_point = " Sizes are judged after every season, so the year's low point counts."
        return f"{total} counts as extinct.{low_point if len(self.season_names) > 1 else ''}"

    def growth_in_words(self, unit: str) -> tuple[str, str]:
        """Its headline figure, and what that means."""
        rate = self.mean_growth_rate
        change = trend(rate, "year" if self.season_names else unit)
        return f"λ = {rate:,.4f}", f"without chance or limits, the population {change}."

    def data_table(self, title: str) -> tuple[list[str], list[list[str]], str] | None:
        """The headings, rows and caption of a table of its data, unless those are a matrix."""
        return None


def as_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise ModelError(f"model must be a MatrixModel or a GrowthModel, not {model!r}.")
    return model


def generation_time_of(model: Model) -> float:
    """The mean age of parents: in steps, or for a seasonal model in years.

    A set has that of its mean matrix, and a metapopulation the mean over its patches.
    """
    if not hasattr(type(model), "generation_time"):
        raise UndefinedError(NO_STAGES)
    return model.generation_time


def weighted_rates(
    members: Iterable[tuple[Model, float]], *, over_those_with_it: bool = False
) -> dict[str, tuple[float, float]]:
    """`named_rates` for several models together: each rate's weighted mean, and how far that can
    rise before any one model's rate reaches its limit.
    """
    found: dict[str, list[tuple[float, float]]] = {}
    for model, weight in members:
        for name, (value, limit) in model.named_rates.items():
            found.setdefault(name, []).append((weight * value, limit / value))
    return {
        name: (mean, mean * min(room for _, room in each))
        for name, each in found.items()
        if (mean := sum(part for part, _ in each) / (len(each) if over_those_with_it else 1))
    }


def greatest_survival(model: Model) -> Floats:
    """Each stage's highest total survival, in any season or matrix of the model."""
    rates = np.vstack(list(model.rate_table)).T
    return np.asarray(model.rate_list.stage_survival(rates).max(axis=1))


def check_survival(model: Model) -> None:
    """Refuse a stage whose survival is too far above 1 to be a probability."""
    for stage, total in zip(model.rate_list.stages, greatest_survival(model), strict=True):
        if round(total, 9) > ROUNDED_SURVIVAL:
            raise ModelError(
                f"Individuals in '{stage}' survive with a total of {total:.6g}, so their fates "
                "cannot be drawn. Lower its survival rates to 1 in all, or mark the entries that "
                "are births as fecundity."
            )
