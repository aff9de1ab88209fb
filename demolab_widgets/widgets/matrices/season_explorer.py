"""A year season by season, with a harvest that can be moved."""

from contextlib import suppress
from dataclasses import replace
from typing import Unpack

import numpy as np
import pandas as pd
import traitlets
from markupsafe import Markup

from ... import examples
from ...compute import MatrixModel, ModelError, Season, SeasonalModel, UndefinedError
from ...compute.checks import Floats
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
    add_handle,
)
from ...report import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, charts, run_charts, text
from ...report.charts import Axis, Chart, Mark
from ...report.tables import rates_table

EVERYONE = ""
YEARS = 4
# Four shapes and five colours give twenty seasons a look of their own.
SHAPES = ("circle", "square", "diamond", "triangle-down")
COLOURS = (GREEN, ORANGE, PINK, GREY, OLIVE)
PARTS = {"transitions": "survival", "fecundity": "births"}


class SeasonExplorer(LabWidget):
    """Seasonal matrices, their annual matrix and elasticities, and a harvest in any season.

    `seasons` is a `SeasonalModel`; by default, a made-up pest. Controls: start, share, who, when,
    and one for each rate, named as it is labelled; `more=["rates"]` folds those away.
    Panels: chart, growth, annual, timing, elasticities. `model` is the annual matrix, with the
    harvest.
    """

    TITLE = "Through the seasons"
    FOLDED = ("rates",)
    OPTIONAL = ("growth",)

    model = traitlets.Instance(MatrixModel, read_only=True, allow_none=True)

    def __init__(
        self,
        seasons: SeasonalModel | None = None,
        *,
        share: float = 0.2,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(**options)
        self._given = examples.seasonal_pest() if seasons is None else seasons
        if not isinstance(self._given, SeasonalModel):
            raise ModelError(f"seasons must be a SeasonalModel, not {seasons!r}.")
        names = {name: name for name in self._given.names}
        stages = {stage: stage for season in self._given.seasons for stage in season.stages}
        self._rates = {
            (season.name, part, to, source): Number(
                f"{season.name} {kind}: {season.stages[source]} → {following.stages[to]}",
                getattr(season, part)[to, source],
                low=0,
                high=max(getattr(season, part).max(), 1 if kind == "survival" else 1e6),
            )
            for season, following in self._given.pairs
            for part, kind in PARTS.items()
            for source, to in np.argwhere(getattr(season, part).T).tolist()
        }
        first = self._given.names[0]
        # The chart keeps room for this peak, so that its axis holds still as the start is moved.
        opening = self._given.project(_first_hundred(self._given, first), YEARS, first)
        self._opening_peak = float(_path(self._given, opening)[1].max())
        controls: dict[str, Control] = {
            "start": Choice("The year starts with", first, names, menu=True),
            "share": Number(
                "Share removed (%)", share, slider=(0, 1, 0.01), kind="percent", low=0, high=1
            ),
            "who": Choice("Remove from", EVERYONE, {EVERYONE: "every stage"} | stages, menu=True),
            "when": Choice("Just before", first, names, menu=True),
            **{number.label: number for number in self._rates.values()},
        }
        self.groups["rates"] = [number.label for number in self._rates.values()]
        panels = {
            "chart": ChartView(230),
            "growth": ChartView(230),
            "annual": Html(""),
            "timing": Html(""),
            "elasticities": Html(""),
        }
        self.trials = Trials(self)
        self.player = Player(self.time_unit, stride=1 / len(names), pace=0.7, longest=8)
        self.player.last = YEARS
        self.arrange(controls, panels, [self.player])
        add_handle(self, "share", "growth", "removed")

    @property
    def seasons(self) -> SeasonalModel:
        """The seasons as edited, without the harvest."""
        parts = {
            (s.name, part): getattr(s, part).copy() for s in self._given.seasons for part in PARTS
        }
        for (name, part, to, source), number in self._rates.items():
            parts[name, part][to, source] = number.value
        return SeasonalModel(
            [
                Season(s.name, parts[s.name, "transitions"], parts[s.name, "fecundity"], s.stages)
                for s in self._given.seasons
            ]
        )

    def _takes(self, stage: str) -> bool:
        return self.read("who") in (EVERYONE, stage)

    def _harvested(self, seasons: SeasonalModel, before: Season, share: float) -> SeasonalModel:
        taken = {s: share for s in before.stages if self._takes(s)}
        return seasons.with_harvest(before.name, taken, name="")

    def update(self) -> None:
        seasons, start, when = self.seasons, self.read("start"), self.read("when")
        share = self.read("share")
        options = {s.name: self._harvested(seasons, s, share) for s in seasons.seasons}
        harvested = options[when]
        self.publish(model=(annual := harvested.annual(start)))
        rate = harvested.growth_rate
        without = f" With no removal, λ = {seasons.growth_rate:.3f}." if share else ""
        trend = text.trend(rate, self.time_unit)
        self.reading.show(text.bold(f"λ = {rate:.3f}") + f": the population {trend}.{without}")

        self.panels["annual"].show(
            rates_table(f"The annual matrix, from one {start} to the next", annual)
        )
        initial = _first_hundred(seasons, start)
        unharvested = seasons.project(initial, YEARS, start)
        taken = unharvested[(unharvested["year"] == 0) & unharvested["stage"].map(self._takes)]
        catch = share * taken.groupby("season")["count"].sum()
        most = max(seasons.growth_rate, 1e-300)
        rows = []
        for name, option in options.items():
            growth = f"{option.growth_rate:.3f}" + text.bar(option.growth_rate / most, BLUE)
            rows.append([name, growth, text.amount(catch.get(name, 0))])
        head = ["Removal just before", "λ", "Number removed in the first year"]
        caption = f"The same removal in each season, starting from 100 individuals in {start}"
        self.panels["timing"].show(text.table(head, rows, caption))
        self.panels["elasticities"].show(text.or_reason(lambda: _elasticities(seasons)))

        label = "no removal" if share else ""
        marks = [charts.line(*_path(seasons, unharvested), label, BLUE)]
        if share:
            counts = harvested.project(initial, YEARS, "" if when == start else start)
            path = _path(harvested, counts)
            marks.append(charts.line(*path, "with removal", RED, dash="dash_dotted"))
        marks += _season_points(seasons, start, marks[0])
        size = replace(run_charts.size_axis("linear"), reaches=self._opening_peak)
        time = run_charts.time_axis(YEARS, self.time_unit)
        title = "Numbers at the start of each season"
        self.panels["chart"].show(Chart(title, time, size, marks, playable=True))
        if self.draws("growth"):
            self._draw_growth(seasons, rate)
        else:
            self.trials.record(f"λ = {rate:.3f}")

    def _draw_growth(self, seasons: SeasonalModel, rate: float) -> None:
        """Draw λ against the share removed, for the chosen stage and season."""
        before = seasons.seasons[seasons.place(self.read("when"))]
        shares = np.linspace(0, 1, 11)
        rates = [self._harvested(seasons, before, share).growth_rate for share in shares]
        curve = charts.line(shares, rates, f"just before {before.name}", RED)
        self.trials.record(f"λ = {rate:.3f}", growth=curve)
        marks = [
            self.trials.curves("growth"),
            charts.level(1, "no change in size", GREY),
            curve,
            charts.points(self.read("share"), rate, "now", RED),
        ]
        axes = Axis("Share removed", low=0, high=1, percent=True), Axis("Growth rate, λ")
        self.panels["growth"].show(Chart("λ as more are removed", *axes, marks))


def _first_hundred(model: SeasonalModel, start: str) -> Floats:
    """100 individuals at that season's stable structure, or in equal shares if it has none."""
    annual = model.annual(start)
    with suppress(UndefinedError):
        return 100 * annual.stable_stage
    return np.full(len(annual.stages), 100 / len(annual.stages))


def _path(model: SeasonalModel, counts: pd.DataFrame) -> tuple[Floats, Floats]:
    """The time and the total at each season's start. The unnamed harvest season takes no time."""
    totals = counts.groupby(["year", "season"], sort=False)["count"].sum()
    takes_time = np.array([bool(season) for season in totals.index.get_level_values("season")])
    time = np.r_[0, np.cumsum(takes_time)[:-1]] / sum(map(bool, model.names))
    return time, totals.to_numpy()


def _season_points(model: SeasonalModel, start: str, path: Mark) -> list[Mark]:
    """Mark each season's start on the path. A season keeps its marker whichever comes first."""
    count, marks = len(model.names), []
    for i, name in enumerate(model.names):
        at = slice((i - model.place(start)) % count, None, count)
        colour, shape = COLOURS[i % len(COLOURS)], SHAPES[i % len(SHAPES)]
        marks.append(charts.points(path.x[at], path.y[at], name, colour, marker=shape))
    return marks


def _elasticities(model: SeasonalModel) -> Markup:
    rows = [
        [
            f"{season.name}: {season.stages[source]} → {following.stages[to]}",
            text.amount(season.matrix[to, source]),
            text.amount(model.sensitivity[season.name][to, source]),
            text.amount(model.elasticity[season.name][to, source], 2),
        ]
        for season, following in model.pairs
        for source, to in np.argwhere(season.matrix.T).tolist()
    ]
    return text.table(
        ["Entry", "Rate", "Sensitivity", "Elasticity"], rows, "Each season's rates, with no removal"
    )
