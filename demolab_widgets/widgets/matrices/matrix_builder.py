"""From a life history to its matrix, with the classic errors to switch on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np
import traitlets

from ... import examples
from ...compute import LifeHistory, MatrixModel, checks, collapse
from ...compute.matrices.life_history import ERRORS
from ...forms.census import census_choice
from ...forms.models.life_history import LifeHistoryTable
from ...kit import ChartView, Choice, Html, LabWidget, NumberList, Options, Switch, Trials
from ...kit.browser.year_timeline import YearTimeline
from ...report import text
from ...report.effects_table import effects_table
from ...report.life_cycle import MOST_DRAWN, life_cycle
from ...report.organisms import stage_figures
from ...report.tables import rates_table
from . import cohort_charts
from .fecundity_path import FecundityPath

RULES = {
    "asymptotic": "Asymptotic rule",
    "unrolled": "A class for each age (unrolled)",
    "stationary": "Stationary rule (assumes λ = 1)",
    "flat": "Flat rule (1 / duration)",
    "observed": "The shares that were observed",
}


class MatrixBuilder(LabWidget):
    """The matrix, diagram and results of a life history, beside those of the correct matrix.

    `history` is a `LifeHistory` or the name of an example. Controls: examples, history, census,
    method, maturation, no_survival, late_breeding, wrong_duration.
    Panels: timeline, growing_up, matrix, diagram, effects, survivorship.
    `figure` lists the name of a drawing for each stage. Examples have their own.
    """

    TITLE = "Building a matrix"
    OPTIONAL = ("timeline", "growing_up", "survivorship")

    model = traitlets.Instance(MatrixModel, read_only=True, allow_none=True)

    def __init__(
        self,
        history: LifeHistory | str = "three_stage",
        *,
        census: str = "post",
        method: str = "asymptotic",
        errors: str | tuple[str, ...] | list[str] = (),
        figure: Sequence[str] | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(**options)
        self._table = LifeHistoryTable(history)
        self._opening_stages = self._table.value.stages
        self._figure = checks.as_list(figure or ())
        stage_figures(self._figure, self._opening_stages)  # A wrong name is refused at once.
        timing = census_choice(census)
        made = [checks.choice("An error", error, ERRORS) for error in checks.as_list(errors)]
        observed = self._table.value.maturation or 1 / np.array(self._table.value.duration)
        controls = {
            "examples": self._table.picker,
            "history": self._table,
            "census": timing,
            "method": Choice("Growing up", method, RULES, menu=True),
            "maturation": NumberList(
                "Share of survivors leaving each stage", observed, low=0, high=1
            ),
            **{name: Switch(f"Error: {words}", name in made) for name, words in ERRORS.items()},
        }
        controls["method"].add_class("dl-long-options")
        self.trials = Trials(self)
        panels = {
            "timeline": YearTimeline(timing),
            "growing_up": ChartView(220, "dl-wide"),
            "matrix": Html(""),
            "diagram": Html(""),
            "effects": Html(""),
            "survivorship": ChartView(220),
        }
        self.arrange(controls, panels)
        for name in ("timeline", "growing_up", "matrix"):
            if self.draws(name):
                self.panels[name].add_class("dl-leading")
                break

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
        verdict = " That is the right λ for this life history."
        if not np.isclose(model.growth_rate, correct.growth_rate, rtol=1e-9):
            truth = text.trend(correct.growth_rate, unit)
            verdict = f" In truth λ = {correct.growth_rate:,.4f}, and it {truth}."
        self.reading.show(
            text.bold(f"λ = {model.growth_rate:,.4f}")
            + f": by this matrix the population {text.trend(model.growth_rate, unit)}.{verdict}"
        )
        figures = self._figures(history)
        self._show_matrix(history, model, correct, figures, is_unrolled=is_unrolled)
        if self.draws("timeline"):
            path = self._fecundity_path(history, model, figures, is_unrolled=is_unrolled)
            self.panels["timeline"].show(path.drawing())
        if self.draws("effects"):
            self._show_effects(history, model)
        if self.draws("survivorship"):
            chart = cohort_charts.survivorship(history, census, model, unit)
            self.panels["survivorship"].show(chart)
        if self.draws("growing_up"):
            self.panels["growing_up"].show(cohort_charts.growing_up(history, census, model, unit))
        self.trials.record(f"λ = {model.growth_rate:,.4f}")
        if history.stages != self._opening_stages:  # Another species is not a trial of this one.
            self.trials.clear()
        share = text.percent(history.breeding_time)
        timing = f"Parents breed {share} of the way through the {unit}."
        self.note(model.warnings, "" if history.breeding_time == 1 else timing)

    def _figures(self, history: LifeHistory) -> dict[str, str]:
        """The name of each stage's drawing, if there are any."""
        if self._figure and history.stages == self._opening_stages:
            return dict(zip(history.stages, self._figure, strict=True))
        return examples.history_figures(self.read("examples"))

    def _show_matrix(
        self,
        history: LifeHistory,
        model: MatrixModel,
        correct: MatrixModel,
        figures: dict[str, str],
        *,
        is_unrolled: bool,
    ) -> None:
        census = self.read("census")
        shown, caption = (model, correct), "The matrix"
        if is_unrolled and len(model.stages) > MOST_DRAWN:
            stages = history.unrolled_stages(census)
            shown = collapse(model, stages).model, collapse(correct, stages).model
            caption = f"The matrix of {len(model.stages)} ages, collapsed back to stages"
        caption += f", with λ = {model.growth_rate:,.4f}"
        if model != correct:
            caption += " (wrong entries are marked)"
        self.panels["matrix"].show(rates_table(caption, *shown))
        # Before breeding, newborns may have no stage. The others keep their colours.
        uncounted = int(census == "pre" and history.duration[0] == 1)
        self.panels["diagram"].show(life_cycle(shown[0], first_colour=uncounted, figure=figures))

    def _fecundity_path(
        self,
        history: LifeHistory,
        model: MatrixModel,
        figures: dict[str, str],
        *,
        is_unrolled: bool,
    ) -> FecundityPath:
        """The two factors of the matrix's largest fecundity."""
        census = self.read("census")
        stage = history.classes(census, unrolled=is_unrolled).stage
        fecundity = model.fecundity[0]
        column = np.flatnonzero(fecundity == fecundity.max())[-1]
        parent, births, survival = int(stage[column]), float(fecundity[column]), None
        if not self.read("no_survival"):
            survival = history.survival[0 if census == "pre" else parent] ** history.breeding_time
            births = births / survival if survival else history.fertility[parent]
        return FecundityPath(
            census=census,
            stages=history.stages,
            figures=stage_figures(figures, history.stages),
            parent=parent,
            young=int(stage[0]),
            births=births,
            survival=survival,
            unit=self._table.time_unit(self.time_unit),
        )

    def _show_effects(self, history: LifeHistory, model: MatrixModel) -> None:
        census, stage_of = self.read("census"), {}
        columns = {"This matrix": model, "Asymptotic rule": history.build(census)}
        if ages := cohort_charts.by_age(history, census):
            columns["A class for each age"] = ages
            stage_of = dict(zip(ages.stages, history.unrolled_stages(census), strict=True))
        self.panels["effects"].show(effects_table(columns, stage_of))
