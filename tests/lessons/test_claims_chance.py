"""The figures in the lessons on chance and viability, from the set-ups of their own widgets."""

import numpy as np
from scipy import stats


def test_lesson_10(lesson):
    young = stats.poisson(1.2)
    lesson.claims("About {}% of adults leave no young", young.pmf(0))
    assert young.pmf(range(9)).argmax() == 1
    lesson.claims("only {}% of adults leave none", stats.poisson(4).pmf(0))
    lesson.claims("each side of the mean at {} adults", young.var() * (2 / 0.2) ** 2)
    lives = stats.bernoulli(0.4)
    lesson.claims("wiped out {}% of the time", lives.pmf(0) ** 3)
    lesson.claims("one year in {} million", lives.pmf(0) ** -30 / 1e6)
    reach = 2 * lives.std() / np.sqrt([25, 100, 400])
    lesson.claims(
        "about {} either side of the expected share at 25 individuals, {} at 100, and {} at", *reach
    )
    assert stats.binomtest(7, 25, 0.4).pvalue > 0.05  # The third exercise's voles may be luck.
    # The one figure is a sum that the prose does itself.
    unseen = [lesson.figures_not_on_show(section) for section in (1, 2, 3)]
    assert unseen == [set(), set(), {"4.5"}]
