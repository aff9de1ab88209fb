"""The forms for harvest and release."""

from typing import Any, ClassVar

from ...compute import Addition, Removal
from ...compute.processes.addition_removal import MOMENTS
from ...kit import Choice, Number
from ..context import Context
from ..fields import Fields, Values, field, share_field, stage_field
from ..process_form import InLesson, ProcessForm

TIMES = {"before": "Before", "after": "After"}
RULES = {"share": "Share", "number": "Number"}


class _TransferForm(ProcessForm):
    STEP, MORE, IS_ACTION = "management", ("when",), True
    VERB: ClassVar[str]
    USUAL_RULE: ClassVar[str]

    def fields(self, context: Context) -> Fields:
        each = f"{self.VERB} each {context.unit}"
        per = "stage and patch" if context.patches else "stage"
        when = context.model.in_patch().birth_pulse.census or "after"
        return {
            "rule": field(Choice, "By", self.USUAL_RULE, options=RULES),
            "share": share_field(f"Share {each}", 0.05),
            "number": field(Number, f"Number {each}, per {per}", 2, kind="count", low=0),
            "stages": stage_field("Stage", context),
            "when": field(Choice, "Before or after breeding", when, options=TIMES),
        }

    def idle(self, values: Values) -> list[str]:
        return [rule for rule in RULES if rule != values["rule"]]

    def remarks(self, values: Values, context: Context) -> list[str]:
        said, model = self.cautions(values, context), context.model.in_patch()
        if model.has_stages and not model.birth_pulse.census:
            said.append(
                f"“{TIMES[values['when']]} breeding” means the {context.unit}'s "
                f"{MOMENTS[values['when']]}, whenever your animals or plants really breed."
            )
        return said

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        return super().arguments(values, context) | dict.fromkeys(self.idle(values))

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        rule = "number" if process.share is None else "share"
        return super().read(process, context) | {"rule": rule}


class RemovalForm(_TransferForm):
    KIND, TITLE, PLACE, VERB, USUAL_RULE = Removal, "Harvest", 30, "taken", "share"
    ABOUT = "Individuals are taken from the chosen stages."
    IN_LESSONS: ClassVar = {
        "removed_share": InLesson(
            "share", label="Share removed each {unit} (%)", value=0, slider=(0, 0.5, 0.01)
        ),
        "removed_number": InLesson(
            "number", label="Number removed each {unit} (a quota)", value=0, slider=(0, 30, 1)
        ),
        "removed_stage": InLesson("stages", label="Removed from"),
        "removed_when": InLesson("when", label="Removed before or after breeding"),
    }
    LESSON_SWITCHES = 2

    def switched_on(self, chosen: Values) -> list[Values]:
        return [{"rule": rule} for rule in RULES if chosen[f"removed_{rule}"]]


class AdditionForm(_TransferForm):
    KIND, TITLE, PLACE, VERB, USUAL_RULE = Addition, "Release", 40, "released", "number"
    ABOUT = "Individuals are added, and do as well as wild ones."
    IN_LESSONS: ClassVar = {
        "added_number": InLesson(
            "number", label="Number released each {unit}", value=0, slider=(0, 50, 1)
        ),
        "added_stage": InLesson("stages", label="Stage that is released"),
        "added_last": InLesson("last", label="Last {unit} of releases"),
        "added_when": InLesson("when", label="Released before or after breeding"),
    }
