"""The form for an Allee effect."""

from typing import ClassVar

from ...compute import AlleeEffect
from ..context import Context
from ..fields import CELL_FIELDS, Fields, cell_fields, size_field, stage_field
from ..process_form import InLesson, ProcessForm


class AlleeEffectForm(ProcessForm):
    KIND, TITLE, STEP, PLACE = AlleeEffect, "Allee effect", "management", 60
    ABOUT = "In a small population, mates are hard to find."
    SHOWS_CAUTIONS = True
    MORE = CELL_FIELDS
    IN_LESSONS: ClassVar = {
        "allee": InLesson(
            "half_size",
            label="Size at which half find a mate (0 for no Allee effect)",
            value=0,
            low=0,
            above=None,
        )
    }

    def fields(self, context: Context) -> Fields:
        return {
            "half_size": size_field("Size at which half find a mate", 10),
            **cell_fields("Rates that it lowers", "reproduction", context),
            "responsible": stage_field("Mates are found among", context),
        }
