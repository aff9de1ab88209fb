"""The form for good and bad years in a population without stages."""

from typing import Any, ClassVar

from ...compute import VariableGrowth
from ...compute.processes.environment.variable_growth import DISTRIBUTIONS, USUAL_VARIANCE
from ...kit import Number, OptionalNumber, Switch
from ..context import Context
from ..fields import WEATHER_FIELDS, Fields, Values, distribution_field, field, share_field
from ..process_form import LESSON_AUTOCORRELATION, InLesson, ProcessForm

SHAPES = {name: name.capitalize() for name in DISTRIBUTIONS} | {"observed": "From a list"}


class VariableGrowthForm(ProcessForm):
    KIND, TITLE, PLACE = VariableGrowth, "Good and bad years", 30
    ABOUT = (
        "Each step's growth rate is drawn around that of the model. It includes the luck of "
        "individuals, which follows from the model's survival unless you give a variance. The "
        f"starting {USUAL_VARIANCE} is a guess. A variance is the SD squared, so that is an SD of "
        f"{USUAL_VARIANCE**0.5:g}."
    )
    MORE = ("from_survival", "survival", "distribution", "autocorrelation", "tail")
    REPEATS = BY_SEASON = False
    IN_LESSONS: ClassVar = {
        "distribution": InLesson("distribution", label="Distribution of R", options=SHAPES),
        "environmental_variance": InLesson("environmental_variance", slider=(0, 0.3, 0.01)),
        "autocorrelation": LESSON_AUTOCORRELATION,
        "from_survival": InLesson("from_survival"),
        "demographic_variance": InLesson(
            "demographic_variance", control=Number, assumed=None, value=1, slider=(0, 3, 0.1)
        ),
        "survival": InLesson("survival", slider=(0, 1, 0.05)),
    }

    def fields(self, context: Context) -> Fields:
        return {
            "environmental_variance": field(
                Number, "Environmental variance of R", USUAL_VARIANCE, low=0
            ),
            "demographic_variance": field(
                OptionalNumber, "Demographic variance", None, assumed="model's", low=0
            ),
            "from_survival": field(Switch, "Demographic variance from survival", False),
            "survival": field(Number, "Survival, s", 0.5, low=0, high=1),
            "distribution": distribution_field("lognormal", *DISTRIBUTIONS),
            "tail": share_field("Share cut off at each end", 0.001),
            "autocorrelation": WEATHER_FIELDS["autocorrelation"],
        }

    def idle(self, values: Values) -> list[str]:
        unused = "demographic_variance" if values["from_survival"] else "survival"
        return [unused] if values["distribution"] == "lognormal" else [unused, "tail"]

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        unused: Values = (
            {"demographic_variance": 0} if values["from_survival"] else {"survival": None}
        )
        if values["demographic_variance"] is None and not values["from_survival"]:
            unused = {"demographic_variance": 0, "survival": "model"}
        return {**super().arguments(values, context), **unused}

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        values = super().read(process, context)
        if process.survival == "model":
            return values | {"from_survival": False, "demographic_variance": None, "survival": None}
        return values | {"from_survival": process.survival is not None}

    def switched_on(self, chosen: Values) -> list[Values]:
        return [] if chosen["distribution"] == "observed" else [{}]
