"""The long-run growth of a population in a changing environment."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import checks
from ...errors import ModelError, UndefinedError
from ...simulator import Action, Block, Model, Phase, Process, as_model
from ...simulator.probability import Estimate
from ...simulator.simulation import as_processes, simulate
from .matrix_set import MatrixSet
from .variation import Environment

SETTLING = 200  # Steps left out at first, while the structure forgets its start.


def stochastic_log_growth(
    model: Model,
    processes: Iterable[Process] = (),
    *,
    steps: int = 1_000,
    replicates: int = 200,
    **options: Any,
) -> Estimate:
    """ln λₛ by simulation: the mean log growth per step, with its standard error.

    `processes` may change the rates or kill a share. In a typical future, each step multiplies
    the population by λₛ. For a seasonal model, a step here is a whole year.
    """
    if as_model(model).patch_names:
        raise ModelError("A stochastic growth rate is for one population. Give one patch's model.")
    given = as_processes(processes)
    size = len(model.rate_list.stages)
    for process in (*given, *model.own_processes):
        if process.depends_on_numbers:
            raise ModelError(
                "A stochastic growth rate needs a matrix, and no process that depends on numbers, "
                "such as density dependence, the luck of individuals, a fixed harvest or a "
                "function of counts."
            )
    steps = checks.steps(steps)
    replicates = checks.whole("replicates", replicates, low=2)
    for process in given:
        model = process.adapt(model)
    seasons = model.rate_table.shape[1]
    result = simulate(
        model,
        np.full(size, 1 / size),
        steps=(SETTLING + steps) * seasons,
        replicates=replicates,
        processes=[*given, _Rescale()],
        extinct_below=0,
        **options,
    )
    growth = result.records["growth"][:, SETTLING * seasons :]
    if not growth.all():
        raise UndefinedError("Some sequences of steps kill everyone, so the long-run growth is 0.")
    by_run = np.log(growth).sum(axis=1) / steps
    return Estimate(float(by_run.mean()), float(by_run.std(ddof=1)) / math.sqrt(replicates))


def tuljapurkar_log_growth(model: Model, environment: Environment | None = None) -> float:
    """ln λₛ ≈ ln λ − τ² / (2λ²), for small variation that is independent from step to step.

    λ is that of the mean matrix, and τ² the variance of the sum of sensitivities times entries.
    """
    if isinstance(model, MatrixSet):
        if environment is not None:
            raise ModelError("This approximation takes one environment: the set, or the other.")
        environment = model
    if not isinstance(environment, Environment):
        raise ModelError("Give a MatrixSet, or a matrix with an environment such as RateVariation.")
    if environment.autocorrelation:
        raise ModelError("This approximation assumes an autocorrelation of 0. Simulate instead.")
    mean = environment.adapt(as_model(model)).without_chance()
    matrix = mean.typical_matrix
    if matrix is None or mean.members:
        raise ModelError("This approximation needs a MatrixModel or VitalRates. Simulate instead.")
    variance = environment.growth_variance(mean, matrix.sensitivity)
    rate: float = matrix.growth_rate + environment.growth_shift(mean, matrix.sensitivity)
    return math.log(rate) - variance / (2 * rate**2)


class _Rescale(Process):
    """Record the step's growth and go back to a total of 1, so that no run ends or overflows."""

    phase = Phase.AFTER_BREEDING
    turn = 99
    records = ("growth",)

    def start(self, block: Block, rng: np.random.Generator) -> Action:
        def rescale() -> None:
            totals = block.counts.sum(axis=0)
            block.record("growth", totals)
            block.counts /= np.maximum(totals, 1e-300)

        return rescale
