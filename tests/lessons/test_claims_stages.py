"""The figures in lessons 4, 5, 6 and 9."""

from importlib import import_module

import numpy as np
from lessons.following import each_step
from lessons.working import model_with
from support import two_stage

from demolab_widgets import examples
from demolab_widgets.compute import growth_rate_range, inertia, rate_for_growth, sensitivities
from demolab_widgets.compute.matrices.perturbation import growth_rate_with


def totals(model, initial, steps=10):
    return model.project(initial, steps).sum(axis=1).to_numpy()


def truths(number):
    """The true answers to a lesson's predictions, in order."""
    sections = import_module(f"demolab_widgets.exercises.course.sections.lesson_{number:02}")
    return [p.truth() for each in sections.EXPERIMENTS for _, p in each.predictions]


def test_lesson_4(lesson):
    view = lesson.widget(1)
    shore, counts = view.model, view.result.to_numpy()
    assert shore == two_stage(2) == lesson.widget(0).model == lesson.widget(2).model
    lesson.claims("0.1 = {}, so the other {}% died", shore.survival[0], 1 - shore.survival[0])
    barnacle = examples.load("barnacle").model
    lesson.claims(
        "Only {}% of barnacle recruits survive the year, against {}%", *barnacle.survival[[0, -1]]
    )
    lesson.claims(
        "Year 1 has {} juveniles and {} adults. Year 2 has {} juveniles and {}",
        *counts[1],
        *counts[2],
    )
    lesson.claims(
        "of {} in the first year, and soon settles at {}", counts[1].sum() / 100, shore.growth_rate
    )
    for name, start in (
        ("No disaster", [75, 25]),
        ("no juveniles", [0, 25]),
        ("no adults", [75, 0]),
    ):
        lesson.claims(name + " | {} | {} |", *totals(shore, start)[[0, -1]])
    oil, storm = shore.project([0, 25]), shore.project([75, 0])
    lesson.claims(
        "{} juveniles again within a year. The adults dip to {}", oil.juvenile[1], oil.adult.min()
    )
    lesson.claims("falling until year {},", storm.juvenile.idxmin())
    lesson.claims("by a factor of {} a year", shore.growth_rate)
    assert round(shore.reproductive_value[1]) == 7
    assert truths(4) == [0.5, 80, "After the oil"]
    assert [lesson.figures_not_on_show(section) for section in (1, 2, 3)] == [set()] * 3


def test_the_disasters_of_lesson_4_share_one_axis(lesson):
    view = lesson.widget(2)
    assert len({view.panels["chart"].frame.y for _ in each_step(view)}) == 1


def test_lesson_5(lesson):
    view = lesson.widget(0)
    cyclic, path = view.model, view.result.sum(axis=1).to_numpy()
    lesson.claims("flips between {} and {} for", *(path[1:3] / path[:2]))
    lesson.claims("With {}% juveniles, the", cyclic.stable_stage[0])
    lesson.claims("every stage grows by a factor of {}", cyclic.growth_rate)
    lesson.claims("damping ratio of {}, which", cyclic.damping_ratio)

    shore = lesson.widget(1).model
    lesson.claims(
        "× 0.1 = {}, whose root is {}. Adding $s_J$ and $s_A$ gives {}. "
        "So λ = (1.2 + 0.98) / 2 = {}",
        (0.8 - 0.4) ** 2 + 4 * 2 * 0.1,
        0.96**0.5,
        shore.matrix.trace(),
        shore.growth_rate,
    )
    lesson.claims(
        "every {} adults, which makes {}%", shore.growth_rate - 0.4, shore.stable_stage[0]
    )
    lesson.claims(
        "1.2, λ is {}, and juveniles make up {}%",
        two_stage().growth_rate,
        two_stage().stable_stage[0],
    )
    fewer_young, fewer_adults = two_stage(1.8), two_stage(2, adult=0.72)
    for name, cut in {"None": shore, "fecundity": fewer_young, "survival": fewer_adults}.items():
        lesson.claims(name + " | {} |", cut.growth_rate)
    losses = [shore.growth_rate - cut.growth_rate for cut in (fewer_young, fewer_adults)]
    assert losses[1] > 2 * losses[0]
    # R0 is proportional to fecundity, and is 1 where λ is.
    lesson.claims("need a fecundity of {}.", 1 / two_stage(1, adult=0.5).net_reproductive_rate)
    worth = shore.reproductive_value[1]
    assert np.isclose(worth, (shore.growth_rate - 0.4) / 0.1)
    lesson.claims("one adult is worth {} juveniles", worth)

    whale, barnacle, teasel = (
        examples.load(n).model for n in ("killer_whale", "barnacle", "teasel")
    )
    for name, model in (("Killer whale", whale), ("Barnacle", barnacle), ("Teasel", teasel)):
        lesson.claims(name + " | {} | {} |", model.growth_rate, model.damping_ratio)
    lesson.claims(
        "too: {} years, against the barnacle's {}", whale.generation_time, barnacle.generation_time
    )
    lesson.claims("whales grow by {}%", whale.growth_rate - 1)
    assert whale.stages[whale.reproductive_value.argmax()] == "mature"
    lesson.claims(
        "make up {}% of the population and have a value of {}",
        whale.stable_stage[-1],
        whale.reproductive_value[-1],
    )

    def settles(model):
        counts = model.project([25] * 4, 200).to_numpy()
        gaps = np.abs(counts / counts.sum(axis=1, keepdims=True) - model.stable_stage)
        return np.flatnonzero(gaps.max(axis=1) > 0.01)[-1] + 1

    lesson.claims("after {} years. The whale's take {}", settles(barnacle), settles(whale))
    lesson.claims(
        "teasel, {}% of individuals are new seeds and only {}% are in flower, but one flowering "
        "plant is worth {}",
        *teasel.stable_stage[[0, -1]],
        teasel.reproductive_value[-1],
    )
    assert teasel.stable_stage.argmin() == teasel.reproductive_value.argmax()
    lesson.claims("highest reproductive value, {}.", whale.reproductive_value.max())
    curve, *choices = truths(5)
    assert np.allclose(curve[:4], [100, 95, 120, 114])
    assert choices[0] == "A tenth less adult survival"
    # The 1% is in the definition of elasticity.
    assert [lesson.figures_not_on_show(section) for section in (1, 2, 3)] == [set(), {"1%"}, set()]


