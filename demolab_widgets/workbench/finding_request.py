"""A ranking, search or map that the user has asked for, in a form that can be asked again."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..compute import Analysis
from ..report.layout import Item
from ..report.sweep_charts import SweptValues
from . import what_matters
from .risk_map import RiskMap


class FindingRequest(NamedTuple):
    place: int  # That of its scenario.
    kind: str  # "ranking", "size", "harvest" or "map".
    event: str
    target: float
    swept: tuple[tuple[str, tuple[float, ...]], ...] = ()  # A map's parameters and their values.

    def job(
        self, analysis: Analysis, memory_budget: float
    ) -> tuple[Callable[..., list[Item]], Callable[[], list[Item] | None] | None]:
        """The work that gives the finding, and any function that gives what is done so far."""
        name = list(analysis.scenarios)[self.place]
        if self.kind == "ranking":
            return partial(what_matters.ranking, analysis, name, self.event, memory_budget), None
        if self.kind == "map":
            levers = what_matters.offered_levers(analysis.as_run[name])
            swept = [SweptValues(n, levers[n], np.array(values)) for n, values in self.swept]
            risk_map = RiskMap(swept, self.event, self.target)
            return partial(risk_map.run, analysis, name, memory_budget), risk_map.news
        search = {"size": what_matters.viable_size, "harvest": what_matters.safe_harvest}[self.kind]
        return partial(search, analysis, name, self.event, self.target, memory_budget), None
