"""The table in which a life history is typed, and its form."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ... import examples
from ...compute import LifeHistory, ModelError, checks
from ...compute.checks import Floats
from ...kit import Choice, NumberList
from ...kit.example_picker import ExamplePicker
from ..census import census_choice
from .kind_menu import ModelForm
from .stage_table import StageTable
from .start import Start, with_tuple

CLASSES = {"unrolled": "each age", "asymptotic": "each stage"}
TABLE_HINT = (
    "The first stage is the newborns. Survival is for one step. If you count only females, "
    "fertility is daughters only. Type “forever” for a last stage that has no fixed end."
)
OBSERVED = {"observed": "each stage, leaving as observed"}


class LifeHistoryTable(StageTable):
    """Its value is a `LifeHistory`."""

    def __init__(self, value: LifeHistory | str) -> None:
        history = examples.life_history(value) if isinstance(value, str) else value
        super().__init__(history, "Type “forever” for a last stage that has no fixed end.")
        self._known = examples.histories()
        self.picker = ExamplePicker(
            self,
            {name: (e.title, e.source, e.history) for name, e in self._known.items()},
            own="Your own life history",
        )

    def time_unit(self, default: str) -> str:
        """The time unit of the example that has these stages, or else `default`."""
        units = [e.time_unit for e in self._known.values() if e.history.stages == self.value.stages]
        return units[0] if units and units[0] != "year" else default

    def check(self, value: Any) -> LifeHistory:
        if not isinstance(value, LifeHistory):
            raise ModelError(f"Give a LifeHistory, or the name of one, not {value!r}.")
        return value

    def named_cells(self, value: LifeHistory) -> dict[str, Any]:
        durations = zip(value.stages, value.duration, strict=True)
        return value.rates | {f"duration of {stage}": steps for stage, steps in durations}

    def columns(self) -> list[tuple[Hashable, str, float]]:
        return [("σ", "Survival", 0.5), ("b", "Fertility", 0), ("T", "Duration", 1)]

    def numbers(self, value: LifeHistory) -> Floats:
        return np.column_stack([value.survival, value.fertility, value.duration])

    def build(self, stages: Sequence[str], numbers: Floats) -> LifeHistory:
        return LifeHistory(
            *numbers.T.tolist(), stages=stages, breeding_time=self.value.breeding_time
        )


def class_choice(history: LifeHistory) -> Choice:
    """The menu for a life history's `method`."""
    choice = Choice("A class for", history.method, _methods(history), menu=True)
    choice.hint.show(
        "By age, a stage lasts exactly its duration. By stage, some pass through it too soon, "
        "which can change the risk."
    )
    return choice


def _methods(history: LifeHistory) -> dict[str, str]:
    return CLASSES | (OBSERVED if history.maturation else {})


class _LongTable(LifeHistoryTable):
    MOST_ROWS = checks.MAX_STAGES  # An uploaded life table can have a row for each of many ages.


class LifeHistoryForm(ModelForm):
    KIND, NAME, TITLE = LifeHistory, "life_history", "A life history, with stage durations"

    def __init__(self) -> None:
        table = _LongTable("three_stage")
        table.hint.show(TABLE_HINT)
        self._method, self._maturation = class_choice(table.value), table.value.maturation
        self._initial = NumberList("Starting number in each stage", [68, 19, 23], low=0)
        super().__init__(
            {
                "history": table,
                "initial": self._initial,
                "method": self._method,
                "census": census_choice("post"),
            }
        )

    def build(self, values: dict[str, Any]) -> Start:
        history = values["history"]
        is_known = len(self._maturation or ()) == len(history.stages)
        history = replace(
            history,
            census=values["census"],
            method=values["method"],
            maturation=self._maturation if is_known else None,
        )
        stages = history.rate_list.stages
        self._initial.hint.show(f"In order: {', '.join(stages)}.")
        return Start(history, checks.per_stage("starting number", values["initial"], stages))

    def settings(self, value: Start) -> dict[str, Any]:
        history, initial = with_tuple(value)
        self._maturation = history.maturation
        self._method.offer(_methods(history))
        self._initial.hint.show(f"In order: {', '.join(history.rate_list.stages)}.")
        return {"history": history, "initial": initial} | {
            name: getattr(history, name) for name in ("method", "census")
        }
