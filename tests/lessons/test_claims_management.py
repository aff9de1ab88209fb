"""The figures in lesson 16."""

import math

import numpy as np
import pytest
from lessons.seeded_steps import SeededSteps
from lessons.working import median
from pytest import approx
from support import two_stage

pytestmark = pytest.mark.slow


def test_lesson_16_crowding(lesson):
    steps = SeededSteps(lesson, 1)
    every, births, survival, adults, doubled, ceiling = steps.results
    rate = two_stage(2).growth_rate
    # Growth stops once the brake has brought fecundity down from 2 to 1.2.
    assert steps.predicted == [approx(500 * (2 / 1.2 - 1) / (rate - 1), rel=0.005)]
    assert steps.predicted == [round(median(births))]
    lesson.claims(
        "off at {} individuals with every rate, at {} with reproduction alone, and at {} with",
        *map(median, (every, births, survival)),
    )
    assert adults.counts[0, -1, 1] == approx(500, abs=0.5)
    assert median(doubled) == approx(2 * median(adults), rel=0.001)
    lesson.claims("year later is {}.", 1000 * rate)
    assert median(ceiling) == approx(1000 * rate)
    assert steps.unseen == set()
    assert len(steps.size_axes) == 1


def test_lesson_16_harvest(lesson):
    steps = SeededSteps(lesson, 2)
    results = steps.results
    rules = ["2% of the adults", "A quota of 2 adults", "A quota of 3 adults"]
    rules += ["6% of the adults", "20% of the adults", "6% of the juveniles"]
    catches = [result.records["removed"].mean() for result in results]
    risks = [float(result.extinction_probability) for result in results]
    for rule, catch, risk in zip(rules, catches, risks, strict=True):
        lesson.claims(f"| {rule} | {{}} | {{}}% |", catch, risk)
    assert risks[0] < risks[1] and risks[2] > 1 / 3
    assert catches[3] > max(3, catches[0], catches[4])
    lesson.claims("less than the {} animals", catches[3])
    assert steps.unseen == set()
    assert len(steps.size_axes) == 1


def test_lesson_16_releases(lesson):
    steps = SeededSteps(lesson, 3)
    failing, stocked, ended, slowed, stopped = steps.results
    medians = np.median(ended.totals, axis=0)
    assert steps.predicted == [approx(medians[::10])]
    lesson.claims("after about {} years", math.log(1.2 / 2) / math.log(0.98))
    lesson.claims("a median of {} animals", medians[50])
    lesson.claims("Ten years later it shows {}.", medians[60])
    lesson.claims("Left alone, {}% of", float(failing.probability_below(50)))
    lesson.claims("and the median ends at {} animals", median(stocked))
    lesson.claims(
        "is still {}%. Stopping the loss brings that chance to {}%",
        *(float(result.probability_below(50)) for result in (slowed, stopped)),
    )
    # The first two are worked out in the prose, and the others are read off the chart.
    assert steps.unseen == {"25", "1.2", "205", "57"}
    assert len(steps.size_axes) == 1


def test_lesson_16_vortex(lesson):
    steps = SeededSteps(lesson, 4)
    safe, vortex, roomy, milder = steps.results
    [early] = steps.predicted
    assert early == np.median(vortex.totals[:, 10]) == approx(90, abs=3)
    lesson.claims("median is still {} animals", early)
    lesson.claims("passes about {},", math.log(2 / 1.2) / 3)
    risks = [float(result.extinction_probability) for result in (safe, vortex, roomy, milder)]
    lesson.claims("leaps from {}% to {}%", *risks[:2])
    lesson.claims("the risk is about {}%. Halving $B$ gives a risk of {}%", *risks[2:])
    # These are worked out in the prose.
    assert steps.unseen == {"0.17", "1.2"}
    assert len(steps.size_axes) == 1
