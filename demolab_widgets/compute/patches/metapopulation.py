"""Several populations, linked by dispersal and by the years that they share."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, partial
from statistics import fmean
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import MAX_STAGES, Floats
from ..errors import ModelError, UndefinedError
from ..matrices.matrix import MatrixModel
from ..matrices.spectrum import Spectrum
from ..processes.ceiling import Ceiling
from ..processes.environment.matrix_set import MatrixSet
from ..processes.environment.rate_ranges import RateRanges
from ..simulator import Model, Phase, Process, RateList, RiskFactor, weighted_rates
from ..simulator.sites import Links, MultiSiteModel, Site, notes_by_name
from ..wording import amount, only_in, percent
from .dispersal import Dispersal, start_moving
from .in_patches import InPatches
from .patch import Patch

MAX_PATCHES = 100


@dataclass(frozen=True)
class Metapopulation(MultiSiteModel):
    """Patches with the same stages. Give `simulate` a row of starting numbers for each.

    Every process acts within each patch, unless `InPatches` confines it. `extinct_below` applies
    to the total of all patches, after dispersal, and one patch is emptied below one individual.

    Parameters
    ----------
    patches : list of Patch
    dispersal : Dispersal, optional
    shared_environment : float
        The correlation between any two patches' scores for a step: 0 for independent good and
        bad years, and 1 for the same ones everywhere.
    shared_catastrophes : float
        The share of steps in which one draw decides the catastrophe for every patch. In the
        rest each draws its own, so a patch is struck equally often whatever this is.
    judge_each_patch : bool
        Whether `extinct_below` applies to each patch by itself instead. The whole is then extinct
        when all patches are empty at once.
    """

    patches: Iterable[Patch]
    dispersal: Dispersal | None = None
    _: KW_ONLY
    shared_environment: float = 0.0
    shared_catastrophes: float = 0.0
    judge_each_patch: bool = False

    saved_as = "patches"
    typical_matrix_name = "The matrix of the average patch"

    def __post_init__(self) -> None:
        patches = tuple(self.patches) if isinstance(self.patches, Iterable) else ()
        if not patches or not all(isinstance(patch, Patch) for patch in patches):
            raise ModelError("Give a list of one or more patches, each as Patch(name, model).")
        if len(patches) > MAX_PATCHES:
            raise ModelError(f"There are {len(patches):,} patches, and the limit is {MAX_PATCHES}.")
        vars(self).update(patches=patches)
        if repeated := [name for name in self.names if self.names.count(name) > 1]:
            raise ModelError(f"Two patches are both named '{repeated[0]}'. Rename one.")
        first = patches[0]
        for patch in patches:
            if (stages := patch.model.rate_list.stages) != self.stages:
                raise ModelError(
                    f"'{patch.name}' has the stages {checks.listed(stages)}, but '{first.name}' "
                    f"has {checks.listed(self.stages)}. Every patch needs the same, in order."
                )
            if patch.model.rate_table.shape[1] != first.model.rate_table.shape[1]:
                raise ModelError(
                    f"'{patch.name}' and '{first.name}' have different numbers of seasons, or of "
                    "growth rates to use in turn."
                )
        if not isinstance(self.dispersal, Dispersal | None):
            raise ModelError(f"dispersal must be such as Dispersal(0.1), not {self.dispersal!r}.")
        for name in ("shared_environment", "shared_catastrophes"):
            checks.number(name, getattr(self, name), low=0, high=1)
        routes = len(self.stages) * len(patches) ** 2
        checks.memory("Dispersal among these patches", routes, 2e7, "Use fewer patches or stages.")
        _ = self.links  # Dispersal can be checked only once the patches and stages are known.

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(patch.name for patch in self.patches)

    @property
    def stages(self) -> tuple[str, ...]:
        return self.in_patch().rate_list.stages

    def preset_ranges(self, variability: str | float, **options: Any) -> list[InPatches]:
        """`RateRanges.preset` for each patch's own matrix, as processes for `simulate`."""
        found = []
        for patch in self.patches:
            if not patch.model.has_stages or patch.model.members:
                raise ModelError(f"Presets need one matrix in each patch, unlike '{patch.name}'.")
            ranges = RateRanges.preset(patch.model.typical_matrix, variability, **options)
            found.append(InPatches(patch.name, ranges))
        return found

    @cached_property
    def growth_rate(self) -> float:
        """λ of all patches together, with dispersal but with no crowding and no chance."""
        size = len(self.names) * len(self.stages)
        if size > MAX_STAGES:
            raise UndefinedError(f"λ is not worked out for over {MAX_STAGES} stages in all.")
        year = np.eye(size)
        for season in range(self.rate_table.shape[1]):
            local = [np.add(*_parts(patch.model, season)) for patch in self.patches]
            step = np.einsum("sij,jst->isjt", self.links.moves, np.array(local))
            year = step.reshape(size, size) @ year
        steps = 1 if self.season_names else self.rate_table.shape[1]  # R may follow a cycle.
        return float(Spectrum(year).radius ** (1 / steps))

    # What the simulator asks of patches

    @cached_property
    def links(self) -> Links:
        moves = (self.dispersal or Dispersal(0)).moves(self.names, self.stages)
        start = partial(start_moving, moves)
        sharing = self.shared_environment, self.shared_catastrophes
        return Links(moves, *sharing, start, self.judge_each_patch)

    def population(self, initial: Any) -> Floats:
        """The starting numbers, checked: (patches, stages)."""
        if isinstance(initial, Mapping):
            initial = checks.in_order("The starting number", initial, self.names)
        is_list = isinstance(initial, list | tuple)
        rows = initial if is_list else np.atleast_1d(checks.array("initial", initial))
        if len(rows) != len(self.names):
            raise ModelError(
                f"The starting numbers need a row for each patch ({checks.listed(self.names)}), "
                f"with a number for each stage ({checks.listed(self.stages)})."
            )
        pairs = zip(self.names, rows, strict=True)
        counts = [checks.per_stage(f"starting number in '{p}'", n, self.stages) for p, n in pairs]
        return np.array(counts)

    def sites(self, initial: ArrayLike, processes: tuple[Process, ...]) -> list[Site]:
        everywhere = [p for p in processes if not isinstance(p, InPatches)]
        # Copied, so that one SamplingError given twice counts as two studies.
        confined = [
            ([checks.choice("A patch", x, self.names) for x in p.patches or ()], copy(p.process))
            for p in processes
            if isinstance(p, InPatches)
        ]
        if any(isinstance(p, MatrixSet) for p in (*everywhere, *(p for _, p in confined))):
            raise ModelError("Among patches a MatrixSet is no process: make it a patch's model.")
        sites = []
        for patch, start in zip(self.patches, self.population(initial), strict=True):
            local = [process for names, process in confined if patch.name in names]
            if patch.capacity is not None:
                local.append(Ceiling(patch.capacity))
            sites.append(Site(patch.model, start, (*everywhere, *local), patch.name))
        return sites

    def cautions(self, processes: tuple[Process, ...]) -> list[str]:
        return [*self._one_study(processes), *self._independence(processes)]

    def _independence(self, processes: tuple[Process, ...]) -> list[str]:
        held = self.risk_factors.union(*(p.scope.process.risk_factors for p in processes))
        sharing = {
            RiskFactor.ENVIRONMENT: self.shared_environment,
            RiskFactor.CATASTROPHES: self.shared_catastrophes,
        }
        apart = [factor for factor, share in sharing.items() if factor in held and not share]
        if not apart or len(self.names) == 1:
            return []
        return [
            f"The patches share none of their {' or '.join(apart)}. Neighbouring patches usually "
            "share some, and then the risk to the whole can be much higher."
        ]

    def _one_study(self, processes: tuple[Process, ...]) -> list[str]:
        first, *others = (patch.model.rate_table for patch in self.patches)
        if all(np.array_equal(first, table) for table in others) or not any(
            p.phase is Phase.REPLICATE and not isinstance(p, InPatches) for p in processes
        ):
            return []
        return [
            "The patches have different rates but one sampling error, as if from one study. If "
            "each was studied apart, give each its own with InPatches."
        ]

    # What is asked of any model. The rates are those of the average patch.

    @cached_property
    def rate_list(self) -> RateList:
        u, f = np.mean([patch.model.rate_list.parts() for patch in self.patches], axis=0)
        return RateList(u, f, self.stages)

    @cached_property
    def rate_table(self) -> Floats:
        seasons = range(self.in_patch().rate_table.shape[1])
        parts = np.mean([[_parts(p.model, s) for s in seasons] for p in self.patches], axis=0)
        return self.rate_list.read(parts[:, 0], parts[:, 1])[None]

    @property
    def warnings(self) -> tuple[str, ...]:
        return notes_by_name({patch.name: patch.model.warnings for patch in self.patches})

    @property
    def patch_names(self) -> tuple[str, ...]:
        return self.names

    def in_patch(self, name: str | None = None) -> Model:
        return tuple(self.patches)[self.names.index(name) if name in self.names else 0].model

    def with_each_model(self, change: Callable[[Model], Model]) -> Self:
        return replace(self, patches=[replace(p, model=change(p.model)) for p in self.patches])

    @property
    def parts(self) -> list[tuple[str, Any]]:
        patches = [(f"{p.name}: ", part) for p in self.patches for part in (p, p.model)]
        return [("Dispersal.", self.dispersal), *patches]

    def with_parts(self, parts: Sequence[Any]) -> Self:
        patches = [
            patch if model is old.model else replace(patch, model=model)
            for old, patch, model in zip(self.patches, parts[1::2], parts[2::2], strict=True)
        ]
        return replace(self, dispersal=parts[0], patches=patches)

    def parameter_limit(self, name: str, value: float) -> float | None:
        """Dispersal can rise until everyone leaves some patch."""
        if not self.dispersal or name not in ("rate", "Dispersal.rate", "Dispersal.scale"):
            return None
        leaving = float(self.dispersal.shares(self.names, self.stages).sum(axis=1).max())
        most = value / leaving if leaving else math.inf
        return most if name.endswith("scale") else min(most, 1)

    @property
    def members(self) -> dict[str, Model]:
        return {
            p.name + (f" (capacity {amount(p.capacity)})" if p.capacity else ""): p.model
            for p in self.patches
        }

    @property
    def season_names(self) -> tuple[str, ...]:
        return self.in_patch().season_names

    @property
    def has_stages(self) -> bool:
        return self.in_patch().has_stages

    @property
    def breeding_stages(self) -> tuple[str, ...]:
        found = {stage for patch in self.patches for stage in patch.model.breeding_stages}
        return tuple(stage for stage in self.stages if stage in found)

    @property
    def survival_caution(self) -> str:
        cautions = {patch.name: [patch.model.survival_caution] for patch in self.patches}
        return " ".join(
            notes_by_name({name: list(filter(None, own)) for name, own in cautions.items()})
        )

    @property
    def fixed_time_unit(self) -> str | None:
        return next(filter(None, (patch.model.fixed_time_unit for patch in self.patches)), None)

    @property
    def generation_time(self) -> float:
        return fmean(patch.model.generation_time for patch in self.patches)

    @property
    def typical_matrix(self) -> MatrixModel | None:
        return _mean_matrix([patch.model.typical_matrix for patch in self.patches])

    @property
    def lifetime_matrix(self) -> MatrixModel | None:
        return _mean_matrix([p.model.lifetime_matrix for p in self.patches]) or self.typical_matrix

    @property
    def generation_cautions(self) -> tuple[str, ...]:
        return notes_by_name(
            {patch.name: patch.model.generation_cautions for patch in self.patches}
        )

    @property
    def named_rates(self) -> dict[str, tuple[float, float]]:
        # Patches with different kinds of model name their rates differently.
        return weighted_rates(((p.model, 1) for p in self.patches), over_those_with_it=True)

    def with_scaled_rate(self, name: str, factor: float) -> Self:
        return self.with_each_model(
            lambda own: own.with_scaled_rate(name, factor) if name in own.named_rates else own
        )

    def without_chance(self) -> Self:
        return self.with_each_model(lambda own: own.without_chance())

    @property
    def risk_factors(self) -> set[RiskFactor]:
        factors = {factor for patch in self.patches for factor in patch.model.risk_factors}
        return factors | {RiskFactor.DENSITY for patch in self.patches if patch.capacity}

    def extinction_in_words(self, extinct_below: float) -> str:
        each = super().extinction_in_words(extinct_below)
        if self.judge_each_patch or extinct_below <= 1:
            limit = f"below {amount(extinct_below)}" if extinct_below else "only at 0"
            return f"A patch is empty {limit}. Extinct means that every patch is empty."
        return f"Over all patches together, {each[0].lower()}{each[1:]} One patch is empty below 1."

    def assumptions(self, unit: str) -> list[str]:
        holding: dict[str, list[str]] = {}
        for patch in self.patches:
            for sentence in patch.model.assumptions(unit):
                holding.setdefault(sentence, []).append(patch.name)
        rules = []
        if any(patch.capacity for patch in self.patches):
            rules.append("Before breeding, a patch is cut to its capacity, which counts everyone.")
        if self.judge_each_patch:
            rules.append("“Extinct below” applies to each patch, and not to their total.")
        return [
            *rules,
            *(
                ("In each patch: " if len(names) == len(self.names) else only_in(names)) + sentence
                for sentence, names in holding.items()
            ),
            (self.dispersal or Dispersal(0)).describe(unit, self.names, self.stages),
            f"The patches share {percent(self.shared_environment)} of their weather and "
            f"{percent(self.shared_catastrophes)} of their catastrophes.",
        ]


def _mean_matrix(local: list[Any]) -> MatrixModel | None:
    is_alike = all(local) and len({matrix.stages for matrix in local}) == 1
    return MatrixSet(local).mean if is_alike else None


def _parts(model: Model, season: int) -> tuple[Floats, Floats]:
    """U and F in one season; for a set, their means."""
    weights = getattr(model, "probabilities", None)
    return model.rate_list.parts(np.average(model.rate_table[:, season], axis=0, weights=weights))
