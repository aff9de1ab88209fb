"""The figures in lessons 7 and 8."""

import numpy as np
import pytest
from lessons.working import model_with

from demolab_widgets.compute import (
    bootstrap,
    check_construction,
    sensitivities,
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
    lesson.claims("agree on λ = {}.", right.growth_rate)
    lesson.claims("agree on λ = {}.", ages.growth_rate)
    lesson.claims("too young, and gives {}.", stationary.growth_rate)
    lesson.claims("The flat rule gives λ = {}:", flat.growth_rate)
    lesson.claims("appears to grow by {}% a year", flat.growth_rate - 1)
    turtle = rules.read("history")
    survival, duration = np.array([turtle.survival, turtle.duration])[:, :-1]
    moving_on = survival / duration
    lesson.claims(
        "Of 10,000 eggs, {} become adults, where the life history allows only {}.",
        10_000 * np.prod(moving_on / (1 - survival + moving_on)),
        10_000 * np.prod(survival**duration),
    )
    lesson.claims("take {} years to grow up", duration.sum())
    lesson.claims(
        "time of {} years, where the unrolled matrix gives {}",
        right.generation_time,
        ages.generation_time,
    )
    by_entries = (right.sensitivity * right.transitions).sum(axis=0) / right.growth_rate
    by_rates = sensitivities(turtle)["elasticity"]  # As in lesson 6.
    assert (by_entries.argmax(), by_rates.idxmax()) == (4, "survival of large juvenile")
    lesson.claims("here, {}, and that of large juveniles has only {}.", *by_entries[[4, 2]])
    lesson.claims("first again, at {}.", by_rates.max())
    stage = np.array(turtle.unrolled_stages("post"))
    by_ages = [ages.elasticity[:, stage == name].sum() for name in turtle.stages]
    assert by_ages == pytest.approx(by_rates.iloc[:5].tolist(), rel=1e-4)
    pair = (model_with(rules, examples="alligator_north", method=m) for m in ("asymptotic", "flat"))
    lesson.claims("alligators from {} to {}", *(model.growth_rate for model in pair))

    checker = lesson.widget(3)
    check, fish = checker.result, checker.read("history")
    published, true = check.given.growth_rate, check.corrected.growth_rate
    assert len(check.errors) == 3
    lesson.claims("increasing by {}% a month", published - 1)
    lesson.claims("and got {}%", true - 1)
    lesson.claims("take λ from {} to {}.", true, published)
    matrix = check.given.matrix.copy()
    matrix[1:, 1] = 0.826, 0.0218
    mended = check_construction(fish, matrix)
    assert mended.errors == ("no_survival", "late_breeding")
    lesson.claims("alone brings it to {}.", mended.given.growth_rate)
    assert fish.breeding_time == 0.9
    assert round(35315 * 0.949**0.9, -2) == round(check.corrected.matrix[0, 2], -2) == 33700
    matrix[0, 1:] = 783, 33700
    assert check_construction(fish, matrix).is_correct

    # 40% is the juveniles' survival, which is in the life history.
    assert [lesson.figures_not_on_show(n) for n in (1, 2, 3, 4)] == [set(), {"40%"}, set(), set()]


def test_lesson_8(lesson):
    herb, sharing, explorer = lesson.after_step(1, 3).model, lesson.widget(1), lesson.widget(2)
    hurried = lesson.after_step(1, 4).model
    assert hurried.survival == pytest.approx([1, 1, 1])
    lesson.claims("and λ rises to {}.", hurried.growth_rate)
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
        return bootstrap(barnacle, np.round(sizes), resamples=10_000, seed=1).interval()

    low, high = interval(studied)
    lesson.claims("from about {} to {}, so", low, high, within=0.002)
    lesson.claims(
        "{} as studied, about half that with four times as many barnacles, and {}",
        *((high - low) / np.sqrt(times) for times in (1, 16)),
        within=0.02,
    )
    lesson.claims(
        "about {} barnacles for",
        studied.sum() * ((barnacle.growth_rate - low) / (barnacle.growth_rate - 1)) ** 2,
        within=0.05,
    )
    extra = (np.ptp(interval(studied + 100 * np.eye(4)[i])) for i in (0, 3))
    lesson.claims("to about {}. The extra large ones cut it to {}", *extra, within=0.01)
    assert [lesson.figures_not_on_show(n) for n in (1, 2, 3)] == [set(), set(), set()]
