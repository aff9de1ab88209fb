"""Which saved work a page's widgets take up. A stand-in plays the browser and the kernel."""

import json
import uuid

import pytest
from support import ROOT
from widgets.learner import enter, press, words

from demolab_widgets import MatrixEditor, ProjectionView, RunningMeanDemo, StochasticRun, Workbench
from demolab_widgets.exercises import ChoiceQuestion, NumberQuestion, Worksheet
from demolab_widgets.kit.keeping import cells, keeper
from demolab_widgets.kit.parts import Pictured
from demolab_widgets.workbench.analysis_draft import MADE_UP

MATRIX = [[0.4, 1.6], [0.1, 0.8]]
DOUBLE = NumberQuestion("What is twice 4?", answer=8, solution="8")
LARGER = ChoiceQuestion("Which is larger?", options={"2": "", "3": ""}, answer="3", solution="3")


class Page:
    def __init__(self, monkeypatch):
        self.records, self.cell, self.is_notebook = {}, None, False
        monkeypatch.setattr(cells, "running_cell", lambda: self.cell)
        monkeypatch.setattr(keeper, "_keepers", [])
        monkeypatch.setattr(keeper.Keeper, "send", lambda _, message: self._receive(message))
        self.reload()

    def reload(self):
        keeper._keepers.clear()
        self.losses, self.unclaimed = [], []

    def run(self, make, code="the same code", cell_id="cell 1"):
        self.cell = cells.Cell(code, uuid.uuid4().hex, cell_id if self.is_notebook else "")
        made = make()
        self.cell = None
        keeper.finish_cell()
        return made

    def show(self):
        """Show the last widget first, as a browser may."""
        for each in keeper._keepers[::-1]:
            each._handle_custom_msg({"type": "shown", "records": dict(self.records)}, [])

    def open(self, make, code="the same code"):
        self.reload()
        made = self.run(make, code)
        self.show()
        return made

    def _receive(self, message):
        self.records.pop(message.get("source"), None)
        if "record" in message:
            self.records[message["record"]["key"]] = json.loads(json.dumps(message["record"]))
        self.losses += [message["loss"]] if message.get("loss") else []
        self.unclaimed += message.get("keys", [])


@pytest.fixture
def page(monkeypatch):
    return Page(monkeypatch)


def test_nothing_is_stored_until_something_changes_and_twins_keep_their_own(page):
    def twins():
        return RunningMeanDemo(), RunningMeanDemo()

    _, second = page.open(twins)
    assert page.records == {}
    enter(second, "Mean offspring", "3")
    assert [each.read("fecundity") for each in page.open(twins)] == [1.2, 3]
    assert page.losses == []


def test_a_widget_that_follows_another_keeps_its_own_later_change(page):
    def linked():
        return (editor := MatrixEditor()), ProjectionView(editor)

    leader, follower = page.open(linked)
    leader.matrix.cells[1][1].value = "0.5"
    follower.matrix.cells[1][1].value = "0.6"
    assert [each.model.matrix[1, 1] for each in page.open(linked)] == [0.5, 0.6]
    assert page.losses == []


def test_typing_that_came_first_stays_and_outlasts_the_next_reload(page):
    widget = page.open(RunningMeanDemo)
    widget.controls["survival"].value, widget.controls["fecundity"].value = 0.9, 3
    page.reload()
    widget = page.run(RunningMeanDemo)
    enter(widget, "Mean offspring", "5")
    page.show()
    assert (widget.read("fecundity"), widget.read("survival"), page.losses) == (5, 0.9, ["unfit"])
    assert page.open(RunningMeanDemo).read("fecundity") == 5


@pytest.mark.parametrize("is_notebook", [False, True])
def test_a_new_value_that_code_sets_after_the_making_stays(page, is_notebook):
    def opened_with(fecundity):
        page.reload()
        widget = page.run(RunningMeanDemo)
        page.run(lambda: enter(widget, "Mean offspring", fecundity), fecundity, "cell 2")
        page.show()
        return widget

    page.is_notebook = is_notebook
    enter(opened_with("2"), "Mean offspring", "3")
    assert (opened_with("2").read("fecundity"), page.losses) == (3, [])
    assert (opened_with("4").read("fecundity"), page.losses) == (4, ["unfit"])


@pytest.mark.parametrize("code", ["the same code", "edited code"])
def test_a_notebook_shows_the_new_values_of_its_code(page, code):
    page.is_notebook = True
    widget = page.open(lambda: RunningMeanDemo(fecundity=2))
    enter(widget, "Mean offspring", "3")
    press(widget, "Draw 10")
    enter(widget, "Mean offspring", "oops")
    widget = page.open(lambda: RunningMeanDemo(fecundity=4), code)
    assert (widget.read("fecundity"), len(widget.result), widget.problem) == (4, 5, "")
    assert page.losses == ["unfit"]


