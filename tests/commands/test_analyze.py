"""The command `demolab analyze`."""

import io
import json
import math
import statistics

import numpy as np
import pytest
from pytest import approx

from demolab_widgets import cli
from demolab_widgets.files.tables.options import KINDS
from demolab_widgets.files.tables.templates import template

MATRIX = "stage,juvenile,adult\njuvenile,0.4,1.2\nadult,0.1,0.8"


@pytest.fixture
def analyze(tmp_path, capsys):
    """Run the command on some text. Gives what it prints, or its one line of refusal."""

    def run(text, *flags, status=0):
        (path := tmp_path / "file").write_text(text, encoding="utf-8")
        assert cli.main(["analyze", str(path), *flags]) == status
        out, error = capsys.readouterr()
        if status:
            assert (out, error.count("\n")) == ("", 1)
            return error
        return json.loads(out, parse_constant=pytest.fail) if "--json" in flags else out

    return run


def test_json_agrees_with_the_closed_forms(analyze):
    found = analyze(MATRIX, "--json")  # Its eigenvalues are 1 and 0.2.
    assert found["stages"] == ["juvenile", "adult"]
    for name, value in {
        "matrix": [[0.4, 1.2], [0.1, 0.8]],
        "growth_rate": 1,
        "damping_ratio": 5,
        "stable_stage": [2 / 3, 1 / 3],
        "reproductive_value": [1, 6],
        "sensitivity": [[0.25, 0.125], [1.5, 0.75]],
        "elasticity": [[0.1, 0.15], [0.15, 0.6]],
        "fundamental_matrix": [[5 / 3, 0], [5 / 6, 5]],
        "net_reproductive_rate": 1,
        "generation_time": 1 / 0.15,
    }.items():
        assert np.array(found[name]) == approx(np.array(value)), name


def test_what_is_undefined_is_null_or_explained(analyze):
    found = analyze("0 0\n0.5 0", "--json")
    assert (found["growth_rate"], found["stable_stage"], found["elasticity"]) == (0, None, None)
    assert "no loop" in found["undefined"]["stable_stage"]
    assert found["undefined"]["stable_stage"] in analyze("0 0\n0.5 0")


@pytest.mark.parametrize("kind", KINDS)
def test_text_gives_the_growth_rate_and_the_notes(analyze, kind):
    found, text = analyze(template(kind), "--json"), analyze(template(kind))
    assert found["kind"] == kind
    assert (found["undefined"].get("growth_rate") or f"{found['growth_rate']:.7g}") in text
    assert all(sentence in text for sentence in found["notes"] + found["warnings"])


def test_a_set_is_analysed_through_its_mean(analyze):
    found = analyze("year,probability,stage,a\nwet,0.25,a,2\ndry,0.75,a,0.4", "--json")
    assert (found["growth_rate"], found["growth_rates"]) == (approx(0.8), approx([2, 0.4]))
    assert "The mean of the 2 matrices" in found["notes"][-1]


def test_a_life_table_under_either_census(analyze):
    text = "stage,survival,fertility,duration\negg,.2,0,1\nyoung,.4,0,2\nadult,.9,3,Inf"
    for flags, size in (((), 3), (("--census", "pre"), 2)):
        found = analyze(text, "--json", *flags)
        assert (found["growth_rate"], len(found["stages"])) == (approx(0.996647, abs=1e-6), size)


def test_census_flags(analyze):
    text = "year,stage,fate,pods\n1,b,b,3\n1,b,dead,1\n1,a,b,0\n2,a,dead,0"
    flags = ["--json", "--year", "1", "--stages", "a,b", "--recruits"]
    assert analyze(text, *flags, "pods")["matrix"] == [[0, 2], [1, 0.5]]
    after = analyze(text, *flags, "6", "--reproductive", "b", "--census", "post")
    assert after["matrix"] == [[3, 1.5], [1, 0.5]]
    assert "There are no recruits" in analyze(text)
    assert "no rows that start in 7" in analyze(text, "--year", "7", status=1)
    assert "--year does not apply to one matrix" in analyze(MATRIX, "--year", "1", status=1)


def test_counts(analyze):
    found = analyze("year,count\n2001,10\n2002,20\n2003,10\n2004,30", "--json")
    logs = [math.log(2), math.log(0.5), math.log(3)]
    assert found["mean_log_growth"] == approx(statistics.mean(logs))
    assert found["variance"] == approx(statistics.variance(logs))


def test_a_doubt_names_the_flags_that_settle_it(analyze):
    line = analyze("0;1,200\n1;0", status=1)
    assert "--decimal . (1,200 means 1200" in line
    assert "--decimal , (1,200 means 1.2" in line
    assert analyze("0;1,200\n1;0", "--json", "--decimal", ",")["matrix"][0][1] == 1.2


def test_the_mapping_can_be_given_by_flags(analyze):
    text = "title\nplot,u,v\na,0,5\nb,0,1\na,1,10\nb,1,1\na,2,20\nz,9,9"
    flags = "--range", "A2:C7", "--roles", "u=year; C=count", "--json"
    assert "--where plot=a" in analyze(text, *flags, status=1)
    assert analyze(text, *flags, "--where", "plot=a")["growth_rate"] == approx(2)


def test_steps_that_are_not_years_are_given_over_a_year_too(analyze):
    found = analyze("month,count\n1,100\n2,90\n3,121", "--json")
    assert (found["time_unit"], found["yearly_growth_rate"]) == ("month", approx(1.1**12))


def test_a_life_table_without_fertility(analyze):
    found = analyze("age,lx\n0,1\n1,0.5", "--json")
    assert (found["growth_rate"], found["life_expectancy"]) == (None, [1, 0.5])


def test_a_swapped_matrix(analyze):
    assert "add --transpose" in analyze("0 0.3\n2 0.5")
    assert analyze("0 0.3\n2 0.5", "--json", "--transpose")["matrix"] == [[0, 2], [0.3, 0.5]]


def test_a_missing_file(tmp_path, capsys):
    assert cli.main(["analyze", str(tmp_path / "no\x1b[2J\nne")]) == 1
    assert capsys.readouterr().err.endswith("no ne'.\n")


def test_no_terminal_codes_get_through(analyze):
    name = "\x1b]0;title\x07\x1b[2J\x9b1m\x1badult"
    for text in (
        analyze(MATRIX.replace("adult", name)),
        analyze(MATRIX.replace("0.8", name), status=1),
        analyze("stage,fate\na,a", "--stages", f"a,{name}", status=1),
    ):
        assert "adult" in text
        assert text.replace("\n", "").isprintable()


def test_a_terminal_without_greek(tmp_path, monkeypatch):
    (path := tmp_path / "file").write_text(MATRIX.replace("adult", "成体"), encoding="utf-8")
    monkeypatch.setattr("sys.stdout", out := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert cli.main(["analyze", str(path)]) == 0
    out.seek(0)
    assert "Growth rate (lambda)" in out.read()
