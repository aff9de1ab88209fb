"""A widget's state, saved as JSON, gives the same page in a new widget."""

import json
import math

import pytest
from widgets.learner import enter, press, visible, words

import demolab_widgets
from demolab_widgets import LtreView, MatrixEditor, RunningMeanDemo, StochasticRun
from demolab_widgets.compute import ModelError
from demolab_widgets.exercises import lesson_exercises
from demolab_widgets.kit import Number, Switch
from demolab_widgets.kit.keeping.values import as_json, decode


def reloaded(widget, fresh):
    fresh.restore_state(json.loads(as_json(widget.saved_state())))
    return fresh


@pytest.mark.parametrize("name", [n for n in demolab_widgets.__all__ if n != "Workbench"])
def test_every_widget_comes_back_with_the_same_draws(name):
    kind = getattr(demolab_widgets, name)
    widget = kind()  # With no seed, so that the new one starts from other draws.
    shown = list(visible(widget))
    for control in [c for c in shown if isinstance(c, Number) and c.slider][:1]:
        control.slider.value += control.slider.step
    for control in [c for c in shown if isinstance(c, Switch)][-1:]:
        control.value = not control.value
    for button in list(widget.buttons.values())[:2]:
        button.click()
    assert "unsaved" not in as_json(widget.saved_state())
    fresh = reloaded(widget, kind())
    assert (words(fresh.reading), fresh.problem) == (words(widget.reading), widget.problem)
    assert fresh.saved_state() == widget.saved_state()


def test_the_counter_holds_only_the_runs_since_the_model_last_changed_and_goes_on_alike():
    widget = StochasticRun(steps=10)
    press(widget, "Run 100 times")
    widget.controls["steps"].value = 11
    widget.controls["steps"].value = 10
    press(widget, "Run 100 times")
    widget.controls["view"].value = "final"
    press(widget, "Run once")
    fresh = reloaded(widget, StochasticRun(steps=10))
    assert "of 101 runs" in words(fresh)
    for each in (widget, fresh):
        press(each, "Run 100 times")
    assert words(fresh) == words(widget)


def test_a_late_echo_of_a_sliders_opening_position_does_not_undo_the_restoring():
    widget = RunningMeanDemo(fecundity=2)
    enter(widget, "Mean offspring", "3")
    fresh = reloaded(widget, RunningMeanDemo(fecundity=2))
    slider = fresh.controls["fecundity"].slider
    slider.value = 2.0000000000000004
    assert (fresh.read("fecundity"), slider.value) == (3, 3)
    slider.value = 2.0000000000000004  # Now it is the learner's.
    assert fresh.read("fecundity") == 2


def test_start_over_is_kept():
    widget = RunningMeanDemo()
    press(widget, "Draw 100")
    press(widget, "Start over")
    press(widget, "Draw 10")
    assert len(widget.result) == 15
    assert reloaded(widget, RunningMeanDemo()).result == widget.result


def test_a_press_is_replayed_with_the_controls_of_its_time_and_a_drag_is_thinned():
    widget = LtreView()
    widget.matrix.cells[1][0].value = "0.5"
    press(widget, "Make this matrix the reference")
    for hundredths in range(10, 30):
        widget.matrix.cells[1][0].value = f"0.{hundredths}"
    assert len(widget.saved_state()["draws"]["steps"]) == 4
    assert reloaded(widget, LtreView()).picture() == widget.picture()


def test_a_wrong_value_and_the_learners_own_matrix_behind_an_example_come_back():
    widget = MatrixEditor()
    widget.matrix.cells[1][0].value = "0.123"
    widget.controls["examples"].value = "polar_bear_2001"
    widget.matrix.cells[1][0].value = "o.5"
    fresh = reloaded(widget, MatrixEditor())
    assert fresh.matrix.cells[1][0].value == "o.5"
    assert "“o.5” is not one" in fresh.problem
    fresh.controls["examples"].value = "own"
    assert fresh.matrix.cells[1][0].value == "0.123"


def test_what_fits_is_restored_and_the_rest_is_named():
    state = RunningMeanDemo().saved_state()
    state |= {"control fecundity": 3.0, "control survival": 7, "control gone": 1, "part old": 1}
    fresh = RunningMeanDemo()
    with pytest.raises(ModelError, match=r"survival.*gone.*old"):
        fresh.restore_state(state)
    assert (fresh.read("fecundity"), fresh.read("survival"), fresh.problem) == (3, 0.4, "")


def test_only_known_kinds_are_built_and_the_text_is_strict_json():
    for saved in ({"kind": "os.system"}, {"kind": "scenario part", "value": {"kind": "Path"}}):
        with pytest.raises(ModelError, match="kind"):
            decode(saved)
    state = [math.inf, -math.inf, 'to "Infinity"', 2**63 - 1]
    assert json.loads(as_json(state), parse_constant=pytest.fail) == state


def test_a_worksheet_comes_back_with_its_attempts_and_the_widget_that_a_goal_opened():
    sheet = lesson_exercises(2)
    number, second, choice, goal = sheet.children[1:5]
    enter(number, "Your answer", "280")
    enter(number, "Your answer", "80")
    press(second, "Show solution")
    choice.children[1].index = 1
    press(goal, "Open the widget")
    enter(goal.opened, "Starting", "280")
    press(goal, "Check")
    enter(sheet, "Your name", "Zoë")
    fresh = reloaded(sheet, lesson_exercises(2))
    assert list(fresh.answers["attempts"]) == [2, 0, 0, 1]
    assert fresh.answers.equals(sheet.answers)
    assert fresh.saved_state() == sheet.saved_state()
    assert fresh.progress() == (2, 4)
