"""Read-outs, handles, trials, overlays and the player, as far as Python takes part in them."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from widgets.learner import enter, mark, press

from demolab_widgets import BirthDeathExplorer, ReplacementCurveExplorer, StochasticRun
from demolab_widgets.compute import ModelError, checks
from demolab_widgets.kit import ChartView
from demolab_widgets.report import GREEN, charts
from demolab_widgets.report.charts import Axis, Chart
from demolab_widgets.report.charts.readings import readings


def chart_of(*marks, y=None):
    return Chart("Voles", Axis("Year"), y or Axis("Individuals"), marks)


def from_browser(part, message):
    part._handle_custom_msg(message, [])


def drag(widget, panel, control, *values, let_go=True):
    layer = widget.panels[panel].layer
    from_browser(widget.trials.log, "grab")
    for value in values:
        from_browser(layer, {"handle": control, "value": value, "held": True})
    if let_go:
        from_browser(layer, {"handle": control, "value": values[-1], "held": False})


def log(widget):
    return widget.trials.log.table["rows"]


@pytest.mark.parametrize(
    ("drawn", "shape", "rows"),
    [
        (charts.line([0, 1, 2], [5, np.nan, 1e40]), "line", [[0, 5], [2, 1e40]]),
        (charts.band([0, 1], [1, 2], [3, 5], "a", GREEN), "band", [[0, 1, 3], [1, 2, 5]]),
        (charts.bars([0, 10], [10, 30], [4, -2], "", GREEN), "bars", [[0, 10, 4], [10, 30, -2]]),
        (charts.tiles([0, 1], [1, 2], 3, 4, "", GREEN), "tiles", [[0, 1, 3, 4], [1, 2, 3, 4]]),
        (charts.line([0, 9], [[2], [7]], "K"), "level", [[0, 9, 2, 2], [0, 9, 7, 7]]),
        (charts.zone(2, 7, "target", GREEN), "level", [[-np.inf, np.inf, 2, 7]]),
        (charts.line(3, [0, 9], "mean"), "guide", [[3, 3, 0, 9]]),
    ],
)
def test_the_values_that_made_a_mark_are_read_back(drawn, shape, rows):
    [series] = readings(chart_of(drawn))
    assert series.shape == shape
    assert series.rows == approx(np.array(rows, dtype=float))


def test_an_overlay_outlasts_redraws_and_is_kept_on_the_axis_and_in_the_picture():
    view = ChartView()
    view.overlay("goal", lambda _: [charts.zone(400, 450, "<target>", GREEN)])
    for peak in (10, 20):
        view.show(chart_of(charts.line([0, 1, 2], peak)))
        assert (view.frame.x.high, view.frame.y.high) == (2.5, 500)
        assert "&lt;target&gt;" in view.picture()
    view.overlay("goal", None)
    assert "target" not in view.picture()


def test_an_axis_can_reach_a_value_and_only_widen():
    view, tops = ChartView(), []
    for peak in (1, 900, 1):
        size = Axis("y", reaches=90, only_widens=True)
        view.show(chart_of(charts.line([0, 1], [0, peak]), y=size))
        tops.append(view.frame.y.high)
    assert tops == [100, 1000, 1000]


def test_a_saved_chart_has_the_axes_on_show_with_its_title_and_legend(monkeypatch):
    view, sent = ChartView(), []
    for peak in (90, 40):
        view.show(chart_of(charts.line([0, 1], [0, peak], "<b>wild</b>")))
    monkeypatch.setattr(view.layer, "send", sent.append)
    from_browser(view.layer, {"ticket": "a"})
    assert {"Voles", "<b>wild</b>", "100"} <= set(ElementTree.fromstring(sent[0]["svg"]).itertext())


def test_axes_hold_still_until_a_handle_is_let_go():
    widget = BirthDeathExplorer()
    view = widget.panels["chart"]
    drag(widget, "chart", "initial", 500, 2000, let_go=False)
    assert (widget.controls["initial"].box.value, view.frame.y.high) == ("2000", 4000)
    drag(widget, "chart", "initial", 2000)
    assert view.frame.y.high > 2000 * 1.2**20


def test_there_is_no_handle_for_a_control_that_is_idle_or_left_out():
    def handles(widget):
        return [handle.name for handle in widget.panels["curve"].frame.chart.handles]

    widget = ReplacementCurveExplorer()
    assert handles(widget) == ["initial", "carrying_capacity"]
    enter(widget, "Model", "exponential")
    assert handles(widget) == ["initial"]
    assert handles(ReplacementCurveExplorer(controls=["growth_rate"])) == []


def test_a_drag_is_one_trial_and_so_is_each_typed_value():
    widget = BirthDeathExplorer(steps=2)
    assert log(widget) == []
    drag(widget, "chart", "initial", 110, 150, 200)
    drag(widget, "chart", "initial", 250, 300)
    enter(widget, "Starting size", "400")
    enter(widget, "Starting size", "500")
    enter(widget, "Size axis", "log")
    assert [row[1:] for row in log(widget)] == [
        [f"Starting size: {n}", f"λ = 1.2; {1.44 * n:.0f} individuals after 2 years"]
        for n in (100, 200, 300, 400, 500)
    ]
    earlier = mark(widget, "chart", "earlier trials").read_as
    assert [line.y[0] for line in earlier] == [100, 200, 300, 400]
    for births in (0.4, 0.5, 0.6):
        widget.controls["births"].slider.value = births
    assert [row[0] for row in log(widget)] == ["2", "3", "4", "5", "6 (now)"]
    from_browser(widget.trials.log, "clear")
    assert log(widget) == []
    assert not mark(widget, "chart", "earlier trials").x.size


def test_a_random_trial_is_the_counted_runs_of_one_model():
    widget = StochasticRun(size=10, steps=30, seed=1)
    widget.run(50)
    widget.run(50)
    extinct = widget.risk.count
    for size in ("20", "40"):
        enter(widget, "Starting size", size)
    widget.run(10)
    first, second = log(widget)
    assert (first[1], second[1]) == ("Starting size: 10", "Starting size: 40")
    assert first[2].startswith(f"{extinct} of 100 runs died out")
    [earlier] = mark(widget, "summary", "earlier trials").read_as
    assert earlier.y[-1] == approx(extinct / 100)
    press(widget, "Start over")
    assert log(widget) == []


def test_trials_come_back_through_json():
    widget, reloaded = BirthDeathExplorer(), BirthDeathExplorer()
    for each in (widget, reloaded):
        enter(each, "Starting size", "70")
    enter(widget, "Starting size", "30")
    enter(widget, "Starting size", "70")
    state = json.dumps(widget.kept["trials"].saved_state(), allow_nan=False)
    reloaded.kept["trials"].restore_state(json.loads(state))
    assert len(log(widget)) == 4
    assert log(reloaded) == log(widget)
    before, after = (mark(each, "chart", "earlier trials").y for each in (widget, reloaded))
    assert after == approx(before, nan_ok=True)


def test_the_played_count_is_that_of_the_runs_at_every_step():
    widget = StochasticRun(size=10, steps=30, seed=2)
    totals = np.vstack([widget.run(20).totals, widget.run(30).totals])
    assert widget.player.commentary == [
        f"By year {year}, {count} of 50 runs had died out."
        for year, count in enumerate((totals == 0).sum(axis=0))
    ]


def test_a_limit_is_not_written_as_a_program_would_print_it():
    with pytest.raises(ModelError, match=r"at most 1×10¹², not 2\.5×10¹⁵"):
        checks.number("R", 2.5e15, high=1e12)
