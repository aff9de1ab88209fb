"""Questioning a result that few real populations would give, as the table may be misread."""

import numpy as np

from .options import AmbiguousError, ReadOptions
from .result import Reading

FASTEST = 50  # The most by which a population is believed to multiply in one step.
FASTEST_BY_AGE = 20  # The same, for a life table, whose fertility may be totals in disguise.
FASTEST_IF_ODD = 5  # The same, for a matrix that could not be a life cycle either way round.


def check_plausible(reading: Reading, options: ReadOptions) -> None:
    is_confirmed = options.implausible or options.percent  # The user has vouched for the scale.
    if not is_confirmed and (doubt := _doubt(reading)):
        raise AmbiguousError(
            f"{doubt} Check the table, its kind and the roles of its columns. Is it right?",
            "implausible",
            {"accept": "It is right: use it"},
        )


def _doubt(reading: Reading) -> str | None:
    value, growth, limit = reading.value, 1.0, FASTEST
    if reading.kind == "counts" and (span := np.ptp(value["year"])) and value["count"].all():
        first, last = np.log(value["count"].iloc[[value["year"].argmin(), value["year"].argmax()]])
        growth = np.exp(np.clip((last - first) / span, -500, 500))
    elif reading.kind == "life_table" and max(value.fertility) > FASTEST_BY_AGE - 1:
        growth, limit = value.build("post").growth_rate, FASTEST_BY_AGE
    elif reading.kind in ("matrix", "matrix_set", "patches"):
        models = [value] if reading.kind == "matrix" else value.matrices
        if len(models) > 1 and models[0].stages == ("stage 1",):
            return f"This was read as {len(models):,} matrices, each of just one number."
        rates = (model := value if reading.kind == "matrix" else value.mean).matrix
        if min(rates[1:].sum(axis=0).max(), rates[:, 1:].sum(axis=1).max()) > 2:
            limit = FASTEST_IF_ODD
        growth = model.growth_rate if rates.sum(axis=0).max() > limit else 1  # That sum bounds λ.
    if growth > limit:
        return f"As it was read, the population multiplies by λ = {growth:.3g} in each step."
    return None
