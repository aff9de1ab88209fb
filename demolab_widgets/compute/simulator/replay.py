"""Repeat one run of a result, and record what became of its individuals."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats
from ..errors import ModelError
from .block import Action, Block
from .flows import Event, Flow, RunFlows, net_flows, projection_flows
from .loop import Loop
from .model import Model, as_model
from .process import Phase, Process
from .region import Journeys
from .result import Result
from .simulation import as_processes, block_width, make_loop


def replay(
    model: Model, initial: ArrayLike, processes: Iterable[Process], result: Result, run: int
) -> RunFlows:
    """The flows of one run of `result`, which `simulate` gave for these same arguments.

    The runs of a block share their random streams, so this repeats the whole block, and takes as
    long as that did. Recording draws nothing from those streams.
    """
    given, run = as_processes(processes), range(result.replicates)[run]
    loop = make_loop(
        as_model(model), initial, given, result.steps, result.seed, result.extinct_below
    )
    width = block_width(*(site.model for site in loop.sites))
    index, column = divmod(run, width)
    recorder = _RecordingLoop(**vars(loop), column=column)
    output = recorder.run(index, slice(index * width, min((index + 1) * width, result.replicates)))
    counts = output.counts[..., column].copy()
    if not np.allclose(counts.sum(axis=1), result.counts[run], rtol=1e-12, atol=0):
        raise ModelError(
            "This run cannot be shown individual by individual, because repeating it from its seed "
            "gave other numbers. A process must draw only from the generator that it is given."
        )
    return RunFlows(counts, tuple(map(tuple, recorder.flows)), result.stages, tuple(result.patches))


@dataclass(frozen=True)
class _RecordingLoop(Loop):
    """The simulator's loop, which also notes each change in one column of its block."""

    column: int = 0
    flows: list[list[Flow]] = field(default_factory=list)

    def _start(self, index: int, blocks: list[Block]) -> list[list[Action]]:
        self.flows.extend([] for _ in range(self.steps))
        blocks[0].region.journeys = Journeys(self.column, np.random.default_rng(self.seed))
        actions = super()._start(index, blocks)
        for site, block, own in zip(self.sites, blocks, actions, strict=True):
            phases = [p.phase for p in site.processes if p.phase is not Phase.REPLICATE]
            own[:] = [self._recorded(act, ph, block) for act, ph in zip(own, phases, strict=True)]
        return actions

    def _recorded(self, act: Action, phase: Phase, block: Block) -> Action:
        def act_and_record() -> None:
            before = self._counts(block)
            act()
            after, first = self._counts(block), block.patch * len(before)
            if phase is Phase.PROJECTION and block.survivors is not None:
                rates, survivors = block.rate_list, np.zeros((len(before), len(before)))
                places = rates.to[rates.survival], rates.source[rates.survival]
                survivors[places] = block.survivors[:, self.column]
                flows = projection_flows(before, survivors, after - survivors.sum(axis=1), first)
            else:
                loss = Event.CATASTROPHE if phase is Phase.CATASTROPHE else Event.LOSS
                flows = net_flows(before, after, first, loss)
            self.flows[block.step] += flows

        return act_and_record

    def _census(self, block: Block, before: Floats | None) -> None:
        self._record_journeys(block)
        counted = self._counts(block)
        super()._census(block, before)
        self._record_census(block, counted)

    def _judge_total(self, blocks: list[Block]) -> None:
        counted = [self._counts(block) for block in blocks]
        super()._judge_total(blocks)
        for block, counts in zip(blocks, counted, strict=True):
            self._record_census(block, counts)

    def _record_journeys(self, block: Block) -> None:
        journeys, stages = block.region.journeys, len(block.counts)
        assert journeys is not None
        for stage, origin, destination, number in journeys.made:
            source = origin * stages + stage
            if destination is None:
                flow = Flow(Event.DEATH_IN_DISPERSAL, source, None, number)
            else:
                flow = Flow(Event.DISPERSAL, source, destination * stages + stage, number)
            self.flows[block.step].append(flow)
        journeys.made.clear()

    def _record_census(self, block: Block, before: Floats) -> None:
        if block.starting_rates is not None:  # The census of the start ends no step.
            after = self._counts(block)
            loss = Event.LOSS if after.any() else Event.EXTINCTION
            self.flows[block.step] += net_flows(before, after, block.patch * len(after), loss)

    def _counts(self, block: Block) -> Floats:
        return block.counts[:, self.column].copy()
