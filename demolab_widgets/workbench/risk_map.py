"""Mapping one scenario's risk over one or two of its parameters."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..compute import Analysis, ModelError, Scenario, sweep
from ..compute.lever import Lever
from ..compute.viability.levers import cautions_on_varying
from ..compute.viability.risk_search import harvests
from ..files.export import csv_bytes, file_name
from ..kit import Choice, Form, Html, Number, box, close_all
from ..report import risk_table, sweep_charts, text
from ..report.charts import svg
from ..report.layout import Item, Wide
from ..report.sweep_charts import SweptValues
from .what_matters import offered_levers, run_options

MOST_VALUES = 25  # For each parameter.
NOTHING = {"": "nothing else: draw a curve"}


def usual_range(lever: Lever, value: float) -> tuple[float, float, int]:
    """The least and greatest values, and how many, to try at first for a lever with this value."""
    if lever.kind == "whole":
        most = min(max(2 * value, lever.least + 9), lever.most)
        return lever.least, max(most, lever.least + 1), 10
    if lever.safer < 0 or not value:  # Something that can be done away with.
        usual = {"percent": 0.2, "count": 10}.get(lever.kind, 1)
        return lever.least, _rounded(min(2 * value or usual, lever.most), lever), 11
    if lever.kind == "count":
        return _rounded(value / 5, lever), _rounded(2 * value, lever), 10
    # The top stays short of any limit, at which a rate could no longer vary between years.
    reach, room = 5 * lever.fraction * value, lever.most - value
    least, most = value - min(reach, 2 * room or reach), value + min(reach, room / 2)
    return _rounded(least, lever), _rounded(most, lever), 11


def _rounded(value: float, lever: Lever) -> float:
    return min(float(f"{value:.{4 if lever.kind == 'rate' else 3}g}"), lever.most)


class ParameterRange(Form):
    """The values to try for one parameter. Its own value is the `SweptValues`."""

    def __init__(self, name: str, lever: Lever, present: float) -> None:
        self._name, self._lever = name, lever
        least, most, count = usual_range(lever, present)
        unit = " (%)" if lever.kind == "percent" else ""
        limits: dict[str, Any] = {"kind": lever.kind, "low": lever.least}
        limits["high"] = max(lever.most * (1 + 1e-12), most)
        fields = {
            "least": Number(f"Least{unit}", least, **limits),
            "most": Number(f"Greatest{unit}", most, **limits),
            "count": Number("Number of values", count, kind="whole", low=2, high=MOST_VALUES),
        }
        super().__init__(fields, css="dl-nested")

    def build(self, values: dict[str, Any]) -> SweptValues:
        if values["least"] >= values["most"]:
            raise ModelError(f"{self._lever.label}: the greatest value must be above the least.")
        spaced = np.linspace(values["least"], values["most"], values["count"])
        tidy = spaced.round() if self._lever.kind == "whole" else [f"{x:.12g}" for x in spaced]
        return SweptValues(self._name, self._lever, np.unique(np.array(tidy, dtype=np.float64)))

    def settings(self, value: SweptValues) -> dict[str, Any]:
        return {}


class ParameterChoice:
    """A menu of levers, above the range of the one that is chosen."""

    def __init__(self, label: str) -> None:
        self.menu = Choice(label, "", NOTHING, menu=True)
        self.range: ParameterRange | None = None
        self.widget = box("dl-form", self.menu)
        self._levers: Mapping[str, tuple[Lever, float]] = {}
        self._shown: object = None
        self._is_chosen = False
        self.listeners: list[Callable[[], None]] = []
        self.menu.listeners.append(self._choose)

    def offer(
        self, levers: Mapping[str, tuple[Lever, float]], usual: str, others: Mapping[str, str]
    ) -> None:
        """Offer these levers, each with its present value. The user's own choice is kept."""
        self._levers = levers
        options = {**others, **{name: lever.label for name, (lever, _) in levers.items()}}
        self._is_chosen &= self.menu.value in options
        self.menu.offer(options)
        if not self._is_chosen:
            self.menu.follow(usual)
        self._show_range()

    def _choose(self) -> None:
        self._is_chosen = True
        self._show_range()
        self._announce()

    def _announce(self) -> None:
        for listener in self.listeners:
            listener()

    def saved_state(self) -> dict[str, Any] | None:
        """The lever and its range, or None while both are the usual ones."""
        is_usual = not self.range or self.range.value is self.range.starting_value
        if is_usual and not self._is_chosen:
            return None
        return {"lever": self.menu.value, "range": self.range.values if self.range else {}}

    def restore_state(self, state: Mapping[str, Any] | None) -> None:
        """A lever that the scenario no longer has gives way to the usual one, as it does live."""
        if state and state["lever"] in ("", *self._levers):
            self.menu.value = state["lever"]
            for name, field in self.range.fields.items() if self.range else ():
                field.value = state["range"][name]

    def _show_range(self) -> None:
        name, old = self.menu.value, self.range
        if self._shown != (shown := (name, self._levers.get(name))):
            self._shown = shown
            self.range = ParameterRange(name, *self._levers[name]) if name else None
            if self.range:
                self.range.listeners.append(self._announce)
            self.widget.children = [self.menu, self.range] if self.range else [self.menu]
            close_all(*([old] if old else []))


