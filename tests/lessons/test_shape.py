"""Every lesson has the shape that its three kinds of reader rely on."""

import re

import pytest
from support import ROOT

from demolab_widgets.site.syllabus import load_course

COURSE = {entry.number: entry for entry in load_course().lessons}
WORKBENCH = 19  # The lesson whose one widget serves all its experiments.
TAGS = (["setup"], ["widget"], ["exercise"], ["exercise", "check"], ["in-python"])
every_lesson = pytest.mark.parametrize("lesson", COURSE, indirect=True)


def test_the_syllabus_lists_every_notebook():
    assert sorted((ROOT / "lessons").glob("*.ipynb")) == [entry.path for entry in COURSE.values()]


@every_lesson
def test_prose(lesson, request):
    headings = re.findall(r"^## (.+)", lesson.prose, re.MULTILINE)
    assert headings[-5:] == ["In Python", "Common mistakes", "Exercises", "Summary", "Sources"]
    words = re.findall(r"[A-Za-z']{2,}", re.sub(r"<.*?>|\$.*?\$", "", lesson.prose))
    assert 550 <= len(words) <= 1800  # Steps and exercises add some hundred more.
    experiments = lesson.prose.count("What happened, and why")
    number = request.node.callspec.params["lesson"]
    assert 2 <= experiments <= 4
    assert len(lesson.tagged("widget")) == (1 if number == WORKBENCH else experiments)
    assert lesson.tagged("check") == [f"lesson.check({n + 1})" for n in range(experiments)]
    assert lesson.tagged("exercise")[experiments:] == ["lesson.exercises()"]
    assert "**Predict" not in lesson.prose and "**Try this" not in lesson.prose
    lesson.claims("Allow about {} minutes", COURSE[number].minutes)
    for link in re.findall(r"\]\((\w+\.ipynb)\)", lesson.prose):
        assert (ROOT / "lessons" / link).exists()


@every_lesson
def test_code_cells_are_tagged_and_hold_no_output(lesson):
    for cell in lesson.cells:
        if cell["cell_type"] == "code":
            assert cell["metadata"]["tags"] in TAGS
            assert cell["outputs"] == []


@every_lesson
def test_widgets_open_without_the_python_cells(lesson):
    for index in range(len(lesson.tagged("widget"))):
        widget = lesson.widget(index)
        assert widget.problem == ""
        assert widget.reading.value
        widget.close()
