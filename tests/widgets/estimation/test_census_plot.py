"""The plot of marked plants, and an interval that is seen to narrow."""

import re
from xml.etree import ElementTree

import numpy as np
from pytest import approx
from widgets.learner import enter, mark, press, words

from demolab_widgets import BootstrapExplorer, CensusExplorer


def with_plot(**options):
    return CensusExplorer(panels=["plot", "fates", "matrix"], **options)


def tap(explorer, record):
    """Tap the first plant whose record holds these words."""
    plot = explorer.panels["plot"]
    tag = re.search(rf'data-tag="(\d+)" data-record="[^"]*{record}', plot.drawing)[1]
    plot._handle_custom_msg({"tag": int(tag)}, [])


def test_the_matrix_is_that_of_the_plants_recorded():
    explorer = with_plot()
    tap(explorer, "seedling this year, and small")
    tap(explorer, "seedling this year, and dead")
    tap(explorer, "large this year, and small next year. It leaves 3")
    assert explorer.model is None
    assert "small 0.5 1 / 2 ? 1 1 / 1" in words(explorer)
    tap(explorer, "small this year, and large next year. It leaves no")
    assert explorer.model.matrix.tolist() == [[0, 0, 3], [0.5, 0, 1], [0, 1, 0]]
    tap(explorer, "seedling this year, and dead")
    assert explorer.model.matrix[1, 0] == 1
    press(explorer, "Record them all")
    assert explorer.model == CensusExplorer(panels=[]).model
    press(explorer, "Clear the records")
    assert "You have recorded 0 of the 50" in words(explorer)


def test_the_records_are_kept_and_pictured():
    explorer, reopened = with_plot(), with_plot()
    press(explorer, "Record only the living")
    tap(explorer, "large this year, and dead")
    reopened.restore_state(explorer.saved_state())
    assert reopened.model == explorer.model
    page = ElementTree.fromstring(f"<div>{reopened.panels['plot'].picture()}</div>")
    assert len(page.findall(".//div[@data-recorded]")) == 2 * 34


def test_pasted_rows_are_drawn_and_all_used_at_once():
    explorer = with_plot()
    enter(explorer, "Records", "Stage,Fate,Count,Recruits\n<a>,b,3,0\n<a>,dead,1,0\nb,b,2,1.5")
    assert explorer.model.matrix.tolist() == [[0, 1.5], [0.75, 1]]
    drawing = explorer.panels["plot"].drawing
    assert (drawing.count("data-tag"), "<a>" in drawing) == (2 * 6, False)
    enter(explorer, "Records", "stage,fate,count,recruits\na,a,3000,1\na,dead,1000,0")
    assert explorer.model.growth_rate == approx(1.5)
    assert "up to 120 individuals" in explorer.panels["plot"].drawing


def test_sixteen_times_the_sample_takes_a_quarter_of_the_width_on_the_chart():
    explorer, widths = BootstrapExplorer(seed=1), []
    for effort in (1, 4, 16):
        explorer.controls["effort"].value = effort
        ends = mark(explorer, "histogram", "95% interval").x
        widths.append(np.ptp(explorer.panels["histogram"].frame.x.position(ends)))
    assert widths == approx(widths[0] * np.array([1, 0.5, 0.25]), rel=0.1)