def test_an_edited_lesson_keeps_the_learners_changes_and_gives_its_own_for_the_rest(page):
    enter(page.open(RunningMeanDemo), "Mean offspring", "3")
    widget = page.open(lambda: RunningMeanDemo(fecundity=2, survival=0.7), "edited")
    assert (widget.read("fecundity"), widget.read("survival"), page.losses) == (3, 0.7, [])
    widget = page.open(lambda: RunningMeanDemo().name_kept_state("draws"), "edited again")
    assert (widget.read("fecundity"), list(page.records)) == (3, ["draws"])
    widget = page.open(lambda: RunningMeanDemo(title="New").name_kept_state("draws"), "and again")
    assert widget.read("fecundity") == 3
    assert (page.open(RunningMeanDemo).read("fecundity"), page.unclaimed) == (1.2, ["draws"])


def test_answers_follow_their_questions(page):
    enter(page.open(lambda: Worksheet("Sums", DOUBLE, LARGER)), "Your answer", "8")
    assert [page.records["Worksheet Sums"][name] for name in ("done", "page_total")] == [1, 2]
    sheet = page.open(lambda: Worksheet("Sums", LARGER, DOUBLE), "reordered")
    assert (list(sheet.answers["answers"]), page.losses) == (["", "8"], [])
    other = NumberQuestion("What is twice 5?", answer=10, solution="10")
    sheet = page.open(lambda: Worksheet("Sums", LARGER, other), "reworded")
    assert (list(sheet.answers["answers"]), page.losses) == (["", ""], ["unfit"])


@pytest.mark.parametrize(
    ("damage", "loss"),
    [
        ({"state": "{cut sho"}, "damaged"),
        ({"state": "[]"}, "damaged"),
        ({"opening": None}, "damaged"),
        ({"state": '{"draws": 3, "control fecundity": {"kind": "code"}}'}, "unfit"),
        ({"format": 2}, "newer"),
    ],
)
def test_a_bad_record_is_set_aside_and_the_widget_works(page, damage, loss):
    enter(page.open(RunningMeanDemo), "Mean offspring", "3")
    page.records = {key: record | damage for key, record in page.records.items()}
    widget = page.open(RunningMeanDemo)
    press(widget, "Draw 10")
    assert (page.losses, widget.read("fecundity"), len(widget.result)) == ([loss], 1.2, 15)


class Tally(Pictured):
    def __init__(self):
        self.count, self.watchers = 0, []
        super().__init__()

    def saved_state(self):
        return self.count

    def restore_state(self, state):
        self.count = state

    def progress(self):
        return self.count, 5


def test_any_box_and_any_part_of_a_widget_can_be_kept_and_counted(page):
    def lesson():
        box, widget = Tally(), RunningMeanDemo()
        box.children, widget.kept["tally"] = [keeper.Keeper(box, "alone")], Tally()
        return box, widget

    box, widget = page.open(lesson)
    box.count, widget.kept["tally"].count = 1, 2
    box.watchers[0]()
    widget.tell_watchers()
    assert [(r["done"], r["page_total"]) for r in page.records.values()] == [(1, 10), (2, 10)]
    box, widget = page.open(lesson)
    assert (box.count, widget.kept["tally"].count) == (1, 2)


def test_a_file_of_format_1_restores_whole(page):
    """The figures are those that were on the page when the file was exported."""
    sample = json.loads((ROOT / "tests/files/work_format_1.json").read_text("utf-8"))

    def restored(make):
        page.reload()
        made = page.run(make, "a later version")
        [record] = [each for each in sample["work"] if each["kind"] == type(made).__name__]
        keeper._keepers[0].name, page.records = record["key"], {record["key"]: record}
        page.show()
        assert page.losses == []
        return made

    draws = restored(lambda: RunningMeanDemo(seed=3))
    assert "15 individuals drawn, the mean number of offspring is 1.47" in words(draws)
    runs = restored(lambda: StochasticRun(size=100, environment=False, catastrophes=False, seed=11))
    assert "9 of 200 runs died out" in words(runs)
    sheet = restored(lambda: Worksheet("Sums", DOUBLE, LARGER))
    columns = ["name", "result", "saw solution first", "answers"]
    assert sheet.answers[columns].values.tolist() == [
        ["Zoë", "right", "no", "6 | 8"],
        ["Zoë", "not tried", "yes", ""],
    ]
    bench = restored(lambda: Workbench(seed=19))
    assert (bench.read("name"), bench.step.value) == ("Storms", "results")
    assert bench.analysis.notes == "A made-up population.\n" + MADE_UP
    assert [s.model.matrix.tolist() for s in bench.analysis.scenarios.values()] == [MATRIX] * 2
    assert [run.extinction_probability.count for run in bench.result.results.values()] == [0, 2]
