import numpy as np
import pytest
from pytest import approx
from support import reference, two_stage

from demolab_widgets import examples
from demolab_widgets.compute import (
    MatrixModel,
    ModelError,
    RateFormula,
    UndefinedError,
    VitalRates,
    attenuation,
    growth_rate_range,
    inertia,
    inertia_bounds,
    ltre,
    ltre_by_stage,
    rate_for_growth,
    reactivity,
    sensitivities,
)

# The steady two-stage animal again: half of the juveniles survive, and a fifth of those mature.
RATES = VitalRates(
    [0.5, 0.8], [[0, 0], [0.2, 0]], [0, 2.4], census="pre", newborn_survival=0.5, stages=["j", "a"]
)


def root(stay=0.4, mature=0.1, fecundity=1.2, adult=0.8):
    return (stay + adult + np.sqrt((adult - stay) ** 2 + 4 * fecundity * mature)) / 2


def test_entries_analytically_and_by_a_change():
    assert sensitivities(two_stage())["elasticity"].tolist() == approx([0.1, 0.15, 0.15, 0.6])
    cut = sensitivities(two_stage(), change=-0.1).loc["adult → adult"]
    assert cut["new_growth_rate"] == approx(root(adult=0.72))
    assert cut["elasticity"] == approx((root(adult=0.72) - 1) / -0.1)


def test_a_change_stops_at_the_limit_and_says_where():
    assert sensitivities(two_stage(), change=0.5).loc["adult → adult", "new_value"] == approx(1)
    assert sensitivities(two_stage(adult=1), change=0.25).loc[
        "adult → adult", "new_value"
    ] == approx(0.8)


def test_vital_rates_by_the_chain_rule():
    assert sensitivities(RATES)["elasticity"].to_dict() == approx(
        {
            "newborn survival": 0.15,
            "survival of j": 0.1 + 0.15,
            "survival of a": 0.6,
            "share moving from j to a": 0.15 - 0.1 * 0.2 / 0.8,
            "fertility of a": 0.15,
        }
    )


def test_a_life_history_keeps_its_durations():
    history = examples.life_history("loggerhead")
    elasticity = sensitivities(history)["elasticity"]
    # Every year of immature life is a single link in the same chain as birth is.
    assert elasticity.iloc[:4].tolist() == approx(elasticity.iloc[-1] * np.array([1, 7, 8, 6]))
    assert elasticity.iloc[:5].sum() == approx(1)


def test_popbios_vital_rate_sensitivities():
    formulas = {
        "emperor_goose": lambda Ss0, Ss1, Sf2, Sf3: [
            [0, 0, Sf2 * Ss1, Sf3 * Ss1],
            [Ss0, 0, 0, 0],
            [0, Ss1, 0, 0],
            [0, 0, Ss1, Ss1],
        ],
        "lesser_kestrel": lambda b, co, ca, so, sa: [[co * b * so, ca * b * so], [sa, sa]],
    }
    cases = {case["id"]: case for case in reference("stochastic.json")["vital_rate_sensitivity"]}
    for name, formula in formulas.items():
        table = sensitivities(RateFormula(formula, **cases[name]["vital_rates"]))
        for column in ("sensitivity", "elasticity"):
            assert table[column].to_dict() == approx(cases[name][column], rel=1e-8)


def test_the_range_of_lambda():
    ranges = {"adult → adult": (0.7, 0.9), "adult → juvenile": (1, 2)}
    assert growth_rate_range(two_stage(), ranges) == approx(
        (root(fecundity=1, adult=0.7), root(fecundity=2, adult=0.9))
    )


def test_the_range_where_growing_up_can_help_or_harm():
    ranges = {
        "share moving from j to a": (0.1, 0.9),
        "survival of a": (0, 0.9),
        "fertility of a": (0.1, 2),
    }
    g, s, b = np.meshgrid(*(np.linspace(*ends, 9) for ends in ranges.values()))
    grid = root(0.5 * (1 - g), 0.5 * g, 0.5 * b, s)
    assert growth_rate_range(RATES, ranges) == approx((grid.min(), grid.max()))


