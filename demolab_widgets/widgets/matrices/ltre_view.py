"""Which entries made one matrix's λ differ from another's."""

from typing import Unpack

import numpy as np
from markupsafe import Markup

from ...compute import MatrixModel, ltre, ltre_by_stage
from ...compute.checks import Floats
from ...kit import Html, Options
from ...report import text
from ...report.tables import matrix_table, rates_table
from .matrix_widget import MatrixWidget, ModelChoice, as_population


class LtreView(MatrixWidget):
    """A life table response experiment: the matrix in the editor against a reference.

    Controls: examples, stages, matrix. Panels: contributions, causes, reference, diagram.
    """

    TITLE = "What made the difference?"
    FOLDED = ("examples", "stages")
    OPTIONAL = ("diagram",)

    def __init__(
        self,
        model: ModelChoice = "polar_bear_2005",
        reference: ModelChoice = "polar_bear_2001",
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, None, show_start=False, **options)
        self._reference = self._first_reference = as_population(reference).model
        keep = self.button("Make this matrix the reference", self.keep_as_reference)
        panels = {name: Html("dl-roomy") for name in ("contributions", "causes", "reference")}
        self.arrange({}, panels, [keep])

    def keep_as_reference(self) -> None:
        self._reference = self.matrix.value.model
        self.refresh()

    def forget(self) -> None:
        self._reference = self._first_reference

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        shares, difference = ltre(model, self._reference)
        words = f"λ is {model.growth_rate:.3f}, against {self._reference.growth_rate:.3f} in the "
        words += f"reference: a difference of {text.amount(difference)}."
        if shares.any():
            to, source = divmod(int(np.abs(shares).argmax()), len(shares))
            largest = text.bold(model.entry_name(to, source))
            words += " The largest part comes from " + largest + "."
        self.reading.show(words)

        def cell(to: int, source: int) -> str:
            return _signed(shares[to, source]) if shares[to, source] else ""

        caption = f"Contributions to the difference (they add up to {text.amount(shares.sum())})"
        rows, columns = self.matrix.rows, self.matrix.columns
        table = matrix_table(
            caption, cell, model.stages, shading=shares, rows=rows, columns=columns
        )
        self.panels["contributions"].show(table)
        self.panels["causes"].show(self._causes(model))
        self.panels["reference"].show(rates_table("The reference matrix", self._reference))

    def _causes(self, model: MatrixModel) -> Markup:
        parts = ltre_by_stage(model, self._reference)
        lines = [(model.stages[i], parts.iloc[i]) for i in self.matrix.columns]
        rows = [
            [name, *map(_signed, [*line, line.sum()])]
            for name, line in [*lines, ("All stages", parts.sum())]
        ]
        head = ["Stage", "How many survive", "Where survivors go", "Fecundity", "Total"]
        return text.table(head, rows, "The same contributions, by stage and by cause")


def _signed(contribution: float) -> str:
    return f"{contribution:+.3f}".replace("-", "−") if round(contribution, 3) else "0.000"
