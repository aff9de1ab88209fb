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
    lesson.claims(
        "from {} birds to {} in the first year, and reaches {} in", 100, 150, 100 * 1.5**6
    )
    wood = GrowthModel("ceiling", 1.5, 500)
    lesson.claims("It lies at {} birds, not {}", sizes(wood, 1200, 10)[-1], 500)
    lesson.claims("falls to {} birds", sizes(replace(wood, carrying_capacity=300), 1200, 10)[-1])

    contest, n = GrowthModel("beverton_holt", 1.5, 500), np.arange(500)
    assert 0.4 < n[(contest.next_size(n) - n).argmax()] / 500 < 0.5
    assert sizes(replace(contest, growth_rate=20), 30, 20).max() <= 500 + 1e-9
    assert sizes(GrowthModel("beverton_holt", 20, 700), 1000, 20).min() >= 700 - 1e-9
    lesson.claims(
        "which is **{}** animals", sizes(GrowthModel("beverton_holt", 3, 200), 20, 30)[-1]
    )

    fast = GrowthModel("ricker", 6, 500)
    lesson.claims("settle quietly at {}", sizes(replace(fast, growth_rate=2), 50, 20)[-1])
    lesson.claims("with a slope of {}. The cobweb", 1 - math.log(6))
    gaps = sizes(fast, 50, 20)[2:] - 500  # They change sides, and shrink.
    assert (gaps[1:] * gaps[:-1] < 0).all() and (abs(gaps[2:]) < abs(gaps[:-2])).all()
    lesson.claims("By $R = {}$ the slope", math.ceil(10 * loses_stability(fast)) / 10)
    crowded = replace(fast, form="beverton_holt").next_size(1500), fast.next_size(1500)
    lesson.claims("drops to {} and the scramble species crashes to {}", *crowded)
    lesson.claims("contest species falls to {} in one year", crowded[0])
    at_ten = [sizes(GrowthModel(form, 10, 500), 50, 200) for form in ("beverton_holt", "ricker")]
    assert [cycle_length(path[100:]) for path in at_ten] == [1, 2]  # Also the third exercise.
    assert [lesson.figures_not_on_show(section) for section in (1, 2, 3)] == [set()] * 3


def test_lesson_3(lesson):
    ricker = GrowthModel("ricker", 5, 500)
    rows = long_run_sizes(ricker, [9, 13, 23, 14.7, 14.8, 20], 300)
    first, second, island, *near_chaos = map(cycle_length, rows)
    lesson.claims("a cycle of {} years, and then to one of {} years", first, second)
    lesson.claims("first is at about $R$ = {}.", loses_stability(ricker))
    lesson.claims("put it at $r = {}$", math.log(loses_stability(ricker)))
    lesson.claims("Beyond about $R$ = {},", math.exp(2.6924))  # May's (1976) value for this map.
    assert near_chaos == [16, None, None]
    lesson.claims("the cycle is {} years long", island)
    chaotic, cycling = (
        abs(sizes(model, 300, 40) - sizes(model, 301, 40))
        for model in (replace(ricker, growth_rate=20), replace(ricker, growth_rate=9))
    )
    lesson.claims(
        "for about {} years, but later they are as much as {} individuals",
        (chaotic > 100).argmax(),
        chaotic.max(),
    )
    assert cycling.max() < 2

    slow = GrowthModel("ricker", 2, 500)
    assert [replace(slow, lag=lag).equilibria[-1].is_stable for lag in (1, 2)] == [True, False]
    path = sizes(replace(slow, lag=2), 30, 500)
    peaks = np.flatnonzero((path[1:-1] > path[:-2]) & (path[1:-1] > path[2:]))
    lesson.claims("peaks about {} years apart", np.diff(peaks).mean())
    lesson.claims(
        "unstable at $R$ = {}. With no delay, that took {}.",
        *(math.ceil(10 * loses_stability(replace(slow, lag=lag))) / 10 for lag in (1, 0)),
    )

    lesson.claims("to about {} in 20 years", 500 * 0.75**10)
    lesson.claims("1.5 × 0.5 = {}.", sizes(GrowthModel("exponential", [1.5, 0.5]), 1, 2)[-1])
    driven = GrowthModel("beverton_holt", [3, 0.8, 0.8], 500)
    lesson.claims("a cycle of {} years, the same", cycle_length(sizes(driven, 500, 200)[100:]))

    def equilibria(theta):
        """Where 2 / (1 + N/500) × N / (N + θ) is 1."""
        return np.sort(np.roots([1, theta - 500, 500 * theta]))

    sparse = GrowthModel("beverton_holt", 2, 500, allee=50)
    ends = {start: sizes(sparse, start, 60)[-1] for start in (40, 60, 70, 120)}
    assert max(ends[40], ends[60]) < 1 < ends[120]  # Also the third exercise.
    lesson.claims(
        "but 70 climb to {}. Between them lies an unstable equilibrium at about {} animals",
        ends[70],
        equilibria(50)[0],
    )
    lesson.claims("= 85 they are at {} and {} animals", *equilibria(85))
    assert np.iscomplex(equilibria(90)).all()
    doomed = sizes(replace(sparse, allee=90), 500, 60)
    assert doomed[30] > 150 and doomed[-1] < 1
    # These are read off the charts, apart from the sum 0.75, and 7.4 from the section before.
    unseen = [lesson.figures_not_on_show(section) for section in (1, 2, 3, 4)]
    assert unseen == [{"7.4", "14.8"}, {"7.4"}, {"0.75"}, set()]
