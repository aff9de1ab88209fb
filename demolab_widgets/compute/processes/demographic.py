"""Demographic stochasticity: each individual lives, moves on and breeds by chance."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import checks, draws
from ..checks import Floats
from ..errors import ModelError
from ..simulator import (
    Action,
    Block,
    CellChoice,
    Model,
    Phase,
    Process,
    RiskFactor,
    as_cells,
    as_slice,
    cells_in_words,
    check_survival,
)
from ..simulator.model import greatest_survival
from ..wording import joined
from .births import Births


@dataclass(frozen=True)
class Demographic(Process):
    """Draw the fate of every individual, at every population size.

    The fates of a stage (stay, move to each other stage, die) are one multinomial draw, so
    survivors never outnumber those alive. In a `GrowthModel` with a `survival` of s, survivors are
    binomial and births are Poisson with mean R − s. Without one, the next size is Poisson with
    mean R·N, as for an annual species, and the result warns of that.

    If the model is a `VitalRates`, the draws follow its census: after breeding, only survivors
    give birth; before it, the young are born and then each survives by chance.

    Parameters
    ----------
    cells : Cells or str
        The rates that are drawn. The others take their expected values.
    births : UniformBirths or DiscreteBirths, or {stage: one of those}
        Births are Poisson for any other parent.
    """

    cells: CellChoice = "all"
    _: KW_ONLY
    births: Births | Mapping[str, Births] | None = None

    phase = Phase.PROJECTION
    draws_individuals = True
    saved_as = "demographic"
    risk_factor = RiskFactor.DEMOGRAPHIC

    def __post_init__(self) -> None:
        as_cells(self.cells)
        given = self.births.values() if isinstance(self.births, Mapping) else [self.births]
        if self.births and not all(isinstance(births, Births) for births in given):
            raise ModelError(
                "births must be UniformBirths or DiscreteBirths, or one for each stage."
            )

    def check(self, model: Model) -> tuple[str, ...]:
        check_survival(model)
        as_cells(self.cells).among(model.rate_list)
        litters = self._litter_cautions(model)
        if self.risk_factor in model.risk_factors:
            return (
                "The counts' variance already holds the luck of individuals. Drawing them as well "
                "counts it twice, and treats the species as an annual.",
            )
        return (model.survival_caution, *litters) if model.survival_caution else litters

    def _litter_cautions(self, model: Model) -> tuple[str, ...]:
        """Where a distribution of young has to be changed to have the model's mean."""
        rate_list, (newborn_survival, fertility) = model.rate_list, model.birth_pulse
        by_stage = self._births_by_stage(rate_list.stages)
        if fertility is None:
            seasons = model.rate_table[:, :, rate_list.fecundity].any(axis=0).sum(axis=0)
            in_season = (
                rate_list.means[rate_list.fecundity]
                * model.rate_table.shape[1]
                / np.maximum(seasons, 1)
            )
            means = zip(
                rate_list.source[rate_list.fecundity], in_season / newborn_survival, strict=True
            )
        else:
            means = zip(np.flatnonzero(fertility), fertility[fertility > 0], strict=True)
        said = (
            births.caution(rate_list.stages[stage], mean)
            for stage, mean in means
            if (births := by_stage[stage])
        )
        first, *others = [caution for caution in said if caution] or [""]
        more = " Other births are changed likewise." if others else ""
        return (first + more,) if first else ()

    def _births_by_stage(self, stages: tuple[str, ...]) -> list[Births | None]:
        if not isinstance(self.births, Mapping):
            return [self.births] * len(stages)
        checks.stage_indices(list(self.births) or None, stages)
        return [self.births.get(stage) for stage in stages]

    def start(self, block: Block, rng: np.random.Generator) -> Action:
        chosen = as_cells(self.cells).among(block.rate_list)
        is_drawn = np.isin(np.arange(len(block.rate_list)), chosen)
        fates = _Fates(block, rng, is_drawn)
        births = _Births(block, rng, is_drawn, self._births_by_stage(block.rate_list.stages))

        def draw_individuals() -> None:
            alive = draws.whole_individuals(rng, block.counts)
            block.survivors = flows = fates.draw(alive)
            block.counts = block.rate_list.survivors_arriving(flows)
            births.add(alive, flows)

        return draw_individuals

    def describe(self, unit: str, model: Model) -> str:
        if isinstance(self.births, Mapping):
            each = [f"{births.in_words()} for '{stage}'" for stage, births in self.births.items()]
            young = joined([*each, "otherwise Poisson"])
        else:
            young = self.births.in_words() if self.births else "Poisson"
        if model.has_stages and not model.in_patch().birth_pulse.census:
            young += ", whatever the parent's own fate in that step"
        return (
            f"Individuals meet their fates by chance, for {cells_in_words(self.cells)}. "
            f"Numbers of young are {young}. {model.survival_caution}"
        ).rstrip()


