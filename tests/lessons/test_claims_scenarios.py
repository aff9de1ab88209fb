"""The figures in lesson 14."""

import numpy as np
import pytest
from lessons.by_hand import barnacle_risk
from lessons.seeded_steps import SeededSteps
from lessons.working import median
from pytest import approx

from demolab_widgets import examples

pytestmark = pytest.mark.slow


def band_width(result, year=-1):
    """The width of the band on the log axis."""
    low, high = np.quantile(result.totals[:, year], [0.05, 0.95])
    return np.log(high / max(low, 1))


def opens_with_a_warning(steps):
    return "dl-note" in steps.opening_notes.partition("<details")[0]


def test_lesson_14_one_uncertainty_at_a_time(lesson):
    steps = SeededSteps(lesson, 1)
    steady, weather, luck, sampling = steps.results
    lesson.claims(
        "λ = {}. At that rate, 100 of them become about {}",
        steps.widget.model.growth_rate,
        round(median(steady), -2),
    )
    lesson.claims("a factor of about {} after", 1.02**100)
    assert band_width(luck) < band_width(weather) < band_width(sampling) / 2
    assert band_width(weather, 10) == approx(band_width(sampling, 10), rel=0.15)
    for name, result in {"years": weather, "individuals": luck, "error": sampling}.items():
        lesson.claims(
            name + " | {} and {} barnacles", *np.quantile(result.final_sizes, [0.05, 0.95])
        )
    # These come from a sum that the prose does itself.
    assert steps.unseen == {"2%", "7"}
    assert len(steps.size_axes) == 1
    assert not opens_with_a_warning(steps)


def test_lesson_14_sampling_error(lesson):
    steps = SeededSteps(lesson, 2)
    known, doubted, more, fewer = (r.extinction_probability for r in steps.results)
    assert steps.predicted == [approx(doubted, abs=0.0005)]
    assert known < more < doubted < fewer
    independent = barnacle_risk([203, 127, 105, 66])
    assert doubted == approx(independent, abs=4 * np.sqrt(0.05 / 1000 + 0.05 / independent.runs))
    lesson.claims("from {}% to {}%, though", float(known), float(doubted))
    lesson.claims("risk is {}%. With a quarter, it is {}%", float(more), float(fewer))
    assert steps.unseen == set()
    assert len(steps.size_axes) == 1
    assert not opens_with_a_warning(steps)


def test_lesson_14_order_of_the_years(lesson):
    steps = SeededSteps(lesson, 3)
    independent, alternating, spells, same, *_, one = steps.results
    assert band_width(alternating) < band_width(independent) < band_width(spells)
    assert np.ptp(same.final_sizes) > 0 == np.ptp(one.final_sizes)
    assert steps.unseen == set()
    assert len(steps.size_axes) == 1
    assert not opens_with_a_warning(steps)


def test_lesson_14_heather(lesson):
    steps = SeededSteps(lesson, 4)
    years = examples.hudsonia()
    lesson.claims("four has λ = {},", years.growth_rate)
    assert sum(model.growth_rate > 1 for model in years.models) == 2
    average, real = steps.results
    assert steps.predicted == [approx(real.probability_below(500), abs=0.005)]
    assert np.mean(real.final_sizes > real.totals[0, 0]) < 0.01
    assert average.probability_below(500) == 0
    typical, steady = real.median_growth_rate, average.median_growth_rate
    assert 0 < steady - typical < years.growth_rate - steady  # The start matters more.
    assert steps.unseen == set()
    assert len(steps.size_axes) == 1
    assert not opens_with_a_warning(steps)
