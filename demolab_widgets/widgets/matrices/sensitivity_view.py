"""Which entry of a matrix matters most to λ."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ...compute import MatrixModel, sensitivities
from ...compute.checks import Floats
from ...forms.models.matrix_control import Population
from ...kit import Choice, Html, Options
from ...report import text
from ...report.tables import matrix_table
from .matrix_widget import MatrixWidget, ModelChoice
from .what_if import WhatIf


class SensitivityView(MatrixWidget):
    """The sensitivity or elasticity of λ to each entry, and what it would take to reach a target.

    Controls: examples, stages, matrix, measure, rate, target, doubt, change.
    Panels: table, curve, answer, diagram.
    """

    TITLE = "Which entry matters?"
    FOLDED = ("stages", "target", "doubt", "change")
    OPTIONAL = ("diagram",)

    def __init__(
        self,
        model: ModelChoice = "two_stage",
        initial: ArrayLike | None = None,
        *,
        measure: str = "elasticity",
        rate: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, initial, show_start=False, **options)
        self._what_if = WhatIf(self, rate)
        measures = {"elasticity": "Elasticity", "sensitivity": "Sensitivity"}
        self.arrange(
            {"measure": Choice("Measure", measure, measures), **self._what_if.controls},
            {"table": Html(""), **self._what_if.panels},
        )
        self._what_if.add_handle(self.matrix, self._scaled)

    def _scaled(self, entry: str, factor: float) -> Population:
        model, initial = self.matrix.value
        return Population(model.with_scaled_rate(entry, factor), initial)

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        measure, rows, columns = self.read("measure"), self.matrix.rows, self.matrix.columns
        cells = {
            model.entry_name(i, j): (i, j) for j in columns for i in rows if model.matrix[i, j]
        }
        values = np.where(model.matrix > 0, getattr(model, measure), 0)
        caption = f"{measure.capitalize()} of λ to each entry"
        if change := self._what_if.change:
            caption += f", when each is changed by {text.percent(change)}"
            values = np.zeros_like(values)
            for name, value in sensitivities(model, change, only=cells)[measure].items():
                values[cells[str(name)]] = value
        to, source = divmod(int(values.argmax()), len(values))
        largest = text.bold(model.entry_name(to, source))
        self.reading.show(
            f"λ = {model.growth_rate:,.4f}. The entry with the largest {measure} is "
            + largest
            + "."
        )

        def cell(to: int, source: int) -> str:
            return text.amount(values[to, source]) if model.matrix[to, source] else ""

        self.panels["table"].show(
            matrix_table(caption, cell, model.stages, shading=values, rows=rows, columns=columns)
        )
        self._what_if.draw(model, cells)
