"""Survivorship and life expectancy, which need no fertility."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..errors import UndefinedError


def survivorship_table(
    survival: ArrayLike, step_length: ArrayLike = 1.0, steps: ArrayLike = 1.0
) -> pd.DataFrame:
    """The `survivorship` l(x) and `life_expectancy` e(x) at the start of each class.

    A class lasts a number of `steps`, each of `step_length`, and `survival` is the chance p of
    living through one step. The last class may last `math.inf` steps. Deaths are taken to fall
    halfway through a step, so one that enters a class of T steps lives in it for a time of
    step_length × (1 + p)/2 × (1 − p^T)/(1 − p), and e(x) is the sum of those times from x on.
    """
    p, length, count = np.broadcast_arrays(checks.array("survival", survival), step_length, steps)
    for chance in p:
        checks.number("Each survival", chance, low=0, high=1)
    if p[-1] == 1 and np.isinf(count[-1]):
        raise UndefinedError("Nobody in the last class ever dies, so life expectancy has no end.")
    through = p**count
    started = np.divide(1 - through, 1 - p, out=count.astype(float), where=p < 1)
    expectancy = length * started * (1 + p) / 2
    for x in reversed(range(len(p) - 1)):
        expectancy[x] += through[x] * expectancy[x + 1]
    alive = np.cumprod([1, *through[:-1]])
    return pd.DataFrame({"survivorship": alive, "life_expectancy": expectancy})
