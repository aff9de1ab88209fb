"""The form for rates that fall with crowding."""

from typing import Any, ClassVar

from ...compute import DensityDependence
from ...compute.processes.density_dependence import DENSITY_FORMS, SETTLING_FORMS
from ...kit import Number, OptionalNumber
from ..context import Context
from ..fields import Fields, Values, cell_fields, field, menu_field, size_field, stage_field
from ..process_form import LESSON_RATES, InLesson, ProcessForm

LESSON_FORMS = {"none": "None", "numbers": "Ceiling on numbers"} | {
    form: words for form, words in DENSITY_FORMS.items() if form in SETTLING_FORMS
}


class DensityDependenceForm(ProcessForm):
    KIND, TITLE, STEP, PLACE = DensityDependence, "Crowding", "management", 20
    ABOUT = (
        "Rates fall as the population grows. The baseline's λ sets how hard, in every scenario, so "
        "that better rates do not bring harsher crowding."
    )
    MORE = ("cells_from", "cells_to", "other_cells", "responsible", "strength", "brake_growth_rate")
    IN_LESSONS: ClassVar = {
        "density": InLesson(
            "form", label=f"{TITLE} (density dependence)", value="none", options=LESSON_FORMS
        ),
        "capacity": InLesson("capacity", slider=(50, 1000, 10)),
        "crowded_rates": InLesson("cells", options=LESSON_RATES),
        "responsible": InLesson("responsible"),
    }

    def fields(self, context: Context) -> Fields:
        return {
            "form": menu_field("Form", "beverton_holt", DENSITY_FORMS),
            "capacity": size_field("Carrying capacity, K", 500),
            **cell_fields("Rates that it lowers", "all", context),
            "responsible": stage_field("The crowd is made up of", context),
            "strength": field(Number, "Multiply the crowd by", 1, low=0),
            "brake_growth_rate": field(
                OptionalNumber, "The λ that sets the brake", None, assumed="baseline's", above=1
            ),
        }

    def idle(self, values: Values) -> list[str]:
        return [] if values["form"] in SETTLING_FORMS else ["brake_growth_rate"]

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        """The field holds one λ, so a process with one for each patch is not read back exactly."""
        values = super().read(process, context)
        is_by_patch = isinstance(process.brake_growth_rate, tuple)
        return values | {"brake_growth_rate": None} if is_by_patch else values

    def switched_on(self, chosen: Values) -> list[Values]:
        return [{}] if chosen["density"] in DENSITY_FORMS else []
