"""Finding, identifying and mapping, on made-up tables laid out as courses and studies save them."""

import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from pytest import approx
from scipy.optimize import brentq
from support import reference_path

from demolab_widgets.compute import ModelError
from demolab_widgets.files import AmbiguousError, read_file, read_text
from demolab_widgets.files.tables.sheets import console_output, delimited_text

WET, DRY = [[0.4, 2], [0.1, 0.8]], [[0.2, 1], [0.1, 0.6]]
AGES = "0,1,0 / 1,.5,1 / 2,.2,3"


def outcomes(source, most=8, **options):
    """The reading at the end of each path of answers. No question may come twice."""
    data = source if isinstance(source, bytes) else source.replace(" / ", "\n").encode()
    try:
        return [read_file(data, **options)]
    except AmbiguousError as doubt:
        assert doubt.option not in options
        answers = [{doubt.option: answer} for answer in list(doubt.answers)[:most]]
        return [found for answer in answers for found in outcomes(data, **options, **answer)]


def growth(reading):
    if reading.kind == "life_table":
        return reading.value.build("post").growth_rate
    return reading.value.growth_rate


def counts(reading):
    return reading.value["count"].tolist()


def euler_lotka(ages, alive, births):
    young = np.multiply(alive, births)
    return brentq(lambda rate: young @ rate ** -np.array(ages, float) - 1, 0.01, 100)


RATE = euler_lotka([0, 1, 2], [1, 0.5, 0.2], [0, 1, 3])


@pytest.mark.parametrize(
    "text",
    [
        "x (age),S(x),b(x) / 0,200,0 / 1,100,1 / 2,40,3 / 3,0,0",
        "age,n,px,mx / 0,400,1,0 / 1,200,.5,1 / 2,80,.2,3",
        "age,s,b / 0,.5,0 / 1,.4,1 / 2,0,3",
        "edad;supervivencia;fecundidad / 0;0,5;0 / 1;0,4;1 / 2;0;3",
        "age,px,mx / 0,.5,0 / 1,.4,1 / 2,,3",
        "t,lx,mx / " + AGES,
        "age,lx,mx / -,-,- / " + AGES,
        f"age,lx,mx / {AGES} /  / R0,1.1 / G,1.5 / r,0.06",
        f"age,lx,mx / {AGES} / Net reproductive rate,1.1, / intrinsic rate,0.06,",
        "age,lx,mx,,lxmx / 0,1,0,,0 / 1,.5,1,,.5 / 2,.2,3,,.6 / ,,,Sum,1.1",
        "Age,0,1,2,3 / Survivors,100,50,20,0 / Fecundity,0,1,3,0",
        "age,lx,mx / 0,1,0 / 1,.5,1 / 2,.2,3 / 3,.200000000000001,0",
    ],
)
def test_life_tables_are_known_by_their_values_too(text):
    assert list(map(growth, outcomes(text))) == approx([RATE])


@pytest.mark.parametrize("headings", ["ikä,elossa,poikaset / ", "a,b1,c1 / ", ""])
def test_unknown_headings_are_a_question_that_leads_to_the_result(headings):
    text = f"{headings}{AGES} / 3,0,0"
    with pytest.raises(AmbiguousError) as doubt:
        read_text(text.replace(" / ", "\n"))
    assert "matri" not in str(doubt.value)
    assert growth(outcomes(text)[0]) == approx(RATE)


def test_a_mapping_can_be_given_outright():
    text = "notes,,, / plot,u,v,w / a,0,1,0 / b,0,1,0 / a,1,.5,1 / b,1,.9,1 / a,2,.2,3 / z,9,9,9"
    for roles in (
        {"B": "age", "v": "survivorship", "D": "fertility"},
        "u=age; C=survivorship;w=fertility",
    ):
        [reading] = outcomes(text, range="a2:d7", kind="life_table", roles=roles, where="plot=A")
        assert growth(reading) == approx(RATE)


def test_the_users_roles_overrule_the_headings():
    [reading] = outcomes(f"age,mx,lx / {AGES}", roles={"mx": "survivorship", "lx": "fertility"})
    assert growth(reading) == approx(RATE)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"range": "everything"}, "like A2:C7"),
        ({"range": "F9:G12"}, "nothing in the range"),
        ({"roles": {"Z": "age"}}, "No column is named 'Z'"),
        ({"roles": {"A": "colour"}}, "colour"),
        ({"roles": "age"}, "column=value"),
        ({"where": {"age": 7}}, "No row has '7' under 'age'"),
    ],
)
def test_a_wrong_mapping_is_explained(options, message):
    with pytest.raises(ModelError, match=message):
        outcomes(f"age,lx,mx / {AGES}", **options)


