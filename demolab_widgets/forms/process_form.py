"""The base of every process's form: its fields, and the process that their values give."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, ClassVar, Literal

from .. import compute
from ..compute.simulator import Process, Scope
from ..kit import Switch
from .context import Context
from .fields import Fields, Values, cell_values, chosen_cells
from .schedule import schedule_fields, schedule_values, scheduled

EVERYWHERE = (None,)  # In place of a list of seasons or patches.


LESSON_RATES = {
    "all": "every rate",
    "reproduction": "reproduction",
    "survival": "survival",
    "transition": "growing up",
}


class InLesson:
    """How one field appears in a lesson's widget: with these arguments of its control changed.

    None removes an argument, `control` replaces the class, and a label may hold "{unit}".
    """

    def __init__(self, field: str, **changes: Any) -> None:
        self.field, self.changes = field, changes


LESSON_AUTOCORRELATION = InLesson(
    "autocorrelation", label="Autocorrelation, κ (runs of similar {unit}s)", slider=(-0.9, 0.9, 0.1)
)


def lesson_switch(label: str) -> InLesson:
    """A lesson's control that turns the process on. In the workbench, one adds it instead."""
    return InLesson("", control=Switch, label=label, value=False)


class ProcessForm:
    """A field that is named after an argument of the process `KIND` gives that argument.

    `IN_LESSONS` holds the fields that lesson widgets show, under the names of their controls
    there. The first `LESSON_SWITCHES` of those turn the process on, and so are never hidden.
    """

    KIND: ClassVar[type[Any]]
    TITLE: ClassVar[str]
    ABOUT: ClassVar[str]
    STEP: ClassVar[Literal["chance", "management"]] = "chance"  # Where the workbench offers it.
    PLACE: ClassVar[int] = 100  # The lowest is offered first.
    MORE: ClassVar[tuple[str, ...]] = ()  # The fields to fold away.
    REPEATS: ClassVar[bool] = True  # Whether several can act on one population.
    BY_SEASON: ClassVar[bool] = True  # Whether it can be confined to some seasons.
    IS_ACTION: ClassVar[bool] = False  # Whether its start and end are shown, and not folded away.
    SHOWS_CAUTIONS: ClassVar[bool] = False  # Whether its remarks are the cautions of a run.
    IN_LESSONS: ClassVar[Mapping[str, InLesson]] = {}
    LESSON_SWITCHES: ClassVar[int] = 1

    def fields(self, context: Context) -> Fields:
        return {}

    @property
    def can_be_scheduled(self) -> bool:
        """Whether it can act at some times only. What acts once, or all year, cannot."""
        return self.BY_SEASON and self.REPEATS

    def schedule_fields(self, context: Context) -> Fields:
        return schedule_fields(context) if self.can_be_scheduled else {}

    def idle(self, values: Values) -> Iterable[str]:
        """The fields that have no effect with these values, and so are hidden."""
        return ()

    def refresh(self, controls: Mapping[str, Any], values: Values, context: Context) -> None:
        """Bring up to date any control that shows something of the model's present rates."""

    def remarks(self, values: Values, context: Context) -> list[str]:
        """What to say under the fields, such as what is a guess. It may raise a `ModelError`."""
        return self.cautions(values, context) if self.SHOWS_CAUTIONS else []

    def cautions(self, values: Values, context: Context) -> list[str]:
        """What a run would warn of, for a form to give among its `remarks`."""
        said: list[str] = []
        for process in self.processes(values, context):
            for patch in process.scope.patches or context.patches or EVERYWHERE:
                if not self.unsuited(
                    replace(context, model=(own := context.model.in_patch(patch)))
                ):
                    local = process.scope
                    said += confined(local.process, local.season, None).check(own)
                    said += local.timing_cautions(own, context.steps)
        return said

    def unsuited(self, context: Context, others: Iterable["ProcessForm"] = ()) -> str:
        """The reason why the process cannot act on this population or beside `others`, or ""."""
        return context.model.objection_to(self.KIND.needs, self.KIND.risk_factor)

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        """The process's keyword arguments, from the values of the fields."""
        found = {f.name: values[f.name] for f in fields(self.KIND) if f.name in values}
        return found | ({"cells": chosen_cells(values)} if "cells" in found else {})

    def processes(self, values: Values, context: Context) -> list[Process]:
        """The process, confined to its schedule, the chosen patches and each chosen season."""
        process = self.KIND(**self.arguments(values, context))
        if self.can_be_scheduled:
            process = scheduled(process, values, context)
        seasons, patches = chosen_scope(values, context)
        return [confined(process, season, patches) for season in seasons or EVERYWHERE]

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        """The values of the fields that would give this process, if any would."""
        values = {f.name: getattr(process, f.name) for f in fields(process)}
        return values | (cell_values(values["cells"]) if "cells" in values else {})

    def readings(self, scope: Scope, context: Context) -> Iterator[dict[str, Any]]:
        """Each set of values that may have given a confined process, the likeliest first."""
        seasons = None if scope.season is None else (scope.season,)
        where = {"in_seasons": seasons, "in_patches": scope.patches}
        when = schedule_values(scope.schedule) if self.can_be_scheduled else {}
        yield self.read(scope.process, context) | where | when

    def guess_in_lessons(self, values: Values, unit: str) -> str:
        """A sentence on what a lesson's widget guesses for this process, if anything."""
        return ""

    def switched_on(self, chosen: Values) -> list[Values]:
        """For each process that a lesson's controls ask for, the values that they do not show."""
        return [{}] if chosen[next(iter(self.IN_LESSONS))] else []


def chosen_scope(
    values: Values, context: Context
) -> tuple[Sequence[str] | None, Sequence[str] | None]:
    """The seasons and the patches that a process is confined to; None for all."""
    return (
        values.get("in_seasons") if context.seasons else None,
        values.get("in_patches") if context.patches else None,
    )


def confined(process: Process, season: str | None, patches: Sequence[str] | None) -> Process:
    process = process if season is None else compute.InSeason(season, process)
    return process if patches is None else compute.InPatches(patches, process)
