"""The workbench, worked as a learner would, against the same analysis written in Python."""

import csv
import io
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from every_kind import assert_same_runs, every_kind
from support import assert_share, reference_path, two_stage
from widgets.learner import enter, find, press, visible, words
from workbench.workbench_user import downloads, go, only, upload, use_everything

from demolab_widgets import Workbench, compute as c
from demolab_widgets.compute import Analysis
from demolab_widgets.files import load_scenarios, template
from demolab_widgets.files.scenarios.codec import encode
from demolab_widgets.files.scenarios.scenario_file import scenario_text
from demolab_widgets.forms.models.model_editor import MODEL_FORMS
from demolab_widgets.kit.controls import Choice, Number, Switch
from demolab_widgets.workbench.scenario_draft import Kept, process_forms
from demolab_widgets.workbench.steps import STEPS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_the_opening_model_has_the_exact_risk(bench):
    press(bench, "Run all")
    risk = bench.result.results["As it is"].extinction_probability
    assert_share(risk, c.exact_extinction_risk(two_stage(), [75, 25], 100).iloc[-1])
    assert f"{100 * risk:g}% (95% interval" in words(bench.reading)


def test_a_copy_is_changed_apart_and_compared_on_the_same_seed(bench):
    press(bench, "Copy")
    enter(bench, "Its name", "Hunted")
    go(bench, "management")
    press(bench, "+ Harvest")
    enter(bench, "Share taken", "2,5")
    enter(bench, "Stage", "adult")
    press(bench, "Run all")
    plain = c.Scenario(two_stage(), [75, 25], processes=[c.Demographic()])
    expected = {"As it is": plain, "Hunted": plain.plus(c.Removal(share=0.025, stages="adult"))}
    for name, scenario in expected.items():
        assert np.array_equal(bench.result.results[name].counts, scenario.run(seed=1).counts)
    assert "“Hunted” raises it to" in words(bench.reading)

    enter(bench, "Its name", "Culled")
    assert list(bench.result.results) == ["As it is", "Culled"]  # A name needs no new run.
    go(bench, "model")
    enter(bench, "From adult to adult", "0.85")
    assert bench.result is None
    assert bench.analysis.scenarios["As it is"].model == two_stage()
    press(bench, "Use this model in every scenario")
    assert bench.analysis.scenarios["As it is"].model == two_stage(adult=0.85)


def test_every_kind_of_scenario_opens_shows_and_saves_unchanged(bench):
    upload(bench, scenario_text(every_kind()), "all.toml", "Open saved")
    press(bench, "Run all")
    for place in range(len(every_kind().scenarios)):
        bench.controls["scenario"].input.index = place
        for step in STEPS if place in (0, 5, 6) else ["long_run"]:
            go(bench, step)
            assert bench.problem == "", (place, step)
    assert bench.result is not None
    assert_same_runs(load_scenarios(downloads(bench)[bench.file_name]), every_kind())
    kept = [
        d.name for d in bench._work.drafts.all for card, _ in d.entries if isinstance(card, Kept)
    ]
    assert kept == []


SCHEDULE = {"first": "2", "last": "9", "every": "3", "only_below": "90", "only_above": "5"}


@pytest.mark.parametrize("card", process_forms(), ids=lambda card: type(card).__name__)
def test_each_field_of_a_card_changes_the_scenario_and_survives_saving(bench, card):
    enter(bench, "Example", "two_stage")
    if card.unsuited(bench.controls["processes"].context):
        enter(bench, "Kind of model", "growth")
    go(bench, "chance")
    press(bench, "Remove")
    go(bench, card.STEP)
    press(bench, f"+ {card.TITLE}")
    assert bench.problem == ""
    assert [type(process) for process in only(bench).processes] == [card.KIND]
    [form] = bench.controls["processes"].forms
    for name, field in form.fields.items():
        field = getattr(field, "fields", {}).get("one", field)
        if field not in visible(form) or not isinstance(field, Number | Choice | Switch):
            continue
        before = encode(only(bench).processes)
        if name in SCHEDULE:
            field.box.value = SCHEDULE[name]
        elif isinstance(field, Number):
            field.box.value = f"{0.9 * float(field.box.value or 2) or 0.3:g}"
        elif isinstance(field, Choice):
            field.input.index = (field.input.index + 1) % len(field.input.options)
        else:
            field.input.value = not field.value
        assert not bench.problem.startswith("Something went wrong"), name
        assert encode(only(bench).processes) != before, name
    saved = load_scenarios(downloads(bench)[bench.file_name])
    bench.analysis = saved
    assert [type(form.form) for form in bench.controls["processes"].forms] == [type(card)]
    assert scenario_text(bench.analysis) == scenario_text(saved)


