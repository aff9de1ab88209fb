"""The form for the luck of individuals."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

from ...compute import Demographic
from ...kit.repeats import Repeats
from ..context import Context
from ..fields import CELL_FIELDS, Fields, Values, cell_fields, field
from ..process_form import ProcessForm, lesson_switch
from . import litters


class DemographicForm(ProcessForm):
    KIND, TITLE, PLACE = Demographic, "Luck of individuals", 10
    ABOUT = "Each individual lives, grows and breeds by chance. That needs its survival rates."
    SHOWS_CAUTIONS = True
    MORE = (*CELL_FIELDS, *litters.FIELDS, "other_births")
    REPEATS = BY_SEASON = False
    IN_LESSONS: ClassVar = {"demographic": lesson_switch(f"{TITLE} (demographic stochasticity)")}

    def fields(self, context: Context) -> Fields:
        another = partial(litters.OtherParents, context)
        return {
            **cell_fields("Left to chance", "all", context),
            **litters.fields(context),
            "other_births": field(Repeats, "other parents", (), make=another),
        }

    def idle(self, values: Values) -> list[str]:
        return litters.idle(values)

    def unsuited(self, context: Context, others: Iterable[ProcessForm] = ()) -> str:
        if any(
            form.KIND.saved_as == "variable_growth" and not form.unsuited(context)
            for form in others
        ):
            return "The demographic variance of 'Good and bad years' stands for it."
        return super().unsuited(context)

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        return super().arguments(values, context) | {"births": litters.births(values, context)}

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        return super().read(process, context) | litters.read(process.births)
