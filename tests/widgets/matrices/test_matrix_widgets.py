import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import traitlets
from ipywidgets.widgets.widget import _instances
from pytest import approx
from support import two_stage
from widgets.learner import drag, enter, find, mark, press, words

from demolab_widgets import (
    MatrixEditor,
    ProjectionView,
    StableStructureView,
    StochasticRun,
    examples,
)
from demolab_widgets.compute import MatrixModel, ModelError
from demolab_widgets.report.life_cycle import life_cycle

FECUNDITY, ADULT = "From adult to juvenile", "From adult to adult"


def test_editing_changes_the_model_and_the_diagram():
    editor, seen = MatrixEditor(), []
    editor.observe(lambda change: seen.append(change["new"]), "model")
    enter(editor, FECUNDITY, "1,2")
    enter(editor, "Starting adult", "1,200")
    assert seen == [two_stage(1.2)]
    assert editor.initial == (75, 1200)
    assert "stays the same size" in words(editor)
    assert "1.2" in words(editor.panels["diagram"]).split()


@pytest.mark.parametrize(
    ("label", "typed", "message"),
    [
        (ADULT, "1.4", "Survival from 'adult' to 'adult' must be between 0 and 1"),
        (FECUNDITY, "-2", "Fecundity from 'adult' to 'juvenile' must be at least 0"),
        (FECUNDITY, "1,200", "could mean 1.200 or 1200"),
        (FECUNDITY, "two", "“two” is not one"),
        ("Starting adult", "-1", "starting number of 'adult'"),
        ("Name of stage 2", "juvenile", "both named 'juvenile'"),
    ],
)
def test_a_wrong_cell_loses_no_other_work(label, typed, message):
    editor = MatrixEditor()
    field, other = find(editor, label), find(editor, "From juvenile to juvenile")
    good, field.value = field.value, typed
    other.value = "0.5"
    assert message in words(editor.matrix)
    assert (field.value, editor.model) == (typed, two_stage(2))
    field.value = good
    assert (editor.problem, editor.model) == ("", two_stage(2, stay=0.5))


def test_marking_a_cell_as_fecundity():
    editor = MatrixEditor()
    enter(editor, ADULT, "1.4")
    press(editor.matrix.marks[1][1], "S")
    assert editor.model.fecundity.tolist() == [[0, 2], [0, 1.4]]
    enter(editor, ADULT, "0.5 + 1e+0")
    assert (editor.model.transitions[1, 1], editor.model.fecundity[1, 1]) == (0.5, 1)
    assert editor.matrix.marks[1][1].description == "SF"


def test_survival_that_adds_to_more_than_one_is_a_warning():
    editor = MatrixEditor()
    enter(editor, "From juvenile to adult", "0.7")
    assert editor.problem == ""
    assert "survive with a total of 1.1" in words(editor)


def test_removed_stages_come_back_and_cost_no_widgets():
    editor = MatrixEditor("teasel")
    registered = len(_instances)
    enter(editor, "Number of stages", "2")
    assert editor.model.stages == ("seed, year 1", "seed, year 2")
    enter(editor, "Number of stages", "7")
    assert editor.model.stages[-1] == "stage 7"
    enter(editor, "Number of stages", "6")
    assert editor.model == examples.load("teasel").model
    assert len(_instances) <= registered


def test_loading_an_example_keeps_the_edited_matrix():
    editor = MatrixEditor()
    enter(editor, FECUNDITY, "3")
    enter(editor, "Example", "killer_whale")
    assert editor.model.growth_rate == approx(1.02544133)
    assert "Brault and Caswell (1993)" in words(editor)
    enter(editor, "Example", "own")
    assert editor.model == two_stage(3)


@pytest.mark.parametrize("kind", [MatrixEditor, ProjectionView, StableStructureView, StochasticRun])
def test_a_large_matrix_is_paged(kind):
    leslie = np.diag(np.full(199, 0.9), -1)
    leslie[0, 5:] = 0.2
    before = len(_instances)
    widget = kind(leslie)
    assert len(_instances) - before < 700
    enter(widget, "Rows in view", 96)
    enter(widget, "Columns in view", 96)
    enter(widget, "From stage 100 to stage 101", "0.5")
    leslie[100, 99] = 0.5
    assert np.array_equal(widget.model.matrix, leslie)


@pytest.mark.parametrize("kind", [MatrixEditor, ProjectionView, StableStructureView, StochasticRun])
def test_stage_names_stay_text(kind):
    name = '"><b>x</b>&'
    widget = kind(MatrixModel([[0.4, 1], [0.9, 0]], [name, "=1+1"]))
    enter(widget, f"From {name} to =1+1", "<b>x</b>")
    assert "<b>x" not in widget.picture()
    assert name in "".join(ElementTree.fromstring(widget.picture()).itertext())


