from datetime import datetime

import pytest
from traitlets import Bunch
from widgets.learner import enter, find, mark, press, words

from demolab_widgets import CountExplorer, examples
from demolab_widgets.compute import CountModel

OWN = CountModel.fit([2001, 2002, 2005, 2006], [80, 70, 75, 50])


def test_pasted_counts_are_fitted():
    widget = CountExplorer(settings={"steps": 30})
    enter(widget, "Last year used", "1975")
    enter(widget, "Years and counts", "Year\tCount\n2001\t80\n2002\t70\n2005\t75\n2006\t50")
    assert widget.model == OWN
    assert mark(widget, "risk", "best estimate").y == pytest.approx(
        OWN.extinction_curve(20, 100).risk
    )
    assert "only 4 counts" in words(widget)
    assert "Yellowstone" not in words(widget)


def test_uploaded_counts_are_fitted():
    widget, content = CountExplorer(), b"year;count\n2001;80\n2002;70\n2005;75\n2006;50\n"
    file = {"name": "n.csv", "type": "", "size": len(content), "content": memoryview(content)}
    enter(widget, "Upload counts", [Bunch(file, last_modified=datetime(2020, 1, 1))])
    assert widget.model == OWN
    press(widget, "Start over")
    assert widget.model == examples.grizzly()


def test_bad_counts_stay_in_their_box():
    widget, typed = CountExplorer(), "year,count\n2001,80\n2002,0\n2003,75\n2004,60"
    enter(widget, "Years and counts", typed)
    assert "2002" in widget.problem
    assert find(widget, "Years and counts").value == typed


def test_choices_that_cannot_work_are_explained():
    widget = CountExplorer()
    enter(widget, "Danger size", "99")
    assert "below the last count, 99" in widget.problem
    enter(widget, "First year used", "1990")
    enter(widget, "Last year used", "1970")
    assert "must come before" in widget.problem


def test_setting_the_model_replaces_the_counts():
    widget = CountExplorer()
    widget.model = OWN
    assert "From a count of 50 in 2006" in words(widget)


def test_the_axes_hold_still_for_other_years_and_thresholds():
    widget = CountExplorer(panels=["counts", "changes", "risk"])

    def ends():
        frames = [widget.panels[name].frame for name in ("counts", "changes", "risk")]
        return [(scale.low, scale.high) for frame in frames for scale in (frame.x, frame.y)]

    opening = ends()
    for name, value in {"steps": 10, "last": "1975", "low": 30}.items():
        widget.controls[name].value = value
        assert ends() == opening
    assert [handle.value for handle in widget.panels["counts"].frame.chart.handles] == [30]


def test_counts_by_the_day_give_a_risk_within_so_many_days():
    widget = CountExplorer(CountModel(range(6), [90, 80, 85, 70, 72, 60], time_unit="day"))
    enter(widget, "Days ahead", "30")
    assert "within 30 days" in words(widget)
    assert widget.model.time_unit == "day"
    assert widget.panels["risk"].frame.chart.x.label == "Days from the last count"
