"""The form for rates that are made better or worse, as by a changing habitat."""

from typing import Any, ClassVar

import numpy as np

from ...compute import Covariate
from ...compute.processes.covariate import multipliers, steady_change
from ...kit import Choice, Number, NumberRows
from ..context import Context
from ..fields import Fields, Values, cell_fields, cell_values, chosen_cells, field
from ..process_form import LESSON_RATES, InLesson, ProcessForm


class CovariateForm(ProcessForm):
    KIND, TITLE, STEP, PLACE = Covariate, "Better or worse rates", "management", 50
    ABOUT = "Protection, or a changing habitat, multiplies some rates. Survival stops at 1."
    SHOWS_CAUTIONS = True
    MORE, IS_ACTION = ("cells_to", "other_cells"), True
    IN_LESSONS: ClassVar = {
        "habitat_trend": InLesson(
            "trend", label="Change in habitat each {unit} (%)", slider=(-0.03, 0.01, 0.001), high=1
        ),
        "habitat_rates": InLesson(
            "cells", label="Rates that follow the habitat", options=LESSON_RATES
        ),
    }

    def fields(self, context: Context) -> Fields:
        rates, each = "reproduction" if context.model.has_stages else "all", f"each {context.unit}"
        listed = f"A multiplier for {each}; or a line of them for each run"
        return {
            **cell_fields("Rates that it changes", rates, context),
            "way": field(
                Choice, "By", "steady", options={"steady": "A percentage", "list": "A list"}
            ),
            "change": field(Number, "Change from the start (%)", 0.1, kind="percent", low=-1),
            "trend": field(Number, f"Further change {each} (%)", 0, kind="percent", low=-1),
            "values": field(NumberRows, listed, np.ones((1, context.steps))),
        }

    def idle(self, values: Values) -> list[str]:
        return ["values"] if values["way"] == "steady" else ["change", "trend"]

    def arguments(self, values: Values, context: Context) -> dict[str, Any]:
        if values["way"] == "steady":
            given = multipliers(values["change"], values["trend"], context.steps)
        else:
            given = np.array(values["values"]).T
            given = given.ravel() if 1 in given.shape else given
        return {"values": given, "cells": chosen_cells(values), "each_replicate": given.ndim > 1}

    def read(self, process: Any, context: Context) -> dict[str, Any]:
        values: dict[str, Any] = {"way": "list", "values": np.atleast_2d(process.values.T).tolist()}
        if len(process.values) == context.steps and (steady := steady_change(process.values)):
            values = {"way": "steady", "change": steady[0], "trend": steady[1]}
        return values | cell_values(process.cells)

    def switched_on(self, chosen: Values) -> list[Values]:
        return [{"change": 0}] if chosen["habitat_trend"] else []
