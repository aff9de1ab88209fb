"""How each kind of exercise reads and marks an answer."""

import pytest
from hypothesis import given, strategies as st
from support import seeded
from widgets.learner import enter

from demolab_widgets import BirthDeathExplorer, MatrixEditor
from demolab_widgets.compute import ModelError
from demolab_widgets.exercises import ChoiceQuestion, Goal, NumberQuestion, lesson_exercises
from demolab_widgets.exercises.exercise import NotAnAnswerError


def asking(answer, **options):
    return NumberQuestion("?", answer=answer, solution="", **options)


@pytest.mark.parametrize(
    ("answer", "forms"),
    [
        (0.5, ["0.5", "0,5", ".5", "50%", "50 %", "50,0%", "50 per cent", "1/2", "1 / 2", "5e-1"]),
        (1200, ["1200", "1 200", "1\u202f200", "1,200", "1,200.0", "+1200", "1200 birds"]),
        (1.095, ["1,095", "λ = 1.095", "about 1.1", "109.5%"]),
        (-0.79, ["-0.79", "−0,79", "– 0.79"]),
        (13.5, ["13.5 years", " 13,5 ", "t=13.5"]),
        (0, ["0", "0%"]),
        (136, ["0.4*40+2*60", "0,4 × 40 + 2 x 60", "40% * 40 + 120 birds", "N = 16+120 = 136"]),
        (13.5, ["ln(0.5) / ln(0.95)", "sqrt(182)", "√182", "3.67²", "3.67^2", "exp(2.6)"]),
    ],
)
def test_the_ways_to_write_a_number(answer, forms):
    assert [form for form in forms if not asking(answer).check(form).is_right] == []


@pytest.mark.parametrize(
    "typed",
    [
        *("", "five", "nan", "inf", "1e999", "1/0", "1 2", "1 or 2", "1.2.3", "5 million", "5k"),
        *("2+", "9**9**9", "(-8)^0.5", "log(100)", "__import__(1)", "ln(0)", "1 if 1 else 5"),
    ],
)
def test_what_is_not_one_number_is_not_marked(typed):
    with pytest.raises(NotAnAnswerError, match="Type one number"):
        asking(5).check(typed)


@seeded
@given(st.text("0123456789.,-−/%e =xk*^()", max_size=12))
def test_any_text_is_marked_or_explained(typed):
    try:
        verdict = asking(0.5).check(typed)
    except NotAnAnswerError as reason:
        assert "type" in str(reason).lower()
    else:
        assert verdict.is_right or verdict.advice


def test_the_tolerance_includes_its_ends():
    marks = [asking(1.1, within=0.1).check(x).is_right for x in ("0.99", "1", "1.2", "1.21")]
    assert marks == [False, True, True, False]
    assert [asking(200).check(x).is_right for x in ("197", "198", "202")] == [False, True, True]


def test_a_wrong_number_gets_the_nearest_hint_or_else_a_direction():
    question = asking(10, within=1, hints=[(20, "twenty"), (lambda: 21, "one more")])
    advice = [question.check(x).advice for x in ("20.4", "20.6", "12", "30", "2")]
    assert advice[:2] == ["twenty", "one more"]
    assert all(
        word in said for word, said in zip(["close", "high", "low"], advice[2:], strict=True)
    )


@pytest.mark.parametrize(
    ("answer", "forms"),
    [(0.8, ["80", "80%", "0.8", "4/5", "100 - 20"]), (0.008, ["0.8", "0,8 %", "0.008"])],
)
def test_where_a_percentage_is_asked_for_its_sign_may_be_left_out(answer, forms):
    assert [form for form in forms if not asking(answer, unit="%").check(form).is_right] == []


def test_a_wrong_percentage_or_sum_is_told_how_it_was_read():
    question = asking(0.66, unit="%", hints=[(0.34, "the rest")])
    advice = [question.check(x).advice for x in ("40", "34", "0.66%", "10-20")]
    assert advice == [
        "40% is too low.",
        "the rest",
        "0.66% is too low.",
        "Your sum comes to −10%. That is too low.",
    ]


def test_a_percentage_without_its_sign_is_queried_where_a_share_is_asked_for():
    with pytest.raises(NotAnAnswerError, match="Do you mean 15%"):
        asking(0.15).check("15")


def test_a_count_a_hundred_times_too_large_is_just_wrong():
    assert asking(4).check("400").advice == "That is too high."


def test_a_choice():
    question = ChoiceQuestion(
        "?", options={"a": "not a", "b": "-"}, answer=lambda: "b", solution=""
    )
    assert [question.check(x) for x in "ab"] == [("a", False, "not a"), ("b", True, "")]
    with pytest.raises(NotAnAnswerError):
        question.check(None)


def growing(widget, change, **options):
    options = {"at_least": 1.3, "measure": lambda w: w.model.growth_rate, **options}
    return Goal("?", widget=widget, change=change, solution="", **options)


def test_a_goal_follows_its_widget_and_holds_the_other_controls():
    herd = BirthDeathExplorer()
    goal = growing(herd, ["deaths"])
    assert goal.check(herd) == (
        "You have reached 1.2.",
        False,
        "You have reached 1.2. That is too low.",
    )
    enter(herd, "Births", "0.9")
    with pytest.raises(NotAnAnswerError, match="holds “Births per head each year, b” fixed"):
        goal.check(herd)
    enter(herd, "Births", "0,3")
    enter(herd, "Share dying", "0")
    enter(herd, "Size axis", "log")
    assert goal.check(herd).is_right
    enter(herd, "Share dying", "-1")  # The last good value would still meet the goal.
    with pytest.raises(NotAnAnswerError, match="Mend the widget"):
        goal.check(herd)


@pytest.mark.parametrize(
    ("label", "value", "held"),
    [
        ("From adult to juvenile", "9", "the fecundity from adult to juvenile"),
        ("From adult to adult", "0.8 + 1", "the fecundity from adult to adult"),
        ("Example", "teasel", ""),
        ("Number of stages", "3", ""),
    ],
)
def test_a_goal_holds_the_other_cells_of_a_matrix(label, value, held):
    editor = MatrixEditor("two_stage")
    goal = growing(editor, "survival from adult to adult", at_least=1.15)
    enter(editor, "From adult to adult", "0.95")
    assert goal.check(editor).is_right
    enter(editor, label, value)
    with pytest.raises(NotAnAnswerError, match=f"holds {held}"):
        goal.check(editor)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: asking("5"), "must be a number"),
        (lambda: asking(5, within=-1), "within"),
        (lambda: ChoiceQuestion("?", options=["a", "b"], answer="a", solution=""), "option: hint"),
        (lambda: ChoiceQuestion("?", options={"a": "", "b": ""}, answer="c", solution=""), "'c'"),
        (lambda: growing(BirthDeathExplorer(), ["death"]), "'deaths'"),
        (lambda: growing(BirthDeathExplorer, ["deaths"], at_most=1), "at_least the lower"),
        (lambda: growing("herd", ["deaths"]), "needs a widget"),
        (lambda: lesson_exercises(99), "lesson 99"),
    ],
)
def test_an_authors_slip_is_named(make, words):
    with pytest.raises(ModelError, match=words):
        make()
