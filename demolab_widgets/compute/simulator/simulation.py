"""The one simulator: checks a run, puts its processes in order, and gathers its result."""

import secrets
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Floats, read_only
from ..errors import ModelError
from .block import Action, Block
from .executors import Progress, run_blocks
from .loop import Loop, Output
from .model import Model, as_model
from .process import MEMORY_BUDGET, Phase, Process
from .result import Result
from .sites import MultiSiteModel, Site, notes_by_name, sites_of

# Replicates run in blocks, each with its own random streams, so that the numbers do not depend
# on how many threads share the work. Changing either constant changes what a seed gives.
BLOCK_REPLICATES = 5_000
BLOCK_RATES = 2_000_000  # Blocks are narrower for very large matrices, to bound working memory.


def simulate(
    model: Model,
    initial: ArrayLike,
    *,
    steps: int = 100,
    replicates: int = 1_000,
    seed: int | None = None,
    processes: Iterable[Process] = (),
    extinct_below: float = 1.0,
    memory_budget: float = MEMORY_BUDGET,
    progress: Progress = None,
    executor: Any = None,
) -> Result:
    """Run a population forward many times.

    Parameters
    ----------
    model
        A MatrixModel, GrowthModel, VitalRates, LifeHistory, MatrixSet, SeasonalModel, CountModel
        or Metapopulation. One step of a seasonal model is one season.
    initial : (stages,) array, one number for a model without stages, or (patches, stages)
    seed : int, optional
        The same seed gives the same runs. Without one a new seed is chosen: see `result.seed`.
    processes : list
        Sources of chance, such as `Demographic()`. Each acts at its own point of the step,
        whatever the order of the list. With none, every run is the deterministic projection.
    extinct_below : float
        A total that is under this, or is zero, is extinct and is set to zero. Among patches that
        is the total of them all, unless the `Metapopulation` has `judge_each_patch`.
    memory_budget : float
        A run whose result would need more bytes than this is refused before it starts.
    progress : function, optional
        Called now and then with the share of the work done. An exception from it stops the run.
    executor : Executor or Dask client, optional
        Where to run the blocks of replicates; by default, a thread for each core. The numbers
        are the same wherever they run.
    """
    model, given = as_model(model), as_processes(processes)
    loop = make_loop(model, initial, given, steps, seed, extinct_below)
    sites, links, notes = loop.sites, loop.links, []
    if isinstance(model, MultiSiteModel):
        notes = model.cautions(given)
    else:
        model = sites[0].model
    stages = model.rate_list.stages
    if progress is not None and not callable(progress):
        raise ModelError(f"progress must be a function, such as print, not {progress!r}.")
    replicates = checks.whole("replicates", replicates, low=1)
    copies = len(sites) + 1 if links else 1  # Each patch, and their sum.
    checks.memory(
        f"{replicates:,} runs of {loop.steps:,} steps",
        replicates * (loop.steps + 1) * (len(stages) + 1 + len(loop.records)) * copies,
        checks.number("memory_budget", memory_budget, above=0),
        "Use fewer runs or steps, or in Python raise memory_budget.",
    )
    notes += notes_by_name({site.name: _check(site, loop.steps, replicates) for site in loop.sites})
    if len(sites) > 1 and loop.empty_below > 1:
        notes.append(
            f"Each patch is emptied when it falls below {loop.empty_below:,.6g}, so a run can "
            "count as extinct although its total never fell that low."
        )

    width = block_width(*(site.model for site in sites))
    spans = [slice(i, min(i + width, replicates)) for i in range(0, replicates, width)]
    output = run_blocks(loop, spans, progress, executor)

    corrected = output.corrections
    lived = max(int(np.count_nonzero(output.counts[:-1].any(axis=2))), 1) if corrected else 1
    corrections = {what: min(times / lived, 1.0) for what, times in sorted(corrected.items())}
    notes += [f"In {100 * share:.3g}% of steps {what}." for what, share in corrections.items()]
    counts, records = _overall(output, given)
    result = Result(
        counts=read_only(counts.transpose(2, 0, 1)),
        stages=stages,
        seed=loop.seed,
        records={name: read_only(values.T) for name, values in records.items()},
        corrections=corrections,
        warnings=(*model.warnings, *notes),
        extinct_below=loop.extinct_below,
        patches={
            site.name: Result(
                counts=read_only(output.counts[:, i].transpose(2, 0, 1)),
                stages=stages,
                seed=loop.seed,
                records={name: read_only(x[:, i].T) for name, x in output.records.items()},
                extinct_below=loop.empty_below,
            )
            for i, site in enumerate(sites if links else ())
        },
    )
    return replace(result, warnings=(*result.warnings, *review(result, model, given)))


