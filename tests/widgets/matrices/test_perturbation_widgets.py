import numpy as np
from pytest import approx
from support import two_stage
from widgets.learner import drag, enter, find, mark, press, words

from demolab_widgets import (
    LtreView,
    SeasonExplorer,
    SensitivityView,
    TransientView,
    VitalRateExplorer,
)
from demolab_widgets.compute import VitalRates
from demolab_widgets.compute.matrices.vital_rates import NEWBORN


def test_elasticities_and_the_value_for_a_target():
    view = SensitivityView("two_stage_steady", rate="adult → juvenile")
    assert "juvenile 0.1 0.15 adult 0.15 0.6" in words(view)
    enter(view, "Target", "1.2")
    needed = (1.2 - 0.4) * (1.2 - 0.8) / 0.1
    assert mark(view, "curve", "needed").x == approx([needed])
    assert "must go from 1.2 to 3.2" in words(view)
    enter(view, "Doubt", "10")
    assert "between 0.900 and 1.100" in words(view)
    enter(view, "Size of change", "-10")
    assert f"{(1 - two_stage(adult=0.72).growth_rate) / 0.1:.3f}" in words(view)


def test_the_menu_of_rates_follows_the_matrix():
    view = SensitivityView(rate="adult → juvenile")
    enter(view, "Example", "killer_whale")
    assert (view.problem, view.read("rate")) == ("", "yearling → juvenile")
    press(view, "Start over")
    assert view.read("rate") == "adult → juvenile"


def test_a_matrix_with_nothing_in_it():
    view = SensitivityView()
    view.model = type(view.model)(np.zeros((2, 2)))
    assert "no loop" in view.problem


def test_a_target_out_of_reach_is_explained():
    said = words(VitalRateExplorer())
    assert "No value of 'survival of egg' gives λ = 1." in said
    assert "Even with that rate at 1, λ would be 0.9653." in said


def test_ltre_against_a_reference_of_your_own():
    view = LtreView()
    assert "comes from adult alone → with cubs" in words(view)
    enter(view, "Example", "two_stage")
    assert "same stages" in view.problem
    press(view, "Make this matrix the reference")
    enter(view, "From adult to adult", "0.7")
    loss = two_stage(2).growth_rate - two_stage(2, adult=0.7).growth_rate
    assert f"difference of −{loss:.4f}" in words(view)
    assert "comes from adult → adult" in words(view)


def test_transients():
    view = TransientView("two_stage_steady", [0, 10])
    assert mark(view, "chart", "your start").y[[0, 1, -1]] == approx([1, 2, 2.25])
    assert "Inertia 0.375 to 2.25" in words(view)


def test_dragging_a_rate_edits_its_table_as_one_trial():
    view = VitalRateExplorer(rate="survival of large juvenile")
    for survival in (0.7, 0.93, 1):
        drag(view, "curve", "rate", survival)
    assert (view.problem, find(view, "Survival for large").value) == ("", "1")
    assert len(view.kept["trials"].saved_state()) == 2
    for typed in ("0.9", "0.8"):
        enter(view, "Survival for large", typed)
    assert len(view.kept["trials"].saved_state()) == 4


def test_dragging_an_entry_or_the_survival_of_newborns():
    view = SensitivityView(rate="adult → juvenile")
    drag(view, "curve", "rate", 1.2)
    assert view.model.fecundity == approx(two_stage(1.2).fecundity)
    rates = VitalRates([0.8], [[0]], [2], stages=["adult"], census="pre", newborn_survival=0.3)
    view = VitalRateExplorer(rates, rate=NEWBORN)
    drag(view, "curve", "rate", 0.1)
    assert view.model.growth_rate == approx(0.8 + 2 * 0.1)


def test_ltre_shows_that_polar_bears_mainly_lost_survival():
    assert "adult alone −0.119 −0.023 0.000 −0.143" in words(LtreView())


def test_the_curve_of_a_cull_follows_the_two_paths_through_the_year():
    explorer = SeasonExplorer(panels=["growth"], settings={"who": "adult", "when": "summer"})
    curve = mark(explorer, "growth", "just before summer")
    assert curve.y == approx(5 * 0.5 * 0.6 * 0.5 + 0.9 * 0.85 * 0.85 * 0.7 * (1 - curve.x))
    drag(explorer, "growth", "share", 0.45)
    assert "λ = 1.000" in words(explorer.reading)
