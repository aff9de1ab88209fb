"""The figures in the lessons on chance and viability, from the set-ups of their own widgets."""

import math

import numpy as np
from lessons.working import median, risk, run
from scipy import stats
from scipy.optimize import brentq

from demolab_widgets.compute import Probability, RateRanges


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


def test_lesson_12_without_stages(lesson):
    widget = lesson.widget(0)
    noisy = run(widget)
    lesson.claims("every run ends at {}.", median(run(widget, environmental_variance=0)))
    lesson.claims("median ends at about {}.", median(noisy), within=0.07)
    lesson.claims("Some {}% of runs finish below", Probability.of(noisy.final_sizes < 100))
    lesson.claims("factor of about {} a year, as", noisy.median_growth_rate)
    lesson.claims("factor of about {} a year, as", 1.02 - 0.09 / 2 / 1.02)
    lesson.claims(
        "average $R$ of about {}", brentq(lambda r: r / math.sqrt(1 + 0.09 / r**2) - 1, 1, 2)
    )
    for shape in ("uniform", "triangular"):
        assert (
            abs(run(widget, distribution=shape).median_growth_rate - noisy.median_growth_rate)
            < 0.01
        )
    listed = widget.read("observed")
    lesson.claims("is now {} or {},", *listed)
    lesson.claims(
        "averages {}, yet a good and a bad year together multiply the population by {}",
        np.mean(listed),
        np.prod(listed),
    )

    limited = lesson.widget(1)
    assert limited.panels["sensitivity"].value.split("<tbody")[1].count("Growth rate", 0, 80)

    def low(**settings):
        return run(limited, **settings).probability_below(limited.read("low"))

    lesson.claims(
        "is about {}% with independent years. It is about {}% at", low(), low(autocorrelation=0.7)
    )
    assert low(autocorrelation=-0.7) < 0.005
    lesson.claims(
        "lowers the risk to about {}%. Halving the variance lowers it to about {}%",
        low(carrying_capacity=1000),
        low(environmental_variance=0.03),
    )


def test_lesson_12_with_stages(lesson):
    widget = lesson.widget(2)
    for level in ("Low", "Moderate", "High"):
        swing = np.array(RateRanges.preset(widget.model, level.lower()).ranges)[:, 1] / 2
        ends = np.column_stack(
            [widget.model.matrix[:, 1] - swing, widget.model.matrix[:, 1] + swing]
        )
        lesson.claims(level + " | {} to {} | {} to {} |", *ends.ravel())
    medians = (median(run(widget, variability=v)) for v in ("low", "moderate", "high"))
    lesson.claims(
        "about {} with low variability, {} with moderate and {} with high", *medians, within=0.04
    )
    for size in (10, 100, 1_000, 10_000):
        lesson.claims(f"| {size:,} | {{}}% |", risk(widget, variability="high", size=size))
    both = {"variability": "high", "demographic": True}
    lesson.claims("the risk rises to about {}%", risk(widget, **both, size=10_000))
    lesson.claims(
        "raises the risk to about {}%", risk(widget, variability="high", demographic=True)
    )


def test_lesson_12_bounded_draws(lesson):
    widget = lesson.widget(3)
    lesson.claims("a range of {}, but an SD of only {}.", 0.88 - 0.72, stats.uniform(0, 0.16).std())
    bell = stats.norm(widget.read("survival"), widget.read("survival_sd"))
    clipped = np.minimum(bell.ppf((np.arange(100_000) + 0.5) / 100_000), 1)
    for years in (clipped, widget.result["clipped"]):
        lesson.claims("gives a mean of {} and an SD of {},", years.mean(), years.std())
    lesson.claims("risen by {}%", (1 - clipped.mean()) / 0.05 - 1)
    assert "bounded draws have <b>a mean of 0.950 and an SD of 0.050" in widget.reading.value
    lesson.claims("an SD of only {}.\n\nFor", stats.bernoulli(0.95).std())
    widget.controls["survival_sd"].value = 0.25
    assert "would be only 0.218" in widget.problem
    assert widget.problem.startswith("Survival is a probability")
    seedlings = stats.norm(widget.read("fecundity"), widget.read("fecundity_sd"))
    lesson.claims("the mean rises to {}.", seedlings.expect(lb=0))