@pytest.mark.parametrize("form", MODEL_FORMS, ids=lambda form: form.NAME)
def test_each_kind_of_model_goes_through_every_step_with_every_card_on_offer(bench, form):
    enter(bench, "Kind of model", form.NAME)
    assert isinstance(only(bench).model, form.KIND)
    use_everything(bench)


@pytest.mark.parametrize(
    ("kind", "model"),
    [
        ("matrix", c.MatrixModel),
        ("matrix_set", c.MatrixSet),
        ("life_table", c.LifeHistory),
        ("census", c.MatrixModel),
        ("counts", c.CountModel),
        ("patches", c.Metapopulation),
    ],
)
def test_each_template_is_shown_before_it_is_used_and_then_runs(bench, kind, model):
    upload(bench, downloads(bench)[f"{kind}-template.csv"])
    assert "Is it right?" in words(bench)
    assert only(bench).model == two_stage()
    press(bench, "Use this")
    assert isinstance(only(bench).model, model)
    assert only(bench).model != two_stage()
    press(bench, "Undo")
    assert only(bench).model == two_stage()
    press(bench, "Undo")
    press(bench, "Run all")
    assert isinstance(only(bench).model, model)
    assert bench.result, bench.problem


def test_patches_bring_their_own_capacities_and_starting_numbers(bench):
    upload(bench, template("patches"))
    press(bench, "Use this")
    enter(bench, "Patch in view", "1")
    enter(bench, "Its capacity", "")
    enter(bench, "Name of stage 2", "breeder")
    enter(bench, "Share that leaves", "10")
    patches = only(bench).model.patches
    assert [(p.name, p.capacity, p.model.matrix[0, 1]) for p in patches] == [
        ("meadow", 300, 1.6),
        ("roadside", None, 0.9),
    ]
    assert only(bench).initial == ((80, 30), (20, 10))
    assert only(bench).model.stages == ("juvenile", "breeder")
    assert only(bench).model.links.moves[0, 1, 0] == pytest.approx(0.1)
    press(bench, "Add a patch")
    assert only(bench).model.names == ("meadow", "roadside", "patch 3")


def test_sites_taken_as_patches_keep_their_own_starting_numbers(bench):
    upload(bench, "site,stage,start,a,b\nX,a,10,.4,2\nX,b,5,.1,.8\nY,a,3,.3,1\nY,b,2,.1,.7")
    enter(bench, "These matrices are", "patches")
    press(bench, "Use this")
    assert only(bench).initial == ((10, 5), (3, 2))


def test_a_life_table_in_five_year_classes_sets_the_length_of_a_step(bench):
    upload(bench, "age,lx,mx\n0,1,0\n5,.5,1\n10,.25,1.9")
    press(bench, "Use this")
    assert "One step is now a 5-year step" in words(bench)
    assert load_scenarios(downloads(bench)[bench.file_name]).time_scale == ("5-year step", 0.2)
    press(bench, "Undo")
    assert bench.analysis.time_scale == ("year", 1)
    press(bench, "Undo")
    enter(bench, "Starting number", "20; 7; 3")
    assert bench.analysis.time_scale == ("5-year step", 0.2)
    enter(bench, "Kind of model", "matrix")
    enter(bench, "Example", "barnacle")
    assert bench.analysis.time_scale == ("year", 1)
    assert "One step is now a year" in words(bench)
    upload(bench, "age (months),lx,mx\n0,1,0\n1,.5,1\n2,.25,1.9")
    press(bench, "Use this")
    assert bench.analysis.time_scale == ("month", 12)
    upload(bench, template("matrix"))
    press(bench, "Use this")
    assert bench.analysis.time_scale == ("year", 1)


def test_the_readers_warnings_reach_the_report(bench):
    upload(bench, "age,px,mx\n1,.5,0\n2,.5,3")
    press(bench, "Use this")
    press(bench, "Run all")
    assert "starts at age 1" in downloads(bench)["my-analysis.html"].decode()


def test_census_rows_can_be_bootstrapped_and_are_saved_with_the_scenario(bench):
    upload(bench, template("census"))
    press(bench, "Use this")
    go(bench, "chance")
    press(bench, "+ Sampling error")
    saved = load_scenarios(downloads(bench)[bench.file_name]).scenarios["As it is"]
    assert saved.processes[-1].study.sample_sizes.tolist() == [30, 22, 15]
    assert saved.model.matrix[1, 0] == 12 / 30


@pytest.mark.parametrize(
    ("use", "kind"),
    [("seasons", c.SeasonalModel), ("patches", c.Metapopulation), ("covariance", c.MatrixModel)],
)
def test_several_matrices_have_other_uses(bench, use, kind):
    upload(bench, template("matrix_set"))
    enter(bench, "These matrices are", use)
    press(bench, "Use this")
    assert isinstance(only(bench).model, kind)
    assert bench.analysis.steps_per_year == (3 if use == "seasons" else 1)
    assert isinstance(only(bench).processes[-1], c.RateVariation) == (use == "covariance")


