"""Life tables, census rows and counts."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import reference, reference_path

from demolab_widgets.compute import Census, ModelError
from demolab_widgets.files.tables.options import AmbiguousError
from demolab_widgets.files.tables.reading import read_file, read_text


@pytest.mark.parametrize(
    "text",
    [
        "stage,survival,fertility,duration\negg,.2,0,1\nyoung,.4,0,2\nadult,.9,3,forever",
        "Duration (years);Fecundity;Survival;Class\n1;;0,2;egg\n2;;0,4;young\nInf;3;0,9;adult",
        "Survival and fertility\nage px mx\n0 .2 0\n1 .4 0\n2 .4 0\n3+ .9 3",
        "x,q(x),m(x)\nyears,share,young\n0,.8,0\n1,.6,0\n2,.6,0\n3,.1,3",
        "stage,egg,young,adult\nsurvival,.2,.4,.9\nfertility,0,0,3\nduration,1,2,",
        "  stage survival fertility duration\n1 egg .2 0 1\n2 young .4 0 2\n3 adult .9 3 Inf",
    ],
)
def test_the_life_table_of_kendall_and_others(text):
    reading = read_text(text)
    assert (reading.kind, reading.warnings) == ("life_table", ())
    assert reading.value.model.growth_rate == approx(0.996647, abs=1e-6)


@pytest.mark.parametrize("alive", [(1, 0.5, 0.2, 0), (400, 200, 80, 0)])
def test_survivorship_satisfies_euler_and_lotka(alive):
    births = (0, 1, 4, 0)
    rows = "".join(f"\n{x},{lx},{mx}" for x, (lx, mx) in enumerate(zip(alive, births, strict=True)))
    model = read_text("age,lx,mx" + rows).value.model
    assert 0.5 / model.growth_rate + 0.8 / model.growth_rate**2 == approx(1)
    assert model.net_reproductive_rate == approx(1.3)


def test_survival_that_may_be_survivorship():
    text = "age,survival,fertility\n0,1,0\n1,0.5,1\n2,0.2,4"
    with pytest.raises(AmbiguousError) as doubt:
        read_text(text)
    found = [read_text(text, survival=answer).value.survival for answer in doubt.value.answers]
    assert found == [(1, 0.5, 0.2), (0.5, 0.4, 0)]


def test_a_life_table_that_starts_late():
    assert "starts at age 1" in read_text("age,px,mx\n1,.5,0\n2,.5,3").warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "year,count\n2001,1200\n2002,0\n2004,950",
        "year,count\n-,(n)\n2001,1200\n2002,0\n2004,950",
        "# A tibble: 3 × 2\n year count\n <dbl> <dbl>\n1 2001 1200\n2 2002 0\n3 2004 950",
        "2001 1200\n2002 0\n2004 950",
        "Bears counted each year\nYear Bears\n2001 1200\n2002 0\n2004 950",
        "Year;Observer;N;Rain\n2001;A;1 200;3\n2002;B;0;4\n2003;B;NA;5\n2004;A;950;6\nTotal;;2150;",
        'count,year\n"1,200.0",2001\n0,2002\n,2003\n950,2004\nSource: survey 2020',
        "year\t2001\t2002\t2004\ncount\t1200\t0\t950",
        '"","year","N"\n"1",2001,1200\n"2",2002,0\n"3",2004,950',
    ],
)
def test_counts(text):
    reading = read_text(text)
    assert reading.value.to_dict("list") == {"year": [2001, 2002, 2004], "count": [1200, 0, 950]}
    assert ("2003" in text) == any("without a census: 2003" in note for note in reading.notes)


def test_which_column_holds_the_counts():
    text = "year,females,cubs\n2001,40,12\n2002,44,9"
    with pytest.raises(AmbiguousError) as doubt:
        read_text(text)
    assert (doubt.value.option, list(doubt.value.answers)) == ("column", ["females", "cubs"])
    assert read_text(text, column="Cubs").value["count"].tolist() == [12, 9]


def test_a_count_with_a_comma_is_asked_about():
    with pytest.raises(AmbiguousError, match=r"Row 2, column 2: '1,200' could mean 1\.2 or 1200"):
        read_text("year\tcount\n2001\t1,200\n2002\t950")


def test_census_rows():
    rows = read_text(
        "Plot 4\nStage;Fate;Recruits;Height;Tag\n"
        "Small;large ;;1,5;a1\nsmall;Died;0;NA;a2\nlarge;LARGE;2,5;12;7"
    ).value
    assert Census(rows).model.matrix.tolist() == [[0, 2.5], [0.5, 1]]
    assert rows["height"].tolist() == approx([1.5, math.nan, 12], nan_ok=True)
    assert rows["tag"].tolist() == ["a1", "a2", "7"]


def test_stages_that_are_nearly_alike_are_pointed_out():
    [warning] = read_text("stage,fate\nsmall,dead\nSmall.,dead\n1.5,dead\n15,dead").warnings
    assert "'small' and 'Small.' were read as two stages" in warning


def test_a_stage_that_is_only_a_fate_must_be_named():
    rows = read_text("stage,fate\na,b\na,a", stages=["a", "b"]).value
    assert rows["fate"].tolist() == ["b", "a"]


def test_yearly_records_are_paired():
    text = "id,year,stage\n1,2002,b\n1,2001,a\n2,2001,b\n2,2002,dead\n3,2001,a\n4,2001,a\n4,2003,b"
    text += "\n1,2003,b"
    with pytest.raises(AmbiguousError, match="Row 6, column 1: '3' was alive in 2001"):
        read_text(text)
    known = [[1, 2002, "b", "b"], [1, 2001, "a", "b"], [2, 2001, "b", "dead"]]
    assert read_text(text, missing="skip").value.to_numpy().tolist() == known
    # Plant 4 was missed in 2002 and seen again, so it is no death.
    assert read_text(text, missing="dead").value.to_numpy().tolist() == [
        *known,
        [3, 2001, "a", "dead"],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stage,survival,fertility\na,1.2,0\nb,.5,2", "Row 2, column 2: the survival of 'a' must"),
        ("stage,survival,fertility\na,,0\nb,.5,2", "Row 2, column 2: the survival of 'a' is miss"),
        ("stage,survival,fertility\na,.5,1\nb,.5,2", "Row 2, column 3: 'a' has young"),
        ("stage,px,mx,duration\na,.5,0,forever\nb,.5,2,1", "Row 2, column 4: 'a' lasts for ever"),
        ("age,lx,mx\n0,1,0\n1,.5,1\n2,.6,1", "Row 4, column 2: survivorship rises"),
        ("age,lx,mx\n0,1,0\n1,.5,1\n3,.2,1", "Row 4, column 1: the ages must go up in equal"),
        ("age,1,2\nlx,1,many\nmx,0,1", "Row 2, column 3: the survivorship of 'age 2'"),
        ("year,count\n2001,1,200\n2002,1,300", "Row 2, column 3: '200' has no heading"),
        ("year,count\n2001,c. 40\n2002,30", "Row 2, column 2: the count for 2001 must be a number"),
        ("year,count\n2001,40\n,30", "Row 3, column 1: the year is missing"),
        ("year,count,count\n2001,40,2", "What do the columns 'year', 'count' and 'count' hold"),
        ("year,count", "no rows below"),
        ("stage,fate\n\na,a\na,NA", "Row 4, column 2: the fate is missing"),
        ("stage,fate\na,a\na,gone", "Row 3, column 2: the fate is 'gone'.* 'a' or 'dead'"),
        ("stage,fate\na,a\ndead,a", "Row 3, column 1: 'dead' is a fate"),
        ("stage,fate,count\na,a,1.5", "Row 2, column 3: the count must be a whole number"),
        ("stage,fate,recruits\na,a,NA", "Row 2, column 3: the number of recruits is missing"),
        ("id,year,stage\n1,2001,a\n1,2001,b", "Row 3, column 1: '1' has two records for 2001"),
    ],
)
def test_errors_name_the_place(text, message):
    with pytest.raises(ModelError, match=message):
        read_text(text)


def test_popbios_aquilegia():
    case = reference("stochastic.json")["census"]["aquilegia"]
    rows, stages = read_file(reference_path("aq_trans.csv")).value, case["stages"]
    pd.testing.assert_frame_equal(rows, pd.read_csv(reference_path("aq_trans.csv")))
    for part in case["survival_only"]:
        these = rows if part["id"] == "all_rows" else rows[rows["year"] == int(part["id"][-4:])]
        unseen = {stage: {} for stage in stages if stage not in set(these["stage"])}
        model = Census(these, stages, assumed=unseen).model
        assert model.transitions == approx(np.array(part["U"]))


def test_popbios_yearly_records():
    case = reference("stochastic.json")["census"]["test_census"]
    rows, stages = read_file(reference_path("test_census.csv")).value, case["stages"]
    for year in case["years"]:
        census = Census(
            rows[rows["year"] == year["year"]],
            stages,
            recruits=year["seedlings_next_year"],
            reproductive=stages,
            weight="fruits",
        )
        assert census.model.matrix == approx(np.array(year["A"]))
