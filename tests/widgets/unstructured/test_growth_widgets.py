import numpy as np
import pytest
from pytest import approx
from widgets.learner import enter, heights, mark, press, words

from demolab_widgets import (
    BifurcationExplorer,
    BirthDeathExplorer,
    NoisyGrowthExplorer,
    ReplacementCurveExplorer,
)
from demolab_widgets.compute import (
    Catastrophe,
    GrowthModel,
    ObservedGrowth,
    Removal,
    VariableGrowth,
    simulate,
)


def test_births_and_deaths():
    widget = BirthDeathExplorer(births=0.5, deaths=0.5, steps=3)
    assert "stays the same size" in words(widget)
    enter(widget, "Births", "1.5")  # Beyond the slider, and not clamped to it.
    assert "doubles every 1 year" in words(widget)
    assert mark(widget, "chart", "size doubles").y == approx([200, 400, 800])
    enter(widget, "Share dying", "1.5")
    assert "between 0 and 1, not 1.5" in widget.problem


def test_the_cobweb_turns_on_the_curve_and_the_diagonal():
    widget = ReplacementCurveExplorer(GrowthModel("ceiling", 2, 500), initial=200, steps=3)
    web = mark(widget, "curve", "cobweb")
    assert web.x.tolist() == [200, 200, 400, 400, 800, 800, 1000]
    assert web.y.tolist() == [0, 400, 400, 800, 800, 1000, 1000]
    assert mark(widget, "curve", "stable").x == [1000]
    assert mark(widget, "curve", "unstable").x == [0]
    assert mark(widget, "series", "ceiling").y.tolist() == [200, 400, 800, 1000]


@pytest.mark.parametrize(
    ("model", "reading"),
    [
        (GrowthModel("exponential", 1.5), "grows without limit"),
        (GrowthModel("ricker", 0.9, 500), "shrinks towards 0"),
        (GrowthModel("ricker", 1, 500), "stays just as it is"),
        (
            GrowthModel("ricker", 6, 500),
            "500 is stable (slope −0.79): a population near it overshoots",
        ),
        (GrowthModel("ricker", 9, 500), "500 is unstable"),
        (GrowthModel("ricker", 2, 500, lag=2), "500 is unstable"),
        (GrowthModel("ceiling", 2, 500, allee=50), "threshold of 50"),
        (GrowthModel("beverton_holt", [2, 3], 500), "R changes"),
    ],
)
def test_setting_the_model_moves_the_controls_and_the_reading(model, reading):
    widget = ReplacementCurveExplorer()
    widget.model = model
    assert widget.chosen_model() == model
    assert reading in words(widget)


def test_growth_per_head_crosses_one_at_the_allee_threshold():
    widget = ReplacementCurveExplorer(GrowthModel("ceiling", 2, 500, allee=50), panels=["per_head"])
    curve = mark(widget, "per_head", "ceiling")
    assert np.array_equal(curve.y > 1, (curve.x > 50) & (curve.x < 950))


def test_a_vanishing_size_is_put_in_words():
    widget = ReplacementCurveExplorer(GrowthModel("exponential", 0.1), initial=100, steps=20)
    assert "the size is almost 0." in widget.reading.value


def test_contest_beside_scramble():
    widget = ReplacementCurveExplorer(GrowthModel("ricker", 4, 500), initial=1000, compare=True)
    assert mark(widget, "series", "Ricker").y[1] == approx(250)
    assert mark(widget, "series", "Beverton–Holt").y[1] == approx(4000 / 7)


@pytest.mark.parametrize("typed", ["1.5, 0.5", "1.5,0.5", "1,5; 0,5", "1,5 0,5", " 1.5;0.5; "])
def test_a_list_of_rates_as_people_type_it(typed):
    widget = ReplacementCurveExplorer()
    enter(widget, "Values of R", typed)
    assert widget.model.growth_rate == (1.5, 0.5)


@pytest.mark.parametrize(
    ("rate", "reading"),
    [
        ("5", "is steady at 500"),
        ("9", "every 2 years, ranging from 250 to 750"),
        ("13.013", "every 4"),
        ("20", "no repeating"),
    ],
)
def test_choosing_a_rate_shows_its_time_series(rate, reading):
    widget = BifurcationExplorer()
    cloud = mark(widget, "diagram", "sizes visited")
    enter(widget, "Growth rate", rate)
    assert reading in words(widget)
    assert mark(widget, "series", "population").y[1] == approx(300 * float(rate) ** 0.4)
    assert mark(widget, "diagram", "sizes visited") is cloud


def test_noisy_growth_shows_what_compute_gives():
    widget = NoisyGrowthExplorer(seed=4)
    same = simulate(
        GrowthModel("exponential", 1.02), 100, steps=50, seed=4, processes=[VariableGrowth(0.09)]
    )
    assert mark(widget, "runs", "mean").y == approx(same.totals.mean(axis=0))
    assert mark(widget, "runs", "median").y == approx(np.median(same.totals, axis=0))
    good, bad = (
        heights(mark(widget, "environment", f"{kind} than usual")) for kind in ("better", "worse")
    )
    assert good + bad == approx(same.records["environment"][0])
    assert f"Ever below 10 {100 * same.probability_below(10):g}%" in words(widget)
    assert f"Ever reached 1,000 {100 * same.probability_reaching(1000):g}%" in words(widget)
    enter(widget, "Starting size", "200")
    assert widget.result.seed == 4
    press(widget, "New weather")
    assert widget.result.seed != 4


def test_noisy_growth_reaches_every_option():
    widget = NoisyGrowthExplorer(seed=1, panels=["sensitivity"])
    enter(widget, "Demographic variance from", True)
    enter(widget, "Survival", "0.7")
    enter(widget, "Chance each year", "5")
    enter(widget, "Added each", "-2")
    others = Catastrophe(0.05, 0.5), Removal(2)
    assert widget.scenario.processes == (VariableGrowth(0.09, survival=0.7), *others)
    assert "1.02 → 1.03" in words(widget)
    enter(widget, "Values of R to use", "1.2 0.9")
    assert widget.problem == ""
    widget.controls["distribution"].input.value = "observed"
    enter(widget, "Observed values", "0.9 1.2 1.0")
    assert widget.scenario.processes == (ObservedGrowth([0.9, 1.2, 1]), *others)
    assert "holds only 3" in words(widget)
