"""The form for inbreeding depression."""

from typing import Any, ClassVar

from ...compute import Inbreeding
from ...compute.processes.inbreeding import USUAL_DIPLOID_LOAD, USUAL_EFFECTIVE_RATIO
from ...kit import Number, OptionalNumber, Switch
from ..context import Context
from ..fields import Fields, Values, field, stage_field
from ..process_form import InLesson, ProcessForm, lesson_switch


class InbreedingForm(ProcessForm):
    KIND, TITLE, STEP, PLACE = Inbreeding, "Inbreeding", "management", 70
    ABOUT = (
        "In a small population relatives mate, and fewer young are recruited. The starting values "
        f"are guesses: {USUAL_DIPLOID_LOAD} is Vortex's default, from wild birds and mammals "
        f"(O'Grady et al. 2006), and an Nₑ/N of {USUAL_EFFECTIVE_RATIO} is made up."
    )
    REPEATS = BY_SEASON = False
    IN_LESSONS: ClassVar = {
        "inbreeding": lesson_switch(TITLE),
        "lethal_equivalents": InLesson(
            "lethal_equivalents",
            control=Number,
            label="Lethal equivalents per haploid set, B",
            value=3,
            assumed=None,
            slider=(0, 8, 0.5),
        ),
        "effective_ratio": InLesson("effective_ratio", slider=(0.05, 1, 0.05)),
    }

    def fields(self, context: Context) -> Fields:
        time = f"Generation time ({'year' if context.seasons else context.unit}s)"
        assumed = "model's" if context.model.has_stages else "needed"
        diploid, haploid = (
            "Lethal equivalents per diploid individual",
            "Or give them per haploid set, B",
        )
        found = {
            "diploid_equivalents": field(Number, diploid, USUAL_DIPLOID_LOAD, low=0),
            "lethal_equivalents": field(OptionalNumber, haploid, None, assumed="half that", low=0),
            "effective_ratio": field(
                Number,
                "Effective size as a share of the count, Nₑ/N",
                USUAL_EFFECTIVE_RATIO,
                above=0,
            ),
            "generation_time": field(OptionalNumber, time, None, assumed=assumed, above=0),
            "counted": stage_field("The count, N, includes", context),
        }
        if context.model.has_stages:
            found["breeders_only"] = field(Switch, "Count only the stages that breed", True)
        return found

    def idle(self, values: Values) -> list[str]:
        unused = {"diploid_equivalents": "lethal_equivalents", "breeders_only": "counted"}
        return [name for name, instead in unused.items() if values[instead] is not None]

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        found = super().arguments(values, context) | {"diploid": False}
        if values["lethal_equivalents"] is None:
            found |= {"lethal_equivalents": values["diploid_equivalents"], "diploid": True}
        return found

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        values, load = super().read(process, context), process.lethal_equivalents
        if process.diploid:
            return values | {"diploid_equivalents": load, "lethal_equivalents": None}
        return values | {"diploid_equivalents": 2 * load}

    def switched_on(self, chosen: Values) -> list[Values]:
        return [{"breeders_only": False}] if chosen["inbreeding"] else []
