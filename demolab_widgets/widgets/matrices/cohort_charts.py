"""What becomes of a batch of newborns under a matrix, beside what its life history says."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...compute import LifeHistory, MatrixModel, UndefinedError
from ...compute.checks import MAX_STAGES, Floats
from ...report import BLUE, RED, charts, run_charts, text
from ...report.charts import Axis, Chart


def by_age(history: LifeHistory, census: str) -> MatrixModel | None:
    """The matrix with a class for each age, if the durations allow one."""
    ages = [1.0 if math.isinf(steps) else steps for steps in history.duration]
    if sum(ages) > MAX_STAGES or any(steps % 1 for steps in ages):
        return None
    return history.build(census, "unrolled")


def survivorship(history: LifeHistory, census: str, model: MatrixModel, unit: str) -> Chart:
    steps = _last_age(history)
    time = np.arange(steps + 1)
    marks = [charts.line(time, model.survivorship(steps), "this matrix", RED)]
    if ages := by_age(history, census):
        marks.append(charts.line(time, ages.survivorship(steps), "age by age", BLUE, dash="dashed"))
    title = "Survivorship"
    with suppress(UndefinedError):
        title += f", and a life expectancy of {text.counted(model.life_expectancy[0], unit)}"
    # Before breeding, the youngest counted are already one step old.
    label = f"Age ({unit}s)" if census == "post" else f"{unit.capitalize()}s since first counted"
    age = replace(run_charts.time_axis(steps, unit), label=label)
    return Chart(title, age, Axis("Share alive (log scale)", log=True), marks)


def growing_up(history: LifeHistory, census: str, model: MatrixModel, unit: str) -> Chart:
    """How many of a batch of newborns have reached the last stage by each age.

    The size of the batch and the axes suit the flat rule, so they hold still for every rule.
    """
    steps = _last_age(history)
    time = np.arange(steps + 1)
    most = _share_grown_up(history, census, history.build(census, "flat"))[-1] or 1
    batch = 10.0 ** min(2 - math.floor(math.log10(most)), 15)
    grown = batch * _share_grown_up(history, census, model)
    title = (
        f"Of {text.amount(batch)} newborns, {text.amount(grown[-1])} reach the "
        f"{history.stages[-1]} stage by age {steps}"
    )
    marks = [charts.line(time, grown, "this matrix", RED, width=2.8)]
    if ages := by_age(history, census):
        truly = batch * _share_grown_up(history, census, ages)
        marks.append(charts.line(time, truly, "the life history itself", BLUE, dash="dashed"))
        title += f" (in truth, {text.amount(truly[-1])} do)"
    age = replace(run_charts.time_axis(steps, unit), label=f"Age ({unit}s)")
    return Chart(title, age, Axis("Number grown up", reaches=batch * most), marks)


def _last_age(history: LifeHistory) -> int:
    return int(min(sum(t for t in history.duration if np.isfinite(t)) + 10, 200))


def _share_grown_up(history: LifeHistory, census: str, model: MatrixModel) -> Floats:
    """The share of newborns that have entered the last stage by each age, whether or not they
    are still alive. `model` has a class for each stage, or else one for each age."""
    stage = history.classes(census).stage
    if len(stage) != len(model.stages):
        stage = history.classes(census, unrolled=True).stage
    is_last = stage == len(history.stages) - 1
    moves = np.where(is_last, np.eye(len(stage)), model.transitions)
    # Before breeding, the youngest counted have already survived one step.
    shares = [0.0] if census == "pre" else []
    cohort = np.eye(len(stage))[0] * (history.survival[0] if census == "pre" else 1)
    while len(shares) <= _last_age(history):
        shares.append(cohort[is_last].sum())
        cohort = moves @ cohort
    return np.array(shares)
