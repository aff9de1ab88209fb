"""Files that would give wrong numbers, with no sign of it, if they were read at face value."""

import numpy as np
import pytest
from pytest import approx
from support import two_stage

from demolab_widgets.compute import Census, Metapopulation, ModelError, Patch, simulate
from demolab_widgets.files import AmbiguousError, read_text

WET, DRY = [[0.4, 2], [0.1, 0.8]], [[0.2, 1], [0.1, 0.6]]
MEAN, ERRORS = [[0.3, 1.5], [0.1, 0.7]], [[0.04, 0.2], [0.01, 0.08]]


def blocks(matrices):
    return "\n\n".join(
        "{}\n,a,b\na,{},{}\nb,{},{}".format(title, *rows[0], *rows[1])
        for title, rows in matrices.items()
    )


@pytest.mark.parametrize("title", ["Standard errors", "SE", "s.d.", "std_dev", "CV", "Lower 95%"])
def test_errors_are_not_a_year(title):
    reading = read_text(blocks({"Means": WET, title: ERRORS}))
    assert reading.value.matrix.tolist() == WET
    assert title in " ".join(reading.notes)
    assert len(read_text(blocks({"Means": WET, title: ERRORS}), blocks="set").labels) == 2


@pytest.mark.parametrize(
    ("matrices", "labels"),
    [
        ({"North": WET, "SE": DRY}, ("North", "SE")),
        ({"Seasonal pond": WET, "Sedge": DRY}, ("Seasonal pond", "Sedge")),
        ({"wet": WET, "dry": DRY, "Mean 2019-2020": MEAN}, ("wet", "dry")),
        ({"wet": WET, "average": DRY, "dry": ERRORS}, ("wet", "average", "dry")),
    ],
)
def test_only_what_is_not_a_member_is_skipped(matrices, labels):
    assert read_text(blocks(matrices)).labels == labels


@pytest.mark.parametrize(
    ("heading", "wet", "dry"),
    [("p", 0.25, 0.75), ("frequency", 2, 6), ("proportion", 0.1, 0.3), ("probability (%)", 25, 75)],
)
def test_probabilities_under_other_headings(heading, wet, dry):
    rows = f"wet,{wet},a,.4,2\nwet,{wet},b,.1,.8\ndry,{dry},a,.2,1\ndry,{dry},b,.1,.6"
    reading = read_text(f"year,{heading},stage,a,b\n{rows}")
    assert reading.labels == ("wet", "dry")
    assert reading.value.probabilities == approx((0.25, 0.75))


def test_percentages_in_titles_are_probabilities_only_if_they_make_a_whole():
    years = read_text(blocks({"wet (30%)": WET, "dry (70%)": DRY}))
    assert (years.labels, years.value.probabilities) == (("wet", "dry"), approx((0.3, 0.7)))
    culls = read_text(blocks({"cull 10%": WET, "cull 20%": DRY}))
    assert (culls.labels, culls.value.probabilities) == (("cull 10%", "cull 20%"), (0.5, 0.5))


def test_sites_with_capacities_are_patches():
    rows = "X,300,a,10,.4,2\nX,300,b,5,.1,.8\nY,100,a,3,.3,1\nY,100,b,2,.1,.7"
    reading = read_text(f"site,capacity,stage,start,a,b\n{rows}")
    assert (reading.kind, reading.capacities) == ("patches", (300, 100))
    assert reading.initial == ((10, 5), (3, 2))


@pytest.mark.parametrize("word", ["Total", "sum"])
def test_totals_down_and_across_are_not_a_stage(word):
    text = f",a,b,{word}\na,0.4,2,2.4\nb,0.1,0.8,0.9\n{word},0.5,2.8,3.3"
    assert read_text(text).value.matrix.tolist() == WET
    assert read_text(text.replace("0.5,", "0.7,")).value.matrix.tolist() == WET  # A stale total.


@pytest.mark.parametrize(
    ("text", "is_swapped"),
    [
        ("from\\to,a,b\na,0.4,0.1\nb,0.5,0.8", True),
        ("    to\nfrom   a   b\n   a 0.4 0.1\n   b 0.5 0.8", True),
        ("to\\from,a,b\na,0.4,0.5\nb,0.1,0.8", False),
        ("From:,a,b\na,0.4,2\nb,0.1,0.8", False),
    ],
)
def test_a_corner_can_say_which_way_round_a_matrix_is(text, is_swapped):
    assert read_text(text).looks_swapped == is_swapped
    assert not read_text(text, transpose=is_swapped).warnings


SUMMARY = "stage,fate,{}\nsmall,dead,50\nsmall,large,6\nlarge,large,90\nlarge,dead,2"


@pytest.mark.parametrize("heading", ["Freq", "frequency", "Counts"])
def test_a_summarised_census(heading):
    assert Census(read_text(SUMMARY.format(heading)).value).sample_sizes.tolist() == [56, 92]


