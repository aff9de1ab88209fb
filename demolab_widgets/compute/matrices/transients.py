"""How far a population away from its stable structure departs from steady growth."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..errors import ModelError, UndefinedError
from .matrix import MatrixModel


def relative_sizes(model: MatrixModel, initial: ArrayLike, steps: int) -> pd.Series:
    """N(t) / (N(0) λᵗ): the size as a multiple of that of a stable population of the same start."""
    n = checks.population(initial, model.stages)
    if not n.any():
        raise ModelError(
            "The starting numbers are all 0. Give at least one stage some individuals."
        )
    if model.growth_rate == 0:
        raise UndefinedError("λ is 0, so there is no steady growth to compare with.")
    return MatrixModel(model.matrix / model.growth_rate).project(n / n.sum(), steps).sum(axis=1)


def reactivity(model: MatrixModel, initial: ArrayLike | None = None) -> float:
    """The relative size after one step: from `initial`, or else the greatest from any start."""
    if initial is None:
        return float(max(_first_steps(model)))
    return float(relative_sizes(model, initial, 1)[1])


def attenuation(model: MatrixModel) -> float:
    """The least relative size after one step, from any start."""
    return float(min(_first_steps(model)))


def _first_steps(model: MatrixModel) -> list[float]:
    return [relative_sizes(model, start, 1)[1] for start in np.eye(len(model.stages))]


def inertia(model: MatrixModel, initial: ArrayLike) -> float:
    """The relative size in the long run: vᵀn / (vᵀw) for starting shares n.

    A cyclic population keeps swinging, and this is its mean over the cycle.
    """
    relative_sizes(model, initial, 0)  # This refuses an empty start, and λ = 0.
    n = checks.population(initial, model.stages)
    return float(model.sensitivity.sum(axis=1) @ n / n.sum())


def inertia_bounds(model: MatrixModel) -> tuple[float, float]:
    """The least and greatest inertia from any start."""
    by_stage = model.sensitivity.sum(axis=1)  # vᵢ / (vᵀw), since w sums to 1.
    return float(by_stage.min()), float(by_stage.max())


def settling_time(
    model: MatrixModel, initial: ArrayLike, within: float = 0.01, most: int = 500
) -> int:
    """The first step from which every stage's share stays `within` this of its stable share."""
    relative_sizes(model, initial, 0)  # This refuses an empty start, and λ = 0.
    n = checks.population(initial, model.stages)
    scaled = MatrixModel(model.matrix / model.growth_rate)
    # Look twice as far ahead, so that shares which only swing past are not taken as settled.
    counts = scaled.project(n / n.sum(), 2 * most).to_numpy()
    totals = counts.sum(axis=1, keepdims=True)
    is_near = (np.abs(counts - totals * model.stable_stage) < within * totals).all(axis=1)
    settled = int(np.flatnonzero(~is_near).max(initial=-1)) + 1
    if settled > most:
        raise UndefinedError(f"From this start, the shares do not settle within {most} steps.")
    return settled