def test_a_doubt_is_asked_about_and_pasted_cells_can_be_swapped(bench):
    enter(bench, "Cells copied", "\tseed\tplant\nseed\t0\t1,200\nplant\t0\t0")
    press(bench, "Read the cells")
    assert "1,200" in words(bench)
    menu = find(bench, "Your answer")
    menu.value = next(value for label, value in menu.options if "1200" in label.replace(",", ""))
    press(bench, "Swap rows and columns")
    press(bench, "Use this")
    assert only(bench).model.matrix.tolist() == [[0, 0], [1200, 0]]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (",young,adult\nyoung,0,NA\nadult,0.5,0.8", "a.csv", "from 'adult' to 'young'"),
        ("year,count\n2001,5\n2002,0\n2003,4", "a.csv", "count for 2002 is 0"),
        (b"0" * 21_000_000, "a.csv", "20 MB"),
        ("format = 3", "a.toml", "format = 3"),
    ],
    ids=["missing", "zero", "large", "newer"],
)
def test_a_bad_file_is_explained_and_changes_nothing(bench, content, name, message):
    enter(bench, "From adult to adult", "0.85")
    before = downloads(bench)[bench.file_name]
    upload(bench, content, name)
    assert message in words(bench)
    assert "Your work is as it was" in words(bench)
    assert "Use this" not in [getattr(part, "description", "") for part in visible(bench)]
    assert downloads(bench)[bench.file_name] == before


def test_a_wrong_value_is_named_from_any_step_and_is_not_lost(bench):
    press(bench, "Copy")
    go(bench, "chance")
    press(bench, "+ Catastrophes")
    enter(bench, "Least share", "90")
    go(bench, "run")
    assert "Catastrophes: The least share killed (90%) is above" in words(bench)
    press(bench, "Run all")
    bench.controls["scenario"].input.index = 0
    assert (bench.result, bench.read("name")) == (None, "Scenario 2")
    go(bench, "chance")
    enter(bench, "Greatest share", "95")
    assert bench.analysis.scenarios["Scenario 2"].processes[-1].severity == (0.9, 0.95)
    enter(bench, "Its name", "As it is")
    assert "already named" in bench.problem


def test_cards_follow_a_renamed_stage_and_object_to_a_lost_one(bench):
    go(bench, "management")
    press(bench, "+ Harvest")
    enter(bench, "Stage", "adult")
    go(bench, "model")
    enter(bench, "Name of stage 2", "breeder")
    assert only(bench).processes[-1].stages == ("breeder",)
    enter(bench, "Example", "barnacle")
    press(bench, "Run all")
    assert "not 'breeder'" in bench.problem


def test_preset_variability_follows_the_rates_after_loading(bench):
    chance = [c.RateRanges.preset(two_stage(), "low")]
    bench.analysis = Analysis({"a": c.Scenario(two_stage(), [5, 5], processes=chance)}, seed=1)
    enter(bench, "From adult to adult", "0.9")
    assert only(bench).processes == (c.RateRanges.preset(two_stage(adult=0.9), "low"),)


def test_deleting_and_starting_over_can_be_undone(bench):
    press(bench, "Copy")
    for action in ("Delete", "Start over"):
        press(bench, action)
        assert list(bench.analysis.scenarios) == ["As it is"]
        press(bench, "Undo")
        assert list(bench.analysis.scenarios) == ["As it is", "Scenario 2"]


def test_too_large_a_run_is_refused(bench):
    go(bench, "run")
    enter(bench, "Runs of each", "10,000,000")
    press(bench, "Run all")
    assert "the limit is 300 MB" in bench.problem


def test_the_size_found_meets_the_target_and_goes_when_the_model_changes(bench):
    go(bench, "levers")
    press(bench, "Find the size needed")
    size = float(re.search(r"start of about (\d+)", words(bench))[1])
    exact = c.exact_extinction_risk(two_stage(), [0.75 * size, 0.25 * size], 100).iloc[-1]
    assert exact == pytest.approx(0.1, abs=4 * np.sqrt(0.09 / 1000))
    bench.controls["extinct_below"].value = 2
    assert "start of about" not in words(bench)


