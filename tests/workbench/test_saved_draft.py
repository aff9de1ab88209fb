"""The workbench's whole draft comes back from its saved state."""

import json

import pytest
from support import ROOT
from widgets.learner import enter, find, press, words
from workbench.workbench_user import go

from demolab_widgets import Workbench
from demolab_widgets.compute import ModelError
from demolab_widgets.files import load_scenarios
from demolab_widgets.files.scenarios.scenario_file import scenario_text
from demolab_widgets.kit.keeping.values import as_json
from demolab_widgets.workbench.analysis_draft import AnalysisDraft
from demolab_widgets.workbench.draft_state import draft_from_state, draft_state


def reloaded(bench):
    fresh = Workbench()
    fresh.restore_state(json.loads(as_json(bench.saved_state())))
    return fresh


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/files/*_format_*.toml")), ids=lambda p: p.stem
)
def test_every_kind_of_model_and_process_survives(path):
    work = AnalysisDraft.of(load_scenarios(path))
    text = as_json(draft_state(work))
    back = draft_from_state(json.loads(text))
    assert scenario_text(back.analysis()) == scenario_text(work.analysis())
    assert as_json(draft_state(back)) == text


def test_a_copy_still_follows_the_baseline_and_the_runs_are_made_again():
    bench = Workbench()
    bench.controls["run"].value |= {"replicates": 50, "steps": 10}
    press(bench, "Copy")
    enter(bench, "From juvenile to adult", "0.05")
    press(bench, "Run all")
    fresh = reloaded(bench)
    assert (
        fresh.picture().split('class="dl-steps')[1] == bench.picture().split('class="dl-steps')[1]
    )
    go(fresh, "model")
    fresh.controls["scenario"].value = "0"
    enter(fresh, "From juvenile to adult", "0.2")
    enter(fresh, "From adult to adult", "0.7")
    assert list(fresh.analysis.scenarios["Scenario 2"].model.matrix[1]) == [0.05, 0.7]


def test_a_ranking_and_a_map_are_worked_out_again_as_they_were_asked():
    bench = Workbench(step="levers")
    bench.controls["run"].value |= {"replicates": 20, "steps": 10}
    press(bench, "Rank the changes")
    enter(bench, "Number of values", "3")
    press(bench, "Map the risk")
    enter(bench, "Target risk", "25")
    assert "under the 10% target" in words(bench)
    fresh = reloaded(bench)
    assert words(fresh) == words(bench)
    assert find(fresh, "Number of values").value == "3"


def test_work_is_kept_while_a_value_is_wrong_and_so_are_other_kinds_of_model():
    bench = Workbench()
    enter(bench, "From adult to adult", "0.65")
    menu = find(bench, "Kind of model")
    matrix, menu.label = menu.label, "Several patches"
    go(bench, "run")
    enter(bench, "Runs of each", "lots")
    enter(bench, "Danger size", "7")
    enter(bench, "Your notes", "Written while it was wrong")
    fresh = reloaded(bench)
    assert "“lots” is not one" in words(fresh)
    enter(fresh, "Runs of each", "10")
    assert (fresh.analysis.notes, fresh.analysis.danger_size) == ("Written while it was wrong", 7)
    go(fresh, "model")
    find(fresh, "Kind of model").label = matrix
    assert find(fresh, "From adult to adult").value == "0.65"


def test_a_draft_with_an_unknown_process_is_refused_and_the_page_goes_on(bench):
    state = json.loads(as_json(bench.saved_state()).replace("DemographicForm", "Popen"))
    with pytest.raises(ModelError, match="Popen"):
        bench.restore_state(state)
    assert bench.problem == ""
