"""The form for a ceiling on numbers."""

from typing import ClassVar

from ...compute import Ceiling
from ..context import Context
from ..fields import Fields, Values, size_field, stage_field
from ..process_form import InLesson, ProcessForm


class CeilingForm(ProcessForm):
    KIND, TITLE, STEP, PLACE = Ceiling, "Ceiling on numbers", "management", 10
    ABOUT = "There is room for only so many. Any more are lost at the start of each step."
    SHOWS_CAUTIONS = True
    MORE = ("affected", "responsible")
    IN_LESSONS: ClassVar = {name: InLesson(name) for name in ("capacity", *MORE)}
    LESSON_SWITCHES = 0  # It is one of the forms that `DensityDependenceForm` offers there.

    def fields(self, context: Context) -> Fields:
        return {
            "capacity": size_field(
                "Room for, in each patch" if context.patches else "Room for", 500
            ),
            "responsible": stage_field("The crowd is made up of", context),
            "affected": stage_field("The ceiling cuts back", context),
        }

    def switched_on(self, chosen: Values) -> list[Values]:
        return [{}] if chosen["density"] == "numbers" else []