def test_users_text_stays_text_everywhere():
    nasty = ["<b>x</b>", "=1+1", '"><script>alert(1)</script>']
    model = c.MatrixModel([[0.4, 1.2], [0.1, 0.8]], nasty[:2])
    ponds = c.Metapopulation([c.Patch(name, model) for name in nasty])
    scenarios = [c.Scenario(model, [5, 5], steps=5, processes=[c.Removal(1, stages=nasty[0])])] * 2
    scenarios.append(c.Scenario(ponds, [[5, 5]] * 3, steps=5))
    bench = Workbench(
        Analysis(
            dict(zip(nasty, scenarios, strict=True)),
            seed=1,
            replicates=5,
            title=nasty[2],
            notes=nasty[0],
            time_unit=nasty[0],
            steps_per_year=1,
        )
    )
    press(bench, "Run all")
    files, pages = downloads(bench), []
    for step in STEPS:
        go(bench, step)
        pages.append(bench.picture())
    [report] = [content.decode() for name, content in files.items() if name.endswith(".html")]
    for markup in (*pages, report):
        page = BeautifulSoup(markup, "html.parser")
        assert not page.find("script")
        assert not page.find("b", string="x")
        assert nasty[0] in page.get_text()
    for name, content in files.items():
        if name.endswith(".csv"):
            first = {row[0] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))}
            assert first == {"scenario", nasty[0], "'=1+1", nasty[2]}
        elif name.endswith(".svg"):
            assert nasty[0].lower() in "".join(ElementTree.fromstring(content).itertext()).lower()
    assert sum(name.endswith((".csv", ".svg")) for name in files) == 6


def test_each_scenario_keeps_its_own_model_of_every_kind(bench):
    enter(bench, "From adult to adult", "0.71")
    press(bench, "Copy")
    enter(bench, "From adult to adult", "0.5")
    bench.controls["scenario"].value = "0"
    enter(bench, "Kind of model", "growth")
    for place in "10":
        bench.controls["scenario"].value = place
    enter(bench, "Kind of model", "matrix")
    assert [s.model.matrix[1, 1] for s in bench.analysis.scenarios.values()] == [0.71, 0.5]


def test_seasons_are_not_compared_with_years_and_the_download_says_when_it_is_behind(bench):
    press(bench, "Copy")
    enter(bench, "Kind of model", "seasons")
    assert "different numbers of seasons" in bench.problem
    assert "Save work, without the latest changes" in words(bench)
    press(bench, "Use this model in every scenario")
    assert bench.analysis.time_scale == ("season", 4)
    assert "without the latest" not in words(bench)
    enter(bench, "Kind of model", "matrix")
    press(bench, "Use this model in every scenario")
    assert bench.analysis.time_scale == ("year", 1)


def test_patches_can_be_renamed_resized_and_removed_without_loss(bench):
    enter(bench, "Kind of model", "patches")
    enter(bench, "Movement", "table")
    enter(bench, "Shares moving", "0 .1 0 0\n0 0 .2 0\n0 0 0 .3\n0 0 0 0")
    go(bench, "management")
    press(bench, "+ Harvest")
    bench.controls["processes"].forms[-1].fields["in_patches"].value = ["Wood"]
    go(bench, "model")
    press(bench, "Remove this patch")
    assert only(bench).model.dispersal.rate == ((0, 0.2, 0), (0, 0, 0.3), (0, 0, 0))
    press(bench, "Undo")
    assert only(bench).model.names == ("Mill", "Wood", "Farm", "Ditch")
    enter(bench, "Patch in view", "1")
    enter(bench, "Name of this patch", "Copse")
    enter(bench, "Number of stages", "3")
    assert only(bench).processes[-1].patches == ("Copse",)
    assert only(bench).initial == ((20, 10, 0),) * 4


def test_made_up_starting_numbers_are_owned_up_to_until_they_are_changed(bench):
    upload(bench, "0.4 2\n0.1 0.8")
    press(bench, "Use this")
    assert "were made up" in bench.analysis.notes
    enter(bench, "Starting stage 1", "7")
    assert bench.analysis.notes == ""
    assert "were made up" not in words(bench)


def test_the_headline_notices_a_difference_in_the_danger_size_alone():
    safe = c.Scenario(two_stage(), [75, 25], steps=10)
    bench = Workbench(Analysis({"a": safe, "b": safe.plus(c.Removal(share=0.2))}, seed=1))
    press(bench, "Run all")
    assert "“b” raises the chance of falling below 20 from 0% to 100%" in words(bench.reading)


def test_a_real_census_is_narrowed_to_a_year_and_its_recruits_shared_by_fruits(bench):
    rows = pd.read_csv(path := reference_path("aq_trans.csv")).query("year == 1996")
    upload(bench, path.read_bytes())
    enter(bench, "Rows of the year", "1996")
    enter(bench, "Recruits found", "12")
    enter(bench, "Share them in", "fruits")
    enter(bench, "Stages that can breed", "flower")
    press(bench, "Use this")
    model = only(bench).model
    small, flower = (model.stages.index(stage) for stage in ("small", "flower"))
    assert model.stages[0] == "recruit"
    assert model.fecundity[0, flower] == pytest.approx(12 / (rows["stage"] == "flower").sum())
    assert (
        model.transitions[small, small]
        == (rows.query("stage == 'small'")["fate"] == "small").mean()
    )
