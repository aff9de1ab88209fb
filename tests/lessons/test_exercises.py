"""Every lesson's exercises, against an answer key of their own."""

import re
import sys

import pytest
from lessons.answer_key import ALSO_RIGHT, KEY, SLIPS
from lessons.reading import figures
from widgets.learner import enter

from demolab_widgets.compute.simulator import simulation
from demolab_widgets.exercises import ChoiceQuestion, Goal, NumberQuestion
from demolab_widgets.exercises.exercise import NotAnAnswerError, worked_out
from demolab_widgets.site.syllabus import load_course

each_lesson = pytest.mark.parametrize("lesson", KEY, indirect=True)


@pytest.fixture
def number(request):
    return request.node.callspec.params["lesson"]


@pytest.fixture
def sheet(lesson):
    made = lesson.worksheet()
    yield made
    made.close()


@pytest.fixture
def of_kind(sheet, number):
    pairs = list(zip(sheet.exercises, KEY[number], strict=True))
    return lambda kind: [(each, key) for each, key in pairs if isinstance(each, kind)]


def test_the_key_covers_every_lesson():
    assert [lesson.number for lesson in load_course().lessons] == list(KEY)


@each_lesson
def test_a_lesson_mixes_at_least_three_and_its_cell_gives_nothing_away(lesson, sheet, number):
    assert len(sheet.exercises) >= 3
    assert len({type(exercise) for exercise in sheet.exercises}) >= 2
    assert lesson.tagged("exercise")[-1] == "lesson.exercises()"
    assert f"lesson = CourseLesson({number})" in lesson.tagged("setup")[0]


@each_lesson
def test_numbers(of_kind):
    for question, key in of_kind(NumberQuestion):
        assert worked_out(question.answer) == pytest.approx(key, abs=1e-9)
        assert question.check(f"{key:.3g}").is_right
        [bold] = re.findall(r"\*\*(.+?)\*\*", worked_out(question.solution))
        assert question.check(bold).is_right
        assert len({hint for _, hint in question.hints}) == len(question.hints) >= 2
        for wrong, hint in question.hints:
            value = worked_out(wrong)
            typed = f"{100 * value:.3g}%" if question.unit == "%" else f"{value:.3g}"
            assert question.check(typed) == (typed, False, hint)


@each_lesson
def test_choices(of_kind):
    for question, key in of_kind(ChoiceQuestion):
        verdicts = [question.check(option) for option in question.options]
        assert [verdict.given for verdict in verdicts if verdict.is_right] == [key]
        hints = {verdict.advice for verdict in verdicts if not verdict.is_right}
        assert len(hints - {""}) == len(verdicts) - 1


@each_lesson
def test_goals(of_kind, number):
    for goal, key in of_kind(Goal):
        widget = goal.widget()
        assert not goal.check(widget).is_right

        def after(typed, goal=goal, widget=widget):
            with widget.batch():
                widget.reset()
                for label, value in typed.items():
                    enter(widget, label, value)
            try:
                return goal.check(widget)[1:]
            except NotAnAnswerError as reason:
                return False, str(reason)

        for typed in (key, *ALSO_RIGHT.get(number, [])):
            assert after(typed)[0]
        for typed, words in SLIPS.get(number, []):
            is_right, advice = after(typed)
            assert not is_right
            assert words in advice
        widget.close()


@each_lesson
def test_a_goals_solution_gives_the_settings_that_are_known_to_reach_it(of_kind):
    def printed(*passages):
        return {figure.printed.rstrip("%") for figure in figures(" ".join(passages))} - {"0"}

    for goal, key in of_kind(Goal):
        solution = worked_out(goal.solution)
        bold = re.findall(r"\*\*(.+?)\*\*", solution)
        assert printed(*bold) <= printed(*key.values()) <= printed(solution)
        assert all(choice in " ".join(bold) for choice in key.values() if choice.isalpha())


@each_lesson
def test_markdown_and_maths_survive_their_line_breaks(sheet):
    page = sheet.picture().partition("</style>")[2]
    assert page.count("<details>") == len(sheet.exercises)
    assert not re.findall(r"[$*{|]|<ol|<pre|<ul>|\bnan\b", page)


@each_lesson
def test_opening_a_worksheet_simulates_nothing(lesson, number, monkeypatch):
    monkeypatch.delitem(sys.modules, f"demolab_widgets.exercises.course.lesson_{number:02}", False)
    monkeypatch.setattr(simulation, "Result", None)
    lesson.worksheet().close()
