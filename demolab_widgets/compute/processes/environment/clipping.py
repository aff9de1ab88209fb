"""How far the mean of a rate moves when draws beyond its bounds are brought back to them."""

from collections.abc import Callable

import numpy as np

from ...checks import Floats
from ...simulator import Model
from ...wording import amount, joined

NOTICEABLE = 0.001  # A mean that moves by less than this share of itself is not mentioned.
SLIGHT = 0.002  # Nor does one that moves by less than this need much attention.
MOST_NAMED = 3


class SlightClipping(str):
    """The caution for clipping that moves every mean by less than the share `SLIGHT`."""


def clipping_caution(
    model: Model, departures: Callable[[np.random.Generator, int], Floats], remedy: str
) -> tuple[str, ...]:
    """Name the means that clipping moves most, if it moves any.

    `departures(rng, n)` gives n draws of how far each rate is from its mean: (rates, n). They are
    tried on the model's own rates, with a fixed seed, in every season and matrix.
    """
    rate_list, stages = model.rate_list, model.rate_list.stages
    half = departures(
        np.random.default_rng(0), int(np.clip(2e5 // max(len(rate_list), 1), 200, 10_000))
    )
    change = np.hstack([half, -half])  # Mirrored, so that the mean before clipping is exact.
    moves: dict[int, tuple[float, str]] = {}
    for means in np.vstack(list(model.rate_table)):
        rates = np.maximum(means[:, None] + change * (means[:, None] > 0), 0)
        limit = np.maximum(rate_list.stage_survival(means[:, None]), 1)
        excess = np.maximum(rate_list.stage_survival(rates) / limit, 1)
        rates[rate_list.survival] /= excess[rate_list.source[rate_list.survival]]
        clipped = rates.mean(axis=1)
        shift = np.abs(clipped - means) / np.maximum(means, 1e-300)
        for row in np.flatnonzero(shift > NOTICEABLE).tolist():
            name = f"'{stages[rate_list.source[row]]} → {stages[rate_list.to[row]]}'"
            words = f"{name if model.has_stages else 'R'} {from_to(means[row], clipped[row])}"
            moves[row] = max(moves.get(row, (0, "")), (shift[row], words))
    if not moves:
        return ()
    named = [words for _, words in sorted(moves.values(), reverse=True)[:MOST_NAMED]]
    if len(moves) > MOST_NAMED:
        named.append(f"{len(moves) - MOST_NAMED} more by smaller shares")
    caution = f"Clipping draws at their bounds moves the mean of {joined(named)}. {remedy}"
    is_slight = max(shift for shift, _ in moves.values()) < SLIGHT
    return (SlightClipping(caution) if is_slight else caution,)


def from_to(old: float, new: float) -> str:
    """'from 0.95 to 0.946', with enough digits to tell the two apart."""
    digits = 3 if amount(old) != amount(new) else 4
    return f"from {amount(old, digits)} to {amount(new, digits)}"
