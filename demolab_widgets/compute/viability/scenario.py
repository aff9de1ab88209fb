"""A whole set-up as one value, from which variants are derived."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, fields, is_dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..errors import ModelError
from ..lever import Lever
from ..processes.during import During
from ..simulator import ConfinedProcess, Model, Process, Scope, as_model
from ..simulator.flows import RunFlows
from ..simulator.replay import replay
from ..simulator.result import Result
from ..simulator.simulation import as_processes, simulate
from ..simulator.sites import sites_of
from .crowding_brake import Setup, keeping_own_brakes, taking_brakes


@dataclass(frozen=True)
class Scenario:
    """What `simulate` is to run. It cannot be changed, but `vary` gives a changed copy.

    A *parameter* is any argument of the scenario, its model or one of its processes, such as
    "carrying_capacity". Where two share a name, say whose: "VariableGrowth.autocorrelation",
    or "Catastrophe2.probability" for the second of a kind. So is each of `rates`, and "size",
    the starting total. Among patches, a rate changes in all of them by the same factor; for one
    patch, put its name first: "north: adult → adult", or "north: capacity". A schedule's
    arguments are parameters too, such as "During.last".
    """

    model: Model
    initial: ArrayLike
    _: KW_ONLY
    steps: int = 100
    processes: Iterable[Process] = ()
    extinct_below: float = 1.0

    def __post_init__(self) -> None:
        model, processes = as_model(self.model), as_processes(self.processes)
        sites = sites_of(model, self.initial, processes)
        rows = tuple(tuple(site.initial.tolist()) for site in sites)
        initial: Any = rows
        if not model.patch_names:
            model, initial = sites[0].model, rows[0] if len(rows[0]) > 1 else rows[0][0]
        kept = tuple(process for process in processes if id(process) != id(model))
        vars(self).update(model=model, initial=initial, processes=kept)

    def run(self, replicates: int = 1_000, *, seed: int | None = None, **options: Any) -> Result:
        """Simulate. Further options, such as `progress`, are those of `simulate`."""
        setup = {field.name: getattr(self, field.name) for field in fields(self)}
        return simulate(**setup | options, replicates=replicates, seed=seed)

    def flows(self, result: Result, run: int = 0) -> RunFlows:
        """Who was born, grew, died or moved at each step of one run of this scenario's `result`."""
        return replay(self.model, self.initial, self.processes, result, run)

    @cached_property
    def rates(self) -> dict[str, tuple[float, float]]:
        """The value and upper limit of each of the model's rates, such as "adult → adult"."""
        return self.model.named_rates

    @cached_property
    def _rates(self) -> dict[str, tuple[int, str]]:
        """Each rate's owner (an index into `_owners`) and its name there, patches included."""
        found = {name: (1, name) for name in self.rates}
        first_part = len(self._owners) - len(self.model.parts)
        for place, (label, owner) in enumerate(self.model.parts, start=first_part):
            found |= {label + name: (place, name) for name in getattr(owner, "named_rates", ())}
        return found

    def rate(self, name: str) -> tuple[float, float] | None:
        """The value and upper limit of the rate with this name, or None if it names no rate."""
        if name not in self._rates:
            return None
        place, own_name = self._rates[name]
        return cast(Model, self._owners[place]).named_rates[own_name]

    def parameter(self, name: str) -> Any:
        """The present value of a parameter."""
        if name == "size":
            return float(np.sum(np.array(self.initial)))
        if rate := self.rate(name):
            return rate[0]
        place, field = self._find(name)
        return getattr(self._owners[place], field)

    def vary(self, **changes: Any) -> Self:
        """A copy with these parameters changed: `scenario.vary(carrying_capacity=800)`.

        Crowding keeps the brake that it has here, unless `brake_growth_rate` is changed too.
        """
        owners = self._owners
        count = len(owners) - len(self.model.parts) - 2  # The processes, and then their schedules.
        edits: list[dict[str, Any]] = [{} for _ in owners]
        for name, value in changes.items():
            if name == "size":
                if not (total := self.parameter("size")):
                    raise ModelError(
                        "The starting numbers are all 0, so they give no shares for a size."
                    )
                factor = checks.number("size", value, low=0) / total
                name, value = "initial", np.array(self.initial) * factor
            elif name in self._rates:
                place, rate = self._rates[name]
                owners[place] = owners[place].with_rate(rate, value)
                continue
            place, field = self._find(name)
            edits[place][field] = value
        for place, process in enumerate(self.processes, start=2):
            if edits[place] or changes.keys() & self._rates.keys():
                edits[place] = process.scope.process.for_variant(edits[place]) | edits[place]
        pairs = zip(owners[1:], edits[1:], strict=True)
        model, *rest = (replace(owner, **edit) if edit else owner for owner, edit in pairs)
        schedules = iter(rest[len(tuple(self.processes)) : count])
        inner = zip(self.processes, rest, strict=False)
        processes = [_rewrapped(old, new, schedules) for old, new in inner]
        parts = zip(self.model.parts, rest[count:], strict=True)
        if any(new is not old for (_, old), new in parts):
            if model is not self.model:  # Changes to the whole come first, and then to its parts.
                whole = {name: x for name, x in changes.items() if self._place(name) < 2 + count}
                return self.vary(**whole).vary(**{n: changes[n] for n in changes if n not in whole})
            model = model.with_parts(rest[count:])
        changed = {"model": model, "processes": processes} | edits[0]
        if "processes" in edits[0]:
            return replace(self, **changed).with_brake_of(self)
        if changed["model"] is not self.model or any(edits[2 : 2 + count]):
            variant = Setup(as_model(changed["model"]), tuple(processes))
            named = {place for place, edit in enumerate(edits[2:]) if "brake_growth_rate" in edit}
            changed["processes"] = keeping_own_brakes(variant, self._setup, named)
        return replace(self, **changed)

    def with_brake_of(self, baseline: "Scenario") -> Self:
        """A copy whose crowding is as strong as the baseline's, whatever its own λ.

        That holds where the two have the same stages and the same form of crowding, and this
        one gives no `brake_growth_rate`.
        """
        processes = taking_brakes(self._setup, baseline._setup)
        is_same = all(new is old for new, old in zip(processes, self.processes, strict=True))
        return self if is_same else replace(self, processes=processes)

    @property
    def _setup(self) -> Setup:
        return Setup(self.model, tuple(self.processes))

    def total_added(self, scope: Scope) -> float:
        """The most that a fixed release adds in a whole run. For a quota, it is negative."""
        places = max(len(set(scope.patches or self.model.patch_names)), 1)
        times = scope.times_due(self.model, self.steps)
        return places * times * scope.process.number_added(self.model)

    def plus(self, *processes: Process) -> Self:
        """A copy with these processes as well."""
        return replace(self, processes=[*self.processes, *processes])

    def without(self, *kinds: type[Process]) -> Self:
        """A copy with no process of these kinds: `scenario.without(Catastrophe)`.

        A `MatrixSet` gives way to its mean annual matrix.
        """
        kept = [p for p in self.processes if not any(isinstance(x, kinds) for x in _layers(p))]
        model = self.model.with_each_model(
            lambda m: m.without_chance() if isinstance(m, kinds) else m
        )
        return replace(self, model=model, processes=kept)

    @property
    def _owners(self) -> list[Any]:
        processes = (process.scope.process for process in self.processes)
        schedules = (x for p in self.processes for x in _layers(p) if isinstance(x, During))
        return [self, self.model, *processes, *schedules, *(part for _, part in self.model.parts)]

    @cached_property
    def named_levers(self) -> dict[str, Lever]:
        """The levers of its model and processes that hold one number, under their full names."""
        owners, found = self._owners, {}
        for name, (place, field) in self._fields.items():
            owner = owners[place]
            for lever in getattr(owner, "levers", ()):
                if lever.name == field and isinstance(getattr(owner, field), Real):
                    found[name] = lever._replace(label=self._label(name, place, lever.label))
                    if reason := self._overridden(name, field):
                        found[name] = found[name]._replace(is_ranked=False, caution=reason)
        return found

    def _overridden(self, name: str, field: str) -> str:
        """Why this parameter does nothing, if a process replaces it at every step."""
        patch = name.rpartition(": ")[0]
        for scope in (process.scope for process in self.processes):
            is_throughout = not scope.schedule and patch in (scope.patches or [patch])
            if is_throughout and field in scope.process.overrides:
                return scope.process.overrides[field]
        return ""

    def _label(self, name: str, place: int, label: str) -> str:
        """A lever's label, with the patch, season or scheduled process that it belongs to."""
        owner, processes = self._owners[place], tuple(self.processes)
        if isinstance(owner, During):
            return f"{type(owner.scope.process).__name__}: {label}"
        if 0 <= place - 2 < len(processes):
            scope = processes[place - 2].scope
            places = [*(scope.patches or ()), *([scope.season] if scope.season else ())]
            return f"{label} in {', '.join(places)}" if places else label
        patch, _, _ = name.rpartition(": ")
        return f"{label} of {patch}" if patch else label

    @cached_property
    def _fields(self) -> dict[str, tuple[int, str]]:
        """For each parameter's full name, the place of its owner and the owner's name for it."""
        owners, parts = self._owners, self.model.parts
        kinds = [type(owner).__name__ for owner in owners[: len(owners) - len(parts)]]
        labels = [
            f"{kind}{kinds[: place + 1].count(kind)}." if kinds.count(kind) > 1 else f"{kind}."
            for place, kind in enumerate(kinds)
        ] + [label for label, _ in parts]
        return {
            labels[place] + field.name: (place, field.name)
            for place, owner in enumerate(owners)
            if is_dataclass(owner)
            for field in fields(owner)
            if field.name != "process" or not isinstance(owner, During)
        }

    def _place(self, name: str) -> int:
        return 0 if name == "size" else (self._rates.get(name) or self._find(name))[0]

    def named(self, names: Container[str]) -> list[str]:
        """The full names of the parameters that go by any of these."""
        known = self._fields.items()
        return [full for full, (_, field) in known if full in names or field in names]

    def _find(self, name: str) -> tuple[int, str]:
        found = self.named([name])
        if not found:
            known = sorted({"size", *(field for _, field in self._fields.values())})
            names = ", ".join([*known, *list(self.rates)[:8]])
            raise ModelError(f"This scenario has no parameter {name!r}. It has: {names}.")
        if len(found) > 1:
            raise ModelError(f"The parameter {name!r} could mean {checks.listed(found, 'or')}.")
        return self._fields[found[0]]


def _layers(process: Process) -> list[Process]:
    """A process, and then whatever it confines to a season, to patches or to a schedule."""
    if isinstance(process, ConfinedProcess):
        return [process, *_layers(process.process)]
    return [process]


def _rewrapped(old: Process, new: Process, schedules: Iterator[During]) -> Process:
    """`new`, confined as `old` was, but with the next of `schedules` in place of its own."""
    if not isinstance(old, ConfinedProcess):
        return new
    outer: Any = next(schedules) if isinstance(old, During) else old
    return cast(Process, replace(outer, process=_rewrapped(old.process, new, schedules)))
