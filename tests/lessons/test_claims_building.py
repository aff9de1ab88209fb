"""The figures in lessons 7 and 8."""

import numpy as np
from lessons.working import model_with

from demolab_widgets.compute import (
    bootstrap,
    check_construction,
)


def test_lesson_7(lesson):
    timing, errors, rules = (lesson.widget(i) for i in range(3))
    pre, post = timing.model, model_with(timing, census="post")
    lesson.claims("3 × 0.2 = {}.", pre.fecundity[0, -1])
    lesson.claims(
        "0.9 × 3 = {}, and newborns are a stage. Either way λ is {}",
        post.fecundity[0, -1],
        pre.growth_rate,
    )
    lesson.claims(
        "year {} of the juveniles become adults, and each then has 3 young, which makes {}",
        post.matrix[2, 1],
        post.matrix[0, 1],
    )
    lesson.claims("| None | | {} |", post.growth_rate)
    for words, error in (
        ("too large", "no_survival"),
        ("is missing", "late_breeding"),
        ("grow up", "wrong_duration"),
    ):
        lesson.claims(words + " | {} |", model_with(errors, **{error: True}).growth_rate)
    growing_up = post.matrix[2, 1] / post.survival[1]
    lesson.claims("grows up is {}%, not", growing_up)
    lesson.claims("If $x$ is {} and", post.survival[1] / post.growth_rate)
    lesson.claims("(1 + 0.4) = {}.", growing_up)
    lesson.claims(
        "together give λ = {}.",
        model_with(errors, no_survival=True, late_breeding=True).growth_rate,
    )
    lesson.claims("λ becomes {}.", model_with(errors, no_survival=True, census="pre").growth_rate)

    right, ages, stationary, flat = (
        model_with(rules, method=m) for m in ("asymptotic", "unrolled", "stationary", "flat")
    )
    lesson.claims(
        "agree on λ = {}. The stationary rule gives {}. The flat rule gives {}:",
        ages.growth_rate,
        stationary.growth_rate,
        flat.growth_rate,
    )
    lesson.claims("appears to grow by {}% a year", flat.growth_rate - 1)
    lesson.claims(
        "has about {} turtles alive", flat.survivorship(25)[25] / ages.survivorship(25)[25]
    )
    assert flat.generation_time < ages.generation_time / 2
    lesson.claims("their {} dangerous", sum(rules.read("history").duration[1:-1]))
    lesson.claims(
        "time of {} years, where the unrolled matrix gives {}",
        right.generation_time,
        ages.generation_time,
    )
    for words, name in (("lionfish", "lionfish"), ("alligators", "alligator_north")):
        pair = (
            model_with(rules, examples=name, method=m).growth_rate for m in ("asymptotic", "flat")
        )
        lesson.claims(words + " from {} to {}", *pair)

    checker = lesson.widget(3)
    check, fish = checker.result, checker.read("history")
    published, true = check.given.growth_rate, check.corrected.growth_rate
    assert len(check.errors) == 3
    lesson.claims("increasing by {}% a month", published - 1)
    lesson.claims("and got {}%", true - 1)
    lesson.claims("take λ from {} to {}.", true, published)
    lesson.claims("multiplying by {}, when their own rates give {}", published**12, true**12)
    matrix = check.given.matrix.copy()
    matrix[1:, 1] = 0.826, 0.0218
    mended = check_construction(fish, matrix)
    assert mended.errors == ("no_survival", "late_breeding")
    lesson.claims("alone brings it to {}.", mended.given.growth_rate)
    assert fish.breeding_time == 0.9
    assert round(35315 * 0.949**0.9, -2) == round(check.corrected.matrix[0, 2], -2) == 33700
    matrix[0, 1:] = 783, 33700
    assert check_construction(fish, matrix).is_correct


def test_lesson_8(lesson):
    herb, sharing, explorer = lesson.widget(0).model, lesson.widget(1), lesson.widget(2)
    lesson.claims("so that entry is {}.", herb.matrix[1, 0])
    lesson.claims(
        "giving {} and {}. They left 4 recruits, a fecundity of {}. Altogether λ is {}",
        *herb.matrix[[1, 2, 0], 1],
        herb.growth_rate,
    )
    for words, settings in (
        ("parent's recruits", {}),
        ("or how many", {"known": "flagged"}),
        ("or how many", {"known": "counted"}),
        ("stages can", {"known": "unknown"}),
        ("their fruits", {"known": "unknown", "weight": "fruits"}),
    ):
        model = model_with(sharing, **settings)
        lesson.claims(words + " | {} | {} | {} |", *model.fecundity[0, 1:], model.growth_rate)
    assert herb.stable_stage[2] / herb.stable_stage[1] > 10 / 20

    barnacle, studied = explorer.model, np.array(explorer.read("sample_sizes"))
    lesson.claims("following {} barnacles", studied.sum())
    lesson.claims("gives λ = {},", barnacle.growth_rate)

    def interval(sizes):
        return bootstrap(barnacle, np.round(sizes), resamples=40_000, seed=1).interval()

    low, high = interval(studied)
    lesson.claims(
        "from {} to {}. The population could be shrinking by {}% a year or growing by {}%",
        low,
        high,
        1 - low,
        high - 1,
    )
    widths = [np.ptp(interval(studied * k)) for k in (0.25, 1, 4, 16)]
    lesson.claims(
        "{} with a quarter of the barnacles, {} as studied, {} with four times as many and {}",
        *widths,
        within=0.02,
    )
    lesson.claims(
        "about {} barnacles for",
        studied.sum() * ((barnacle.growth_rate - low) / (barnacle.growth_rate - 1)) ** 2,
        within=0.05,
    )
    extra = (np.ptp(interval(studied + 100 * np.eye(4)[i])) for i in (0, 3))
    lesson.claims("to about {}. The extra large ones cut it to {}", *extra)
