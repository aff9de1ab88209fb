"""Several patches: dispersal, rescue, sources and sinks, and shared bad years."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ... import examples
from ...compute import Catastrophe, Dispersal, Metapopulation, ModelError, Result, Scenario
from ...compute.simulator import Process
from ...forms.context import Context
from ...forms.lesson_controls import chance_controls
from ...forms.models.patch_links import LINK_FIELDS
from ...kit import (
    ChartView,
    Choice,
    Control,
    Html,
    LabWidget,
    Number,
    Options,
    Player,
    Trials,
    set_class,
    steps_number,
)
from ...kit.background_task import simulation_job
from ...kit.browser.living_view import LivingView
from ...kit.browser.patch_map_view import PatchMapView
from ...report import PALETTE, patch_charts, run_charts, text
from ...report.organisms import FigureChoice

RUNS = 1_000
NONE = ""
DROUGHT = Catastrophe(0.05, (0.9, 1))
SHARED = {"environment": "shared_environment", "catastrophes": "shared_catastrophes"}


class PatchExplorer(LabWidget):
    """1,000 runs of a metapopulation, and a map on which to play any of them.

    By default it is the made-up pond frogs. `processes` act as well as those of the controls.

    Controls: dispersal, mortality, lost; those of chance, as in `StochasticRun`;
    shared_environment, shared_catastrophes, steps; and time, at which the map opens.
    Panels: facts, map, living, sizes, risk, occupancy, table. `figure` names the drawing.
    """

    TITLE = "Several patches"
    FOLDED = (
        *("mortality", "lost", "demographic", "variability", "autocorrelation"),
        *("catastrophe_probability", "least_killed", "most_killed", "steps"),
    )
    LEFT_OUT = ("time",)
    OPTIONAL = ("living", "risk", "occupancy", "table")

    model = traitlets.Instance(Metapopulation, read_only=True, allow_none=True)
    result = traitlets.Instance(Result, read_only=True, allow_none=True)

    def __init__(
        self,
        model: Metapopulation | None = None,
        initial: ArrayLike | None = None,
        *,
        processes: Iterable[Process] = (),
        figure: FigureChoice = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        if model is None:
            model = examples.pond_frogs()
            figure = figure or "frog"
            initial = examples.POND_FROGS_START if initial is None else initial
        if not isinstance(model, Metapopulation):
            raise ModelError(f"model must be a Metapopulation, not a {type(model).__name__}.")
        if initial is None:
            initial = np.full((len(model.names), len(model.stages)), 10)
        self._whole, self._start = model, model.population(initial)
        self._processes, self._routes = tuple(processes), model.dispersal or Dispersal(0)
        self._has_presets = all(p.model.has_stages and not p.model.members for p in model.patches)
        self._figure = figure
        self._run_inputs: object = None
        self._shown: tuple[Metapopulation, Result]
        self._run, unit = 0, self.time_unit

        def share(name: str, value: float, step: float, label: str = "") -> Control:
            changes = {"label": f"{label} (%)"} if label else {}
            return LINK_FIELDS[name](value=value, slider=(0, 1, step), **changes)

        if isinstance(rate := self._routes.rate, float):
            dispersal = share("rate", rate, 0.02, f"Share that disperses each {unit}")
        else:
            dispersal = Number("Multiply dispersal by", 1, slider=(0, 2, 0.1), low=0)
        if self._routes.stages:
            dispersal.hint.show(f"Stages that move: {', '.join(self._routes.stages)}.")
        self._chance = chance_controls(
            Context(model, unit=unit),
            DROUGHT,
            demographic=True,
            environment=self._has_presets,
            variability="high",
        )
        chance = dict(self._chance.controls)
        losses = {NONE: "none"} | {name: name for name in model.names if len(model.names) > 1}
        self._time = Number(f"Map of {unit}", 0, slider=(0, 50, 1), kind="whole", low=0)
        self._again = self.button("New draws", self.draw_again)
        self._another = self.button("Another run", self._next_run)
        self.player, self.trials = Player(unit, longest=8), Trials(self)
        self.arrange(
            {
                "dispersal": dispersal,
                "mortality": share(
                    "mortality", self._routes.mortality, 0.05, "Dispersers that die on the way"
                ),
                "lost": Choice("Patch that is destroyed", NONE, losses, menu=True),
                "demographic": chance.pop("demographic"),
                "environment": chance.pop("environment"),
                "shared_environment": share(
                    "shared_environment",
                    model.shared_environment,
                    0.1,
                    f"Sharing of good and bad {unit}s among the patches",
                ),
                **chance,
                "shared_catastrophes": share(
                    "shared_catastrophes",
                    model.shared_catastrophes,
                    0.1,
                    "Sharing of catastrophes among the patches",
                ),
                "steps": steps_number(50, unit, usual=100, most=300),
                "time": self._time,
            },
            {
                "facts": Html("dl-wide"),
                "map": PatchMapView(),
                "living": LivingView(self.player),
                **{name: ChartView(250) for name in ("sizes", "risk", "occupancy")},
                "table": Html(""),
            },
            [self._another, self._again, self.player],
        )
        # Only one run's panels can be played, and only they differ from one run to the next.
        set_class(self.player, "dl-hidden", not self._shows_one_run)

    @property
    def _shows_one_run(self) -> bool:
        return any(map(self.draws, ("map", "living", "sizes")))

    def idle_controls(self) -> list[str]:
        idle = self._chance.idle(self.values) + ([] if self._has_presets else ["environment"])
        if self._has_presets and not self._processes:  # Other processes may need the sharing.
            idle += [shared for switch, shared in SHARED.items() if not self.read(switch)]
        return idle

    @property
    def _kept(self) -> list[int]:
        return [i for i, name in enumerate(self._whole.names) if name != self.read("lost")]

    @property
    def _colours(self) -> list[int]:
        """A patch keeps its colour when another is destroyed, unless it must match the figures."""
        return [] if self.draws("living") else self._kept

    def _chosen_model(self) -> Metapopulation:
        """The model that the controls describe. Nobody disperses towards a destroyed patch."""
        value, routes, kept = self.values, self._routes, self._kept
        if isinstance(routes.rate, float):
            routes = replace(routes, rate=value["dispersal"])
        else:
            table = np.array(routes.rate)[np.ix_(kept, kept)]
            routes = replace(routes, rate=table, scale=routes.scale * value["dispersal"])
        return Metapopulation(
            [patch for patch in self._whole.patches if patch.name != value["lost"]],
            replace(routes, mortality=value["mortality"]),
            **{name: value[name] for name in SHARED.values()},
        )

    @property
    def scenario(self) -> Scenario:
        """What the controls describe."""
        value, model = self.values, self._chosen_model()
        chance = self._chance.processes(value, Context(model))
        processes = [*chance, *self._processes]
        return Scenario(model, self._start[self._kept], steps=value["steps"], processes=processes)

    def forget(self) -> None:
        self._run, self._run_inputs = 0, None

    def _next_run(self) -> None:
        self._run = (self._run + 1) % RUNS
        self._show_one_run(play=not self._is_restoring)

    def update(self) -> None:
        steps, seed = self.read("steps"), self.held_seed
        if self._time.slider and self._time.slider.max != steps:
            with self._time.quietly():
                self._time.slider.max = steps
            self._time.follow(min(self._time.value, steps))
        if self._time.value > steps:
            raise ModelError(f"The runs end at {self.time_unit} {steps}, and so does the map.")
        inputs = seed, self.values | {"time": None}
        if inputs == self._run_inputs:  # Another moment needs no new runs.
            self._show_one_run(at=self._time.value if self.draws("map") else None)
            return
        model, scenario = self._chosen_model(), self.scenario
        has_chance = bool(scenario.processes) or not self._has_presets

        is_opening = self._run_inputs is None and not self._is_restoring
        # The living population opens on its last census, and the map must agree with it.
        waits = is_opening and self.draws("map") and not self.draws("living")

        def finish(result: Result) -> None:
            self._run_inputs, self._shown = inputs, (model, result)
            self.publish(model=model, result=result)
            self._show_runs(model, result)
            self._show_one_run(at=self._time.value if waits else None)

        self.work(simulation_job(scenario, RUNS if has_chance else 1, seed), finish)

    def _show_runs(self, model: Metapopulation, result: Result) -> None:
        unit, span = self.time_unit, text.counted(result.steps, self.time_unit)
        is_single, risk = result.replicates == 1, result.extinction_probability
        if is_single:
            total, each = text.counted(result.final_sizes[0], "individual"), _each_patch(result)
            opening = f"Without chance, after {span} the patches hold "
            self.reading.show(opening + text.bold(total) + f" in all{each}.")
            self.trials.record(f"{total}{each}")
        else:
            self.reading.show(
                f"Every patch is lost within {span} in "
                + text.bold(text.percent(risk))
                + f" of {RUNS:,} runs."
            )
            curve = run_charts.risk_curve(result.risk_over_time())[0]
            self.trials.record(f"every patch lost: {text.with_interval(risk)}", risk=curve)
        for part in (self._again, self.panels["risk"]):
            set_class(part, "dl-hidden", is_single)
        set_class(self._another, "dl-hidden", is_single or not self._shows_one_run)
        self.panels["facts"].show(patch_charts.facts(result))
        chart = patch_charts.risk(result, unit)
        self.panels["risk"].show(replace(chart, marks=[self.trials.curves("risk"), *chart.marks]))
        self.panels["occupancy"].show(patch_charts.occupancy(result, unit))
        self.panels["table"].show(patch_charts.patch_table(model, result, self._colours))
        small = "" if is_single else run_charts.small_print(result)
        if self._whole == examples.pond_frogs():
            small = f"The frogs and their ponds are made up. {small}"
        self.note(result.warnings, small)

    def _show_one_run(self, *, at: int | None = None, play: bool = False) -> None:
        """Show the chosen run: whole, or waiting `at` a step, or playing."""
        (model, result), unit = self._shown, self.time_unit
        run = self._run % result.replicates
        if self.draws("map"):
            step = result.steps if at is None else at
            self.panels["map"].show(model, result, run, step, unit, self._colours)
        self.player.load(result.steps, play=play, at=at)
        if self.draws("living"):
            self.panels["living"].show_run(self.scenario, result, run, self._figure, unit)
        sizes = patch_charts.sizes(result, unit, run, self._colours)
        self.panels["sizes"].show(replace(sizes, playable=True))


def _each_patch(result: Result) -> str:
    """The final size of each patch in the only run, in brackets, unless there are many patches."""
    if not 1 < len(result.patches) <= len(PALETTE):
        return ""
    sizes = zip(result.patches, map(text.amount, result.patch_totals[0, -1]), strict=True)
    return " (" + ", ".join(f"{name}: {size}" for name, size in sizes) + ")"
