"""The instructor's guide agrees with the syllabus, and its code runs as printed."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from servers import ANY_PORT, DEMOLAB, fetch, running
from support import ROOT
from widgets.learner import enter, press

from demolab_widgets import exercises
from demolab_widgets.files.export import csv_bytes
from demolab_widgets.site.syllabus import load_course

LESSONS = {lesson.number: lesson for lesson in load_course().lessons}


def page(name):
    return (ROOT / "book" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, *languages):
    return re.findall(f"```({'|'.join(languages)})\n(.*?)```", page(name), re.DOTALL)


def test_the_notes_have_each_lessons_title_and_minutes():
    notes = re.findall(r"## (\d+)\. (.+)\n\n\*\*(\d+) minutes", page("teaching_notes"))
    noted = {int(number): (title, int(minutes)) for number, title, minutes in notes}
    assert noted == {n: (lesson.title, lesson.minutes) for n, lesson in LESSONS.items()}


def test_the_plans_add_up_and_the_term_takes_every_lesson():
    minutes = dict(re.findall(r"## (\d+)\. .+\n\n\*\*(\d+) minutes", page("teaching_notes")))
    rows = re.findall(r"(?m)^\| [^|]+ \| ([\d, ]+) \| (\d+) \|", page("teaching"))
    for numbers, total in rows:
        assert sum(int(minutes[n]) for n in numbers.split(", ")) == int(total), numbers
    assert ", ".join(numbers for numbers, _ in rows[-12:]) == ", ".join(minutes)


def test_handed_in_answers_are_summed_up(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "handed-in").mkdir()
    for student, attempts in enumerate([["1,1"], ["1.32", "1.1"], ["110%"], []]):
        sheet = exercises.lesson_exercises(1)
        for typed in attempts:
            enter(sheet.children[1], "Your answer", typed)
        (tmp_path / "handed-in" / f"{student}.csv").write_bytes(csv_bytes(sheet.answers))
    names = {}
    exec(blocks("teaching", "python")[0][1], names)
    assert names["summary"].tolist() == [0.5, 0, 0, 0]
    assert all(f"`{column}`" in page("teaching") for column in sheet.answers)


def test_the_recipe_explains_every_exported_name():
    assert [name for name in exercises.__all__ if f"`{name}" not in page("teaching_recipe")] == []


def test_the_recipes_exercises_can_be_solved():
    *cells, last = (code for _, code in blocks("teaching_recipe", "python"))
    names = {}
    exec("\n".join(cells) + last.replace("\nWorksheet(", "\nsheet = Worksheet("), names)
    sheet = names["sheet"]
    number, choice, goal = sheet.children[1:4]
    enter(number, "Your answer", f"{1 - (0.9 + (0.3**2 + 4 * 1.1 * 0.2) ** 0.5) / 2:.1%}")
    choice.children[1].value = "Survival of adults"
    for card, label in ((choice, "Check"), (goal, "Open the widget"), (goal, "Check")):
        press(card, label)
    enter(goal, "From adult to adult", "0.7")
    press(goal, "Check")
    assert sheet.answers[["result", "attempts"]].to_numpy().tolist() == [
        ["right", 1],
        ["right", 1],
        ["right", 2],
        ["not tried", 0],  # The prediction.
    ]


@pytest.fixture
def my_course(tmp_path):
    make = {"markdown": new_markdown_cell, "python": new_code_cell}
    cells = [make[kind](source) for kind, source in blocks("teaching_recipe", *make)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    folder = tmp_path / "my-course"
    folder.mkdir()
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "01_newts.ipynb"
    )
    (folder / "syllabus.toml").write_text(blocks("teaching_recipe", "toml")[0][1], "utf-8")
    return folder


def test_the_recipes_lesson_is_served(my_course):
    [(_, command)] = blocks("teaching_recipe", "bash")
    with running([*DEMOLAB, *command.split()[1:], *ANY_PORT], cwd=my_course.parent) as server:
        assert "The newts of Mill Pond" in fetch(server.url)
        lesson = fetch(f"{server.url}lessons/01_newts.ipynb")
    assert "SensitivityView" in lesson
    assert re.search("Worksheet .{1,8}Newts", lesson)
    assert "rate_for_growth" not in lesson
