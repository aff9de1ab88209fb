"""The figures in the lessons on chance and viability, from the set-ups of their own widgets."""

import numpy as np
from scipy import stats


def test_lesson_10(lesson):
    young = stats.poisson(lesson.widget(0).read("fecundity"))
    lesson.claims(
        "outcome, at {}%, but {}% of adults leave none. Only about {}%",
        young.pmf(1),
        young.pmf(0),
        young.sf(3),
    )
    lesson.claims("either side of the mean at {} adults", young.var() * (2 / 0.2) ** 2)
    lives = stats.bernoulli(lesson.widget(1).read("survival"))
    lesson.claims("wiped out {}% of the time", lives.pmf(0) ** 3)
    lesson.claims("once in {} million", lives.pmf(0) ** -30 / 1e6)
    reach = 2 * lives.std() / np.sqrt([25, 100, 400])
    lesson.claims(
        "about {} either side of the expected share at 25 individuals, {} at 100, and {} at", *reach
    )
