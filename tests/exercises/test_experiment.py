"""Predictions and steps, worked as a learner works them."""

import json

import numpy as np
import pytest
from widgets.learner import enter, find, mark, press, words

from demolab_widgets import BirthDeathExplorer, MatrixEditor, StochasticRun
from demolab_widgets.compute import ModelError
from demolab_widgets.exercises import (
    Axis,
    ChoicePrediction,
    CurvePrediction,
    Experiment,
    Goal,
    NumberPrediction,
    NumberQuestion,
    QuickCheck,
    Step,
    Worksheet,
)

SIZE = NumberPrediction("How many?", answer=3833.76, unit="deer")
FLAT = Step("Make it flat.", {"deaths": 0.3}, finding="Deaths equal births.")
LARGER = Step("Start with 500.", {"initial": 500})


def herd(*parts, **options):
    return Experiment(*parts, **options).guide(BirthDeathExplorer())


def guide_words(widget):
    return words(widget.kept["guide"])


def is_veiled(widget):
    return "dl-veiled" in widget._dom_classes


def test_the_result_is_veiled_until_a_guess_is_committed_and_then_stands_beside_it():
    widget = herd(SIZE, FLAT)
    press(widget, "Commit my prediction")
    assert is_veiled(widget) and "Type one number" in words(widget)
    assert "Step 1" not in words(widget) and "deer" not in words(widget)
    enter(widget, "Your prediction", "1,000")
    press(widget, "Commit my prediction")
    assert not is_veiled(widget)
    assert "Your prediction: 1,000 deer" in words(widget)
    assert "The result: 3,834 deer" in words(widget)


def test_an_answer_waits_for_the_step_that_tests_it_and_a_later_prediction_for_its_turn():
    later = ChoicePrediction("Then?", options=["up", "down"], answer="up", after_steps=1)
    widget = herd(FLAT, later, LARGER)
    assert not is_veiled(widget) and "Then?" not in words(widget)
    press(widget, "Set it up")
    press(widget, "Next ›")
    assert "Then?" in words(widget) and "Start with 500" not in words(widget)
    press(widget, "Skip")
    assert "The result: Step 2 will show" in words(widget)
    enter(widget, "Starting size", "500")
    assert "The result: up" in words(widget)


def test_a_drawn_curve_is_read_on_its_own_axis():
    curve = CurvePrediction(
        "Draw it.",
        x=[0, 1, 2],
        answer=lambda years: 10.0 ** (years + 1),
        x_axis=Axis("Year"),
        y_axis=Axis("Size", low=1, high=10_000, log=True),
    )
    widget = herd(curve, FLAT)
    [(_, card)] = widget.kept["guide"].cards
    sketch = card.children[1].children[0]
    sketch.positions = [0.25, 0.75, None]
    press(widget, "Commit my prediction")
    assert "all the way" in words(widget)
    sketch.positions = [0.25, 0.75, 1.0]
    press(widget, "Commit my prediction")
    assert card.guess == [10, 1000, 10_000]
    assert "your prediction" in words(card) and "the result" in words(card)


def test_a_step_ticks_only_in_the_state_that_its_words_describe():
    widget = herd(FLAT, LARGER)
    enter(widget, "Births", "0.5")
    enter(widget, "Share dying", "30%")
    assert "Done" not in guide_words(widget)
    assert "expects “Births per head each year, b” set to 0.3" in guide_words(widget)
    enter(widget, "Births", "0.3")
    assert "Done. Deaths equal births." in guide_words(widget)
    enter(widget, "Share dying", "0.6")
    assert "Done" in guide_words(widget) and "equal" not in guide_words(widget)


def test_set_it_up_makes_the_earlier_steps_too_but_leaves_free_controls():
    widget = herd(FLAT, LARGER, free=["steps"])
    enter(widget, "Births", "many")
    enter(widget, "Number of years", "7")
    press(widget, "Next ›")
    press(widget, "Set it up")
    assert [widget.read(n) for n in ("births", "deaths", "initial", "steps")] == [0.3, 0.3, 500, 7]
    assert widget.problem == "" and widget.kept["guide"].progress() == (1, 2)


def test_a_press_counts_only_once_the_settings_are_made():
    step = Step("Run ten animals.", {"size": 10}, press="Run 100 times")
    widget = Experiment(step).guide(StochasticRun(size=100, steps=10, seed=1))
    press(widget, "Run 100 times")
    enter(widget, "Starting size", "10")
    assert "Done" not in guide_words(widget)
    press(widget, "Run 100 times")
    assert "Done" in guide_words(widget)


def test_steps_set_a_cell_or_load_an_example():
    widget = Experiment(
        Step("Protect adults.", {"survival from adult to adult": 0.95}),
        Step("Load the teasel.", {"examples": "teasel"}),
        Step("Go back.", start_over=True),
    ).guide(MatrixEditor("two_stage"))
    press(widget, "Set it up")
    assert find(widget, "From adult to adult").value == "0.95"
    press(widget, "Next ›")
    enter(widget, "Example", "teasel")
    press(widget, "Next ›")
    assert widget.kept["guide"].progress() == (2, 3)
    press(widget, "Set it up")
    assert find(widget, "From adult to adult").value == "0.8"
    assert widget.kept["guide"].progress() == (3, 3)