@pytest.mark.parametrize("heading", ["n", "No. of plants", "plants"])
def test_a_census_that_may_be_summarised_is_asked_about(heading):
    with pytest.raises(AmbiguousError) as doubt:
        read_text(SUMMARY.format(heading))
    sizes = [
        Census(read_text(SUMMARY.format(heading), column=answer).value).sample_sizes.tolist()
        for answer in doubt.value.answers
    ]
    assert sizes == [[56, 92], [2, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "stage,survival (%),fertility\negg,0.5,0\njuv,50,0\nadult,80,3",
        "stage,survival,fertility\n,%,young\negg,0.5,0\njuv,50,0\nadult,80,3",
        "stage,survival (%),fertility\negg,0.5%,0\njuv,50%,0\nadult,80%,3",
        "stage,mortality (percent),fertility\negg,99.5,0\njuv,50,0\nadult,20,3",
    ],
)
def test_survival_headed_as_percentages(text):
    assert read_text(text).value.survival == approx((0.005, 0.5, 0.8))


def test_small_numbers_headed_as_percentages_are_asked_about():
    text = "stage,survival (%),fertility\negg,0.5,0\nadult,0.9,300"
    with pytest.raises(AmbiguousError, match=r"0\.9%, or 90%"):
        read_text(text)
    assert read_text(text, percent="shares").value.survival == (0.5, 0.9)
    assert read_text(text, percent="percentages").value.survival == approx((0.005, 0.009))


@pytest.mark.parametrize(
    ("heading", "ages", "step"),
    [
        ("age", (0, 5, 10), ("5-year step", 0.2)),
        ("age", ("0-4", "5-9", "10+"), ("5-year step", 0.2)),
        ("Age (months)", (0, 1, 2), ("month", 12)),
        ("age (days)", (0, 10, 20), ("10-day step", 36.525)),
        ("age", (0, 1, 2), ("year", 1)),
        ("stage", ("egg", "larva", "adult"), (None, None)),
    ],
)
def test_ages_give_the_length_of_a_step(heading, ages, step):
    reading = read_text("{},px,mx\n{},.3,0\n{},.5,1\n{},.8,3".format(heading, *ages))
    assert (reading.time_unit, reading.steps_per_year) == approx(step)


def test_ranges_of_ages_with_unequal_lengths_need_durations():
    with pytest.raises(ModelError, match=r"Row 4, column 1.*column 'duration'"):
        read_text("age,survival,fertility\n0,0.3,0\n1-3,0.5,0\n4+,0.8,3")
    table = "age,survival,fertility,duration\n0,0.3,0,1\n1-3,0.5,0,3\n4+,0.8,3,"
    assert read_text(table).value.stages == ("age 0", "age 1-3", "age 4+")


def test_starting_numbers_by_name_say_which_is_wrong():
    with pytest.raises(ModelError, match="missing for 'juvenile'"):
        simulate(two_stage(), {"adult": 25})
    with pytest.raises(ModelError, match="given for 'adlt'"):
        simulate(two_stage(), {"juvenile": 1, "adlt": 25})
    ponds = Metapopulation([Patch(name, two_stage()) for name in "AB"])
    with pytest.raises(ModelError, match="missing for 'B'"):
        simulate(ponds, {"A": [3, 3]})


def rows(text):
    return text.replace(" / ", "\n")


def euler_lotka(survivorship, fertility):
    return max(np.roots([1, *(-np.multiply(survivorship, fertility)[1:])]).real)


@pytest.mark.parametrize(
    "text",
    [
        "age,survival,fertility / calf,0.5,0 / 1,0.8,0 / 2-7,0.95,0.4 / 8+,0.7,0.1",
        "age,survival,fertility / <1,0.5,0 / 1-7 yr,0.95,0.4 / >7,0.7,0.1",
        "stage,Age (years),survival,fertility / calf,0,.5,0 / young,1-3,.8,0 / adult,4+,.9,.4",
    ],
)
def test_a_row_of_several_ages_is_never_taken_as_one_step(text):
    with pytest.raises(ModelError, match="column 'duration'"):
        read_text(rows(text))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Age,Survival (lx),Fecundity (mx) / 0,1,0 / 1,0.1,5 / 2,0.05,12", {}),
        ("x,nx,qx,Lx,mx / 0,1000,0.9,550,0 / 1,100,0.5,75,5 / 2,50,1,25,12", {}),
        ("x,qx,Lx,mx / 0,0.9,550,0 / 1,0.5,75,5 / 2,1,25,12", {}),
        ("x,lx,Lx,mx,lx mx / 0,1,.55,0,0 / 1,.1,.075,5,.5 / 2,.05,.025,12,.6", {}),
        ("Age x,Lx,Mx / 0,1,0 / 1,.1,5 / 2,.05,12", {}),
        ("x,nx,Fecundity (Fx),mx / 0,1000,0,0 / 1,100,500,5 / 2,50,600,12", {}),
        ("x,nx,lx,Fx / 0,1000,1,0 / 1,100,.1,500 / 2,50,.05,600", {"births": "all"}),
        ("x,nx,births / 0,1000,0 / 1,100,5 / 2,50,12", {"births": "each"}),
        ("age_years,lx,Births (per 100 females) / 0,1,0 / 1,.1,500 / 2,.05,1200", {}),
        ("age,lx,birth rate (%) / 0,1,0 / 1,.1,500 / 2,.05,1200", {}),
        ("age,survival,mx / 0,1,0 / 1,.1,5 / 2,.05,12 / 3,0,0 / 4,0,0", {"survival": "birth"}),
    ],
)
def test_life_tables_as_textbooks_print_them(text, options):
    if options:
        with pytest.raises(AmbiguousError) as doubt:
            read_text(rows(text))
        assert [doubt.value.option] == list(options)
    found = read_text(rows(text), **options).value.model.growth_rate
    assert found == approx(euler_lotka([1, 0.1, 0.05], [0, 5, 12]))


