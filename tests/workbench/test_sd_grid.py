"""SDs are typed, pasted or uploaded, and no guess passes for a measurement."""

import numpy as np
import pytest
from support import two_stage
from widgets.learner import find, press, words
from workbench.workbench_user import downloads, go, only, upload

from demolab_widgets import compute as c, examples
from demolab_widgets.files import load_scenarios
from demolab_widgets.files.scenarios.scenario_file import scenario_text
from demolab_widgets.files.tables.standard_deviations import read_sds

STAGES = ("juvenile", "adult")
SD = ((0.05, 0.3), (0.02, 0.07))
MEANS = "Mean,juvenile,adult\njuvenile,0.4,1.2\nadult,0.1,0.8\n"
SDS = "SD,juvenile,adult\njuvenile,0.05,0.3\nadult,0.02,0.07\n"


def add(bench, model=None, title="Good and bad years"):
    bench.analysis = c.Analysis(
        {"one": c.Scenario(model or two_stage(), [9, 9], steps=3)}, replicates=5, seed=1
    )
    go(bench, "chance")
    press(bench, f"+ {title}")
    return bench.controls["processes"].forms[-1]


def reopen(bench):
    bench.analysis = load_scenarios(scenario_text(bench.analysis).encode())
    go(bench, "chance")


@pytest.mark.parametrize(
    "text",
    [
        "0.05 0.3\n0.02 0.07",
        "0,05\t0,3\n0,02\t0,07",
        "juvenile\tadult\n0.05\t0.3\n0.02\t0.07",
        ",adult,juvenile\nadult,0.07,0.02\njuvenile,0.3,0.05",
        SDS,
        f"{MEANS}\n{SDS}",
        f"{SDS}\n{MEANS}",
        "Means\n0.4,1.2\n0.1,0.8\n\nStandard deviations\n0.05,0.3\n0.02,0.07",
    ],
)
def test_sds_are_found_with_or_without_headings(text):
    for source in (text, text.encode("utf-16")):
        assert np.array_equal(read_sds(source, STAGES)[0], SD)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MEANS, "headed “Mean”"),
        (SDS.replace("SD", "SE"), "not a standard error"),
        (SDS.replace("SD", "Variance"), "square root of a variance"),
        ("1,2\n3,4\n\n5,6\n7,8", "2 blocks"),
        ("0 0 1\n1 0 0\n0 1 0", "for 3 stages, but the model has 2"),
        (SDS.replace("0.07", "-1"), "from 'adult' to 'adult'"),
        ("nothing here", "No SDs"),
        (SDS.replace("adult", "成体").encode("gbk"), "Paste the SDs instead"),
    ],
)
def test_what_is_not_a_block_of_sds_is_refused(text, message):
    with pytest.raises(c.ModelError, match=message):
        read_sds(text, STAGES)


def test_a_preset_is_a_guess_everywhere_and_after_reopening_until_it_is_replaced(bench):
    add(bench)
    reopen(bench)
    assert only(bench).processes == (c.RateVariation("moderate", 0.8),)
    assert find(bench, "SD from adult to adult").value == "0.0462"
    assert "The correlation of 0.8 is a guess" in words(bench)
    find(bench, "SD from adult to adult").value = "0.07"
    reopen(bench)
    assert "3 still have the value of moderate variability, which is a guess" in words(bench)
    go(bench, "results")
    press(bench, "Run all")
    report = downloads(bench)["my-analysis.html"].decode()
    assert "moderate variability, which is a guess" in report
    assert "0.8, which is the default: a guess" in report
    go(bench, "chance")
    upload(bench, f"{MEANS}\n{SDS}", button="Upload SDs")
    find(bench, "Correlation between rates").value = "0.5"
    assert only(bench).processes == (c.RateVariation(SD, 0.5),)
    assert "is a guess" not in words(bench)


def test_a_mistake_or_a_look_at_a_preset_loses_no_sds(bench):
    grid = add(bench).fields["sd"]
    grid.paste.box.value = SDS
    grid.level.value = "high"
    grid.level.value = "own"
    grid.paste.box.value = "1 2 3"
    assert bench.problem
    find(bench, "SD from adult to adult").value = "much"
    assert "SD from adult to adult needs a number" in bench.problem
    find(bench, "SD from adult to adult").value = "0.5"
    assert "'adult → adult' is a probability with a mean of 0.8" in words(bench)
    find(bench, "SD from adult to adult").value = "0.07"
    assert (bench.problem, only(bench).processes[0].sd) == ("", SD)


def test_own_sds_and_measured_ranges_open_empty(bench):
    add(bench).fields["sd"].level.value = "own"
    assert only(bench).processes[0].is_switched_off
    add(bench, two_stage(1.3), "Years from ranges").fields["variability"].value = "own"
    assert only(bench).processes[0].is_switched_off


def test_the_ranges_form_asks_whether_its_numbers_are_sds(bench):
    fields = add(bench, two_stage(1.3), "Years from ranges").fields
    fields["variability"].value, fields["ranges"].value = "own", SD
    assert "Say what these numbers are" in bench.problem
    fields["measure"].value = "sds"
    assert "SDs are not ranges" in bench.problem
    fields["measure"].value = "widths"
    assert "from 1.15 to 1.45, which is an SD of 0.0866" in words(bench)


def test_vital_rates_have_an_sd_each(bench):
    model = c.VitalRates([0.5, 0.8], [[0, 0], [0.2, 0]], [0, 1.5], stages=STAGES)
    add(bench, model).fields["sd"].level.value = "own"
    find(bench, "SD of survival of adult").value = "0.1"
    reopen(bench)
    assert find(bench, "SD of survival of adult").value == "0.1"
    assert "with SDs of 0.1 for survival of adult" in words(bench)
    go(bench, "model")
    find(bench, "Name of stage 2").value = "breeder"
    assert dict(only(bench).processes[0].sd)["survival of breeder"] == 0.1


def test_sds_from_yearly_matrices_open_in_the_form(bench):
    years = examples.hudsonia()
    weather = c.RateVariation.from_matrices(years.models)
    bench.analysis = c.Analysis(
        {"one": c.Scenario(years.mean, [9] * 6, processes=[weather])}, seed=1
    )
    [card] = bench.controls["processes"].forms
    assert card.form.TITLE == "Good and bad years"
    assert only(bench).processes == (weather,)
