"""How λ responds to a change in the entries of a matrix, or in the rates behind them."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..checks import MAX_RATE, Floats
from ..errors import ModelError, UndefinedError
from ..root_finding import root
from .matrix import MatrixModel
from .named_rates import NamedRates
from .spectrum import Spectrum

MOST_TWO_WAY_RATES = 12


def _checked(source: object) -> NamedRates:
    if not isinstance(source, NamedRates):
        raise ModelError(
            f"Give a MatrixModel, VitalRates, LifeHistory or RateFormula, not {source!r}."
        )
    return source


def growth_rate_with(source: NamedRates, changes: Mapping[str, float]) -> float:
    """λ with some rates changed."""
    return Spectrum(np.maximum(_checked(source).matrix_with(changes), 0)).radius


def _slope(rates: NamedRates, name: str, value: float) -> Floats:
    """∂A/∂x by a central difference, which is exact where the entries are linear in x."""
    above, below = (rates.matrix_with({name: value * factor}) for factor in (1 + 1e-5, 1 - 1e-5))
    return (above - below) / (2e-5 * value)


def sensitivities(
    source: NamedRates, change: float | None = None, *, only: Iterable[str] | None = None
) -> pd.DataFrame:
    """The `value`, `sensitivity` and `elasticity` of each rate that is not 0, or `only` some.

    Without `change` they are analytic: ∂λ/∂x = Σ (∂λ/∂aᵢⱼ)(∂aᵢⱼ/∂x). With it, each rate in turn
    is changed by that fraction, stopping at its limit, and the columns `new_value` and
    `new_growth_rate` say what came of that. A rate already at its limit is lowered instead.
    """
    rates = _checked(source)
    model = MatrixModel(np.maximum(rates.matrix_with({}), 0))
    values = rates.rates
    if only is not None:
        values = {n: values[checks.choice("A rate", n, values)] for n in checks.as_list(only)}
    table = pd.DataFrame({"value": pd.Series(values, dtype=float)}).rename_axis("rate")
    if model.growth_rate == 0:
        raise UndefinedError(
            "λ is 0, because the life cycle has no loop, so it has no elasticities."
        )
    if change is None:
        slopes = (_slope(rates, name, value) for name, value in values.items())
        table["sensitivity"] = [(model.sensitivity * slope).sum() for slope in slopes]
    else:
        if abs(checks.number("change", change, low=-1, high=MAX_RATE)) < 1e-9:
            raise ModelError("change must not be 0. Leave it out for a vanishingly small one.")
        new = {n: min(x * (1 + change), rates.limit(n)) for n, x in values.items()}
        new |= {n: x / (1 + change) for n, x in values.items() if abs(new[n] - x) < 1e-12 * x}
        table["new_value"] = pd.Series(new)
        table["new_growth_rate"] = [growth_rate_with(rates, {n: x}) for n, x in new.items()]
        gain = table["new_growth_rate"] - model.growth_rate
        table["sensitivity"] = gain / (table["new_value"] - table["value"])
    return table.assign(elasticity=table["sensitivity"] * table["value"] / model.growth_rate)


def growth_rate_range(
    source: NamedRates, ranges: Mapping[str, tuple[float, float]]
) -> tuple[float, float]:
    """The least and greatest λ while each named rate lies between its (low, high).

    λ only rises, or only falls, with any one entry or vital rate, so both lie at the corners.
    """
    rates = _checked(source)
    values = rates.rates
    one_way: dict[str, tuple[float, float]] = {}
    two_way: dict[str, tuple[float, float]] = {}
    for name, ends in ranges.items():
        limit = min(rates.limit(checks.choice("A rate", name, values)), MAX_RATE)
        if np.shape(ends) != (2,):
            raise ModelError(f"The range of '{name}' must be a pair: (low, high).")
        low = checks.number(f"The low end for '{name}'", ends[0], low=0, high=limit + 1e-12)
        high = checks.number(f"The high end for '{name}'", ends[1], low=low, high=limit + 1e-12)
        # λ rises with a rate that only adds to entries. One that moves individuals can lower it.
        (one_way if _slope(rates, name, values[name]).min() >= 0 else two_way)[name] = low, high
    if len(two_way) > MOST_TWO_WAY_RATES:
        raise ModelError(
            f"At most {MOST_TWO_WAY_RATES} rates that shift individuals can vary at once."
        )

    def at_corners(end: int) -> list[float]:
        fixed = {name: ends[end] for name, ends in one_way.items()}
        corners = (dict(zip(two_way, corner, strict=True)) for corner in product(*two_way.values()))
        return [growth_rate_with(rates, fixed | corner) for corner in corners]

    return min(at_corners(0)), max(at_corners(1))


def rate_for_growth(source: NamedRates, name: str, target: float = 1.0) -> float:
    """The value of one rate that makes λ equal `target`, with the others as they are."""
    rates = _checked(source)
    limit = rates.limit(checks.choice("The rate", name, rates.rates))
    target = checks.number("target", target, above=0)

    def growth(value: float) -> float:
        return growth_rate_with(rates, {name: value})

    top = limit if math.isfinite(limit) else rates.rates[name]
    while math.isinf(limit) and growth(top) < target and top < MAX_RATE:
        top *= 10
    at_zero, at_top = growth(0), growth(top)
    if not min(at_zero, at_top) <= target <= max(at_zero, at_top):
        nearest, value = min((at_zero, 0), (at_top, top), key=lambda end: abs(end[0] - target))
        if math.isclose(nearest, target):
            return value
        raise UndefinedError(
            f"No value of '{name}' gives λ = {target:g}. "
            f"Even with that rate at {value:,.10g}, λ would be {nearest:.4g}."
        )
    return root(lambda x: growth(x) - target, 0, top)


class Ltre(NamedTuple):
    """`contributions` (stages, stages) add up to nearly `difference`, the change in λ."""

    contributions: Floats
    difference: float


def ltre(treatment: MatrixModel, reference: MatrixModel) -> Ltre:
    """A life table response experiment: which entries made λ differ from the reference's?

    Each contributes its difference times its sensitivity in the matrix midway between the two.
    """
    if not all(isinstance(model, MatrixModel) for model in (treatment, reference)):
        raise ModelError("An LTRE compares two MatrixModels. For vital rates, give their .model.")
    if len(treatment.stages) != len(reference.stages):
        raise ModelError(
            f"One matrix has {len(treatment.stages)} stages and the other {len(reference.stages)}. "
            "They must describe the same stages."
        )
    midway = MatrixModel((treatment.matrix + reference.matrix) / 2)
    contributions = (treatment.matrix - reference.matrix) * midway.sensitivity
    return Ltre(contributions, treatment.growth_rate - reference.growth_rate)


def ltre_by_stage(treatment: MatrixModel, reference: MatrixModel) -> pd.DataFrame:
    """Each stage's contribution to an `ltre`, split among `survival`, `fate` and `fecundity`.

    A survival entry is the stage's total survival s, times the share φ of its survivors that go
    to that row. So it differs by (mean φ) × Δs, which counts as survival, plus (mean s) × Δφ,
    which counts as fate. The three parts add up to the stage's column of contributions.
    """
    by_stage = ltre(treatment, reference).contributions.sum(axis=0)
    sensitivity = MatrixModel((treatment.matrix + reference.matrix) / 2).sensitivity
    fates = [
        m.transitions / np.where(m.survival > 0, m.survival, 1) for m in (treatment, reference)
    ]
    # A stage with no survivors in one matrix has no fates there, and takes those of the other.
    with_survivors = np.count_nonzero([treatment.survival, reference.survival], axis=0)
    mean_fates = np.add(*fates) / np.maximum(with_survivors, 1)
    survival = (sensitivity * mean_fates).sum(axis=0) * (treatment.survival - reference.survival)
    fecundity = (sensitivity * (treatment.fecundity - reference.fecundity)).sum(axis=0)
    parts = {"survival": survival, "fate": by_stage - survival - fecundity, "fecundity": fecundity}
    return pd.DataFrame(parts, index=pd.Index(treatment.stages, name="stage"))


class RateFormula(NamedRates):
    """A matrix written as a function of your own rates.

    >>> RateFormula(lambda s, b: [[0, b * s], [s, s]], s=0.5, b=2)
    """

    def __init__(self, function: Callable[..., ArrayLike], /, **rates: Any) -> None:
        self._function = function
        self._rates = {name: checks.number(name, x, above=0) for name, x in rates.items()}
        self.model = MatrixModel(function(**self._rates))

    @property
    def rates(self) -> dict[str, float]:
        return dict(self._rates)

    def matrix_with(self, changes: Mapping[str, float]) -> Floats:
        return checks.square("The formula's matrix", self._function(**{**self._rates, **changes}))