def test_annual_rates_in_five_year_classes():
    reading = read_text(rows("age,annual survival,mx / 0-4,.8,0 / 5-9,.9,.3 / 10+,.9,.3"))
    assert reading.time_unit == "year"
    assert reading.value.build("post", "unrolled").net_reproductive_rate == approx(
        0.8**5 * 0.3 / (1 - 0.9)
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "Year,Estimate,SE,n / 2000,1200,9,12 / 2001,1100,8,15 / 2002,950,9,18",
            {"column": "Estimate"},
        ),
        ("Year,Count,Count SE,Observers / 2000,1200,9,2 / 2001,1100,8,5 / 2002,950,9,8", {}),
        ("Year,Population (thousands) / 2000,1.2 / 2001,1.1 / 2002,0.95", {}),
        ("Site,2000,2001,2002 / A,10,12,14 / B,1200,1100,950", {"column": "B"}),
        ("Herons / ,2000,2001,2002 / North,1200,1100,950", {}),
    ],
)
def test_counts_as_agencies_keep_them(text, options):
    if options:
        with pytest.raises(AmbiguousError, match="could be in the column"):
            read_text(rows(text))
    counts = read_text(rows(text), **options).value
    assert counts.to_numpy() == approx(np.array([[2000, 1200], [2001, 1100], [2002, 950]]))


def test_counts_that_are_not_plain_numbers_are_not_passed_over():
    with pytest.raises(ModelError, match=r"Row 2, column 2.*'140 ± 8'"):
        read_text(rows("Year,Count,Observers / 2000,140 ± 8,9 / 2001,120 ± 9,11"))
    with pytest.raises(ModelError, match=r"Row 3, column 4.*'lots'"):
        read_text(rows("Site,2000,2001,2002 / A,1,2,3 / B,1,2,lots"), column="B")


@pytest.mark.parametrize(
    "text",
    [
        "id,year,stage,status / 1,2019,a,alive / 1,2020,b,alive / 2,2019,b,alive / 2,2020,b,dead"
        " / 3,2019,b,alive / 3,2020,b,alive",
        "id,2019,2020 / 1,a,b / 2,b,dead / 3,b,b / 4,,a",
        "Plot,Tag,2019,2020 / x,1,a,b / y,1,b,dead / y,2,b,b",
    ],
)
def test_deaths_in_a_column_of_status_or_of_a_year(text):
    assert Census(read_text(rows(text)).value).model.transitions.tolist() == [[0, 0], [1, 0.5]]


def test_a_mistake_in_a_column_for_a_year_is_placed_in_the_file():
    with pytest.raises(ModelError, match="Row 3, column 4: the fate is 'bb'"):
        read_text(rows("id,2019,2020,2021 / 1,a,b,b / 2,a,b,bb"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,year,stage / 1,1,a / 1,2,D / 1,3,D / 2,1,a / 2,2,a / 2,3,D", "Nobody in 'D'"),
        (",a,gone / a,0.7,0 / gone,0.3,1", "Nobody in 'gone'"),
        ("id,year,stage,survived / 1,1,a,1 / 1,2,b,1 / 2,1,b,1 / 2,2,a,0", "'survived' was not"),
    ],
)
def test_deaths_that_were_not_understood_get_a_warning(text, words):
    assert words in " ".join(read_text(rows(text)).warnings)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,dead / a,0.4,2,0 / b,0.1,0.8,0 / dead,0.5,0.2,1",
        "from,to,value / a,a,0.4 / a,b,0.1 / b,a,2 / b,b,0.8",
        "stage,next stage,rate / a,a,0.4 / a,b,0.1 / a,dead,0.5 / B,a,2 / b,b,0.8",
    ],
)
def test_matrices_with_the_dead_in_them_or_as_a_list(text):
    assert read_text(rows(text)).value.matrix.tolist() == WET


def test_a_list_of_rates_holds_a_set_and_refuses_a_repeat():
    text = rows("year,from,to,rate / 1,a,b,.5 / 1,b,a,2 / 2,a,b,.25 / 2,b,a,1 / 2,b,b,.5")
    assert [m.matrix.tolist() for m in read_text(text).value.matrices] == [
        [[0, 2], [0.5, 0]],
        [[0, 1], [0.25, 0.5]],
    ]
    with pytest.raises(ModelError, match=r"Row 7, column 4.*in row 6 too"):
        read_text(text + "\n2,b,b,.6")