@pytest.mark.parametrize(
    "text",
    [
        "name,ID,year,popvalue / a,7,2001,5 / a,7,2002,6 / a,7,2003,8 / b,3,2001,9 / b,3,2002,7",
        "year,parcela,nidos / 2001,1,5 / 2001,2,9 / 2002,1,6 / 2002,2,7 / 2003,1,8",
        "Site,Year,Count / North,2001,5 / ,2002,6 / ,2003,8 / South,2001,9 / ,2002,7",
        "id,Class,year,pop / 1,Aves,2001,5 / 1,Aves,2002,6 / 1,Aves,2003,8 / 2,Pisces,2001,9 / "
        "2,Pisces,2002,7",
        "id,Binomial,X2001,X2002,X2003 / 1,a,5,6,8 / 2,b,9,7,NULL",
        "a,b,c,d,2001,2002,2003 / w,x,y,z,5,6,8 / w,x,y,z,9,7,",
        "vuosi,parit,poikaset / 2001,5,9 / 2002,6,7 / 2003,8,",
        "Year,N,,Year,N / 2001,5,,2001,9 / 2002,6,,2002,7 / 2003,8,,,",
        ",,,South, / North,,,Year,N / Year,N,,2001,9 / 2001,5,,2002,7 / 2002,6,,, / 2003,8,,,",
        "site,2001,2002,2003 / a,5,6,8 /  / site,2011,2012,2013 / b,9,7,",
        "Year,N / North / 2001,5 / 2002,6 / 2003,8 /  / South / 2001,9 / 2002,7",
    ],
)
def test_of_several_populations_one_is_asked_for(text):
    assert sorted(map(counts, outcomes(text))) == [[5, 6, 8], [9, 7]]


@pytest.mark.parametrize(
    ("text", "unit", "times"),
    [
        ("Time (days),N / 0,5 / 2,6 / 5,8", "day", [0, 2, 5]),
        ("month,count / 1,5 / 2,6 / 3,8", "month", [1, 2, 3]),
        ("date,count / 2020-02-28,5 / 2020-03-01,6 / 2020-03-04,8", "day", [0, 2, 5]),
        ("date,count / 15/11/2020,5 / 15/12/2020,6 / 15/02/2021,8", "month", [0, 1, 3]),
        ("year,month,count / 2001,Nov,5 / 2001,Dec,6 / 2002,Feb,8", "month", [11, 12, 14]),
        ("Winter,Cranes / 1998/99,5 / 1999/00,6 / 2000/01,8", "year", [1998, 1999, 2000]),
    ],
)
def test_counts_keep_their_time_step(text, unit, times):
    [reading] = outcomes(text)
    assert (reading.time_unit, reading.value["year"].tolist()) == (unit, times)
    assert reading.steps_per_year == {"year": 1, "month": 12, "day": 365.25}[unit]


def test_dates_that_fit_either_order_are_asked_about():
    found = outcomes("date,n / 01/01/2020,5 / 01/02/2020,6 / 01/03/2020,8")
    assert [reading.time_unit for reading in found] == ["month", "day"]


@pytest.mark.parametrize(
    "text",
    [
        ",wet.a,wet.b,dry.a,dry.b / a,.4,2,.2,1 / b,.1,.8,.1,.6",
        ",wet,,dry, / ,a,b,a,b / a,.4,2,.2,1 / b,.1,.8,.1,.6",
        "wet,,,dry, / .4,2,,.2,1 / .1,.8,,.1,.6",
        "wet,a,b,,dry,a,b / a,.4,2,,a,.2,1 / b,.1,.8,,b,.1,.6",
        "year,a11,a12,a21,a22 / wet,.4,2,.1,.8 / dry,.2,1,.1,.6",
        "pop,A11,A21,A12,A22 / wet,.4,.1,2,.8 / dry,.2,.1,1,.6",
        "entry,wet,dry / a11,.4,.2 / a12,2,1 / a21,.1,.1 / a22,.8,.6",
    ],
)
def test_matrices_side_by_side_or_one_in_each_row(text):
    [reading] = outcomes(text)
    assert reading.labels == ("wet", "dry")
    assert [model.matrix.tolist() for model in reading.value.models] == [WET, DRY]