def test_widgets_can_follow_or_be_linked():
    editor = MatrixEditor()
    follower, linked = ProjectionView(editor, controls=[]), StableStructureView()
    traitlets.link((editor, "model"), (linked, "model"))
    enter(editor, "Example", "barnacle")
    assert follower.result.shape == (11, 4)
    assert "λ = 1.0271" in words(linked)
    linked.model = two_stage(1 / 3)
    assert editor.model == follower.model == two_stage(1 / 3)


def test_bad_arguments_raise():
    with pytest.raises(ModelError, match="one number for each stage"):
        MatrixEditor("teasel", [1, 2])
    with pytest.raises(ModelError, match="not 'unicorn'"):
        MatrixEditor("unicorn")


def test_projection_spells_out_a_step():
    view = ProjectionView()
    assert "0.4 × 75 juvenile + 2 × 25 adult = 80" in words(view)
    assert "N(t+1) / N(t) 1.075 1.088 1.090" in words(view)
    enter(view, "Show the sums", "2")
    assert "0.1 × 80 juvenile + 0.8 × 27.5 adult = 30" in words(view)
    assert mark(view, "chart", "total").y[:3] == approx([100, 107.5, 117])


def test_each_stage_survives_or_dies():
    editor = MatrixEditor(panels=["fates"])
    assert "juvenile 50% 50% 0 adult 80% 20% 2" in words(editor)
    enter(editor, "From juvenile to adult", "0.7")
    assert "juvenile 110% – 0" in words(editor)


def test_the_starting_numbers_of_two_stages_can_be_dragged():
    view = ProjectionView()
    drag(view, "chart", "start 1", 0)
    assert (view.initial, find(view, "Starting adult").value) == ((75, 0), "0")
    assert mark(view, "chart", "earlier trials").y[:2] == approx([100, 107.5])
    enter(view, "Example", "barnacle")
    assert not view.panels["chart"].frame.chart.handles


@pytest.mark.parametrize(
    ("controls", "changed"),
    [(["examples", "matrix"], "examples"), (["matrix"], "fecundity from adult to juvenile")],
)
def test_a_trial_names_an_example_only_where_one_can_be_chosen(controls, changed):
    view = StableStructureView(controls=controls)
    enter(view, FECUNDITY, "1.2")  # This is the steady shore animal.
    enter(view, ADULT, "0.5")
    settings = view.trials.saved_state()[-1]["settings"]
    assert changed in settings and settings["survival from adult to adult"][1] == "0.5"
    assert ("examples" in settings) == (changed == "examples")


def test_the_time_to_settle_follows_the_damping_ratio():
    # The eigenvalues are 1 and 0.5, so a gap of 50 points halves each year: 0.78 after six.
    view = StableStructureView([[0.75, 0.25], [0.25, 0.75]], [100, 0])
    assert "Time to settle 6 years" in words(view)
    enter(view, "Example", "two_year")
    assert "do not settle" in words(view)


def test_starting_at_the_stable_structure_stops_the_cycle():
    view = ProjectionView("two_year")
    press(view, "Start at the stable structure")
    assert view.result.sum(axis=1).to_numpy() == approx(100 * 1.2 ** (np.arange(11) / 2))
    assert find(view, "Starting juvenile").value == "64.611"


def test_no_stable_structure_to_start_at():
    view = ProjectionView([[0, 0], [0.5, 0]])
    press(view, "Start at the stable structure")
    assert "no loop" in view.problem


def test_the_long_run():
    view = StableStructureView()
    assert "λ = 1.0899" in words(view)
    assert "juvenile 74.4% 1 adult 25.6% 6.9" in words(view)
    assert mark(view, "chart", "adult").y[-1] == approx(0.256, abs=5e-4)


def test_an_undefined_quantity_gives_its_reason_and_the_rest_is_shown():
    view = StableStructureView(MatrixModel.from_parts([[0, 0], [0.5, 1]], [[0, 1], [0, 0]]))
    assert view.problem == ""
    assert "R₀ A lifetime has no end" in words(view)
    assert "λ = 1.3660" in words(view)


@pytest.mark.parametrize(
    "model",
    [
        examples.load("loggerhead_seven_stages").model,
        examples.load("teasel").model,
        MatrixModel.from_parts(np.full((7, 7), 0.125), np.full((7, 7), 12.5)),
    ],
)
def test_every_rate_is_labelled_and_no_labels_overlap(model):
    svg = ElementTree.fromstring(re.search("<svg.*</svg>", life_cycle(model))[0])
    labels = svg.findall("g[@class]/text")
    rates = np.concatenate([model.transitions.ravel(), model.fecundity.ravel()])
    assert sorted(float(label.text) for label in labels) == sorted(rates[rates > 0])
    for one, other in combinations(labels, 2):
        assert (
            one.get("x") != other.get("x") or abs(float(one.get("y")) - float(other.get("y"))) >= 13
        )
