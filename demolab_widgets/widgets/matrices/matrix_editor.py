"""Edit a matrix beside its life-cycle diagram."""

from typing import Unpack

from numpy.typing import ArrayLike

from ...compute import MatrixModel
from ...compute.checks import Floats
from ...kit import Html, Options
from ...report import text
from ...report.tables import fates_table
from .matrix_widget import MatrixWidget, ModelChoice


class MatrixEditor(MatrixWidget):
    """A projection matrix with any number of named stages, and its live life-cycle diagram.

    Controls: examples, stages, matrix. Panels: fates, diagram.
    """

    TITLE = "The matrix and its life cycle"
    OPTIONAL = ("fates",)

    def __init__(
        self,
        model: ModelChoice = "two_stage",
        initial: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, initial, **options)
        self.arrange({}, {"fates": Html("")})

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        trend = text.bold(text.trend(model.growth_rate, self.time_unit))
        self.reading.show("In the long run, a population with these rates " + trend + ".")
        if self.draws("fates"):
            self.panels["fates"].show(fates_table(model, self.matrix.columns, self.time_unit))
