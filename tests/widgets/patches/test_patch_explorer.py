from xml.etree import ElementTree

import numpy as np
import pytest
from support import two_stage
from widgets.learner import enter, mark

from demolab_widgets import PatchExplorer
from demolab_widgets.compute import Dispersal, GrowthModel, Metapopulation, Patch

CALM = {"demographic": False, "environment": False}


def test_the_map_holds_every_moment_of_one_run_and_opens_at_its_start():
    steady = GrowthModel("exponential", 1)
    model = Metapopulation([Patch("<b>", steady), Patch("far", steady)], Dispersal(1))
    widget = PatchExplorer(model, [7, 0], settings={"demographic": False, "steps": 2})
    result, shown = widget.result, widget.panels["map"].run
    assert (shown["step"], widget.player.opens_at) == (0, 0)
    assert shown["states"][:2] == [["7", "empty"], ["died out", "7, recolonised"]]
    assert shown["radii"][0] == shown["radii"][1][::-1] == [34, 0]
    assert "<b>" not in shown["drawing"]
    widget.controls["time"].value = 1
    assert "far: 7, recolonised" in widget.picture()
    assert widget.result is result
    ElementTree.fromstring(widget.picture())
    widget.controls["time"].value = 3
    assert "end at year 2" in widget.problem


def test_a_change_shows_its_ending_and_each_patch_keeps_its_colour():
    widget = PatchExplorer(settings=CALM)
    colour = mark(widget, "sizes", "Ditch").colour
    enter(widget, "Patch that is destroyed", "Mill")
    assert (widget.panels["map"].run["step"], widget.player.opens_at) == (50, None)
    assert mark(widget, "sizes", "Ditch").colour == colour
    assert colour in widget.panels["map"].run["drawing"]


def test_an_earlier_trial_stays_on_the_chart_of_risk():
    widget = PatchExplorer(seed=1, settings={"steps": 30}, panels=["risk"])
    before = widget.result.extinction_probability
    enter(widget, "Share that disperses", "0")
    assert mark(widget, "risk", "earlier trials").y[30] == pytest.approx(before)


def test_a_destroyed_patch_leaves_the_table_of_routes():
    routes = np.array([[0, 0.1, 0.2], [0.3, 0, 0.4], [0.5, 0.6, 0]])
    model = Metapopulation([Patch(name, two_stage()) for name in "abc"], Dispersal(routes))
    widget = PatchExplorer(model, [[1, 2], [3, 4], [5, 6]], settings=CALM)
    enter(widget, "Patch that is destroyed", "b")
    enter(widget, "Multiply dispersal", "0.5")
    assert widget.model.dispersal == Dispersal([[0, 0.2], [0.5, 0]], scale=0.5)
    assert widget.scenario.initial == ((1, 2), (5, 6))


@pytest.mark.parametrize("count", [1, 6, 20])
def test_any_number_of_patches_is_drawn(count):
    model = Metapopulation([Patch(f"p{i}", two_stage(), 50) for i in range(count)], Dispersal(0.1))
    assert f"p{count - 1}: 20" in PatchExplorer(model, settings=CALM | {"steps": 3}).picture()