class _Fates:
    """A multinomial as a chain of binomials: the first fate of every stage, then the second..."""

    def __init__(self, block: Block, rng: np.random.Generator, is_drawn: checks.Flags) -> None:
        self._block, self._rng = block, rng
        rate_list = block.rate_list
        source, is_drawn = rate_list.source[rate_list.survival], is_drawn[rate_list.survival]
        self._size, drawn = len(source), np.flatnonzero(is_drawn)
        rank = np.arange(len(drawn)) - np.searchsorted(source[drawn], source[drawn])
        groups = [*(drawn[rank == k] for k in np.unique(rank)), np.flatnonzero(~is_drawn)]
        *self._rounds, self._expected = [(as_slice(g), as_slice(source[g])) for g in groups]
        self._all_drawn = bool(is_drawn.all())
        self._starts_above_one = greatest_survival(block.model).max() > 1

    def draw(self, alive: Floats) -> Floats:
        """How many individuals make each survival transition: (survival rates, replicates)."""
        rates, flows = self._block.rates, np.empty((self._size, alive.shape[1]))
        is_huge = alive.max() > draws.LARGE
        left: Any = alive.copy() if is_huge else alive.astype(np.int64)
        binomial: Any = partial(draws.binomial, self._rng) if is_huge else self._rng.binomial
        chance_left = np.ones((len(left), rates.shape[1]))
        if self._starts_above_one:  # Rounded published rates can sum to over 1, so rescale them.
            chance_left = np.maximum(self._block.rate_list.stage_survival(rates), 1)

        def chance(rate: Floats, stages: Any) -> Floats:
            """P(this fate | none of the earlier fates) = rate / (1 − the earlier rates)."""
            return np.asarray(rate / np.maximum(chance_left[stages], rate + 1e-300))

        for turn, (fates, stages) in enumerate(self._rounds, start=1):
            rate = rates[fates]
            is_plain = turn == 1 and not self._starts_above_one
            probability = rate if is_plain else chance(rate, stages)
            flows[fates] = drawn = binomial(left[stages], probability)
            if turn < len(self._rounds) or not self._all_drawn:
                left[stages] -= drawn
                chance_left[stages] -= rate
        if not self._all_drawn:  # The other fates take their expected shares of those left.
            fates, stages = self._expected
            flows[fates] = left[stages] * chance(rates[fates], stages)
        return flows


class _Births:
    """Draws the young of each group of parents: a stage, or after breeding, its survivors."""

    def __init__(
        self,
        block: Block,
        rng: np.random.Generator,
        is_drawn: checks.Flags,
        by_stage: list[Births | None],
    ) -> None:
        self._block, self._rng = block, rng
        rate_list = block.rate_list
        self._rates = np.arange(len(rate_list))[rate_list.fecundity]
        parent_stage = self._parents = rate_list.source[self._rates]
        self._newborn_survival, fertility = block.model.birth_pulse
        self._fertility = None
        if fertility is not None:
            self._fertility = fertility[rate_list.to[rate_list.survival], None]
            self._parents = np.flatnonzero(self._fertility)
            sources = rate_list.source[self._parents]
            self._rates = self._rates[np.searchsorted(parent_stage, sources)]
            parent_stage = rate_list.to[self._parents]
        kinds = [
            by_stage[stage] if is_drawn[rate] else "mean"
            for stage, rate in zip(parent_stage, self._rates, strict=True)
        ]
        # Poisson births into one stage add up to one Poisson draw.
        groups: dict[tuple[int, int], list[int]] = {}
        for line, kind in enumerate(kinds):
            groups.setdefault((rate_list.to[self._rates[line]], id(kind)), []).append(line)
        self._groups = [
            (to, kinds[lines[0]], as_slice(np.array(lines))) for (to, _), lines in groups.items()
        ]
        self._rate_rows, self._parent_rows = as_slice(self._rates), as_slice(self._parents)

    def add(self, alive: Floats, flows: Floats) -> None:
        block, rng = self._block, self._rng
        mean = block.rates[self._rate_rows]
        if self._fertility is None:
            parents = alive[self._parent_rows]
        else:  # Each survivor has its new stage's fertility, scaled to this step's fecundity.
            rate_list, parents = block.rate_list, flows[self._parent_rows]
            per_head = rate_list.stage_survival(block.rates[rate_list.survival] * self._fertility)
            expected = np.maximum(per_head[rate_list.source[self._rates]], 1e-300)
            mean = mean * self._fertility[self._parents] / expected
            if block.model.breeding_time < 1:
                parents, mean = self._with_those_who_bred_and_died(alive, flows, mean)
        for to, kind, lines in self._groups:
            if isinstance(kind, Births):
                whole = draws.whole_individuals(rng, parents[lines])
                born = kind.total(rng, whole, mean[lines] / self._newborn_survival).sum(axis=0)
                born = draws.whole_individuals(rng, born)
                young = draws.binomial(rng, born, self._newborn_survival)
            else:
                young = np.einsum("ij,ij->j", parents[lines], mean[lines])
                young = draws.poisson(rng, young) if kind is None else young
            block.counts[to] += young

    def _with_those_who_bred_and_died(
        self, alive: Floats, flows: Floats, mean: Floats
    ) -> tuple[Floats, Floats]:
        """The parents and their mean young, if a share sᵗ lives to breed and only s to the end."""
        rate_list, rates, rng = self._block.rate_list, self._block.rates, self._rng
        source = rate_list.source[self._parents]
        survival = np.clip(rate_list.stage_survival(rates)[source], 1e-300, 1 - 1e-12)
        breeding = survival**self._block.model.breeding_time
        dead = np.maximum(alive - rate_list.stage_survival(flows), 0)[source]
        chance = rates[self._parents] / survival * (breeding - survival) / (1 - survival)
        bred = draws.binomial(rng, draws.whole_individuals(rng, dead), np.clip(chance, 0, 1))
        return flows[self._parents] + bred, mean * survival / breeding
