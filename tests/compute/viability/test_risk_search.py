"""Varying a structured scenario, ranking its parameters, and searching for a target risk."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import two_stage

from demolab_widgets import examples
from demolab_widgets.compute import (
    Catastrophe,
    Demographic,
    DensityDependence,
    InSeason,
    MatrixModel,
    MatrixSet,
    ModelError,
    RateRanges,
    Scenario,
    UndefinedError,
    VitalRates,
    exact_extinction_risk,
    rank_parameters,
    search_for_risk,
)

SMALL = Scenario(two_stage(), [14, 6], steps=50, processes=[Demographic()])


def exact(scenario):
    return exact_extinction_risk(scenario.model, scenario.initial, scenario.steps).iloc[-1]


def test_rates_and_size_are_parameters():
    varied = SMALL.vary(size=10, **{"adult → adult": 0.9}).plus(Catastrophe()).without(Demographic)
    assert (varied.initial, varied.processes) == ((7, 3), (Catastrophe(),))
    assert varied.model.matrix == approx(two_stage(adult=0.9).matrix)
    assert SMALL.rates["juvenile → juvenile"] == approx((0.4, 0.9))


def test_rates_of_sets_seasons_and_vital_rates():
    years = Scenario(two_stage(), [1, 1], processes=[MatrixSet([two_stage(1), two_stage(2)])])
    assert [m.matrix[0, 1] for m in years.vary(**{"adult → juvenile": 3}).model.models] == approx(
        [2, 4]
    )
    pest = Scenario(examples.seasonal_pest(), [1, 0]).vary(**{"winter: young → adult": 0.6})
    assert pest.model.growth_rate == approx(0.9 + 0.9 * 0.85**2 * 0.7)
    rates = Scenario(VitalRates([0.5], [[0]], [2], stages=["a"]), [1]).vary(
        **{"survival of a": 0.6}
    )
    assert rates.model.growth_rate == approx(0.6 * 3)


def test_the_ranking_matches_the_branching_process():
    changes = rank_parameters(SMALL, seed=1)
    assert len(changes) == 5
    assert changes[0].parameter == "adult → adult"
    for change in changes:
        truth = (exact(SMALL.vary(**{change.parameter: change.new_value})) / exact(SMALL) - 1) / 0.1
        assert change.elasticity.value == approx(truth, abs=4 * change.elasticity.error)


def test_crowding_variation_and_catastrophes_are_ranked_for_either_event():
    model = two_stage(2)
    processes = [RateRanges.preset(model, "high"), DensityDependence("ricker", 200), Catastrophe()]
    scenario = Scenario(model, [75, 25], steps=40, processes=processes)
    levers = ["RateRanges.scale", "DensityDependence.strength", "Catastrophe.probability"]
    falling = {
        c.parameter: c.sensitivity
        for c in rank_parameters(scenario, below=20, replicates=5_000, seed=1)
    }
    assert all(falling[name].value > 2 * falling[name].error for name in levers)
    [rising] = rank_parameters(scenario, levers[1], reaching=400, seed=1)
    assert rising.sensitivity.value < -2 * rising.sensitivity.error


def test_a_rate_with_little_room_goes_halfway_to_its_limit():
    [change] = rank_parameters(
        SMALL.vary(model=two_stage(adult=0.95)), "adult → adult", replicates=10
    )
    assert change.new_value == approx(0.975)


@pytest.mark.parametrize("parameter", ["size", "adult → adult", "adult → juvenile"])
def test_the_search_lands_where_the_exact_risk_is_the_target(parameter):
    found = search_for_risk(SMALL, parameter, 0.1, replicates=4_000, seed=1)
    error = np.sqrt(0.09 / 4_000)
    assert found.risk < 0.1
    assert exact(SMALL.vary(**{parameter: found.value})) == approx(0.1, abs=4 * error + 0.005)


def test_a_search_downwards_through_a_function_and_a_cautious_one():
    def halvings(probability):
        return Scenario(MatrixModel([[1]]), [100], processes=[Catastrophe(probability, 0.5)])

    options = {"between": (0.2, 0), "replicates": 4_000, "seed": 1}
    found = search_for_risk(halvings, "probability", **options)
    assert stats.binom.sf(6, 100, found.value) == approx(0.1, abs=4 * np.sqrt(0.09 / 4_000))
    cautious = search_for_risk(halvings, "probability", cautious=True, **options)
    assert cautious.value < found.value
    assert cautious.risk.interval[1] < 0.1


def test_targets_already_met_and_out_of_reach():
    assert search_for_risk(SMALL, "adult → adult", 0.9, seed=1).value == 0.8
    with pytest.raises(UndefinedError, match="size anywhere up to 1×10"):
        search_for_risk(SMALL.plus(Catastrophe(0.1, 1)), replicates=100, seed=1)
    with pytest.raises(ModelError, match="between="):
        search_for_risk(SMALL, "steps")


def test_the_search_finds_a_value_short_of_overcompensation():
    crowded = Scenario(
        two_stage(2), [7, 3], steps=50, processes=[Demographic(), DensityDependence("ricker", 100)]
    )
    assert crowded.vary(**{"adult → juvenile": 2_000}).run(200, seed=1).extinction_probability > 0.5
    assert 2 < search_for_risk(crowded, "adult → juvenile", seed=1).value < 3


def test_processes_in_one_season_and_sets_can_be_varied_and_dropped():
    pest = Scenario(examples.seasonal_pest(), [9, 0], processes=[InSeason("winter", Catastrophe())])
    assert pest.vary(probability=0.5).processes == (InSeason("winter", Catastrophe(0.5)),)
    assert pest.without(Catastrophe).processes == ()
    assert "Catastrophe.probability" in {c.parameter for c in rank_parameters(pest, replicates=5)}
    years = Scenario(MatrixSet([two_stage(1), two_stage(2)]), [1, 1])
    assert years.without(MatrixSet).model == two_stage(1.5)
