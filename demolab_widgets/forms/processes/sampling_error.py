"""The form for sampling error."""

from typing import Any, ClassVar

import numpy as np

from ...compute import Census, ModelError, SamplingError
from ...compute.processes.sampling_error import USUAL_SAMPLE_SIZE
from ...kit import NumberList, NumberRows
from ..context import Context
from ..fields import Fields, Values, field, menu_field
from ..process_form import InLesson, ProcessForm, lesson_switch

SAMPLINGS = {"by_stage": "stage by stage", "random": "at random"}


class SamplingErrorForm(ProcessForm):
    KIND, TITLE, PLACE = SamplingError, "Sampling error", 50
    ABOUT = (
        "Your rates came from a sample. Each run gets rates that another sample might have given."
    )
    MORE = ("sampling",)
    REPEATS = BY_SEASON = False
    IN_LESSONS: ClassVar = {
        "sampling_error": lesson_switch(f"{TITLE} (parameter uncertainty)"),
        "sample_sizes": InLesson("sizes", control=NumberList, low=1),
    }

    def fields(self, context: Context) -> Fields:
        ways = {"census": "The census rows"} if context.census else {}
        ways |= {"sizes": "Numbers studied"} if context.model.has_stages else {}
        ways |= {"ranges": "Ranges of doubt"}
        example, tenth = context.example, np.round(0.1 * context.matrix().matrix, 6)
        sizes = (example and example.sample_sizes) or [USUAL_SAMPLE_SIZE] * len(context.stages)
        if context.census and context.census.stages == context.stages:
            sizes = np.maximum(context.census.sample_sizes, 1).tolist()
        return {
            "source": menu_field("Worked out from", next(iter(ways)), ways),
            "sizes": field(NumberRows, "Individuals studied in each stage", [sizes]),
            "ranges": field(
                NumberRows,
                "Full width of each range (not an SD), laid out like the matrix",
                tenth,
            ),
            "sampling": menu_field("The individuals were chosen", "by_stage", SAMPLINGS),
        }

    def idle(self, values: Values) -> list[str]:
        idle = {"census": ["sizes", "ranges"], "sizes": ["ranges"], "ranges": ["sizes", "sampling"]}
        return idle[values["source"]]

    def remarks(self, values: Values, context: Context) -> list[str]:
        if values["source"] == "sizes" and np.all(np.equal(values["sizes"], USUAL_SAMPLE_SIZE)):
            return [f"{USUAL_SAMPLE_SIZE} in each stage is a guess, unless you studied that many."]
        if values["source"] != "ranges" or context.patches:
            return []
        return list(SamplingError(ranges=values["ranges"]).check(context.model))

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        source: dict[str, Any] = {"study": context.census}
        if values["source"] == "census" and not context.census:
            raise ModelError("Sampling error was to come from census rows that this model lacks.")
        if values["source"] == "ranges":
            source = {"ranges": values["ranges"]}
        elif values["source"] == "sizes":  # One row for all, or a row for each matrix of a set.
            rows = values["sizes"] if np.ndim(values["sizes"]) > 1 else [values["sizes"]]
            source = {"study": rows if len(rows) > 1 else rows[0]}
        return source | {"sampling": values["sampling"]}

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        values: dict[str, Any] = {"source": "census"}
        if process.ranges is not None:
            values = {"source": "ranges", "ranges": process.ranges}
        elif not isinstance(process.study, Census):
            sizes = np.atleast_2d(np.array(process.study, float)).tolist()
            values = {"source": "sizes", "sizes": sizes}
        return values | {"sampling": process.sampling}