def test_lesson_6(lesson):
    shore = lesson.widget(0).model
    lesson.claims(
        "largest elasticity, {}. The elasticities of a matrix always add up to {}",
        shore.elasticity[1, 1],
        shore.elasticity.sum(),
    )
    lesson.claims("largest sensitivity, {}.", shore.sensitivity[1, 0])
    halved = sensitivities(shore, -0.5)["elasticity"]
    lesson.claims("comes out as {}.", halved["adult → adult"])
    assert halved.idxmax() == "adult → adult"

    turtle = lesson.widget(1).read("rates")
    now, elasticity = turtle.model.growth_rate, sensitivities(turtle)["elasticity"]
    egg, _, large, _, adult, fertility = turtle.rates
    lesson.claims("shrinking by about {}% a year", 1 - now)
    lesson.claims(
        "is {} for eggs, {} for large juveniles and {} for", *elasticity[[egg, large, adult]]
    )
    lesson.claims("only from {} to {}.", now, growth_rate_with(turtle, {egg: 1}))
    for words, name in (
        ("survival rose", large),
        ("have to go", fertility),
    ):
        lesson.claims(words + " from {} to {}", turtle.rates[name], rate_for_growth(turtle, name))
    doubt = {name: (0.95 * x, 1.05 * x) for name, x in turtle.rates.items()}
    lesson.claims("lies between {} and {}.", *growth_rate_range(turtle, doubt))

    # Summed entries, which hold γ fixed, put adults first. A class for each age agrees with here.
    assert elasticity.idxmax() == large
    assert turtle.stages[turtle.model.elasticity.sum(axis=0).argmax()] == "adult"
    by_age = turtle.build("post", "unrolled").elasticity.sum(axis=0)
    assert np.isclose(by_age[8:16].sum(), elasticity[large])
    assert np.allclose(elasticity[[large, fertility]] / elasticity[egg], [8, 1])
    assert 3.5 < rate_for_growth(turtle, fertility) / turtle.rates[fertility] < 4

    barnacle = lesson.widget(2).model
    young, old, mixed = (inertia(barnacle, n) for n in ([1, 0, 0, 0], [0, 0, 0, 1], [1, 0, 0, 1]))
    lesson.claims(
        "settle at {} times the size of a population that began at the stable structure, and the "
        "large barnacles at {}",
        young,
        old,
    )
    lesson.claims("stays {} times as full", barnacle.reproductive_value[-1])
    lesson.claims("halfway between, at {}", mixed)
    assert truths(6) == ["Growing up, 0.1", 0.965, 7.5]
    assert [lesson.figures_not_on_show(section) for section in (1, 2, 3)] == [set()] * 3


def test_the_entries_of_lesson_6_share_one_axis(lesson):
    view = lesson.widget(0)
    assert len({view.panels["curve"].frame.y for _ in each_step(view)}) == 1


def test_lesson_9(lesson):
    pest, cull = lesson.widget(0).seasons, lesson.widget(1)
    year = pest.annual()
    lesson.claims(
        "× 0.7 = {}. Breeding gives 5 × 0.5 × 0.6 × 0.5 = {}. Together, λ = {}",
        year.transitions.item(),
        year.fecundity.item(),
        year.growth_rate,
    )
    boom = pest.seasons[0].matrix.sum()
    lesson.claims("have become {} by", 100 * boom)
    lesson.claims("carries {} and the adults' {}", *pest.elasticity["summer"].diagonal())
    for season in ("summer", "winter"):
        lesson.claims(
            "differ: {} in summer and winter, and {} in",
            pest.sensitivity[season][0, 0],
            pest.sensitivity["autumn"][0, 0],
        )
    lesson.claims(
        "λ to {} in summer, but only to {}",
        year.transitions.item() + 5 * 0.6 * 0.6 * 0.5,
        year.transitions.item() + 5 * 0.5 * 0.7 * 0.5,
    )
    assert np.allclose([pest.annual(start).growth_rate for start in pest.names], year.growth_rate)
    for when in pest.names[1:]:
        lesson.claims("gives λ = {} in *any*", model_with(cull, when=when).growth_rate)
        lesson.claims("other time it is {},", model_with(cull, when=when, who="adult").growth_rate)
        lesson.claims("only young gives {},", model_with(cull, when=when, who="young").growth_rate)
    lesson.claims("catch {} before they breed, or {} afterwards", 30, 30 * boom)
    lesson.claims("Before spring, λ is {},", model_with(cull, who="adult").growth_rate)
    surplus = year.growth_rate - 1
    lesson.claims(
        "need {}% of the adults before spring, or {}%",
        surplus / year.growth_rate,
        surplus / year.transitions.item(),
    )
    # A count is read off the chart, and two shares stand in a box that is labelled (%).
    unseen = [lesson.figures_not_on_show(section) for section in (1, 2)]
    assert unseen == [{"590"}, {"17%", "45%"}]
