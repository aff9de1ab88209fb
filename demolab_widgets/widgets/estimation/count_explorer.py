"""From a series of counts to a risk, with all the doubt that goes with it."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Unpack

import pandas as pd
import traitlets

from ... import examples
from ...compute import CountModel, ModelError, Result, simulate
from ...forms.models.counts import CountSeries
from ...kit import (
    MEMORY_BUDGET,
    ChartView,
    Choice,
    Html,
    LabWidget,
    Number,
    Options,
    Player,
    Switch,
    Trials,
    add_handle,
    set_class,
)
from ...kit.controls import size_number
from ...report import INK, RED, charts, count_charts, model_views, run_charts, text

RUNS = 2_000
ALL = ""
CENTURY = 100  # The risk is drawn at least this far ahead, so that its axis holds still.


class CountExplorer(LabWidget):
    """The growth, variance and risk that a series of counts implies: by default, the grizzlies'.

    Controls: counts, first, last, low, steps, simulated, uncertain.
    Panels: facts, counts, changes, risk, runs, checks.

    Attributes
    ----------
    model : CountModel
        Fitted to the chosen years. Setting it replaces the counts.
    result : Result or None
        The simulated runs, while they are on show.
    """

    TITLE = "Risk from counts"
    FOLDED = ("first", "last", "simulated", "uncertain")
    OPTIONAL = ("changes",)

    model = traitlets.Instance(CountModel, allow_none=True)
    result = traitlets.Instance(Result, read_only=True, allow_none=True)

    def __init__(
        self,
        model: CountModel | None = None,
        *,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        self._series = CountSeries(examples.grizzly() if model is None else model)
        self._first, self._last = (
            Choice(f"{which} year used", ALL, {ALL: ""}, menu=True) for which in ("First", "Last")
        )
        self._offer_years()
        low = 20 if (size := self._series.value.counts[-1]) > 20 else size / 2
        danger = size_number("Danger size", low)
        danger.hint.show("Textbooks call this the quasi-extinction threshold.")
        self._again = self.button("New draws", self.draw_again)
        self.trials, self.player = Trials(self), Player("year")
        self._ahead = Number(
            "Years ahead", 50, slider=(1, CENTURY, 1), kind="whole", low=1, high=300
        )
        self.accept("model", self._load)
        self.arrange(
            {
                "counts": self._series,
                "first": self._first,
                "last": self._last,
                "low": danger,
                "steps": self._ahead,
                "simulated": Switch(f"Simulate {RUNS:,} futures too", False),
                "uncertain": Switch(
                    "Give each future its own μ and σ² (sampling error)",
                    bool(model and model.uncertain),
                ),
            },
            {
                "facts": Html("dl-wide"),
                **{name: ChartView(240) for name in ("counts", "changes", "risk", "runs")},
                "checks": Html("dl-wide"),
            },
            [self._again, self.player],
        )
        if self.draws("risk") and not self.read("simulated"):
            self.panels["risk"].add_class("dl-leading")
        for panel in ("counts", "runs"):
            add_handle(self, "low", panel, "danger size", along="y")
        add_handle(self, "steps", "risk", "years ahead", colour=INK)

    def _load(self, model: CountModel) -> None:
        self._series.value, self._first.value, self._last.value = model, ALL, ALL
        self.controls["uncertain"].value = model.uncertain

    def _offer_years(self) -> None:
        years = [f"{year:.15g}" for year in self._series.value.years]
        for menu, order in ((self._first, years), (self._last, years[::-1])):
            menu.offer({ALL: order[0]} | {year: year for year in order[1:-2]})

    def _name_time_step(self, unit: str) -> None:
        """Counts may be taken by the day or month, and the controls then say so."""
        self._ahead.label = self._ahead.box.description = f"{unit.capitalize()}s ahead"
        for menu, which in ((self._first, "First"), (self._last, "Last")):
            menu.label = menu.input.description = f"{which} {unit} used"
        self.player.options = self.player.options | {"unit": unit.capitalize()}

    def idle_controls(self) -> list[str]:
        return [] if self.read("simulated") else ["uncertain"]

    def _fit(self) -> CountModel:
        whole = self._series.value
        first, last = float(self._first.value or "-inf"), float(self._last.value or "inf")
        if first > last:
            raise ModelError("The first year used must come before the last.")
        used = [i for i, year in enumerate(whole.years) if first <= year <= last]
        span = slice(used[0], used[-1] + 1)
        model = CountModel(
            whole.years[span],
            whole.counts[span],
            uncertain=self.read("uncertain"),
            time_unit=whole.time_unit,
        )
        return self.model if model == self.model else model  # The old one has made its checks.

    def update(self) -> None:
        self._offer_years()
        model, low, steps = self._fit(), self.read("low"), self.read("steps")
        if low >= model.counts[-1]:
            raise ModelError(
                f"The danger size must be below the last count, {text.amount(model.counts[-1])}."
            )
        if not self.read("simulated"):
            self._show(model, None)
            return
        seed = self.held_seed

        def job(progress: Callable[[float], None]) -> Result:
            return simulate(
                model,
                model.counts[-1],
                steps=steps,
                replicates=RUNS,
                seed=seed,
                extinct_below=min(low, 1),
                progress=progress,
                memory_budget=MEMORY_BUDGET,
            )

        self.work(job, partial(self._show, model))

    def _show(self, model: CountModel, result: Result | None) -> None:
        low, steps, panels = self.read("low"), self.read("steps"), self.panels
        self.publish(model=model, result=result)
        unit = model.fixed_time_unit
        self._name_time_step(unit)
        curve = _extinction_curve(model, low, max(steps, CENTURY))
        best, least, most = curve.iloc[steps][["risk", "low", "high"]]
        risk, interval = count_charts.small_risk(best), count_charts.risk_range(least, most)
        outcome = f"A risk of {risk} ({interval})"
        words = (
            f"From a count of {text.amount(model.counts[-1])} in {model.years[-1]:g}, the risk of "
            f"falling to {text.amount(low)} within {text.counted(steps, unit)} is "
            + text.bold(risk)
            + f" (95% interval: {interval})."
        )
        if not self.draws("risk"):
            words = (
                f"Going by {model.years[0]:g} to {model.years[-1]:g}, the population typically "
                + text.bold(text.trend(model.growth_rate, unit))
                + "."
            )
            outcome = f"μ = {text.amount(model.mean_log_growth, 2)}"
        elif result:
            simulated = text.percent(result.probability_below(low))
            outcome += f"; simulated, {simulated}"
            words += f" That is by the formula. Of {RUNS:,} simulated futures, "
            words += text.bold(simulated) + " fell that low."
        self.reading.show(words)
        self.trials.record(outcome, risk=charts.line(curve.index, curve["risk"], colour=RED))
        more = [text.chance("Simulated risk", result.probability_below(low))] if result else []
        panels["facts"].show(count_charts.facts(model, *more))
        panels["counts"].show(count_charts.series(model, self._series.value))
        panels["changes"].show(count_charts.changes(model, self._series.value))
        chart = count_charts.risk(curve, low, result, unit)
        marks = [self.trials.curves("risk"), *chart.marks]
        panels["risk"].show(replace(chart, y=run_charts.risk_axis(chart.y.label), marks=marks))
        panels["checks"].show(count_charts.assumptions(model))
        for part in (panels["runs"], self._again, self.player):
            set_class(part, "dl-hidden", result is None)
        if result:
            self.player.last = steps
            runs = count_charts.futures(result, low, unit)
            sizes = replace(runs.y, reaches=50 * model.counts[-1])  # Room for sampling error.
            panels["runs"].show(replace(runs, y=sizes, playable=True))
        on_show = [check.finding for check in model.checks] if self.draws("checks") else []
        cautions = [note for note in model.warnings if note not in on_show]
        small = run_charts.small_print(result) if result else ""
        if self._series.value == examples.grizzly():
            small = f"{examples.GRIZZLY_SOURCE} {small}".strip()
        self.note([*self._series.remarks, *model_views.source_cautions(model), *cautions], small)


@lru_cache(maxsize=8)
def _extinction_curve(model: CountModel, danger_size: float, years: int) -> pd.DataFrame:
    """Remembered, since moving the years ahead leaves the curve as it is."""
    return model.extinction_curve(danger_size, years)