def test_a_step_that_only_asks_for_a_look():
    widget = herd(Step("Look.", finding="It curves."), FLAT)
    press(widget, "I have looked")
    assert "Done. It curves." in guide_words(widget)


def worked_through():
    widget = herd(SIZE, FLAT, LARGER)
    enter(widget, "Your prediction", "900")
    press(widget, "Commit my prediction")
    press(widget, "Set it up")
    press(widget, "Next ›")
    return widget


def test_guesses_and_ticks_come_back_and_what_the_lesson_no_longer_asks_is_named():
    state = json.loads(json.dumps(worked_through().kept["guide"].saved_state()))
    again = herd(SIZE, FLAT, LARGER)
    again.kept["guide"].restore_state(state)
    assert "900 deer" in words(again) and "Step 2 of 2" in words(again) and not is_veiled(again)
    assert again.kept["guide"].progress() == (1, 2)

    changed = herd(NumberPrediction("How few?", answer=1), FLAT, LARGER)
    with pytest.raises(ModelError, match="no longer asks: “How many"):
        changed.kept["guide"].restore_state(state)
    assert is_veiled(changed) and changed.kept["guide"].progress() == (1, 2)


def test_predictions_are_handed_in_unmarked_after_the_exercises():
    question = NumberQuestion("Two?", answer=2, solution="")
    check = QuickCheck(question)
    sheet = Worksheet("Deer", question, earlier=[worked_through(), check, herd(SIZE, FLAT)])
    enter(check, "Your answer", "1+1")
    assert sheet.answers[["exercise", "result", "answers"]].values.tolist() == [
        [1, "not tried", ""],
        ["prediction 1", "not marked", "900 deer"],
        ["check 1", "right", "1+1"],
        ["prediction 2", "not tried", ""],
    ]


def test_a_goals_verdict_is_withdrawn_when_its_widget_changes():
    widget = BirthDeathExplorer()
    goal = Goal(
        "?",
        widget=widget,
        change=["deaths"],
        measure=lambda w: w.model.growth_rate,
        at_least=1.15,
        solution="",
    )
    sheet = Worksheet("Deer", goal)
    press(sheet, "Check")
    enter(widget, "Size axis", "log")
    assert "✓ Right" in words(sheet)
    enter(widget, "Share dying", "0.9")
    assert "✓ Right" not in words(sheet) and "The widget has changed" in words(sheet)
    assert list(sheet.answers["result"]) == ["right"]


def test_the_books_picture_shows_the_widget_after_its_main_step(monkeypatch):
    monkeypatch.setenv("DEMOLAB_PICTURES", "1")
    picture = herd(SIZE, FLAT, LARGER, pictured_step=1).picture()
    for expected in ("How many?", "Start with 500.", "after step 1", "it numbers 100."):
        assert expected in picture
    assert "The result:" not in picture and "Skip" not in picture


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: herd(Step("?", {"death": 1})), "'deaths'"),
        (lambda: herd(Step("?", {"deaths": 2})), "at most 1|between 0 and 1"),
        (lambda: herd(Step("?", press="Run")), "button"),
        (lambda: herd(FLAT, SIZE), "Too few steps"),
        (lambda: herd("Do this."), "predictions and steps"),
        (lambda: ChoicePrediction("?", options=["a", "b"], answer="c"), "'c'"),
    ],
)
def test_an_authors_slip_is_named(make, cause):
    with pytest.raises(ModelError, match=cause):
        make()


def test_only_a_share_may_be_typed_as_a_percentage():
    widget = MatrixEditor("two_stage")
    enter(widget, "From adult to adult", "30 %")
    assert widget.model.matrix[1, 1] == 0.3
    enter(widget, "From adult to juvenile", "30%")
    assert "is not a percentage" in widget.problem


def test_a_goals_target_is_drawn_on_the_chart_without_moving_its_time_axis():
    widget = BirthDeathExplorer()
    before = widget.panels["chart"].frame.x
    options = {"at_least": 190, "at_most": 210, "target_on": ("chart", "y"), "solution": ""}
    Worksheet("Deer", Goal("?", widget=widget, change=["deaths"], measure=lambda w: 0, **options))
    enter(widget, "Share dying", "0.2")
    heights = mark(widget, "chart", "target").y
    assert (np.nanmin(heights), np.nanmax(heights)) == (190, 210)
    assert widget.panels["chart"].frame.x == before


def test_a_restored_goal_says_right_only_while_its_widget_is_as_it_was_marked():
    def sheet_from(state=None):
        options = {"measure": lambda w: w.model.growth_rate, "at_least": 1.15, "solution": ""}
        sheet = Worksheet(
            "Deer", Goal("?", widget=BirthDeathExplorer, change=["deaths"], **options)
        )
        sheet.restore_state(state.saved_state() if state else {})
        return sheet

    first = sheet_from()
    press(first, "Open the widget")
    press(first, "Check")
    second = sheet_from(first)
    assert "✓ Right" in words(second)
    enter(second, "Share dying", "0.9")
    assert "✓ Right" not in words(second)
    assert "✓ Right" not in words(sheet_from(second))


@pytest.mark.parametrize("typed", ["10-20", "about 10 – 20 deer", "10%-20%"])
def test_a_range_is_not_committed_as_a_subtraction(typed):
    widget = herd(SIZE, FLAT)
    enter(widget, "Your prediction", typed)
    press(widget, "Commit my prediction")
    assert is_veiled(widget) and "not a range" in words(widget)
