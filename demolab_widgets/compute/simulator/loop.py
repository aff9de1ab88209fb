"""The one loop: a block of replicates, taken through every step."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from ..checks import MAX_COUNT, Floats
from ..wording import amount
from .block import Action, Block
from .process import Phase
from .region import Region
from .result import JUST_UNDER
from .sites import Links, Site

TOO_FEW = "those who reached an empty patch were too few to count as a population, and were lost"


@dataclass
class Output:
    """Where runs are stored, with steps on the first axis, then sites, and replicates last."""

    counts: Floats
    records: dict[str, Floats]
    corrections: Counter[str]

    @classmethod
    def empty(cls, loop: "Loop", replicates: int) -> Self:
        sites, stages = len(loop.sites), len(loop.sites[0].initial)
        records = {name: np.zeros((loop.steps, sites, replicates)) for name in loop.records}
        return cls(np.empty((loop.steps + 1, sites, stages, replicates)), records, Counter())

    def part(self, span: slice) -> "Output":
        records = {name: values[..., span] for name, values in self.records.items()}
        return Output(self.counts[..., span], records, Counter())


@dataclass(frozen=True)
class Loop:
    """Everything that a block of replicates needs in order to run."""

    sites: tuple[Site, ...]
    links: Links | None
    steps: int
    seed: int
    extinct_below: float

    @property
    def records(self) -> list[str]:
        return sorted({name for site in self.sites for p in site.processes for name in p.records})

    @property
    def empty_below(self) -> float:
        """The size under which one site is emptied."""
        if self.links and not self.links.judge_each_patch:
            return min(self.extinct_below, 1)
        return self.extinct_below

    def _stream(self, *key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def run(
        self,
        index: int,
        span: slice,
        output: Output | None = None,
        tick: Callable[[], None] = lambda: None,
    ) -> Output:
        """Take one block through every step."""
        output = output or Output.empty(self, span.stop - span.start)
        blocks = self._blocks(index, span, output)
        actions, links = self._start(index, blocks), self.links
        move = links and links.start_moving(blocks, self._stream(index, Phase.DISPERSAL, 0))
        for t in range(self.steps + 1):
            if t:
                for block, own in zip(blocks, actions, strict=True):
                    block.step = block.region.step = t - 1
                    block.rates = block.starting_rates = block.rate_table[0, block.season]
                    for act in own:
                        act()
                if move:
                    move()
            for block in blocks:
                self._census(block, output.counts[t - 1, block.patch] if t and move else None)
            if self.extinct_below > self.empty_below:
                self._judge_total(blocks)
            for block in blocks:
                output.counts[t, block.patch] = block.counts
            tick()
        return output

    def _blocks(self, index: int, span: slice, output: Output) -> list[Block]:
        """A block for each site, all in one region."""
        replicates, links = span.stop - span.start, self.links
        sharing = (links.shared_environment, links.shared_catastrophes) if links else (0, 0)

        def shared_stream(fixed: bool, *key: int) -> np.random.Generator:
            return self._stream(0 if fixed else index, Phase.DISPERSAL, *key)

        region = Region(len(self.sites), replicates, sharing, shared_stream)
        return [
            Block(
                model=site.model,
                span=span,
                region=region,
                patch=patch,
                lasting=self.steps,
                counts=np.repeat(site.initial[:, None], replicates, axis=1),
                rate_table=site.model.rate_table[..., None],
                rates=site.model.rate_table[0, 0, :, None],
                records={name: values[:, patch] for name, values in output.records.items()},
                individuals=self._stream(index, *_patch_key(patch))
                if any(process.draws_individuals for process in site.processes)
                else None,
                corrections=output.corrections,
            )
            for patch, site in enumerate(self.sites)
        ]

    def _start(self, index: int, blocks: list[Block]) -> list[list[Action]]:
        """Run the processes that act only once, and list each site's actions for every step."""
        actions: list[list[Action]] = [[] for _ in blocks]
        studies: dict[int, tuple[int, ...]] = {}
        for site, block in zip(self.sites, blocks, strict=True):
            # A stream for each process: switching one on leaves the draws of the others alone.
            place = {phase: count() for phase in Phase}
            for process in site.processes:
                key: tuple[int, ...] = process.phase, next(place[process.phase])
                key = 0 if process.fixed else index, *key, *_patch_key(block.patch)
                if process.phase is Phase.PROJECTION:
                    project = site.model.start_projection(process, block, self._stream(*key))
                    actions[block.patch].append(project)
                    continue
                if process.phase is not Phase.REPLICATE:
                    actions[block.patch].append(process.start(block, self._stream(*key)))
                    continue
                if block.patch and id(process) in studies:  # Patches share one study's error.
                    key = studies[id(process)]
                studies.setdefault(id(process), key)
                process.start(block, self._stream(*key))()
            block.lasting = 1
        return actions

    def _census(self, block: Block, before: Floats | None) -> None:
        """End a step: cap huge counts, and empty the replicates that count as extinct."""
        totals = block.counts.sum(axis=0)
        if totals.max() > MAX_COUNT:
            block.report(
                f"a stage was held at {amount(MAX_COUNT)}", (block.counts > MAX_COUNT).any(axis=0)
            )
            np.minimum(block.counts, MAX_COUNT, out=block.counts)
        if (is_lost := (totals < self.empty_below * JUST_UNDER) & (totals > 0)).any():
            if before is not None:
                block.report(TOO_FEW, is_lost & ~before.any(axis=0))
            block.counts[:, is_lost] = 0

    def _judge_total(self, blocks: list[Block]) -> None:
        """Empty every patch in the replicates whose total counts as extinct."""
        totals = np.sum([block.counts.sum(axis=0) for block in blocks], axis=0)
        is_lost = totals < self.extinct_below * JUST_UNDER
        for block in blocks:
            block.counts[:, is_lost] = 0


def _patch_key(patch: int) -> tuple[int, ...]:
    """The end of a random stream's key. The first patch adds nothing to it, so that a
    metapopulation of one patch gives the same runs as a lone population.
    """
    return (patch,) if patch else ()
