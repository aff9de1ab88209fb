"""From a life history to its matrix, with the classic errors to switch on."""

from contextlib import suppress
from dataclasses import replace
from typing import Unpack

import numpy as np
import traitlets

from ... import examples
from ...compute import LifeHistory, MatrixModel, UndefinedError, checks, collapse
from ...compute.matrices.life_history import ERRORS
from ...forms.census import census_choice
from ...forms.models.life_history import LifeHistoryTable
from ...kit import ChartView, Choice, Html, LabWidget, NumberList, Options, Switch
from ...report import BLUE, RED, charts, run_charts, text
from ...report.charts import Axis, Chart
from ...report.effects_table import effects_table
from ...report.life_cycle import MOST_DRAWN, life_cycle
from ...report.tables import rates_table

RULES = {
    "asymptotic": "Asymptotic (right)",
    "unrolled": "A class for each age (right)",
    "stationary": "Stationary (assumes λ = 1)",
    "flat": "Flat (1 / duration)",
    "observed": "As observed",
}


class MatrixBuilder(LabWidget):
    """The matrix, diagram and results of a life history, beside those of the correct matrix.

    `history` is a `LifeHistory` or the name of an example. Controls: examples, history, census,
    method, maturation, no_survival, late_breeding, wrong_duration.
    Panels: matrix, diagram, effects, survivorship.
    """

    TITLE = "Building a matrix"
    OPTIONAL = ("survivorship",)

    model = traitlets.Instance(MatrixModel, read_only=True, allow_none=True)

    def __init__(
        self,
        history: LifeHistory | str = "three_stage",
        *,
        census: str = "post",
        method: str = "asymptotic",
        errors: str | tuple[str, ...] | list[str] = (),
        **options: Unpack[Options],
    ) -> None:
        super().__init__(**options)
        self._table = LifeHistoryTable(history)
        made = [checks.choice("An error", error, ERRORS) for error in checks.as_list(errors)]
        observed = self._table.value.maturation or 1 / np.array(self._table.value.duration)
        controls = {
            "examples": self._table.picker,
            "history": self._table,
            "census": census_choice(census),
            "method": Choice("Growing up", method, RULES, menu=True),
            "maturation": NumberList(
                "Share of survivors leaving each stage", observed, low=0, high=1
            ),
            **{name: Switch(f"Error: {words}", name in made) for name, words in ERRORS.items()},
        }
        panels = {
            "matrix": Html(""),
            "diagram": Html(""),
            "effects": Html(""),
            "survivorship": ChartView(220),
        }
        self.arrange(controls, panels)

    def idle_controls(self) -> list[str]:
        idle = {
            "maturation": self.read("method") != "observed",
            "late_breeding": self.read("census") == "pre",
        }
        return [name for name, is_idle in idle.items() if is_idle]

    def update(self) -> None:
        history, census, method = map(self.read, ("history", "census", "method"))
        if method == "observed":
            history = replace(history, maturation=self.read("maturation"))
        errors = [name for name in ERRORS if self.read(name) and name not in self.idle_controls()]
        is_unrolled = method == "unrolled" and "wrong_duration" not in errors
        model = history.build(census, method, errors)
        correct = history.build(census, "unrolled" if is_unrolled else "asymptotic")
        self.publish(model=model)

        unit = self._table.time_unit(self.time_unit)
        verdict = " That is right for this life history."
        if not np.isclose(model.growth_rate, correct.growth_rate, rtol=1e-9):
            truth = text.trend(correct.growth_rate, unit)
            verdict = f" In truth λ = {correct.growth_rate:,.4f}, and it {truth}."
        self.reading.show(
            text.bold(f"λ = {model.growth_rate:,.4f}")
            + f": by this matrix the population {text.trend(model.growth_rate, unit)}.{verdict}"
        )
        shown, caption = (model, correct), "The matrix"
        if is_unrolled and len(model.stages) > MOST_DRAWN:
            stages = history.unrolled_stages(census)
            shown = collapse(model, stages).model, collapse(correct, stages).model
            caption = f"The matrix of {len(model.stages)} ages, collapsed back to stages"
        if model != correct:
            caption += " (wrong entries are marked)"
        self.panels["matrix"].show(rates_table(caption, *shown))
        # Before breeding, newborns may have no stage. The others keep their colours.
        uncounted = int(census == "pre" and history.duration[0] == 1)
        figures = examples.history_figures(self.read("examples"))
        self.panels["diagram"].show(life_cycle(shown[0], first_colour=uncounted, figure=figures))
        columns = {"This matrix": model, "By age" if is_unrolled else "Asymptotic rule": correct}
        self.panels["effects"].show(effects_table(columns, 4 if is_unrolled else 12))
        if self.draws("survivorship"):
            self.panels["survivorship"].show(_survivorship(history, census, model, unit))
        share = text.percent(history.breeding_time)
        timing = f"Parents breed {share} of the way through the {unit}."
        self.note(model.warnings, "" if history.breeding_time == 1 else timing)


def _survivorship(history: LifeHistory, census: str, model: MatrixModel, unit: str) -> Chart:
    steps = int(min(sum(t for t in history.duration if np.isfinite(t)) + 10, 200))
    time = np.arange(steps + 1)
    marks = [charts.line(time, model.survivorship(steps), "this matrix", RED)]
    if all(t.is_integer() or np.isinf(t) for t in history.duration):
        by_age = history.build(census, "unrolled").survivorship(steps)
        marks.append(charts.line(time, by_age, "age by age", BLUE, dash="dashed"))
    title = "Survivorship"
    with suppress(UndefinedError):
        title += f", and a life expectancy of {text.counted(model.life_expectancy[0], unit)}"
    # Before breeding, the youngest counted are already one step old.
    label = f"Age ({unit}s)" if census == "post" else f"{unit.capitalize()}s since first counted"
    age = replace(run_charts.time_axis(steps, unit), label=label)
    return Chart(title, age, Axis("Share alive (log scale)", log=True), marks)
