"""The state that processes act on: some replicates of one run, at one step."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np

from .. import draws
from ..checks import Flags, Floats, Indices
from .model import Model
from .parents_survival import ParentsSurvival
from .rate_list import RateList
from .region import Region


@dataclass
class Block:
    """Some replicates of one run, advanced together. Processes act by replacing its arrays.

    Attributes
    ----------
    span : slice
        Which of the run's replicates these are.
    region, patch : Region, int
        What this population shares with others, and its place among them.
    counts : (stages, replicates) array
    rate_table : (matrices, seasons, rates, replicates or 1) array
        The rates that a step can start from, in the order of `rate_list`.
    rates : (rates, replicates or 1) array
        This step's. It may be a view of `rate_table`, so change it through `replace_rates`.
    records : dict of (steps, replicates) arrays
        What processes keep for the result, such as the share that a catastrophe killed.
    individuals : Generator or None
        The random stream for the fates of individuals, in a run that draws them. It stands apart
        so that runs which share a seed share their weather, however their sizes differ.
    """

    model: Model
    span: slice
    region: Region
    patch: int
    counts: Floats
    rate_table: Floats
    rates: Floats
    records: dict[str, Floats]
    individuals: np.random.Generator | None
    step: int = 0
    lasting: int = 1  # How many steps a correction made now will last.
    starting_rates: Floats | None = None  # `rates` as they were before covariates acted.
    uncrowded_rates: Floats | None = None  # `rates` as they were before density acted.
    survivors: Floats | None = None  # Who made each survival transition, if the projection knows.
    corrections: Counter[str] = field(default_factory=Counter)

    @property
    def rate_list(self) -> RateList:
        return self.model.rate_list

    @property
    def replicates(self) -> int:
        return int(self.counts.shape[1])

    @property
    def season(self) -> int:
        return self.step % int(self.rate_table.shape[1])

    def replace_rates(
        self,
        rows: Indices | slice,
        values: Floats,
        *,
        in_bounds: bool = False,
        is_draw: bool = False,
    ) -> None:
        """Set some rates to `values`, which this takes over.

        Unless they are known to be `in_bounds`, any below 0 is raised to it, and a stage's survival
        above 1 is scaled down. If the census is after breeding, births follow any change in their
        parents' survival: see `ParentsSurvival.follow`, which explains `is_draw`.
        """
        before = self.rates
        self.rates = rates = values
        if len(values) < len(before):
            self.rates = rates = np.empty((len(before), max(before.shape[1], values.shape[1])))
            rates[:], rates[rows] = before, values
        if not in_bounds:
            self._bring_into_bounds(before, values)
        if self._parents_survival.rows.size:
            self._parents_survival.follow(before, rates, is_draw=is_draw)

    @cached_property
    def _parents_survival(self) -> ParentsSurvival:
        return ParentsSurvival(self.model)

    def _bring_into_bounds(self, before: Floats, values: Floats) -> None:
        rate_list, rates = self.rate_list, self.rates
        if values.min(initial=0) < 0:
            self.report("a rate was drawn below 0 and set to 0", (rates < -1e-9).any(axis=0))
            np.maximum(rates, 0, out=rates)
        if (survival := rate_list.stage_survival(rates)).max() > 1:
            # A published matrix whose survival is above 1 to begin with keeps that as its limit.
            excess = np.maximum(survival / np.maximum(rate_list.stage_survival(before), 1), 1)
            self.report("survival was drawn above 1 and scaled down", excess.max(axis=0) > 1 + 1e-9)
            rates[rate_list.survival] /= excess[rate_list.source[rate_list.survival]]

    def replace_table(self, change: Callable[[tuple[int, ...]], None]) -> None:
        """Give each replicate its own rates: `change` replaces those of one (matrix, season)."""
        table = np.empty((*self.rate_table.shape[:-1], self.replicates))
        for matrix in np.ndindex(table.shape[:2]):
            self.rates = self.rate_table[matrix]
            change(matrix)
            table[matrix] = self.rates
        self.rate_table = table

    def weather(
        self,
        rng: np.random.Generator,
        shape: tuple[int, ...],
        autocorrelation: float = 0.0,
        *,
        fixed: bool = False,
    ) -> Iterator[Floats]:
        """Standard normal scores for each step, correlated with those of the other patches."""
        return self.region.weather(self.patch, rng, shape, autocorrelation, fixed=fixed)

    def share_of(self, counts: Floats, share: Floats | float) -> Floats:
        """That share of `counts`: binomial in a run that draws individuals, and otherwise exact."""
        if self.individuals is None:
            return counts * share
        whole = draws.whole_individuals(self.individuals, counts)
        return draws.binomial(self.individuals, whole, share)

    def record(self, name: str, values: Floats) -> None:
        self.records[name][self.step] = values

    def report(self, correction: str, where: Flags | np.bool_) -> None:
        """Count the living replicates in which a value had to be brought back into range."""
        if where.any():
            living = int(np.count_nonzero(where & self.counts.any(axis=0)))
            self.corrections[correction] += self.lasting * living


Action: TypeAlias = Callable[[], None]
