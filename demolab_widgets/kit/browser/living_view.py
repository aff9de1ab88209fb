"""The living population: one run as figures that are born, grow, die and move."""

from typing import TYPE_CHECKING

import traitlets
from markupsafe import Markup

from ...compute.simulator.flows import RunFlows
from ...report import text
from ...report.living_population import MOST_PATCHES, MOST_STAGES, LivingPopulation
from ...report.organisms import FigureChoice, stage_figures
from ...report.theme import css_rules
from . import BrowserPart, script
from .player import Player

if TYPE_CHECKING:
    from ...compute import Result, Scenario

# Steps in a second, and the most seconds for a run: slow enough to follow an individual.
PACE = {"pace": 1.5, "longest": 20}


class LivingView(BrowserPart):
    """A panel that follows its widget's "dl-time" events, and otherwise shows the last census.

    Once it has a run to show, it slows the widget's `player`.

    Attributes
    ----------
    population : LivingPopulation or None
        What is on show.
    """

    _esm = script("living_moves", "living_field", "living_view")
    _css = css_rules("living")

    description = traitlets.Dict().tag(sync=True)

    def __init__(self, player: Player) -> None:
        super().__init__("dl-living")
        self._player = player
        self.population: LivingPopulation | None = None
        self._replayed: tuple[Result, int, RunFlows] | None = None

    def show_run(
        self, scenario: "Scenario", result: "Result", run: int, figure: FigureChoice, unit: str
    ) -> None:
        """Show one run of the scenario's result. It is replayed only when it is a new one."""
        if not self._replayed or self._replayed[0] is not result or self._replayed[1] != run:
            self._replayed = result, run, scenario.flows(result, run)
        self.show(self._replayed[2], figure, unit)

    def show(self, run: RunFlows, figure: FigureChoice, unit: str) -> None:
        """Show these flows, with a drawing that `figure` names, in steps called `unit`."""
        self._player.options = self._player.options | PACE
        figures = stage_figures(figure, run.stages)
        if len(run.stages) > MOST_STAGES or len(run.patches) > MOST_PATCHES:
            self.population = None
            limits = f"{MOST_STAGES} stages and {MOST_PATCHES} patches"
            self.description = {"note": f"Individuals are drawn for up to {limits}."}
        elif not (shown := self.population) or shown.exact is not run or shown.figures != figures:
            self.population = LivingPopulation(run, figures, unit)
            self.description = self.population.description()

    def picture(self) -> Markup:
        if self.population is None:
            return text.small(self.description.get("note", ""))
        return self.population.still()
