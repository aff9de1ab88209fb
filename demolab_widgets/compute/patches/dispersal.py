"""Movement between patches."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, draws
from ..checks import Floats, StageChoice
from ..errors import ModelError
from ..lever import Lever
from ..matrices.matrix import NOISE
from ..saving import Savable
from ..simulator import Action, Block
from ..wording import joined, percent
from .binomial_table import MOST_TABLES, binomial_by_table
from .journey_log import JourneyLog

Binomial: TypeAlias = Callable[[Floats, float], Floats]


@dataclass(frozen=True)
class Dispersal(Savable):
    """At the end of every step, some individuals leave their patch for another.

    Nobody is lost or gained but through `mortality`. Where individuals are drawn, each one
    stays, moves or dies by chance.

    Parameters
    ----------
    rate : float, or a (patches, patches) array
        The share that leaves each patch, to be split evenly among the others. Or a table of
        shares that reads like a projection matrix: columns are "from" and rows are "to". Its
        diagonal is ignored, since those who do not move stay.
    stages : names, optional
        The stages that move; all of them by default.
    by_stage : list of float, optional
        Multiplies `rate`, with one number for each stage that moves. With a `rate` of 1,
        these are the stages' own rates.
    mortality : float
        The share of those who leave that die on the way.
    scale : float
        Multiplies every rate.
    """

    rate: ArrayLike
    _: KW_ONLY
    stages: StageChoice = None
    by_stage: Sequence[float] | None = None
    mortality: float = 0.0
    scale: float = 1.0

    levers = (Lever("scale", "Movement between patches"),)
    saved_as = "dispersal"

    def __post_init__(self) -> None:
        rate = checks.array("The dispersal rate", self.rate)
        if rate.ndim and (rate.ndim != 2 or len(rate) != len(rate.T)):
            raise ModelError(
                "The dispersal rate must be one share, or a table with a row and a column for "
                "each patch. For a rate for each stage, use by_stage."
            )
        if rate.ndim:
            rate = np.where(np.eye(len(rate)), 0, rate)
        for share in rate.ravel():
            checks.number("A dispersal rate", share, low=0, high=1)
        vars(self).update(rate=tuple(map(tuple, rate.tolist())) if rate.ndim else float(rate))
        checks.freeze_stages(self, "stages")
        if self.by_stage is not None:
            given = checks.array("by_stage", self.by_stage).ravel()
            shares = tuple(checks.number("Each of by_stage", x, low=0, high=1e6) for x in given)
            vars(self).update(by_stage=shares)
        checks.number("Mortality during dispersal", self.mortality, low=0, high=1)
        checks.number("scale", self.scale, low=0, high=1e6)

    def shares(self, patches: Sequence[str], stages: Sequence[str]) -> Floats:
        """(stages, to, from): the share that sets out along each route."""
        rate, size = np.array(self.rate, dtype=np.float64), len(patches)
        if not rate.ndim:
            rate = rate * (1 - np.eye(size)) / max(size - 1, 1)
        if len(rate) != size:
            raise ModelError(
                f"The dispersal table is for {len(rate)} patches, but there are {size}."
            )
        checks.stage_indices(self.stages, stages)
        moving = list(stages if self.stages is None else self.stages)
        given = [1.0] * len(moving) if self.by_stage is None else self.by_stage
        multipliers = checks.per_stage("multiplier of movement (by_stage)", given, moving)
        factors = dict(zip(moving, multipliers, strict=True))
        shares = self.scale * np.array([factors.get(stage, 0) * rate for stage in stages])
        for stage, patch in np.argwhere(shares.sum(axis=1) > 1 + NOISE)[:1]:
            raise ModelError(
                f"The shares of '{stages[stage]}' that leave '{patches[patch]}' add up to "
                f"{shares[stage, :, patch].sum():.6g}. They cannot be more than 1."
            )
        return shares

    def moves(self, patches: Sequence[str], stages: Sequence[str]) -> Floats:
        """(stages, to, from): the share that ends the step in each patch, stayers included."""
        shares = self.shares(patches, stages)
        staying = np.maximum(1 - shares.sum(axis=1), 0)
        return np.asarray(shares * (1 - self.mortality) + np.eye(len(patches)) * staying[:, None])

    def describe(self, unit: str, patches: Sequence[str], stages: Sequence[str]) -> str:
        """Who moves, in a sentence."""
        leaving = [
            f"{' to '.join(dict.fromkeys(map(percent, (row.min(), row.max()))))} of '{stage}'"
            for stage, row in zip(stages, self.shares(patches, stages).sum(axis=1), strict=True)
            if row.any()
        ]
        if not leaving:
            return "Nobody moves between patches."
        return (
            f"Each {unit}, {joined(leaving)} leave their patch, and {percent(self.mortality)} of "
            "those die on the way."
        )


def start_moving(moves: Floats, blocks: Sequence[Block], rng: np.random.Generator) -> Action:
    """The function that moves individuals among `blocks`, one for each patch, at each step."""
    region, is_drawn = blocks[0].region, any(block.individuals for block in blocks)
    moving = [s for s, table in enumerate(moves) if (table != np.eye(len(blocks))).any()]
    # Stages that move alike are drawn together, as long arrays are much the quickest to draw.
    groups = _groups(moving, lambda s: moves[s].tobytes())
    samplers = {stages: _DispersalSampler(moves[stages[0]]) for stages in groups}
    chances = {chance for sampler in samplers.values() for chance in sampler.chances}
    binomial = partial(binomial_by_table if len(chances) <= MOST_TABLES else draws.binomial, rng)

    def move() -> None:
        if region.kinship is not None:
            _mix_kinship(region.kinship, moves, np.array([block.counts for block in blocks]))
        for stages, sampler in samplers.items():
            before = np.array([block.counts[stages, :] for block in blocks])
            log = JourneyLog(region.journeys, stages, len(blocks)) if region.journeys else None
            if is_drawn:
                after = sampler.draw(binomial, draws.whole_individuals(rng, before), log)
            else:
                after = np.einsum("ij,jsk->isk", moves[stages[0]], before)
                if log:
                    log.note_expected(moves[stages[0]], before)
            for block, counts in zip(blocks, after, strict=True):
                block.counts[stages, :] = counts

    return move if moving else lambda: None


class _DispersalSampler:
    """One multinomial draw for each patch, as a chain of binomials.

    What all patches send to the same destination goes through one pool, from which some land
    back at home. That leaves every individual's chances as they were, and lets even dispersal
    take a few draws for each patch in place of one for each pair.
    """

    def __init__(self, moves: Floats) -> None:
        self._landing = moves.min(axis=1)
        direct = moves - self._landing[:, None]
        np.fill_diagonal(direct, 0)
        pooled, dying = np.full(len(moves), self._landing.sum()), 1 - moves.sum(axis=0)
        # Rows: each patch, then the pool, then death. Those who meet none of these fates stay.
        fates = np.vstack([direct, pooled, dying])
        self._fates = [_chain(np.where(column > 1e-15, column, 0)) for column in fates.T]
        self._alike = _groups(range(len(moves)), lambda p: tuple(c for _, c in self._fates[p]))
        self._landings = _chain(self._landing / max(self._landing.sum(), 1e-300))

    @property
    def chances(self) -> list[float]:
        return [chance for chain in (*self._fates, self._landings) for _, chance in chain]

    def draw(self, binomial: Binomial, counts: Floats, log: JourneyLog | None = None) -> Floats:
        after = np.zeros((len(counts) + 2, *counts.shape[1:]))
        for patches in self._alike:
            chains = [self._fates[p] for p in patches]
            staying = _share_out(binomial, counts[patches, :], chains, after, patches, log)
            for patch, left in zip(patches, staying, strict=True):
                after[patch] += left
        _share_out(binomial, after[[-2]], [self._landings], after, [len(counts)], log)
        return after[:-2]


def _chain(chances: Floats) -> list[tuple[int, float]]:
    """Each possible fate i with its conditional probability, pᵢ / (1 − p₁ − … − pᵢ₋₁)."""
    left = np.maximum(1 - (chances.cumsum() - chances), 1e-300)
    given = np.where(chances > left - 1e-12, 1, chances / left)
    return [(int(fate), round(float(given[fate]), 13)) for fate in np.flatnonzero(chances)]


def _share_out(
    binomial: Binomial,
    left: Floats,
    chains: Sequence[list[tuple[int, float]]],
    into: Floats,
    origins: Sequence[int],
    log: JourneyLog | None,
) -> Floats:
    """Add each row's binomial draws to `into`, and return the rest. All chains share chances."""
    for links in zip(*chains, strict=True):
        drawn = binomial(left.ravel(), links[0][1]).reshape(left.shape)
        for origin, (fate, _), row in zip(origins, links, drawn, strict=True):
            into[fate] += row
            if log:
                log.note_draw(origin, fate, row)
        left -= drawn
    return left


def _groups(places: Iterable[int], key: Callable[[int], Hashable]) -> list[tuple[int, ...]]:
    found: dict[Hashable, list[int]] = {}
    for place in places:
        found.setdefault(key(place), []).append(place)
    return [tuple(group) for group in found.values()]


def _mix_kinship(kinship: Floats, moves: Floats, counts: Floats) -> None:
    """f′ = M f Mᵀ, where M holds the expected share of each patch that comes from each other."""
    origins = np.einsum("sij,jsr->rij", moves, counts)
    origins /= np.maximum(origins.sum(axis=2, keepdims=True), 1e-300)
    kinship[:] = origins @ kinship @ origins.transpose(0, 2, 1)
