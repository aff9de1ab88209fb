"""What became of the individuals in one run: who was born, grew, died or moved at each step."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from ..checks import Floats


class Event(StrEnum):
    """Something that happens to an individual."""

    BIRTH = "birth"
    TRANSITION = "transition"  # To another stage.
    DEATH = "death"
    CATASTROPHE = "catastrophe"
    DISPERSAL = "dispersal"
    DEATH_IN_DISPERSAL = "death in dispersal"
    GAIN = "gain"  # By any other process, such as a release, or one that draws only a net change.
    LOSS = "loss"  # Likewise, such as a harvest or a ceiling.
    EXTINCTION = "extinction"  # The last few, in a population that has come to count as extinct.
    ROUNDING = "rounding"


class Flow(NamedTuple):
    """A number of individuals that leave one group, enter one, or both.

    A group is one stage in one patch, numbered patch × stages + stage.
    """

    event: Event
    source: int | None
    target: int | None
    number: float

    def effect_on(self, group: int) -> int:
        return (self.target == group) - (self.source == group)


@dataclass(frozen=True)
class RunFlows:
    """One run's counts, with the flows that lead from each census to the next.

    Attributes
    ----------
    counts : (steps + 1, patches, stages) array
    flows : a tuple of `Flow` for each step, in the order in which they happen
    patches : tuple of str
        Empty for a lone population.
    """

    counts: Floats
    flows: tuple[tuple[Flow, ...], ...]
    stages: tuple[str, ...]
    patches: tuple[str, ...] = ()

    @classmethod
    def expected(
        cls, counts: Floats, transitions: Floats, fecundity: Floats, stages: Sequence[str]
    ) -> Self:
        """The flows of a projection without chance, from its (steps + 1, stages) counts."""
        steps = []
        for before, after in pairwise(counts):
            survivors, births = transitions * before, fecundity @ before
            flows = list(projection_flows(before, survivors, births))
            # A stage that is held at the greatest count allowed loses the excess.
            reached = survivors.sum(axis=1) + births
            flows += net_flows(reached, np.where(after < reached * (1 - 1e-9), after, reached))
            steps.append(tuple(flows))
        return cls(counts[:, None], tuple(steps), tuple(stages))

    @property
    def is_whole(self) -> bool:
        """Whether every count and every flow is a whole number of individuals."""
        numbers = [*self.counts.ravel(), *(flow.number for step in self.flows for flow in step)]
        return bool(np.allclose(numbers, np.rint(numbers), rtol=0, atol=1e-6))

    def rounded(self) -> Self:
        """The same run in whole individuals, whose flows still lead from each count to the next."""
        counts = np.rint(self.counts)
        changes = np.diff(counts.reshape(len(counts), -1), axis=0)
        flows = tuple(map(_rounded_step, self.flows, changes))
        return type(self)(counts, flows, self.stages, self.patches)

    def total(self, step: int, event: Event) -> float:
        """How many individuals met that event in the step that leads to census `step`."""
        return sum(flow.number for flow in self.flows[step - 1] if flow.event is event)


def projection_flows(
    before: Floats, survivors: Floats, births: Floats, first_group: int = 0
) -> Iterator[Flow]:
    """One patch's deaths, transitions and births, given its (to, from) table of survivors."""
    deaths = before - survivors.sum(axis=0)
    for stage, number in enumerate(deaths.tolist(), start=first_group):
        if number > 0:
            yield Flow(Event.DEATH, stage, None, number)
        elif number < 0:  # Published survival rates can add up to a little over 1.
            yield Flow(Event.ROUNDING, None, stage, -number)
    for to, source in np.argwhere(survivors).tolist():
        if to != source:
            number = float(survivors[to, source])
            yield Flow(Event.TRANSITION, first_group + source, first_group + to, number)
    for stage, number in enumerate(births.tolist(), start=first_group):
        if number > 0:
            yield Flow(Event.BIRTH, None, stage, number)


def net_flows(
    before: Floats, after: Floats, first_group: int = 0, loss: Event = Event.LOSS
) -> Iterator[Flow]:
    """The gain or loss in each stage of one patch."""
    for stage, change in enumerate((after - before).tolist(), start=first_group):
        if change > 0:
            yield Flow(Event.GAIN, None, stage, change)
        elif change < 0:
            yield Flow(loss, stage, None, -change)


def _rounded_step(exact: Iterable[Flow], changes: Floats) -> tuple[Flow, ...]:
    """Round each flow. Where a group then fails to balance, adjust one of its gains or losses."""
    given = list(exact)
    flows = [flow._replace(number=float(round(flow.number))) for flow in given]
    gaps = changes.tolist()
    for flow in flows:
        for group in (flow.source, flow.target):
            if group is not None:
                gaps[group] -= flow.effect_on(group) * flow.number
    for group, gap in enumerate(gaps):
        if not gap:
            continue
        adjusted = {
            place: flow.number + flow.effect_on(group) * gap
            for place, flow in enumerate(flows[: len(given)])
            if {flow.source, flow.target} == {group, None} and given[place].number > 1e-9
        }
        if possible := [place for place, number in adjusted.items() if number >= 0]:
            nearest = min(possible, key=lambda place: abs(adjusted[place] - given[place].number))
            flows[nearest] = flows[nearest]._replace(number=adjusted[nearest])
        elif gap > 0:
            flows.append(Flow(Event.ROUNDING, None, group, gap))
        else:
            flows.append(Flow(Event.ROUNDING, group, None, -gap))
    return tuple(flow for flow in flows if flow.number)