class RiskMapForm:
    """The choice of what to map. A wrong value here holds up nothing but the map."""

    def __init__(self, draw_button: Any) -> None:
        self.across, self.up = ParameterChoice("Vary"), ParameterChoice("And also vary")
        heading = Html("dl-caption", "Map the risk")
        parts = heading, self.across.widget, self.up.widget, box("dl-toolbar", draw_button)
        self.widget = box("dl-form dl-card", *parts)

    def watch(self, watcher: Callable[[], None]) -> None:
        for choice in (self.across, self.up):
            choice.listeners.append(watcher)

    def saved_state(self) -> list[Any]:
        return [self.across.saved_state(), self.up.saved_state()]

    def restore_state(self, state: Sequence[Any]) -> None:
        for choice, saved in zip((self.across, self.up), state, strict=True):
            choice.restore_state(saved)

    def follow(self, scenario: Scenario) -> None:
        """Offer this scenario's levers. With a harvest, it opens on that and the starting size."""
        offered = offered_levers(scenario)
        levers = {name: (lever, scenario.parameter(name)) for name, lever in offered.items()}
        harvest = next(iter(harvests(scenario)), "")
        self.across.offer(levers, harvest or "size", {})
        self.up.offer(levers, "size" if harvest else "", NOTHING)

    @property
    def chosen(self) -> list[SweptValues]:
        ranges = [choice.range for choice in (self.across, self.up) if choice.range]
        if problem := next((each.problem for each in ranges if each.problem), ""):
            raise ModelError(f"The map was not drawn. {problem}")
        if self.across.menu.value == self.up.menu.value:
            raise ModelError("Both menus name the same parameter. Choose two that differ, or one.")
        return [each.value for each in ranges]


class RiskMap:
    """One sweep of a scenario. What it has done can be drawn while it is still running."""

    def __init__(self, swept: Sequence[SweptValues], event: str, target: float) -> None:
        self._swept, self._event = swept, event
        self._target = None if event == "reaching" else target
        self._rows: list[dict[str, Any]] = []
        self._drawn = 0

    def run(
        self, analysis: Analysis, name: str, memory_budget: float, progress: Callable[[float], None]
    ) -> list[Item]:
        scenario, values = analysis.as_run[name], {s.name: s.values.tolist() for s in self._swept}
        self._analysis, self._options = analysis, run_options(analysis, self._event, memory_budget)
        self._has_stages = scenario.model.has_stages
        self._warnings = cautions_on_varying(scenario, values)
        table = sweep(
            scenario, values, progress=progress, on_cell=self._rows.append, **self._options
        )
        self._warnings = table.attrs["warnings"]
        return self._items(table)

    def news(self) -> list[Item] | None:
        """What is done so far, if that is more than when it was last asked."""
        if len(rows := list(self._rows)) == self._drawn:
            return None
        self._drawn = len(rows)
        return self._items(pd.DataFrame(rows))

    def _items(self, table: pd.DataFrame) -> list[Item]:
        analysis, shape = self._analysis, [len(each.values) for each in self._swept]
        span, cells = text.counted(analysis.steps, analysis.unit), int(np.prod(shape))
        title = f"The {risk_table.event_in_words(self._options)} within {span}"
        details: list[Item] = []
        if len(self._swept) == 1:
            risks = table[["risk", "low", "high"]].to_numpy()
            chart = sweep_charts.curve(title, self._swept[0], risks, self._target)
        else:
            across, up = self._swept
            grid = np.r_[table["risk"], np.full(cells - len(table), np.nan)].reshape(shape)
            chart = sweep_charts.heat_map(title, across, up, grid, self._target)
            details.append(Wide(sweep_charts.grid_table(across, up, grid)))
        named = table.rename(columns={each.name: each.lever.label for each in self._swept})
        stem = file_name("risk by " + " and ".join(s.lever.label for s in self._swept), "")
        links = text.download_link("Map (CSV)", f"{stem}.csv", csv_bytes(named))
        links += text.download_link("Map (SVG)", f"{stem}.svg", svg.document(chart))
        words = text.small(self._small_print(table, cells)) + text.notes(self._warnings)
        return [
            chart,
            Wide(words + text.tag("div", "dl-downloads dl-screen-only", links)),
            *details,
        ]

    def _small_print(self, table: pd.DataFrame, cells: int) -> str:
        said = [f"Unfinished: {len(table)} of {cells} are done."] if len(table) < cells else []
        if self._target is not None:
            under, target = int((table["risk"] < self._target).sum()), text.percent(self._target)
            said.append(f"The risk is under the {target} target in {under} of {len(table)} cases.")
        error = text.amount(100 * (table["high"] - table["low"]).max() / 2, 2)
        said.append(
            f"Each case had {self._analysis.replicates:,} runs on the same weather. The widest 95% "
            f"interval is ±{error} points, which says nothing of errors in the model."
        )
        if self._has_stages and any(each.name == "size" for each in self._swept):
            said.append("Every starting size has the present shares of the stages.")
        return " ".join(said)
