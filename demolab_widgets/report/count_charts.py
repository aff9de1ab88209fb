"""Charts and facts for a `CountModel`."""

import math

import numpy as np
import pandas as pd
from markupsafe import Markup

from ..compute import CountModel, Result
from . import charts, run_charts, text
from .charts import Axis, Chart
from .theme import BLUE, GREY, INK, RED

TINY = 1e-4


def small_risk(risk: float) -> str:
    """Write a risk from the formula, without the false precision of one near 0 or 1."""
    if risk < TINY:
        return f"under {text.percent(TINY)}"
    return f"over {text.percent(1 - TINY)}" if risk > 1 - TINY else text.percent(risk)


def risk_range(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys([small_risk(low), small_risk(high)]))


def _years(model: CountModel) -> tuple[np.ndarray, Axis]:
    t = np.array(model.years)
    first, last = model.years[0], model.years[-1]
    name = model.fixed_time_unit.capitalize()
    return t, Axis(name, first, last, from_zero=False, whole=last - first >= 3, calendar=True)


def series(model: CountModel, whole: CountModel | None = None) -> Chart:
    """The counts, and steady growth at the fitted rate, among any others of a `whole` series."""
    t, axis = np.array(model.years), _years(whole or model)[1]
    fine = np.linspace(t[0], t[-1], 60)
    steady = np.exp(math.log(model.counts[0]) + model.mean_log_growth * (fine - t[0]))
    marks = [
        charts.line(fine, steady, "steady growth at μ", GREY, dash="dashed"),
        charts.line(t, model.counts, colour=BLUE, width=1.2),
        charts.points(t, model.counts, "counted", BLUE),
    ]
    if whole and (unused := ~np.isin(whole.years, t)).any():
        years, counts = np.array([whole.years, whole.counts])[:, unused]
        marks.append(charts.points(years, counts, "not used", GREY, marker="diamond"))
    title = f"The counts, {model.years[0]:g} to {model.years[-1]:g}"
    return Chart(title, axis, Axis("Count"), marks)


def changes(model: CountModel, whole: CountModel | None = None) -> Chart:
    """The log growth per year between each count and the next, on the axes of a `whole` series."""
    t, axis = np.array(model.years), _years(whole or model)[1]
    growth = np.diff(np.log(model.counts)) / np.diff(t)
    marks = [
        charts.bars(t[:-1], t[1:], np.maximum(growth, 0), "rise", BLUE),
        charts.bars(t[:-1], t[1:], np.minimum(growth, 0), "fall", RED),
        charts.line(t[[0, -1]], model.mean_log_growth, "mean, μ", INK, dash="dashed", width=1.5),
    ]
    if whole and whole.years != model.years:
        years = np.array(whole.years)
        unused = ~(np.isin(years[:-1], t) & np.isin(years[1:], t))
        others = (np.diff(np.log(whole.counts)) / np.diff(years))[unused]
        ends = years[:-1][unused], years[1:][unused]
        marks.append(charts.bars(*ends, others, "not used", GREY, opacity=0.3))
    best, worst = text.amount(growth.max(), 2), text.amount(growth.min(), 2)
    unit = model.fixed_time_unit
    title = f"Log growth, from {worst} in the worst {unit} to {best} in the best"
    return Chart(title, axis, Axis(f"Log growth each {unit}"), marks)


def risk(
    curve: pd.DataFrame, threshold: float, simulated: Result | None = None, unit: str = "year"
) -> Chart:
    """An `extinction_curve` with its band, and beside it any runs of the same model."""
    t = curve.index.to_numpy()
    marks = run_charts.curve(curve, "best estimate", RED, "95% interval", width=2.8)
    if simulated is not None:
        found = simulated.risk_over_time(threshold)["risk"]
        marks.append(charts.line(found.index, found, "simulated", INK, dash="dashed"))
    top = None if curve["high"].max() > 0.01 else 0.01
    return Chart(
        f"Risk of falling to {text.amount(threshold)}",
        Axis(f"{unit.capitalize()}s from the last count", low=0, high=t[-1], whole=True),
        Axis("Risk by then", low=0, high=top, percent=True),
        marks,
    )


def futures(result: Result, threshold: float, unit: str = "year") -> Chart:
    line = charts.line([0, result.steps], threshold, "danger size", RED, dash="dashed", width=1.5)
    return run_charts.many_runs(result, unit, "log", line)


def facts(model: CountModel, *more: Markup) -> Markup:
    """μ, σ² and the typical growth, each with its 95% interval."""

    def between(ends: tuple[float, float]) -> str:
        return "(95% interval: {} to {})".format(*(text.amount(end, 2) for end in ends))

    rise, *ends = (
        run_charts.change(math.exp(min(x, 50)))
        for x in (model.mean_log_growth, *model.mean_log_growth_interval)
    )
    mean, variance = text.amount(model.mean_log_growth, 2), text.amount(model.variance, 2)
    each_step = "an hour" if model.fixed_time_unit == "hour" else f"a {model.fixed_time_unit}"
    return text.fact_row(
        text.fact("Mean log growth, μ", lambda: mean, between(model.mean_log_growth_interval)),
        text.fact(
            f"Typical change {each_step}", lambda: rise, f"(95% interval: {ends[0]} to {ends[1]})"
        ),
        text.fact("Variance, σ²", lambda: variance, between(model.variance_interval)),
        *more,
    )


def assumptions(model: CountModel) -> Markup:
    """A card for each check of the model's assumptions, with what it found."""
    cards = []
    for check in model.checks:
        sign = "" if check.p_value is None else "⚠ " if check.is_doubtful else "✓ "
        heading = text.caption(sign + check.name)
        cards.append(text.tag("div", "dl-fact", heading, check.finding))
    return text.fact_row(*cards)
