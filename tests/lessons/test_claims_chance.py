"""The figures in the lessons on chance and viability, from the set-ups of their own widgets."""

import math

import numpy as np
from lessons.working import median, risk, run
from scipy import stats
from support import two_stage

from demolab_widgets.compute import Probability, exact_extinction_risk


def half_width(count, runs):
    return 100 * np.ptp(Probability(count, runs).interval) / 2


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
