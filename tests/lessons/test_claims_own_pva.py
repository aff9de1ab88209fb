"""The figures in lesson 19, from its own steps in the workbench."""

import re

import pytest
from lessons.following import each_step, skip_predictions
from lessons.working import RUNS, median
from widgets.learner import enter, find, press, words

from demolab_widgets import examples
from demolab_widgets.compute import MatrixModel, sweep
from demolab_widgets.exercises.course.sections.lesson_19 import AS_SENT, safe_harvest

pytestmark = pytest.mark.slow

TAKEN = {"One juvenile": "juvenile", "One mother": "mother", "One elder": "elder"}


def test_lesson_19(lesson):
    bench = lesson.widget(0)
    steps = bench.kept["guide"].steps

    def has_ticked(step):
        """Whether doing by hand what this step asks is enough to tick it."""
        steps.go_to(step - 1)
        skip_predictions(bench)
        return step - 1 in steps.ticked

    assert f"```text\n{AS_SENT}```" in lesson.prose
    enter(bench, "Cells copied", AS_SENT)
    press(bench, "Read the cells")
    assert has_ticked(1) and not has_ticked(2)
    assert "look swapped" in words(bench)
    press(bench, "Swap rows and columns")
    press(bench, "Use this")
    whales = bench.analysis.scenarios["As it is"].model
    as_sent = MatrixModel(whales.matrix.T)
    assert (whales.matrix == examples.load("killer_whale").model.matrix).all()
    for model in (whales, as_sent):
        lesson.claims("λ is {} either way", model.growth_rate)
    assert as_sent.stable_stage[-1] == 0 < as_sent.matrix[1, 2]
    lesson.claims("it has {}% elders", whales.stable_stage[-1])
    lesson.claims("worth {} calves and a juvenile {}.", *whales.reproductive_value[[2, 1]])

    for stage, count in zip(whales.stages, (2, 13, 13, 12), strict=True):
        enter(bench, f"Starting {stage}", str(count))
    assert has_ticked(2) and has_ticked(3) and not has_ticked(4)
    bench.step.value = "management"
    press(bench, "+ Ceiling on numbers")
    enter(bench, "Room for", "60")
    assert has_ticked(4)
    for name, stage in TAKEN.items():
        press(bench, "Copy")
        enter(bench, "Its name", name)
        if stage == "juvenile":
            press(bench, "+ Harvest")
            enter(bench, "By", "number")
            enter(bench, "Number taken", "1")
        enter(bench, "Stage", stage)
    bench.controls["run"].value |= {"replicates": RUNS // 4}
    press(bench, "Run all")
    assert has_ticked(5) and has_ticked(6) and has_ticked(7) and not has_ticked(8)
    for row, result in zip(["Nobody", *TAKEN], bench.result.results.values(), strict=True):
        lesson.claims(
            f"| {row} | {{}}% | {{}}% |",
            result.extinction_probability,
            result.probability_below(20),
        )
        ending = re.search(rf"\| {row} \|.*\| (\d+) \|", lesson.prose)[1]
        assert abs(median(result) - int(ending)) <= 2
    assert median_of_breeders(bench.result.results["One mother"]) == 0

    bench.step.value = "chance"
    bench.controls["scenario"].value = "0"
    press(bench, "+ Catastrophes")
    enter(bench, "Chance of one", "2")
    enter(bench, "Greatest share", "40")
    press(bench, "Run all")
    none, young, mothers, elders = (r.probability_below(20) for r in bench.result.results.values())
    assert has_ticked(8) and none < elders < young < mothers
    lesson.claims(
        "about {}% with no captures, {}% if elders are taken, {}% for juveniles and {}% for",
        none,
        elders,
        young,
        mothers,
    )

    bench.controls["scenario"].value = "1"
    bench.controls["run"].value |= {"replicates": 1_000}
    bench.step.value = "levers"
    enter(bench, "The chance of", "below")
    press(bench, "Rank the changes")
    assert "Sensitivity elder → elder" in words(bench)
    press(bench, "Find the largest safe harvest")
    limit = float(re.search(r"at most about ([\d.]+\d)", words(bench))[1])
    lesson.claims("limit is about {} juveniles", limit)
    taken = bench.analysis.scenarios["One juvenile"]
    by_size = sweep(taken, {"size": [40, 60, 80]}, below=20, seed=1)
    assert by_size["high"][1] < by_size["low"][0]
    assert by_size["low"][1] < by_size["risk"][2] < by_size["high"][1]
    bench.step.value = "management"
    find(bench.controls["processes"].forms[-1], "Until year").value = "10"
    stopped = bench.analysis.scenarios["One juvenile"].run(RUNS // 2, seed=1)
    lesson.claims("chance of {}% if it stops after ten years", stopped.probability_below(20))
    press(bench, "Run all")
    assert has_ticked(9) and has_ticked(10) and has_ticked(12)
    assert safe_harvest() == pytest.approx(limit, abs=0.05)


def test_every_step_of_lesson_19_can_be_set_up(lesson):
    assert list(each_step(lesson.widget(0))) == list(range(1, 14))


def test_setting_up_a_step_of_lesson_19_never_replaces_a_learners_own_model(lesson):
    bench = lesson.widget(0)
    enter(bench, "From adult to adult", "0.77")
    bench.kept["guide"].steps.go_to(1)
    skip_predictions(bench)
    press(bench, "Set it up")
    assert "would replace your own model" in words(bench)
    assert bench.analysis.scenarios["As it is"].model.matrix[1, 1] == 0.77


def median_of_breeders(result):
    return result.quantiles([0.5], stages=["calf", "juvenile", "mother"]).iloc[-1, 0]
