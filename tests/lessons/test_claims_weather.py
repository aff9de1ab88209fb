"""The figures in lesson 12."""

import math

import numpy as np
from lessons.by_hand import droughts
from lessons.following import predicted, results_by_step
from lessons.working import median
from pytest import approx
from scipy import stats
from scipy.optimize import brentq
from widgets.learner import words

from demolab_widgets.compute import Probability, RateRanges


def test_lesson_12_mean_and_median(lesson):
    widget = lesson.widget(0)
    steady, noisy, _, level, flat, tossed = results_by_step(widget)
    assert predicted(widget) == [approx(np.median(noisy.totals[:, ::5], axis=0))]
    assert median(steady) == approx(100 * 1.02**50)
    lesson.claims("every run ends at {} individuals", median(steady))
    lesson.claims("100 animals become {} in", median(steady))
    lesson.claims("median ends at about {}.", median(noisy))
    lesson.claims("Some {}% of runs finish below", Probability.of(noisy.final_sizes < 100))
    lesson.claims("factor of about {} a year, as", 1.02 - 0.09 / 2 / 1.02)
    lesson.claims(
        "average $R$ of about {}", brentq(lambda r: r / math.sqrt(1 + 0.09 / r**2) - 1, 1, 2)
    )
    assert flat.median_growth_rate == approx(level.median_growth_rate, abs=0.01)
    assert tossed.extinction_probability > 0.5
    listed = widget.read("observed")
    lesson.claims("is now {} or {},", *listed)
    lesson.claims(
        "averages {}, yet a good and a bad year together multiply the population by {}",
        np.mean(listed),
        np.prod(listed),
    )
    assert lesson.figures_not_on_show(1) == set()


def test_lesson_12_runs_of_bad_years(lesson):
    widget = lesson.widget(1)
    fresh, spells, alternating, roomy, calm, _ = (
        float(result.probability_below(50)) for result in results_by_step(widget)
    )
    assert predicted(widget)[0] == approx(spells, abs=0.005)
    assert spells == approx(droughts(0.06), abs=4 * math.sqrt(0.25 / 1000 + 0.25 / 2000))
    assert alternating == 0 < calm < roomy < fresh
    lesson.claims("the first is about {}%", droughts(0.06, 0, 40_000), within=0.05)
    lesson.claims("only to about {}%. Halving the variance lowers it to {}%", roomy, calm)
    assert "Sensitivity Growth rate, R −" in words(widget.panels["sensitivity"])
    assert lesson.figures_not_on_show(2) == set()


def test_lesson_12_with_stages(lesson):
    widget = lesson.widget(2)
    for level in ("Low", "Moderate", "High"):
        swing = np.array(RateRanges.preset(widget.model, level.lower()).ranges)[:, 1] / 2
        ends = np.column_stack(
            [widget.model.matrix[:, 1] - swing, widget.model.matrix[:, 1] + swing]
        )
        lesson.claims(level + " | {} to {} | {} to {} |", *ends.ravel())
    few, many, *counted = results_by_step(widget)
    assert many.totals == approx(100 * few.totals, rel=0.05)
    rows = ["10,000 | High | off", "10,000 | High | on", "100 | High | off", "100 | Moderate | off"]
    for row, result in zip(rows, counted, strict=True):
        lesson.claims(f"| {row} | {{}}% |", float(result.extinction_probability))
    assert lesson.figures_not_on_show(3) == set()


def test_lesson_12_bounded_draws(lesson):
    widget = lesson.widget(3)
    lesson.claims("a range of {}, but an SD of only {}.", 0.88 - 0.72, stats.uniform(0, 0.16).std())
    bell = stats.norm(widget.read("survival"), widget.read("survival_sd"))
    clipped = np.minimum(bell.ppf((np.arange(100_000) + 0.5) / 100_000), 1)
    for years in (clipped, widget.result["clipped"]):
        lesson.claims("gives a mean of {} and an SD of {},", years.mean(), years.std())
    lesson.claims("risen by {}%", (1 - clipped.mean()) / 0.05 - 1)
    assert "bounded draws have <b>a mean of 0.950 and an SD of 0.050" in widget.reading.value
    lesson.claims("an SD of only {}.)", stats.bernoulli(0.95).std())
    widget.controls["survival_sd"].value = 0.25
    assert "would be only 0.218" in widget.problem
    assert widget.problem.startswith("Survival is a probability")
    seedlings = stats.norm(widget.read("fecundity"), widget.read("fecundity_sd"))
    lesson.claims("the mean rises to {}.", seedlings.expect(lb=0))
    assert lesson.figures_not_on_show(4) == set()