@pytest.mark.parametrize(
    "text",
    [
        ",a,b / a,.4,2 / b,.1,.8 /  / Year,A,B / 0,10,5 / 1,14,5 / 2,15.6,5.4",
        ",a,b,,t,a,b / a,.4,2,,0,10,5 / b,.1,.8,,1,14,5 / ,,,,2,15,5.4 / lambda,1.09,,,3,16,6",
        ",a,b,stable / a,.4,2,.74 / b,.1,.8,.26 / lambda,1.09",
        ",From stage, / To stage,a,b / a,.4,2 / b,.1,.8",
        "stage,P,G,F / a,.4,.1,0 / b,.8,0,2",
        "$matA /   A1 A2 / [1,] .4 2 / [2,] .1 .8 / $matU /   U1 U2 / [1,] .4 0 / [2,] .1 .8"
        " / $matF /   F1 F2 / [1,] 0 2 / [2,] 0 0",
    ],
)
def test_a_matrix_among_other_things(text):
    assert outcomes(text)[0].value.matrix.tolist() == WET


@pytest.mark.parametrize(
    "text",
    [
        "Mean,a,b,,SD,a,b / a,.4,2,,a,.04,.2 / b,.1,.8,,b,.01,.08",
        "from,to,mean,sd / a,a,.4,.04 / a,b,.1,.01 / b,a,2,.2 / b,b,.8,.08",
    ],
)
def test_a_matrix_with_its_sds(text):
    [reading] = outcomes(text)
    assert (reading.value.matrix.tolist(), reading.sds) == (WET, approx(np.array(WET) / 10))


def test_age_classes_of_unequal_width_do_not_look_swapped():
    [reading] = outcomes(",0,1-4,5-9 / 0,0,.1,.3 / 1-4,3.5,0,0 / 5-9,0,1.1,0")
    assert not reading.looks_swapped


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (",a,b,c / a,10,0,150 / b,30,40,0 / c,0,35,80", {}),
        ("x,nx,bx / 0,100,0 / 1,50,60 / 2,20,50", {}),
        ("year,count / 2001,1 / 2002,181 / 2003,40000", {}),
        ("0.9 /  / 1.1 /  / 1.3", {"kind": "matrix_set"}),
    ],
)
def test_an_implausible_result_is_questioned_before_it_is_used(text, options):
    with pytest.raises(AmbiguousError) as doubt:
        read_text(text.replace(" / ", "\n"), **options)
    assert doubt.value.option == "implausible"
    assert len(outcomes(text, **options)) == 1


@pytest.mark.parametrize(
    "text",
    [
        "age,lx,mx / 0,1, / 1,.5, / 2,.2,",
        "age,dx / 0,50 / 1,30 / 2,20",
        "Age,Mortality (%),SD / 0,50,9 / 1,60,4 / 2,100,0",
        "Year Age mx qx ax lx / 1980 0 .667 .5 .5 1000 / 1980 1 .857 .6 .5 500 / 1980 2 2 1 .5 200",
    ],
)
def test_without_fertility_there_is_life_expectancy_but_no_growth_rate(text):
    [reading] = outcomes(text)
    assert reading.kind == "survivorship"
    assert reading.value["survivorship"].tolist() == approx([1, 0.5, 0.2])
    assert reading.value["life_expectancy"].tolist() == approx([1.2, 0.9, 0.5])
    assert "no growth rate" in reading.warnings[-1]


def test_a_coarsely_rounded_death_rate_is_not_fertility():
    [reading] = outcomes("Age,mx,qx / 0,.0063,.0063 / 1-4,.0003,.0012 / 5-9,.0001,.0006 / 10+,.1,1")
    assert reading.kind == "survivorship"


def test_survivorship_that_goes_up_and_down_is_survival():
    [reading] = outcomes("age,survivorship,fecundity / 0,0.4,0 / 1,0.7,1 / 2,0.6,2")
    assert reading.value.survival == (0.4, 0.7, 0.6)


def test_unequal_ages_satisfy_euler_and_lotka():
    ages, alive, births = [0, 0.25, 0.75, 1.75, 2.5], [1, 0.7, 0.4, 0.2, 0.1], [0, 0, 1.5, 2, 2]
    rows = " / ".join(f"{x},{lx},{mx}" for x, lx, mx in zip(ages, alive, births, strict=True))
    [reading] = outcomes(f"age,lx,mx / {rows}")
    assert growth(reading) ** reading.steps_per_year == approx(euler_lotka(ages, alive, births))


