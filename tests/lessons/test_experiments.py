"""What every lesson's predictions, steps and checks must do."""

import pytest
from lessons.following import skip_predictions
from lessons.reading import told, wrong_sums
from widgets.learner import press, words

from demolab_widgets.exercises import ChoiceQuestion, CourseLesson
from demolab_widgets.exercises.exercise import worked_out
from demolab_widgets.site.syllabus import load_course

every_lesson = pytest.mark.parametrize(
    "lesson", [entry.number for entry in load_course().lessons], indirect=True
)


@every_lesson
def test_each_widget_opens_veiled_and_its_last_step_can_be_set_up_at_once(lesson):
    for index in range(len(lesson.tagged("widget"))):
        widget = lesson.widget(index)
        guide = widget.kept["guide"]
        # The workbench is also there for those who have come with data of their own.
        assert ("dl-veiled" in widget._dom_classes) != ("dl-workbench" in widget._dom_classes)
        assert "The result:" not in words(guide.cards[0][1])
        steps = guide.steps
        last = max(place for place, step in enumerate(steps.steps) if step.can_be_set_up)
        if any(step.action for step in steps.steps):  # Each action builds on those before it.
            last = min(place for place, step in enumerate(steps.steps) if step.can_be_set_up)
        steps.go_to(last)
        skip_predictions(widget)
        assert "dl-veiled" not in widget._dom_classes
        press(guide, "Set it up")
        assert (widget.problem, last in steps.ticked, steps.strays()) == ("", True, [])
        for _, card in guide.cards:
            card.prediction.check_guess(card.prediction.truth())
        widget.close()


@every_lesson
def test_each_check_accepts_its_answer_and_none_of_its_hinted_mistakes(lesson, request):
    course = CourseLesson(request.node.callspec.params["lesson"])
    for section in range(1, len(lesson.tagged("check")) + 1):
        question = course.check(section).card.exercise
        assert wrong_sums(told(question)) == []
        if isinstance(question, ChoiceQuestion):
            right = worked_out(question.answer)
            assert [option for option, hint in question.options.items() if not hint] == [right]
            continue
        sign, scale = ("%", 100) if question.unit == "%" else ("", 1)
        assert question.check(f"{scale * worked_out(question.answer):.4g}{sign}").is_right
        for wrong, hint in question.hints:
            assert question.check(f"{scale * worked_out(wrong):.6g}{sign}")[1:] == (False, hint)
