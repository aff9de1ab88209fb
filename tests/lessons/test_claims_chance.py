"""The figures in the lessons on chance and viability, from the set-ups of their own widgets."""

import math

import numpy as np
from lessons.working import median, risk, run
from scipy import stats
from scipy.optimize import brentq
from support import two_stage

from demolab_widgets.compute import Probability, RateRanges, exact_extinction_risk


def half_width(count, runs):
    return 100 * np.ptp(Probability(count, runs).interval) / 2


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


def test_lesson_11(lesson):
    widget = lesson.widget(0)
    steady = widget.model

    def exact(initial, steps=100, model=steady):
        return exact_extinction_risk(model, initial, steps).iloc[-1]

    def ends(size):
        return np.quantile(run(widget, size=size).final_sizes, [0.05, 0.95])

    lesson.claims("| 10 | {}% |", exact([7, 3]))
    lesson.claims("| 100 | {}% |", exact([67, 33]))
    assert exact([667, 333]) < 1e-9
    lesson.claims("| {} and {} |\n| 100 |", *ends(10), within=0.06)
    lesson.claims("| {} and {} |\n| 1,000 |", *ends(100).round(-1), within=0.04)
    lesson.claims("| {} and {} |\n| 10,000 |", *ends(1_000), within=0.02)
    lesson.claims("| {} and {} |\n\n", *ends(10_000), within=0.01)
    lesson.claims("7 adults is {}%", exact(lesson.widget(1).initial))
    lesson.claims(
        "about {} points either side. With 1,000 it reaches about {}",
        half_width(53, 100),
        half_width(527, 1000),
    )
    lesson.claims("risk of {}%, and ten adults {}%", exact([10, 0]), exact([0, 10]))
    early, ever = (exact([7, 3], steps, two_stage(2)) for steps in (20, 100))
    lesson.claims(
        "λ = {} the risk is {}%. About {}% of those", two_stage(2).growth_rate, ever, early / ever
    )
    lesson.claims(
        "is {}% within 100 years, {}% within 200, and {}% within",
        *(exact([67, 33], t) for t in (100, 200, 1000)),
    )
    lesson.claims("still reaches {}%", Probability(0, 100).interval[1])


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


def test_lesson_13(lesson):
    widget, threats = lesson.widget(0), lesson.widget(1)
    rate, century = widget.model.growth_rate, stats.binom(100, 0.04)
    lesson.claims(
        "Its λ is {}. Left alone for a century, 100 animals would become about {}",
        rate,
        100 * rate**100,
    )
    lesson.claims(
        "Only {}% of centuries have exactly four. About {}% have none, and {}%",
        century.pmf(4),
        century.pmf(0),
        century.sf(6),
    )
    lesson.claims("ends at about {}.", median(run(widget)), within=0.05)
    lesson.claims("undoes {} years", math.log(2) / math.log(rate))
    for size in (10, 100, 1_000, 10_000):
        lesson.claims(f"| {size:,} | {{}}% |", risk(widget, size=size))

    def threat(chance, killed):
        return risk(
            threats, catastrophe_probability=chance, least_killed=killed, most_killed=killed
        )

    lesson.claims(
        "about {}% from storms, {}% from floods and {}% from",
        risk(threats),
        threat(0.04, 0.5),
        threat(0.025, 0.8),
    )
    lesson.claims("In {}% of centuries no epidemic", 0.975**100)
    lesson.claims("leave only {}% of it", 0.2**2)
    lesson.claims(
        "risk to about {}%. Halving its severity lowers it to about {}%",
        threat(0.0125, 0.8),
        threat(0.025, 0.4),
    )