def test_rates_for_unequal_classes_are_asked_about():
    whole, yearly_births, yearly = outcomes("age,px,mx / 0,.5,0 / 1-2,.64,1 / 3,0,2")
    assert growth(whole) == approx(euler_lotka([1, 3], [0.5, 0.32], [1, 2]))
    assert growth(yearly_births) == approx(euler_lotka([1, 2, 3], [0.5, 0.4, 0.32], [1, 1, 2]))
    assert growth(yearly) == approx(euler_lotka([1, 2, 3], [0.5, 0.32, 0.2048], [1, 1, 2]))


def test_the_entries_of_a_leslie_matrix_are_asked_about():
    [reading] = outcomes("age,Px,Fx / 1,.8,.4 / 2,.5,1.2 / 3,0,1")
    leslie = [[0.4, 1.2, 1], [0.8, 0, 0], [0, 0.5, 0]]
    assert growth(reading) == approx(max(np.linalg.eigvals(leslie).real))


@pytest.mark.parametrize(
    "text",
    [
        "plant,year,status / 1,2020,a / 1,2021,b / 2,2020,b / 2,2021,dead",
        "individuo,anho,fase / 1,2020,a / 1,2021,b / 2,2020,b / 2,2021,dead",
        "stage,fate / a,b / b,M",
        "planta,estado2019,estado2020 / 1,a,b / 2,b,muerta",
    ],
)
def test_census_rows_under_other_headings(text):
    rows = outcomes(text)[0].value
    assert rows[["stage", "fate"]].to_numpy().tolist() == [["a", "b"], ["b", "dead"]]


def test_a_long_census_in_order_of_year_is_still_a_census():
    rows = [
        f"{tag},{year},{stage},5" for year, stage in ((1, "a"), (2, "b")) for tag in range(2500)
    ]
    assert (
        len(read_text("\n".join(["id,year,stage,height", *rows]), stages=["a", "b"]).value) == 2500
    )


def test_a_stage_named_like_a_result_is_not_skipped():
    assert len(outcomes("stage,fate,count / s,r,4 / r,r,3 / r,dead,2")[0].value) == 3


@pytest.mark.parametrize("separator", [",", " "])
def test_a_large_table_is_split_like_a_small_one(separator, monkeypatch):
    lines = ["My title", "", "site year count", 'a 2001 "5"', "a 2002 NA", "a 2003 0.5", "b 2001 1"]
    text = "\n".join([*lines[:2], *(line.replace(" ", separator) for line in lines[2:])])
    monkeypatch.setattr(delimited_text, "LARGE", 0)
    monkeypatch.setattr(console_output, "MOST_PRINTED", 0)
    monkeypatch.setattr(delimited_text.Split, "of", None)  # The way for small tables.
    assert read_text(text, where="site=a").value.to_numpy().tolist() == [[2001, 5], [2003, 0.5]]


def test_a_table_is_found_wherever_it_stands_among_others():
    rng = random.Random(5)
    tables = {
        "life_table": [row.split(",") for row in f"age,lx,mx / {AGES}".split(" / ")],
        "counts": [["year", "count"], ["2001", "5"], ["2002", "6"], ["2003", "8"]],
        "matrix": [["stage", "a", "b"], ["a", ".4", "2"], ["b", ".1", ".8"]],
    }
    for _ in range(12):
        sheet = np.full((18, 14), "", object)
        for kind, corner in zip(
            tables, rng.sample([(0, 0), (0, 7), (9, 0), (9, 7)], 3), strict=True
        ):
            (height, width), (top, left) = (
                np.shape(tables[kind]),
                np.add(corner, rng.choices(range(3), k=2)),
            )
            sheet[top, left] = rng.choice(["", "My own title"])
            sheet[top + 1 : top + 1 + height, left : left + width] = tables[kind]
        text = "\n".join(map(",".join, sheet))
        found = {reading.kind: reading for reading in outcomes(text)}
        assert growth(found["life_table"]) == approx(RATE), text
        assert (counts(found["counts"]), found["matrix"].value.matrix.tolist()) == (
            [5, 6, 8],
            WET,
        ), text


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("rates")
    for (i, j), value in np.ndenumerate(np.array(rows, object)):
        if value == "#DIV/0!":
            sheet.row(i).set_cell_error(j, value)
        else:
            sheet.write(i, j, value)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(rows):
    def cell(value):
        kind = f'"float" office:value="{value}"' if not isinstance(value, str) else '"string"'
        hidden = ' office:string-value=""' * (value == "#DIV/0!")  # As LibreOffice saves an error.
        return (
            "<table:table-cell "
            f"office:value-type={kind}{hidden}><text:p>{value}</text:p></table:table-cell>"
        )

    blank = '<table:table-cell table:style-name="red" table:number-columns-repeated="1000"/>'
    lines = "".join(
        f"<table:table-row>{''.join(map(cell, row))}{blank}</table:table-row>" for row in rows
    )
    lines += f'<table:table-row table:number-rows-repeated="1000000">{blank}</table:table-row>'
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="rates">{lines}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    return data.getvalue()


