"""The form for good and bad years, as ranges around a matrix's rates."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from ...compute import ModelError, RateRanges
from ...compute.processes.environment.rate_ranges import VARIABILITY
from ...compute.simulator import Process, Scope
from ...compute.wording import amount
from ...kit import NumberRows
from ..context import Context
from ..fields import (
    CORRELATION_FIELD,
    WEATHER_FIELDS,
    Fields,
    Values,
    correlation_remarks,
    distribution_field,
    field,
    menu_field,
    share_field,
)
from ..process_form import (
    EVERYWHERE,
    LESSON_AUTOCORRELATION,
    InLesson,
    ProcessForm,
    chosen_scope,
    confined,
    lesson_switch,
)

LEVELS = {name: name.capitalize() for name in VARIABILITY}
MEASURES = {"": "Choose…", "widths": "Highest minus lowest", "sds": "SDs"}


class RateRangesForm(ProcessForm):
    KIND, TITLE, PLACE, REPEATS = RateRanges, "Years from ranges", 65, False
    ABOUT = (
        "Each step's rates are drawn from ranges around those of the model. If you have standard "
        "deviations (SDs), use “Good and bad years” instead."
    )
    MORE = ("distribution", *WEATHER_FIELDS, "tail")
    IN_LESSONS: ClassVar = {
        "environment": lesson_switch("Good and bad {unit}s (environmental stochasticity)"),
        "variability": InLesson(
            "variability",
            label="Variability (each level is a guess)",
            value="moderate",
            options=LEVELS,
            menu=False,
        ),
        "autocorrelation": LESSON_AUTOCORRELATION,
        "variation": InLesson("scale", slider=(0, 2, 0.1)),
        "fixed": InLesson("fixed"),
    }

    def fields(self, context: Context) -> Fields:
        levels = {name: f"{words} (a guess)" for name, words in LEVELS.items()}
        known = (example := context.example) and example.ranges
        # With none known it opens empty, so that no guess passes for a measurement.
        widths = np.round(np.array(known.ranges), 6) if known else 0 * context.matrix().matrix
        return {
            "variability": menu_field(
                "Variability", "own" if known else "moderate", levels | {"own": "Measured ranges"}
            ),
            "ranges": field(
                NumberRows, "Full width of each range, laid out like the matrix", widths
            ),
            "measure": menu_field("These numbers are", "widths" if known else "", MEASURES),
            "distribution": distribution_field("uniform", "uniform", "normal"),
            "tail": share_field("Share beyond each end of a range", 0.025),
            "correlation": CORRELATION_FIELD,
            **WEATHER_FIELDS,
        }

    def idle(self, values: Values) -> list[str]:
        used = {
            "ranges": values["variability"] == "own",
            "measure": values["variability"] == "own",
            "tail": values["distribution"] == "normal",
        }
        return [name for name, is_used in used.items() if not is_used]

    def processes(self, values: Values, context: Context) -> list[Process]:
        """A preset follows the rates, and so differs among patches and seasons."""
        if (level := values["variability"]) == "own":
            _check_measure(values)
            return super().processes(values, context)
        options, (seasons, patches) = self.arguments(values, context), chosen_scope(values, context)
        del options["ranges"]
        return [
            confined(
                RateRanges.preset(context.matrix(patch, season), level, **options),
                season,
                None if patch is None else [patch],
            )
            for patch in patches or context.patches or EVERYWHERE
            for season in seasons or context.seasons or EVERYWHERE
        ]

    def remarks(self, values: Values, context: Context) -> list[str]:
        guesses = correlation_remarks(values["correlation"])
        if values["variability"] != "own":
            return ["These ranges are a guess, and not a measurement.", *guesses]
        seasons, patches = chosen_scope(values, context)
        matrix = context.matrix(patches[0] if patches else None, seasons[0] if seasons else None)
        ranges = RateRanges(**self.arguments(values, context))
        cautions, widths = ranges.check(matrix), np.array(ranges.ranges)
        if not widths.any():
            return ["Nothing varies yet. Type or paste your ranges.", *guesses]
        to, source = map(int, np.unravel_index(widths.argmax(), widths.shape))
        mean, width = matrix.matrix[to, source], widths[to, source]
        example = (
            f"So '{matrix.entry_name(to, source)}' goes from {amount(mean - width / 2)} to "
            f"{amount(mean + width / 2)}, which is an SD of {amount(width * ranges.sd_per_width)}."
        )
        return [example, *cautions, *guesses]

    def guess_in_lessons(self, values: Values, unit: str) -> str:
        level = values["variability"]
        return f"How much the {unit}s vary is a guess (“{LEVELS[level]}”), and not a measurement."

    def readings(self, scope: Scope, context: Context) -> Iterator[dict[str, Any]]:
        """Try the presets first: one preset gives a process for each patch and season."""
        [values] = super().readings(scope, context)
        for wider in (("in_seasons", "in_patches"), ("in_seasons",), ("in_patches",), ()):
            for level in VARIABILITY:
                yield values | dict.fromkeys(wider) | {"variability": level}
        yield values | {"variability": "own", "measure": "widths"}


def _check_measure(values: Values) -> None:
    """SDs that are taken for widths give under a third of the variation, so the user must say."""
    if values["measure"] == "sds":
        raise ModelError(
            "SDs are not ranges: read as widths, they would give far too little variation. Remove "
            "this card, and put them in “Good and bad years”."
        )
    if not values["measure"] and np.any(values["ranges"]):
        raise ModelError("Say what these numbers are: the full widths of ranges, or SDs.")
