"""The living panel shows the run on the chart, and organisms are drawn wherever they are named."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from support import ROOT

from demolab_widgets import (
    BirthDeathExplorer,
    MatrixBuilder,
    PatchExplorer,
    ProjectionView,
    RunningMeanDemo,
    StochasticRun,
    examples,
)
from demolab_widgets.compute import MatrixModel, ModelError
from demolab_widgets.report import organisms
from demolab_widgets.site.errors import CommandError
from demolab_widgets.site.syllabus import load_course


def on_view(widget):
    return widget.panels["living"].description


def numbers(rows):
    return np.array([[float(label.replace(",", "")) for label in row] for row in rows])


def test_the_numbers_on_view_are_those_of_the_latest_run():
    widget = StochasticRun(size=20, seed=1, steps=40, panels=["run", "living"])
    for runs in (1, 100):
        counts = widget.run(runs).counts[-1]
        shown = on_view(widget)
        np.testing.assert_array_equal(numbers(shown["stageTotals"]), counts)
        np.testing.assert_array_equal(shown["figureCounts"], counts)
        assert shown["note"].startswith("Each figure is 1 individual. +")


def test_each_tally_adds_up():
    widget = StochasticRun(size=1000, seed=2, catastrophe_probability=0.3, panels=["living"])
    widget.controls["steps"].value = 8
    tallies = on_view(widget)["tallies"]
    assert any("catastrophe" in tally for tally in tallies)
    for tally, before in zip(tallies[1:], widget.result.totals[-1], strict=False):
        said = {what: int(n.replace(",", "")) for n, what in re.findall(r" ([\d,]+) (\w+)", tally)}
        change = said.get("born", 0) - said.get("died", 0) - said.get("killed", 0)
        assert before + change == said["alive"]


def test_the_patches_on_view_are_those_of_the_run_on_the_chart():
    widget = PatchExplorer(seed=1, settings={"steps": 10}, panels=["map", "living", "sizes"])
    for run in (0, 1):
        sizes = [patch.totals[run] for patch in widget.result.patches.values()]
        np.testing.assert_array_equal(numbers(on_view(widget)["patchTotals"]).T, sizes)
        widget.buttons["Another run"].click()


def test_expected_numbers_and_shared_figures_are_declared():
    widget = BirthDeathExplorer(figure="deer", panels=["chart", "living"])
    shown = on_view(widget)
    assert shown["tallies"][1] == "Year 1: 30 born, 10 died; 120 alive"
    assert shown["tallies"][-1].endswith("3,834 alive")
    assert "up to 20 individuals. These are expected numbers, rounded." in shown["note"]
    assert widget.picture().count("<use") == np.ceil(3834 / 20)


@pytest.mark.parametrize(
    "start",
    [{"births": 0, "deaths": 1}, {"births": 0, "deaths": 0}, {"births": 9, "steps": 1000}],
)
def test_extreme_runs_are_shown(start):
    widget = BirthDeathExplorer(**start, panels=["living"])
    assert np.max(on_view(widget)["figureCounts"]) <= 250
    assert not re.search(r"\bnan\b|\binf\b|e\+", str(on_view(widget)["tallies"]) + widget.picture())


def test_the_pictures_are_well_formed_and_names_stay_text():
    model = MatrixModel([[0.4, 2], [0.1, 0.8]], stages=["<b>&", "adult"])
    still = ProjectionView(model, panels=["living"]).panels["living"].picture()
    assert "<b>&" in ElementTree.fromstring(f"<div>{still}</div>").itertext()
    cards = RunningMeanDemo("survival", panels=["living"]).panels["living"].value
    assert len(ElementTree.fromstring(f"<div>{cards}</div>").findall("ol/li")) == 5


def test_too_many_stages_are_explained():
    widget = ProjectionView(MatrixModel(np.eye(13) * 0.5), panels=["living"])
    assert "up to 12 stages" in widget.picture()


def test_each_individual_drawn_has_its_own_card():
    widget = RunningMeanDemo(seed=1, figure="songbird", panels=["living"])
    widget.draw(10)
    html = widget.panels["living"].value
    assert tuple(map(float, re.findall(r"<b[^>]*>(\d+)</b>", html))) == widget.result
    assert html.count('<li class="dl-new"') == 10


@pytest.mark.parametrize("kind", [BirthDeathExplorer, ProjectionView, StochasticRun])
def test_the_panel_costs_nothing_unless_it_is_asked_for(kind):
    assert on_view(kind()) == {}


def drawn_in(widget):
    diagram = widget.panels["diagram"].value
    return {name for name in organisms.names() if organisms.figure(name).outline in diagram}


def test_a_life_cycle_keeps_its_figures_until_it_is_another_organism():
    widget = ProjectionView("two_stage", figure="wild sheep", panels=["diagram"])
    assert drawn_in(widget) == {"wild sheep"}
    widget.controls["examples"].value = "teasel"
    widget.matrix.cells[0][5].value = "300"
    assert drawn_in(widget) == {"seed", "rosette", "teasel"}
    widget.matrix.name_boxes[0].value = "spore"
    assert drawn_in(widget) == {"individual"}
    assert drawn_in(MatrixBuilder("lionfish")) == {"lionfish"}


@pytest.mark.parametrize("name", examples.names())
def test_every_example_has_drawings(name):
    model = examples.load(name).model
    figures = organisms.stage_figures(examples.figures_of(model), model.stages)
    assert organisms.NEUTRAL not in [figure.name for figure in figures]


def test_a_wrong_figure_is_named(tmp_path):
    with pytest.raises(ModelError, match="unicorn"):
        ProjectionView(figure="unicorn")
    with pytest.raises(ModelError, match="each of the 2 stages"):
        ProjectionView(figure=["egg"])
    (tmp_path / "a.ipynb").write_text('{"cells": [], "metadata": {}}')
    lesson = '[[part]]\ntitle = "A"\n[[part.lesson]]\nfile = "a.ipynb"\nfigure = "../x"'
    (tmp_path / "syllabus.toml").write_text(lesson)
    with pytest.raises(CommandError, match="choose one of alligator"):
        load_course(tmp_path)


def test_each_lesson_opens_with_the_figure_that_the_syllabus_shows():
    for lesson in load_course().lessons:
        file = f"figures/{lesson.figure.replace(' ', '_')}.svg"
        assert f" {lesson.figure}]({file})" in lesson.path.read_text("utf-8")
        portrait = (ROOT / "lessons" / file).read_text("utf-8")
        assert portrait == organisms.figure(lesson.figure).portrait()


def test_each_borrowed_drawing_is_credited():
    readme = (ROOT / "README.md").read_text("utf-8")
    credits = [organisms.figure(name).credit for name in organisms.names()]
    authors = set(re.findall(r'" by ([^,]+),', " ".join(credits)))
    assert authors and all(author in readme for author in authors)
