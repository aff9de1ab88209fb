"""What the patches of one block of replicates have in common: weather, catastrophes and kin."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from .. import draws
from ..checks import Floats

WEATHER, CATASTROPHES, RENEWALS = 0, 1, 2  # These seed the random streams: never change them.


@dataclass(frozen=True)
class Journeys:
    """The dispersal in one replicate, which is noted only when that run is replayed.

    Each entry of `made` is (stage, origin, destination or None for death, number). `rng` stands
    apart from the run's own random streams.
    """

    replicate: int
    rng: np.random.Generator
    made: list[tuple[int, int, int | None, float]] = field(default_factory=list)


class Region:
    """The draws that patches share. A lone population is a region of one patch that shares none.

    The first source of good and bad years in one patch is tied to the first in every other, the
    second to the second, and so on; and likewise for catastrophes.

    Attributes
    ----------
    kinship : (replicates, patches, patches) array, or None in a run that does not follow it
        The chance that two genes, one from each of two patches, are copies of the same one.
    """

    def __init__(
        self,
        patches: int,
        replicates: int,
        sharing: tuple[float, float],
        stream: Callable[[bool, int, int, int], np.random.Generator],
    ) -> None:
        self._patches, self._replicates, self._stream = patches, replicates, stream
        self._environment, self._catastrophes = sharing if patches > 1 else (0.0, 0.0)
        self._sources: Counter[tuple[int, int]] = Counter()
        self._series: dict[tuple[bool, int, int, int], _SharedDraws] = {}
        self.kinship: Floats | None = None
        self.journeys: Journeys | None = None
        self.step = 0

    def weather(
        self,
        patch: int,
        rng: np.random.Generator,
        shape: tuple[int, ...],
        autocorrelation: float,
        *,
        fixed: bool = False,
    ) -> Iterator[Floats]:
        """Standard normal scores for each step: √ρ of the region's, and √(1 − ρ) of the patch's."""
        if not (share := self._environment):
            return draws.normal_scores(rng, shape, autocorrelation)
        source, rows, width = self._next_source(patch, WEATHER), math.prod(shape[:-1]), shape[-1]
        overall = self._shared((fixed, WEATHER, source, 0), lambda r: r.standard_normal(width))

        def regional(stream: np.random.Generator) -> Floats:
            """Scores with the same overall quality, however many rates a patch has."""
            scores = stream.standard_normal((rows, width))
            scores += overall[self.step] / math.sqrt(rows) - scores.mean(axis=0)
            return math.sqrt(share) * scores

        shared = self._shared((fixed, WEATHER, source, rows), regional)

        def mixed() -> Floats:
            scores = rng.standard_normal(shape) if share < 1 else np.zeros(shape)
            scores *= math.sqrt(1 - share)
            scores += shared[self.step].reshape(shape)
            return scores

        return draws.autocorrelated((mixed() for _ in count()), autocorrelation)

    def renewal_draws(
        self, patch: int, rng: np.random.Generator, width: int, *, fixed: bool = False
    ) -> Iterator[Floats]:
        """Uniform draws that decide, each step, whether the last kind of year lingers.

        Patches that share any weather change their years together, which keeps its correlation.
        """
        if not self._environment:
            return (rng.random(width) for _ in count())
        key = fixed, RENEWALS, self._next_source(patch, RENEWALS), 0
        shared = self._shared(key, lambda stream: stream.random(width))
        return (shared[self.step] for _ in count())

    def catastrophe_draws(self, patch: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Uniform draws for occurrence and severity each step: the patch's own, or the region's."""
        key = False, CATASTROPHES, self._next_source(patch, CATASTROPHES), 0
        shared = self._shared(key, lambda stream: stream.random((3, self._replicates)))

        def mixed() -> Floats:
            own = rng.random((2, self._replicates))
            if not self._catastrophes:
                return own
            return np.where(shared[self.step][2] < self._catastrophes, shared[self.step][:2], own)

        return (mixed() for _ in count())

    def inbreeding(self, patch: int) -> Floats:
        """Kinship within one patch, as a view that a process may change."""
        if self.kinship is None:
            self.kinship = np.zeros((self._replicates, self._patches, self._patches))
        return self.kinship[:, patch, patch]

    def _next_source(self, patch: int, kind: int) -> int:
        self._sources[patch, kind] += 1
        return self._sources[patch, kind]

    def _shared(
        self, key: tuple[bool, int, int, int], draw: Callable[[np.random.Generator], Floats]
    ) -> "_SharedDraws":
        if key not in self._series:
            self._series[key] = _SharedDraws(self._stream(*key), draw)
        return self._series[key]


class _SharedDraws:
    """Draws that are made once a step, and read by every patch."""

    def __init__(
        self, rng: np.random.Generator, draw: Callable[[np.random.Generator], Floats]
    ) -> None:
        self._rng, self._draw = rng, draw
        self._step, self._latest = -1, np.empty(0)

    def __getitem__(self, step: int) -> Floats:
        if step != self._step:
            self._step, self._latest = step, self._draw(self._rng)
        return self._latest
