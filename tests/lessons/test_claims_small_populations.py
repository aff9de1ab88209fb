"""The figures in lessons 11 and 13."""

import numpy as np
from pytest import approx
from support import two_stage

from demolab_widgets.compute import Demographic, Probability, exact_extinction_risk, simulate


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
