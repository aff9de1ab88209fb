"""The fields of some processes' forms, set out among the controls of a lesson's widget."""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

from ..compute import Catastrophe
from ..compute.simulator import Process
from ..kit import Choice, Control, Names
from .context import Context
from .fields import Field, Values
from .process_form import ProcessForm
from .processes.catastrophe import CatastropheForm
from .processes.demographic import DemographicForm
from .processes.rate_ranges import RateRangesForm

EVERY_STAGE = {"": "every stage"}


class LessonControls:
    """`controls` holds what each form has `IN_LESSONS`, apart from those named in `without`.

    A control starts at its value in `starting`, if it has one there. Where a form lets the user
    choose several stages, a lesson has a menu of single ones.
    """

    def __init__(
        self,
        forms: Iterable[ProcessForm],
        context: Context,
        without: Container[str] = (),
        **starting: Any,
    ) -> None:
        self.controls: dict[str, Control] = {}
        self._unit = context.unit
        self._usual: dict[ProcessForm, Values] = {}
        self._stage_menus: dict[str, Choice] = {}
        for form in forms:
            own = form.fields(context) | form.schedule_fields(context)
            self._usual[form] = {name: each.keywords["value"] for name, each in own.items()}
            for name, shown in form.IN_LESSONS.items():
                if name not in without and name not in self.controls:
                    given = {"value": starting[name]} if name in starting else {}
                    self._add(name, own.get(shown.field), shown.changes | given, context.unit)
        self.offer_stages(context.stages)

    def _add(self, name: str, usual: Field | None, changes: dict[str, Any], unit: str) -> None:
        arguments = ({"control": usual.func, **usual.keywords} if usual else {}) | changes
        make, label = arguments.pop("control"), arguments.pop("label").replace("{unit}", unit)
        if make is Names:
            self.controls[name] = self._stage_menus[name] = Choice(
                label, "", EVERY_STAGE, menu=True
            )
        else:
            self.controls[name] = make(
                label, **{k: v for k, v in arguments.items() if v is not None or k == "value"}
            )

    def offer_stages(self, stages: Sequence[str]) -> None:
        for menu in self._stage_menus.values():
            menu.offer(EVERY_STAGE | {stage: stage for stage in stages})

    def _filled_in(self, chosen: Values) -> Iterator[tuple[ProcessForm, Values]]:
        """The form and the values of each process that is switched on."""
        given = {name: chosen[name] for name in self.controls}
        given |= {name: (chosen[name],) if chosen[name] else None for name in self._stage_menus}
        for form, usual in self._usual.items():
            own = {shown.field: given[n] for n, shown in form.IN_LESSONS.items() if n in given}
            for unshown in form.switched_on(chosen):
                yield form, {**usual, **own, **unshown}

    def processes(self, chosen: Values, context: Context) -> list[Process]:
        """What the controls ask for, given the value of each."""
        filled_in = self._filled_in(chosen)
        return [
            process for form, values in filled_in for process in form.processes(values, context)
        ]

    def guesses(self, chosen: Values) -> str:
        """What is guessed by the processes that are switched on, to be said beside the result."""
        said = (form.guess_in_lessons(own, self._unit) for form, own in self._filled_in(chosen))
        return " ".join(sentence for sentence in said if sentence)

    def idle(self, chosen: Values) -> list[str]:
        """The controls that have no effect, given the value of each."""
        used = {n for form in self._usual for n in list(form.IN_LESSONS)[: form.LESSON_SWITCHES]}
        for form, values in self._filled_in(chosen):
            idle = list(form.idle(values))
            used |= {name for name, shown in form.IN_LESSONS.items() if shown.field not in idle}
        return [name for name in self.controls if name not in used]


def chance_controls(context: Context, catastrophe: Catastrophe, **starting: Any) -> LessonControls:
    """The controls for the luck of individuals, good and bad years, and this catastrophe."""
    least, most = catastrophe.severity_range
    return LessonControls(
        [DemographicForm(), RateRangesForm(), CatastropheForm()],
        context,
        without=("variation", "fixed"),
        catastrophe_probability=catastrophe.probability,
        least_killed=least,
        most_killed=most,
        **starting,
    )
