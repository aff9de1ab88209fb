"""Notes who moved from which patch to which, in the one run that is being replayed."""

from collections.abc import Sequence

import numpy as np

from ..checks import Floats
from ..simulator.region import Journeys

MOST_SHUFFLED = 1e8  # NumPy cannot draw from a pool of a billion, and need not.


class JourneyLog:
    """Turns one step's draws, for stages that move alike, into `Journeys`.

    Origins and fates are numbered as in the sampler: each patch, then the pool, then death. The
    sampler draws how many enter the pool from each patch, and how many land in each. Any of them
    is as likely as any other to be among those who land, so the two are paired at random.
    """

    def __init__(self, journeys: Journeys, stages: Sequence[int], patches: int) -> None:
        self._journeys, self._stages, self._pool = journeys, stages, patches
        self._pooled = np.zeros((len(stages), patches))

    def note_draw(self, origin: int, fate: int, drawn: Floats) -> None:
        """Note the (stages, replicates) who met one fate."""
        for row, number in enumerate(drawn[:, self._journeys.replicate]):
            if fate == self._pool:
                self._pooled[row, origin] += number
            elif origin == self._pool:
                for patch, landed in enumerate(self._take_from_pool(row, number)):
                    self._note(row, patch, fate, landed)
            else:
                self._note(row, origin, fate if fate < self._pool else None, number)

    def note_expected(self, moves: Floats, before: Floats) -> None:
        """Note the shares (to, from) that move of the (patches, stages, replicates) `before`."""
        for (origin, row), number in np.ndenumerate(before[..., self._journeys.replicate]):
            for destination, share in enumerate(moves[:, origin]):
                self._note(row, origin, destination, share * number)
            self._note(row, origin, None, (1 - moves[:, origin].sum()) * number)

    def _take_from_pool(self, row: int, number: float) -> Floats:
        pool = self._pooled[row]
        if pool.sum() > MOST_SHUFFLED:
            taken = pool * number / pool.sum()
        else:
            whole = np.rint(pool).astype(np.int64)
            wanted = min(round(number), whole.sum())
            taken = self._journeys.rng.multivariate_hypergeometric(whole, wanted)
        pool -= taken
        return np.asarray(taken, dtype=np.float64)

    def _note(self, row: int, origin: int, destination: int | None, number: float) -> None:
        if number > 1e-12 and destination != origin:
            self._journeys.made.append((self._stages[row], origin, destination, float(number)))
