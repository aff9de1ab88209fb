"""The widgets that make a matrix from a life history, vital rates, records or seasons."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from widgets.learner import enter, find, mark, press, words

from demolab_widgets import (
    BootstrapExplorer,
    CensusExplorer,
    ConstructionChecker,
    MatrixBuilder,
    SeasonExplorer,
    VitalRateExplorer,
    examples,
)
from demolab_widgets.compute import Census, VitalRates, bootstrap

SIMPLE = examples.life_history("three_stage")


def arrows(widget):
    return widget.panels["diagram"].value.count("dl-births")


def test_each_error_changes_the_diagram():
    builder = MatrixBuilder()
    assert (arrows(builder), "That is the right λ" in words(builder)) == (2, True)
    enter(builder, "Error: first breeding", True)
    assert arrows(builder) == 1
    enter(builder, "Error: no survival", True)
    enter(builder, "Error: wrong stage", True)
    assert builder.model.matrix == approx(np.array([[0, 0, 3], [0.2, 0.2, 0], [0, 0.2, 0.9]]))
    assert "In truth λ = 0.9966" in words(builder)


def test_editing_the_life_history():
    builder = MatrixBuilder(method="observed")
    enter(builder, "Share of survivors leaving", "1; 0.25; 0")
    assert builder.model.matrix[1:, 1] == approx([0.3, 0.1])
    enter(builder, "Growing up", "asymptotic")
    enter(builder, "Duration for adult", "5")
    enter(builder, "Survival for juvenile", "0,5")
    assert builder.model == replace(SIMPLE, survival=[0.2, 0.5, 0.9], duration=[1, 2, 5]).model
    enter(builder, "Duration for adult", "For ever")
    press(builder, "Remove one")
    assert builder.model.stages == ("newborn", "adult")
    press(builder, "Add a stage")
    assert builder.read("history") == replace(
        SIMPLE, survival=[0.2, 0.5, 0.9], duration=[1, 2, math.inf]
    )


@pytest.mark.parametrize(
    ("typed", "message"),
    [("1.5", "survival of 'juvenile' must be between"), ("x", "“x” is not one")],
)
def test_a_wrong_rate_in_the_table_is_kept_and_named(typed, message):
    builder = MatrixBuilder()
    enter(builder, "Survival for juvenile", typed)
    enter(builder, "Fertility for adult", "4")
    assert message in words(builder.controls["history"])
    assert find(builder, "Survival for juvenile").value == typed
    enter(builder, "Survival for juvenile", "0.4")
    assert builder.model.fecundity[0, 2] == approx(3.6)


def test_a_long_unrolled_matrix_is_collapsed_for_reading():
    builder = MatrixBuilder("lionfish", method="unrolled", panels=["matrix", "survivorship"])
    assert len(builder.model.stages) == 13
    assert "13 ages, collapsed back to stages" in words(builder)
    assert "grows by 4.6% a month" in words(builder)
    assert mark(builder, "survivorship", "this matrix").y[2] == approx(math.exp(-10.5 - 0.165))


def test_the_checker_follows_each_repair():
    checker = ConstructionChecker()
    assert "has all three classic errors" in words(checker)
    enter(checker, "From adult to newborn", "2.7")
    enter(checker, "From juvenile to newborn", "0.6")
    assert checker.result.errors == ("wrong_duration",)
    assert "as the flat rule gives" in words(checker)
    assert "Growth rate, λ 1.0424 0.9966" in words(checker)
    enter(checker, "From adult to adult", "0.09")
    assert "None of the three errors explains it" in words(checker)
    enter(checker, "Example", "loggerhead")
    assert "The matrix has 3 stages" in checker.problem


def test_vital_rates_with_shrinkage_and_either_census():
    explorer = VitalRateExplorer(
        VitalRates([0.5, 0.8], [[0, 0], [0.2, 0]], [0, 2], stages=["j", "a"])
    )
    enter(explorer, "To j for a", "0.25")
    assert explorer.model.matrix == approx(np.array([[0.4 + 0.2, 0.2 + 1.2], [0.1, 0.6]]))
    enter(explorer, "Census", "pre")
    enter(explorer, "Survival of newborns", "0.3")
    assert explorer.model.fecundity[0] == approx([0, 0.6])
    assert "share moving from a to j" in words(explorer)
    press(explorer, "Add a stage")
    enter(explorer, "To stage 3 for j", "0.9")
    assert "add up to 1.1" in explorer.problem


@pytest.mark.parametrize("separator", [",", ";", "\t", ", "])
def test_typed_records(separator):
    explorer = CensusExplorer(seed=1)
    rows = ["Stage,Fate,Recruits", "a,b,0", "a,Dead,0", "", "b,b,3", "b,dead,1"]
    enter(explorer, "Records", "\n".join(rows).replace(",", separator))
    assert explorer.model.matrix.tolist() == [[0, 2], [0.5, 0.5]]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("", "nothing to read"),
        ("stage,fate,recruits\na,a,1,1", "Row 2, column 4: '1' has no heading"),
        ("stage,fate,recruits\na,a,1\na,gone,0", "Row 3, column 2: the fate is 'gone'"),
        ("stage,fate\na,a", "column named 'recruits'"),
    ],
)
def test_bad_records_stay_in_the_box_with_a_message(typed, message):
    explorer = CensusExplorer(seed=1)
    enter(explorer, "Records", typed)
    assert message in explorer.problem
    assert find(explorer, "Records").value == typed


def test_records_pasted_with_a_title_and_decimal_commas():
    explorer = CensusExplorer(seed=1)
    enter(explorer, "Records", "My plot\nstage;fate;recruits\na;b;0\nb;b;2,5\nb;dead;0,5")
    assert explorer.model.matrix.tolist() == [[0, 1.5], [1, 0.5]]
    assert "decimal commas" in words(explorer)


def test_a_census_after_breeding_and_its_interval():
    explorer = CensusExplorer(known="counted", seed=3)
    enter(explorer, "Census", "post")
    census = Census(
        examples.herb_census(), recruits=21, breeders={"small": 4, "large": 8}, census="post"
    )
    low, high = bootstrap(census, resamples=2_000, seed=3).interval()
    assert (
        f"λ = {census.model.growth_rate:.3f}, with a 95% interval of {low:.3f} to {high:.3f}"
        in words(explorer)
    )


def test_more_barnacles_narrow_the_interval():
    explorer = BootstrapExplorer(seed=1)
    assert "cannot tell growth from decline" in words(explorer)
    width = np.ptp(explorer.result.interval())
    enter(explorer, "Multiply", "16")
    assert np.ptp(explorer.result.interval()) == approx(width / 4, rel=0.1)
    assert "point to growth" in words(explorer)
    press(explorer, "Resample again")
    assert explorer.result.seed == 2
    enter(explorer, "Example", "two_stage")
    assert "one number for each stage" in explorer.problem
    enter(explorer, "Individuals studied", "30 20")
    assert explorer.result.matrices.shape == (2_000, 2, 2)


def test_a_removal_takes_no_time_in_the_seasonal_chart():
    explorer = SeasonExplorer(share=0.5)
    enter(explorer, "Just before", "summer")
    path = mark(explorer, "chart", "with removal")
    assert path.x[:4].tolist() == [0, 0.25, 0.25, 0.5]
    assert path.y[:4] == approx([100, 590, 295, 163.25])
    assert "summer: young → young 0.5 1.5 0.62" in words(explorer)


@pytest.mark.parametrize(("start", "summer"), [("spring", 0.25), ("summer", 0), ("winter", 0.5)])
def test_the_seasonal_chart_names_each_season(start, summer):
    explorer = SeasonExplorer(share=0)
    enter(explorer, "The year starts with", start)
    peaks, troughs = (mark(explorer, "chart", name) for name in ("summer", "spring"))
    assert peaks.x[:2].tolist() == [summer, summer + 1]
    assert peaks.y[peaks.x > troughs.x[0]][0] == approx((5 + 0.9) * troughs.y[0])
    assert (troughs.marker, peaks.marker) == ("circle", "square")


def test_the_first_catch_is_a_share_of_those_alive_in_each_season():
    def catches():
        return words(explorer.panels["timing"]).split()[-10::3]

    explorer = SeasonExplorer(share=0.1)
    assert catches() == ["10", "59", "32.6", "21.5"]  # 100, 500 + 90, 250 + 76.5, 150 + 65.
    explorer.controls["who"].value = "young"
    assert catches() == ["0", "50", "25", "15"]
    enter(explorer, "The year starts with", "summer")
    explorer.controls["who"].value = "adult"
    assert float(catches()[0]) == approx(0.1 * 100 / 590 * (75 + 65.025 * 0.7), abs=0.05)


def test_a_stage_keeps_its_colour_whichever_the_census():
    builder, colours = MatrixBuilder(), []
    for census in ("post", "pre"):
        builder.controls["census"].value = census
        colours.append(re.findall(r'<rect[^>]*stroke="(#\w+)"', builder.panels["diagram"].value))
    assert len(colours[0]) == 3
    assert colours[1] == colours[0][1:]