@pytest.mark.parametrize("save", [xls, ods])
def test_other_workbooks_are_read_and_their_errors_are_not_zeros(save):
    rows = [["stage", "é", "b"], ["é", 0.4, 1.125], ["b", 0, 0.8]]
    model = read_file(save(rows)).value
    assert (model.stages, model.matrix.tolist()) == (("é", "b"), [[0.4, 1.125], [0, 0.8]])
    rows[2][1] = "#DIV/0!"
    with pytest.raises(ModelError, match=r"Sheet 'rates', row 3, column B: .* not '#DIV/0!'"):
        read_file(save(rows))


def test_empty_formatted_cells_do_not_count_towards_a_limit():
    book = openpyxl.Workbook()
    for row in WET:
        book.active.append(row)
    for row in [*range(1, 700), 2**20]:
        book.active.cell(row, 2**14).number_format = "0.00"
    book.save(data := io.BytesIO())
    assert read_file(data.getvalue()).value.matrix.tolist() == WET
    assert read_text(".4,2" + "," * 20_000 + "\n.1,.8" + "\n" * 2**20).value.matrix.tolist() == WET


def test_a_file_may_have_100_patches_but_not_101():
    rows = ["patch,stage,a", *(f"p{patch},a,0.9" for patch in range(101))]
    assert len(read_text("\n".join(rows[:-1])).labels) == 100
    with pytest.raises(ModelError, match="101 patches, and the limit is 100"):
        read_text("\n".join(rows))


@pytest.fixture
def field():
    folder = reference_path("..") / "inputs" / "field"
    if not folder.is_dir():
        pytest.skip("There is no folder of inputs beside the reference results")
    return lambda name: outcomes((folder / name).read_bytes(), most=2)


@pytest.mark.parametrize(
    ("name", "rates"),
    {
        "cohort_survivors.csv": [1.078658],
        "px_holds_survivorship.csv": [1.021487],
        "short_headings.csv": [1.024654],
        "long_headings.csv": [1.090483],
        "results_under_life_table.xlsx": [1.054158],
        "life_tables_side_by_side.csv": [1, 1.443341],
        "lx_float_noise.csv": [1.103875],
        "matrix_with_sd.csv": [1.015220],
        "compadre_printed.txt": [1.140261],
        "false_swap_warning.csv": [1.234677],
    }.items(),
)
def test_stored_layouts_give_their_growth_rates(field, name, rates):
    found = field(name)
    assert list(map(growth, found)) == approx(rates, abs=1e-6)
    assert not any(reading.warnings for reading in found)


def test_the_other_stored_layouts(field):
    def trend(reading):
        return (counts(reading)[-1] / counts(reading)[0]) ** (1 / np.ptp(reading.value["year"]))

    assert list(map(trend, field("counts_with_id.txt"))) == approx([0.932746], abs=1e-6)
    assert trend(field("spanish_counts.txt")[0]) == approx(1.245731, abs=1e-6)
    two = [[41, 38, 44, 35], [9, 12, 15, 14]]
    assert list(map(counts, field("counts_of_two_species.txt"))) == two
    first = field("wide_many_populations.csv")[0]
    assert (counts(first), 1992 in set(first.value["year"])) == ([30, 34, 41, 39, 45], False)
    assert growth(field("matrix_above_projection.xlsx")[0]) == approx(1.170484, abs=1e-6)
    assert field("matrix_with_sd.csv")[0].sds[0, 2] == 0.35
    for name, rates in (
        ("matrix_per_row.csv", [0.891608, 1.036396, 0.852080]),
        ("matrices_side_by_side.csv", [1.282166, 0.8]),
    ):
        [found] = field(name)
        assert [model.growth_rate for model in found.value.models] == approx(rates, abs=1e-6)
    for name, second in (
        ("fertility_column_empty.csv", [0.5]),
        ("mortality_table.txt", [0.92]),
        ("mortality_table_with_zero_row.txt", [1]),
        ("mortality_by_sex.csv", [0.55, 0.52]),
    ):
        assert [found.value["survivorship"][1] for found in field(name)] == approx(second)
    [rows] = field("census_status_heading.csv")
    assert rows.value["fate"].tolist() == ["large", "dead", "large", "dead"]
    assert len(field("census_by_id.csv")[0].value) == 12