def test_the_rate_for_a_target():
    assert rate_for_growth(two_stage(2), "adult → juvenile") == approx(1.2)
    assert root(fecundity=rate_for_growth(two_stage(), "adult → juvenile", 5)) == approx(5)
    share = rate_for_growth(RATES, "share moving from j to a", 1.1)
    assert root(0.5 * (1 - share), 0.5 * share) == approx(1.1)
    with pytest.raises(UndefinedError, match=f"rate at 1, λ would be {root(adult=1):.4g}"):
        rate_for_growth(two_stage(), "adult → adult", 1.5)
    with pytest.raises(UndefinedError, match=r"rate at 0, λ would be 0\.8"):
        rate_for_growth(two_stage(), "adult → juvenile", 0.5)


def test_ltre_adds_up_to_the_difference():
    result = ltre(two_stage(1.25, adult=0.78), two_stage())
    assert result.difference == approx(root(fecundity=1.25, adult=0.78) - 1)
    assert result.contributions.sum() == approx(result.difference, rel=1e-3)
    assert np.sign(result.contributions).tolist() == [[0, 1], [0, -1]]


def test_popbios_ltre():
    pairs = [(c, t) for c in reference("stochastic.json")["ltre"]["cases"] for t in c["treatments"]]
    assert len(pairs) == 8
    for case, treatment in pairs:
        result = ltre(MatrixModel(treatment["A"]), MatrixModel(case["reference"]))
        assert result.contributions == approx(np.array(treatment["contributions"]), abs=1e-10)


def test_transient_indices_by_projection():
    model = two_stage(2)
    lone = [
        model.project(start, 200).sum(axis=1) / model.growth_rate ** np.arange(201)
        for start in np.eye(2)
    ]
    assert (attenuation(model), reactivity(model)) == approx((lone[0][1], lone[1][1]))
    assert inertia_bounds(model) == approx((lone[0][200], lone[1][200]))
    assert inertia(model, [30, 10]) == approx(0.75 * lone[0][200] + 0.25 * lone[1][200])
    assert (reactivity(model, model.stable_stage), inertia(model, model.stable_stage)) == approx(
        (1, 1)
    )


def test_popdemos_transient_indices():
    for case in reference("matrices.json")["matrices"]:
        model, theirs = MatrixModel(case["A"]), case["expected"]
        assert (attenuation(model), reactivity(model)) == approx(
            (theirs["first_step_attenuation"], theirs["reactivity"])
        )
        if theirs["is_primitive"]:
            assert inertia_bounds(model) == approx(
                (theirs["inertia_lower"], theirs["inertia_upper"])
            )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sensitivities([[1]]), "Give a MatrixModel"),
        (lambda: sensitivities(RATES, change=0), "must not be 0"),
        (lambda: rate_for_growth(RATES, "growth"), "'survival of j'"),
        (
            lambda: growth_rate_range(RATES, {"survival of a": (0.5, 1.2)}),
            "high end for 'survival of a'",
        ),
        (lambda: ltre(two_stage(), MatrixModel([[1]])), "same stages"),
        (lambda: inertia(two_stage(), [0, 0]), "all 0"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ModelError, match=message):
        make()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"stay": 0.2, "mature": 0.05}, "survival"),
        ({"stay": 0, "mature": 0}, "survival"),
        ({"stay": 0.3, "mature": 0.2}, "fate"),
        ({"fecundity": 3}, "fecundity"),
    ],
)
def test_an_ltre_by_stage_finds_the_one_cause_that_was_changed(changes, cause):
    models = two_stage(**changes), two_stage()
    parts = ltre_by_stage(*models)
    assert np.allclose(parts[cause], ltre(*models).contributions.sum(axis=0))
    assert parts[cause].any() and np.allclose(parts.drop(columns=cause), 0)
