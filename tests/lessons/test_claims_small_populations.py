"""The figures in lessons 11 and 13."""

import math

import numpy as np
from pytest import approx
from scipy import stats
from support import two_stage

from demolab_widgets.compute import (
    Catastrophe,
    Demographic,
    Probability,
    exact_extinction_risk,
    simulate,
)


def exact(initial, steps=100, fecundity=1.2):
    return exact_extinction_risk(two_stage(fecundity), initial, steps).iloc[-1]


def reach(count, runs):
    return 100 * np.ptp(Probability(count, runs).interval) / 2


def test_lesson_11(lesson):
    lesson.claims(
        "About {}% of populations of 10 die out within a century. Starting with 100 animals cuts "
        "that to about {}%",
        exact([7, 3]),
        exact([67, 33]),
    )
    assert exact([667, 333]) < 1e-9
    for size, phrase in ((1_000, "band reaches about {}% of"), (10_000, "only about {}%, and")):
        start = two_stage().stable_counts(size)
        runs = simulate(two_stage(), start, replicates=3_000, seed=1, processes=[Demographic()])
        band = np.quantile(runs.final_sizes, [0.05, 0.95])
        lesson.claims(phrase, np.ptp(band) / 2 / size, within=0.05)

    lesson.claims("7 adults is {}%", exact([13, 7]))
    lesson.claims(
        "about {} points on each side. With 1,000 runs it reaches about {}",
        reach(53, 100),
        reach(527, 1000),
    )
    lesson.claims("Ten adults have an exact risk of {}%", exact([0, 10]))
    assert 0 < exact([13, 7]) - exact([0, 10]) < 0.03
    assert reach(1000, 2000) == approx(reach(250, 500) / 2, rel=0.01)

    growing = exact([7, 3], fecundity=2)
    lesson.claims("λ = {} ten animals have a risk of {}%", two_stage(2).growth_rate, growing)
    assert exact([7, 3], 20, fecundity=2) > growing / 2
    assert exact([67, 33]) < growing
    lesson.claims(
        "is {}% within 100 years, but {}% within", exact([67, 33]), exact([67, 33], steps=1000)
    )
    lesson.claims("still reaches {}%", Probability(0, 100).interval[1])
    first, second = Probability(12, 100), Probability(8, 100)  # The plans of exercise 3.
    assert first.interval[0] < second and first < second.interval[1]


def test_lesson_11_quotes_what_its_widgets_show(lesson):
    assert [lesson.figures_not_on_show(section) for section in (1, 2, 3)] == [set()] * 3


def struck(chance, killed, size=100, **options):
    slow, threat = two_stage(1.3), Catastrophe(chance, killed)
    start = slow.stable_counts(size)
    return simulate(slow, start, replicates=5_000, seed=2, processes=[threat], **options)


def test_lesson_13(lesson):
    rate, century = two_stage(1.3).growth_rate, stats.binom(100, 0.04)
    lesson.claims(
        "Its λ is {}. Left alone, it doubles every {} years, and in a century 100 animals would "
        "become about {}",
        rate,
        math.log(2, rate),
        100 * rate**100,
    )
    lesson.claims(
        "only {}% of centuries have exactly four catastrophes. About {}% have none, and {}%",
        century.pmf(4),
        century.pmf(0),
        century.sf(6),
    )
    small, large = (struck(0.04, (0.1, 0.9), size) for size in (100, 1_000))
    lesson.claims("ends with only {} or 17 animals", np.median(small.final_sizes), within=0.08)
    lesson.claims(
        "about {}% from 100 animals, and still about {}%",
        small.extinction_probability,
        large.extinction_probability,
    )
    assert np.mean(small.totals[:, 25] == 0) < 0.01  # Few die out early.

    def risk(chance, killed, threshold=10):
        return struck(chance, killed, extinct_below=threshold).extinction_probability

    assert risk(0.2, 0.1) < 0.005
    lesson.claims("about {}% from floods and about {}% from", risk(0.04, 0.5), risk(0.025, 0.8))
    lesson.claims(
        "risk to about {}%. Halving its severity lowers it to about {}%",
        risk(0.0125, 0.8),
        risk(0.025, 0.4),
    )
    lesson.claims("small risk becomes about {}%", risk(0.025, 0.4, 30))
    assert risk(1, 0.018) < risk(0.02, 0.9) - 0.2  # The fires of the second check.


def test_lesson_13_quotes_what_its_widgets_show(lesson):
    assert [lesson.figures_not_on_show(section) for section in (1, 2)] == [set()] * 2
