"""Edit the rates behind a matrix, and rank them."""

from typing import Any, Unpack

import traitlets

from ...compute import LifeHistory, MatrixModel, VitalRates, sensitivities
from ...compute.matrices.vital_rates import NEWBORN
from ...forms.models.life_history import LifeHistoryTable
from ...forms.models.vital_rates import chosen_vital_rates, vital_rate_controls
from ...kit import Html, LabWidget, Options
from ...report import BLUE, RED, text
from ...report.tables import rates_table
from .what_if import WhatIf


class VitalRateExplorer(LabWidget):
    """The sensitivity and elasticity of λ to survival, growth and fertility.

    `rates` is a `VitalRates`, a `LifeHistory`, or the name of an example life history.
    Controls: rates, rate, target, doubt, change; also examples for a life history, or census and
    newborn_survival for vital rates. Panels: table, curve, answer, matrix.
    """

    TITLE = "Which vital rate matters?"
    FOLDED = ("target", "doubt", "change")
    OPTIONAL = ("matrix",)

    model = traitlets.Instance(MatrixModel, read_only=True, allow_none=True)

    def __init__(
        self,
        rates: VitalRates | LifeHistory | str = "loggerhead",
        *,
        rate: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(**options)
        self._what_if = WhatIf(self, rate)
        if isinstance(rates, VitalRates):
            controls = vital_rate_controls(rates)
        else:
            table = LifeHistoryTable(rates)
            controls = {"examples": table.picker, "rates": table}
        panels = {"table": Html(""), **self._what_if.panels, "matrix": Html("")}
        self.arrange(controls | self._what_if.controls, panels)
        self._what_if.add_handle(controls["rates"], self._scaled)

    def _chosen(self) -> Any:
        return chosen_vital_rates(self.values) if "census" in self.controls else self.read("rates")

    def _scaled(self, name: str, factor: float) -> Any:
        rates = self._chosen().with_scaled_rate(name, factor)
        if name == NEWBORN:  # This rate has a box of its own, outside the table.
            self.controls["newborn_survival"].value = rates.newborn_survival
        return rates

    def idle_controls(self) -> list[str]:
        return ["newborn_survival"] if self.values.get("census") == "post" else []

    def update(self) -> None:
        rates = self._chosen()
        self.publish(model=rates.model)
        self.panels["matrix"].show(rates_table("The matrix", rates.model))
        table = sensitivities(rates, self._what_if.change)
        sizes = table["elasticity"].abs()
        rate, largest = rates.model.growth_rate, text.bold(sizes.idxmax())
        self.reading.show(
            text.bold(f"λ = {rate:,.4f}")
            + f": the population {text.trend(rate, self.time_unit)}. "
            + "The rate with the largest elasticity is the "
            + largest
            + "."
        )
        rows = []
        for name, sensitivity, elasticity in table[["sensitivity", "elasticity"]].itertuples():
            bar = text.bar(abs(elasticity) / sizes.max(), BLUE if elasticity > 0 else RED)
            rows.append([name, text.amount(sensitivity), text.amount(elasticity) + bar])
        self.panels["table"].show(
            text.table(
                ["Rate", "Sensitivity", "Elasticity"], rows, "How λ responds to each vital rate"
            )
        )
        self._what_if.draw(rates, table.index)