def make_loop(
    model: Model,
    initial: ArrayLike,
    processes: tuple[Process, ...],
    steps: int,
    seed: int | None,
    extinct_below: float,
) -> Loop:
    """The loop for these arguments of `simulate`."""
    sites = sites_of(model, initial, processes)
    return Loop(
        steps=checks.steps(steps),
        seed=secrets.randbits(32) if seed is None else checks.whole("seed", seed),
        sites=tuple(_ready(site, place, len(sites)) for place, site in enumerate(sites)),
        links=model.links if isinstance(model, MultiSiteModel) else None,
        extinct_below=checks.number("extinct_below", extinct_below, low=0),
    )


def review(result: Result, model: Model, processes: Iterable[Process]) -> tuple[str, ...]:
    """The cautions that depend on how the runs turned out."""
    if not result.counts[0, 0].any():
        return (
            "The starting numbers already count as extinct, so the risk is 100% whatever happens "
            "later. For a reintroduction, give the first release as the starting numbers.",
        )
    notes = (note for process in processes for note in process.scope.process.review(result, model))
    return tuple(dict.fromkeys(notes))


def _ready(site: Site, place: int, sites: int) -> Site:
    """The site, with its own form of each process, in the order in which they act."""
    local = tuple(process.for_site(place, sites) for process in site.processes)
    return replace(site, processes=_in_step_order(site.model, local))


def _check(site: Site, steps: int, replicates: int) -> list[str]:
    """Refuse what cannot run in this site, and return the cautions."""
    try:
        cautions = [note for process in site.processes for note in process.check(site.model)]
        for process in site.processes:
            process.check_size(steps, replicates)
            cautions += site.model.cautions_with(process)
        single = [type(p).__name__ for p in site.processes if not p.can_repeat]
        if repeated := [kind for kind in single if single.count(kind) > 1]:
            raise ModelError(f"{repeated[0]} is given twice. Keep only one.")
    except ModelError as error:
        if site.name:
            raise ModelError(f"In '{site.name}': {error}") from None
        raise
    cautions += [
        f"{type(scope.process).__name__} never acts, as its schedule includes none of these "
        f"{steps:,} steps{' that is in its season' if scope.season else ''}."
        for scope in (process.scope for process in site.processes)
        if scope.schedule and not scope.times_due(site.model, steps)
    ]
    cautions += [
        note for p in site.processes for note in p.scope.timing_cautions(site.model, steps)
    ]
    return cautions + _out_of_season(site.model, site.initial)


def _overall(output: Output, given: tuple[Process, ...]) -> tuple[Floats, dict[str, Floats]]:
    """The counts and records of all sites as one. Records of numbers add up; the rest average."""
    if output.counts.shape[1] == 1:
        return output.counts[:, 0], {name: x[:, 0] for name, x in output.records.items()}
    inner = (process.scope.process for process in given)
    summed = {name for p in inner if p.records_individuals for name in p.records}
    records = {}
    if output.records:
        sizes = output.counts[:-1].sum(axis=2)
        totals = np.maximum(sizes.sum(axis=1), 1e-300)
    for name, values in output.records.items():
        if name in summed:
            records[name] = values.sum(axis=1)
        else:
            records[name] = np.einsum("tpr,tpr->tr", values, sizes) / totals
    return output.counts.sum(axis=1), records


class _ExpectedProjection(Process):
    """The projection without chance: n(t+1) = A n(t)."""

    phase = Phase.PROJECTION

    def start(self, block: Block, rng: np.random.Generator) -> Action:
        def project() -> None:
            rate_list = block.rate_list
            flows = block.rates * block.counts[rate_list.source]
            block.counts, block.survivors = rate_list.arriving(flows), flows[rate_list.survival]

        return project


def _out_of_season(model: Model, initial: Floats) -> list[str]:
    rate_list = model.rate_list
    later = set(rate_list.source) - set(rate_list.source[model.rate_table[:, 0].any(axis=0)])
    return [
        f"Those who start in '{rate_list.stages[i]}' are lost: it has no rates in the first season."
        for i in sorted(later)
        if initial[i] and len(initial) > 1
    ]


def block_width(*models: Model) -> int:
    """How many replicates run together in one block."""
    rates = sum(model.rate_table.size for model in models) + len(models) ** 2 - 1
    return min(BLOCK_REPLICATES, max(BLOCK_RATES // max(rates, 1), 1))


def as_processes(processes: Iterable[Process]) -> tuple[Process, ...]:
    given = tuple(processes) if isinstance(processes, Iterable) else (processes,)
    for process in given:
        if not isinstance(process, Process):
            raise ModelError(
                f"processes must hold processes such as Demographic(), not {process!r}."
            )
    return given


def _in_step_order(model: Model, given: tuple[Process, ...]) -> tuple[Process, ...]:
    projections = [type(p).__name__ for p in given if p.phase is Phase.PROJECTION]
    if len(projections) > 1:
        raise ModelError(f"{' and '.join(projections)} each draw the next size. Keep only one.")
    given = tuple(process for process in given if id(process) != id(model))
    everything = [*model.own_processes, *given]
    if not projections:
        everything.append(_ExpectedProjection())
    return tuple(sorted(everything, key=lambda process: (process.phase, process.turn)))
