"""The figures in lessons 1 to 3."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from demolab_widgets.compute import GrowthModel, long_run_sizes
from demolab_widgets.compute.unstructured.bifurcation import cycle_length


def sizes(model, initial, steps):
    return model.project(initial, steps)["population"].to_numpy()


def loses_stability(model):
    return brentq(lambda r: abs(replace(model, growth_rate=r).equilibria[-1].multiplier) - 1, 2, 9)


def test_lesson_1(lesson):
    rates, herd = GrowthModel.from_births_and_deaths, lesson.widget(0).model
    lesson.claims("herd of 100 gains {} animals", sizes(herd, 100, 1)[1] - 100)
    lesson.claims(
        "the herd numbers {}. Adding 20 a year would give only {}",
        sizes(herd, 100, 20)[-1],
        100 + 20 * 20,
    )
    falling = rates(0.3, 0.4)
    lesson.claims("λ is {}. The herd loses {}", falling.growth_rate, 100 - falling.next_size(100))
    assert math.isclose(rates(0.9, 0.7).growth_rate, herd.growth_rate)
    lesson.claims("At λ = {} every doubling takes {} years", herd.growth_rate, herd.doubling_time)
    lesson.claims("the doubling time is {} years", rates(0.2, 0.1).doubling_time)
    lesson.claims("one every {} years", rates(0, 0.1).halving_time)
    reindeer = GrowthModel("exponential", (6000 / 29) ** (1 / 19))
    lesson.claims(
        "about {} fits, which is a doubling every {}", reindeer.growth_rate, reindeer.doubling_time
    )
    assert 0.8 < sizes(reindeer, 29, 13)[-1] / 1350 < 1
    lesson.claims("predicts about {} reindeer", round(sizes(rates(0.37, 0.05), 29, 22)[-1], -3))
    lesson.claims("a gain of {}%", 1.1**10 - 1)
    # These are sums that the prose does itself, the start of a doubling, and a date.
    unseen = [lesson.figures_not_on_show(section) for section in (1, 2, 3)]
    assert unseen == [{"500"}, {"1,600"}, {"13,000", "1963", "64"}]


def test_lesson_2(lesson):
    first, contest, scramble = (lesson.widget(i) for i in range(3))
    lesson.claims("for ever: {}, {}, {} and", *sizes(first.model, first.read("initial"), 2))
    first.controls["form"].value = "ceiling"
    lesson.claims(
        "It lies at {}, not {}", sizes(first.model, 1200, 10)[-1], first.model.carrying_capacity
    )
    n = np.arange(500)
    assert 0.4 < n[(contest.model.next_size(n) - n).argmax()] / 500 < 0.5
    assert sizes(replace(contest.model, growth_rate=20), 30, 20).max() <= 500 + 1e-9
    lesson.claims("settle quietly at {}", sizes(scramble.model, 30, 20)[-1])
    fast = replace(scramble.model, growth_rate=6)
    lesson.claims("with a slope of {}", fast.equilibria[-1].slope)
    lesson.claims("Once $R$ passes {},", loses_stability(fast))
    lesson.claims(
        "drops to {} and the scramble species crashes to {}",
        replace(fast, form="beverton_holt").next_size(1500),
        fast.next_size(1500),
    )


def test_lesson_3(lesson):
    ricker = lesson.widget(0).model

    def periods(*rates):
        return [cycle_length(row) for row in long_run_sizes(ricker, rates, 300)]

    lesson.claims("repeats after {}, {}, {} and {} years", *periods(5, 9, 13, 14.4))
    lesson.claims("first is at $R$ = {}.", loses_stability(ricker))
    lesson.claims("put it at $r = {}$", math.log(loses_stability(ricker)))
    lesson.claims("Beyond about {} the", math.exp(2.6924))  # May's (1976) value for this map.
    assert periods(14.7, 14.9, 20) == [16, None, None]
    lesson.claims("the cycle is {} years long", *periods(23))
    for rate, holds in ((20, lambda gap: gap > 500), (9, lambda gap: gap < 5)):
        one, twin = (sizes(replace(ricker, growth_rate=rate), n, 20) for n in (300, 301))
        assert holds(np.abs(one - twin).max())
        assert np.abs(one - twin)[:12].max() < 25  # Too close to tell apart on the chart.
    assert "more than 500 apart" in lesson.prose

    slow = lesson.widget(1).model
    assert [replace(slow, lag=lag).equilibria[-1].is_stable for lag in (1, 2)] == [True, False]
    path = sizes(replace(slow, lag=2), 30, 1000)
    peaks = np.flatnonzero((path[1:-1] > path[:-2]) & (path[1:-1] > path[2:]))
    lesson.claims("peaks about {} years apart", np.diff(peaks).mean())
    lesson.claims(
        "lost at $R$ = {} instead of {}",
        loses_stability(replace(slow, lag=1)),
        loses_stability(slow),
    )

    lesson.claims("1.5 × 0.5 = {}.", sizes(lesson.widget(2).model, 1, 2)[-1])
    driven = GrowthModel("beverton_holt", [3, 0.8, 0.8], 500)
    lesson.claims("a cycle of {} years, the same", cycle_length(sizes(driven, 500, 200)[100:]))

    sparse = lesson.widget(3).model
    threshold = sparse.equilibria[1].size
    assert sizes(sparse, 60, 60)[-1] < 1
    lesson.claims(
        "but 70 climb to {}. Between them lies an unstable equilibrium at {},",
        sizes(sparse, 70, 60)[-1],
        threshold,
    )
    last = max(
        theta for theta in range(50, 100) if len(replace(sparse, allee=theta).equilibria) > 1
    )
    lesson.claims(r"At about $\theta$ = {} they", last + 1)
    assert "starting size to 500 and" in lesson.prose
    assert sizes(replace(sparse, allee=last), 500, 1000)[-1] > 200
    doomed = sizes(replace(sparse, allee=last + 1), 500, 1000)
    assert doomed[30] > 200
    assert doomed[-1] < 1
