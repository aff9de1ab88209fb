"""The figures in lesson 12."""

import math

import numpy as np
from lessons.by_hand import droughts
from lessons.seeded_steps import SeededSteps
from lessons.working import median
from pytest import approx
from scipy import stats
from scipy.optimize import brentq
from widgets.learner import words

from demolab_widgets.compute import Probability, RateRanges


def test_lesson_12_mean_and_median(lesson):
    steps = SeededSteps(lesson, 1)
    steady, noisy, _, level, flat, tossed = steps.results
    assert steps.predicted == [approx(np.median(noisy.totals[:, ::5], axis=0))]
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
    listed = steps.widget.read("observed")
    lesson.claims("is now {} or {},", *listed)
    lesson.claims(
        "averages {}, yet a good and a bad year together multiply the population by {}",
        np.mean(listed),
        np.prod(listed),
    )
    assert steps.unseen == {"0.8"}  # The prose works this out.
    assert len(steps.size_axes) == 1


def test_lesson_12_runs_of_bad_years(lesson):
    steps = SeededSteps(lesson, 2)
    fresh, spells, alternating, roomy, calm, _ = (
        float(result.probability_below(50)) for result in steps.results
    )
    assert steps.predicted[0] == approx(spells, abs=0.005)
    assert spells == approx(droughts(0.06), abs=4 * math.sqrt(0.25 / 1000 + 0.25 / 2000))
    assert alternating == 0 < calm < roomy < fresh
    lesson.claims("the first is about {}%", droughts(0.06, 0, 40_000), within=0.05)
    lesson.claims("only to about {}%. Halving the variance lowers it to {}%", roomy, calm)
    assert "Sensitivity Growth rate, R −" in words(steps.widget.panels["sensitivity"])
    assert steps.unseen == set()
    assert len(steps.size_axes) == 1


def test_lesson_12_with_stages(lesson):
    steps = SeededSteps(lesson, 3)
    for level in ("Low", "Moderate", "High"):
        swing = np.array(RateRanges.preset(steps.widget.model, level.lower()).ranges)[:, 1] / 2
        ends = np.column_stack(
            [steps.widget.model.matrix[:, 1] - swing, steps.widget.model.matrix[:, 1] + swing]
        )
        lesson.claims(level + " | {} to {} | {} to {} |", *ends.ravel())
    few, many, *_ = steps.results
    counted = [result for result in steps.results if result.replicates == 1000]
    assert many.totals == approx(100 * few.totals, rel=0.05)
    rows = ["10,000 | High | off", "10,000 | High | on", "100 | High | off", "100 | Moderate | off"]
    for row, result in zip(rows, counted, strict=True):
        lesson.claims(f"| {row} | {{}}% |", float(result.extinction_probability))
    assert steps.unseen == set()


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
    # The rise in deaths is worked out in the prose, and the others are in the refusal above.
    assert lesson.figures_not_on_show(4) == {"8%", "0.25", "0.218"}
