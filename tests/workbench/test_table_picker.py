"""Pointing at a table and naming its columns, in the workbench and among the counts."""

import pytest
from pytest import approx
from support import two_stage
from widgets.learner import enter, find, press, words
from workbench.workbench_user import downloads, only, upload

from demolab_widgets import CountExplorer, compute as c
from demolab_widgets.files import load_scenarios

TWO_TABLES = "u,v,w,,t,k\n0,1,0,,2001,5\n1,.5,1,,2002,6\n2,.2,3,,2003,8\n3,0,0,,2004,7"


def say(bench, **message):
    """Send what the browser sends for a click or a menu."""
    bench.importer.picker.view._handle_custom_msg(message, [])


def roles(bench):
    return [menu["role"] for menu in bench.importer.picker.view.sheet["menus"]]


def test_pointing_at_another_table_drops_the_roles_of_the_first(bench):
    upload(bench, TWO_TABLES)
    assert "There are 2 tables" in words(bench)
    say(bench, range="A1:C5")
    assert roles(bench) == ["", "", ""]
    say(bench, column="v", role="survivorship")
    assert "without fertility" in words(bench)
    say(bench, column="w", role="fertility")
    assert roles(bench) == ["age", "survivorship", "fertility"]
    enter(bench, "Table", "E1:F5")
    assert roles(bench) == ["year", "count"]
    press(bench, "Use this")
    assert only(bench).model.counts == (5, 6, 8, 7)


def test_a_wrong_range_is_explained_and_can_be_put_right(bench):
    upload(bench, "9,9,9\n9,0.4,1.2\n9,0.1,0.8")
    enter(bench, "Its cells", "somewhere")
    assert "like A2:C7" in words(bench)
    enter(bench, "Its cells", "B2:C3")
    press(bench, "Use this")
    assert only(bench).model.matrix == approx(two_stage().matrix)


def test_counts_by_the_day_step_by_the_day_after_saving_too(bench):
    upload(bench, "Time (days),N\n0,10\n2,25\n4,60\n6,130")
    press(bench, "Use this")
    saved = load_scenarios(downloads(bench)[bench.file_name])
    assert saved.time_scale == ("day", 365.25)
    with pytest.raises(c.ModelError, match="counts steps a day at a time"):
        c.Analysis(saved.scenarios, time_unit="year", seed=1)


def test_a_lesson_asks_which_population_to_count():
    explorer = CountExplorer()
    upload(explorer, "site,2001,2002,2003\nA,5,6,8\nB,90,70,40", button="Upload counts")
    find(explorer, "Your answer").value = "1"
    assert explorer.model.counts == (90, 70, 40)
