"""Check someone's matrix against its life history."""

from typing import Unpack

import traitlets
from markupsafe import Markup
from numpy.typing import ArrayLike

from ...compute import LifeHistory, MatrixModel, check_construction
from ...compute.matrices.construction_check import ConstructionCheck
from ...compute.matrices.life_history import ERRORS
from ...forms.census import TIMINGS
from ...forms.models.life_history import LifeHistoryTable
from ...forms.models.matrix_control import MatrixControl, stage_count
from ...kit import Choice, Html, LabWidget, Options
from ...report import text
from ...report.effects_table import effects_table
from ...report.tables import rates_table

HOW_MANY = ("none of the three", "one of the three", "two of the three", "all three")
MOST_FINDINGS = 8


class ConstructionChecker(LabWidget):
    """Names the errors in a matrix, corrects it, and shows what difference they make.

    Without `matrix`, it opens on one that has all three errors.
    Controls: examples, history, stages, matrix, census.
    Panels: checklist, findings, corrected, effects.
    """

    TITLE = "Checking a matrix"
    FOLDED = ("examples", "stages", "census")

    result = traitlets.Instance(ConstructionCheck, read_only=True, allow_none=True)

    def __init__(
        self,
        history: LifeHistory | str = "three_stage",
        matrix: MatrixModel | ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(**options)
        table = LifeHistoryTable(history)
        if matrix is None:
            matrix = table.value.build("post", errors=ERRORS)
        if not isinstance(matrix, MatrixModel):
            matrix = check_construction(table.value, matrix).given
        grid = MatrixControl(matrix, [1] * len(matrix.stages), show_start=False)
        grid.hint.show("The matrix to check. Columns are “from” and rows are “to”.")
        controls = {
            "examples": table.picker,
            "history": table,
            "stages": stage_count(grid),
            "matrix": grid,
            "census": Choice("Census", "either", {"either": "Work it out"} | TIMINGS, menu=True),
        }
        self.arrange(
            controls,
            {
                "checklist": Html("dl-wide dl-leading"),
                "findings": Html("dl-wide"),
                "corrected": Html("dl-wide"),
                "effects": Html(""),
            },
        )

    def update(self) -> None:
        census = self.read("census")
        check = check_construction(
            self.read("history"), self.read("matrix").model, None if census == "either" else census
        )
        self.publish(result=check)
        verdict = f"has {HOW_MANY[len(check.errors)]} classic errors"
        if check.unexplained:
            verdict += f"{', and' if check.errors else ', but'} is wrong in another way"
        self.reading.show(
            f"Read as a census {TIMINGS[check.census].lower()}, this matrix "
            + text.bold("is correct" if check.is_correct else verdict)
            + f". It gives λ = {check.given.growth_rate:,.3f}, and the life history gives "
            f"{check.corrected.growth_rate:,.3f}."
        )
        self.panels["checklist"].show(_checklist(check))
        findings = [] if check.is_correct else list(check.findings[:MOST_FINDINGS])
        if len(check.findings) > MOST_FINDINGS:
            findings.append(f"There are {len(check.findings)} findings in all.")
        self.panels["findings"].show(text.notes(findings))
        self.panels["corrected"].show(rates_table("The corrected matrix", check.corrected))
        self.panels["effects"].show(
            effects_table({"As given": check.given, "Corrected": check.corrected})
        )


def _checklist(check: ConstructionCheck) -> Markup:
    found = {words.capitalize(): name in check.errors for name, words in ERRORS.items()}
    found["Any other wrong entry"] = bool(check.unexplained)
    cards = [
        text.tag(
            "div",
            "dl-fact",
            text.small(error),
            text.bold("⚠ Found") if is_found else "✓ Not found",
        )
        for error, is_found in found.items()
    ]
    return text.fact_row(*cards)
