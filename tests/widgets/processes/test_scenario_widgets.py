import numpy as np
from pytest import approx
from support import two_stage
from widgets.learner import enter, mark, press, visible, words

from demolab_widgets import ScenarioExplorer, ViabilityPlanner, examples
from demolab_widgets.compute import (
    Addition,
    AlleeEffect,
    Ceiling,
    Demographic,
    DensityDependence,
    RateRanges,
    Removal,
    SamplingError,
    exact_extinction_risk,
    simulate,
)

CALM = {"demographic": False, "environment": False}


def test_the_barnacle_brings_its_published_ranges_and_sample_sizes():
    widget, barnacle = ScenarioExplorer("barnacle", seed=2), examples.load("barnacle")
    enter(widget, "Sampling error", True)
    processes = [barnacle.ranges, Demographic(), SamplingError([203, 127, 105, 66])]
    same = simulate(barnacle.model, barnacle.initial, seed=2, processes=processes)
    assert np.array_equal(widget.result.counts, same.counts)
    assert f"Died out {100 * same.extinction_probability:g}%" in words(widget)


def test_fixed_weather_leaves_one_future():
    widget = ScenarioExplorer(
        examples.hudsonia(), [5000] * 6, seed=1, settings={"demographic": False}
    )
    assert np.ptp(widget.result.final_sizes) > 0
    enter(widget, "The same weather", True)
    assert np.ptp(widget.result.final_sizes) == 0


def test_each_control_sets_its_process():
    widget = ScenarioExplorer("two_stage", settings=CALM, seed=1)
    enter(widget, "Crowding", "numbers")
    enter(widget, "The ceiling cuts back", "juvenile")
    assert widget.scenario.processes == (Ceiling(500, affected="juvenile"),)
    for label, value in {
        "Crowding": "ricker",
        "Rates that it lowers": "survival",
        "The crowd is": "adult",
        "Size at which": "3",
        "Number removed": "2",
        "Removed from": "adult",
        "Removed before": "before",
        "Number released": "4",
        "Stage that is released": "juvenile",
        "Released before": "before",
    }.items():
        enter(widget, label, value)
    assert widget.scenario.processes == (
        DensityDependence("ricker", 500, "survival", responsible="adult"),
        AlleeEffect(3),
        Removal(2, stages="adult", when="before"),
        Addition(4, stages="juvenile", when="before"),
    )
    assert "Harvest 2 a year" in words(widget)


def test_a_habitat_trend_compounds():
    widget = ScenarioExplorer(
        "two_stage", settings=CALM | {"habitat_trend": -0.1, "habitat_rates": "all"}
    )
    assert mark(widget, "runs", "total").y[:3] == approx([100, 107.5, 117 * 0.9])


def test_a_few_last_survivors_are_not_given_as_a_range():
    widget = ScenarioExplorer("two_stage_steady", [1, 0], seed=1)
    assert 0.95 < widget.result.extinction_probability < 1
    assert "nearly every run has died out" in words(widget)


def test_stage_menus_follow_the_matrix():
    widget = ScenarioExplorer(
        "two_stage", settings={"removed_share": 0.1, "removed_stage": "adult"}, seed=1
    )
    enter(widget, "Example", "teasel")
    assert (widget.problem, widget.read("removed_stage")) == ("", "")
    press(widget, "Start over")
    assert widget.read("removed_stage") == "adult"


def planner(**settings):
    return ViabilityPlanner(
        "two_stage_steady", [14, 6], seed=1, settings={"environment": False, "steps": 50} | settings
    )


def test_the_search_meets_the_target_and_is_cleared_by_a_change():
    widget = planner()
    enter(widget, "Search by", "adult → adult")
    enter(widget, "Target risk", "20")
    press(widget, "Search")
    value = widget.found.value
    exact = exact_extinction_risk(two_stage(adult=value), [14, 6], 50).iloc[-1]
    assert exact == approx(0.2, abs=4 * np.sqrt(0.16 / 1000))
    assert f"a value of {value:g} gives" in words(widget)
    assert mark(widget, "search", "value found").x == [value]
    enter(widget, "Starting adult", "7")
    assert "gives a risk" not in words(widget)


def test_a_search_that_cannot_succeed_says_why():
    widget = planner(catastrophes=True, least_killed=1, most_killed=1)
    press(widget, "Search")
    assert "that alone cannot bring it under 10%" in words(widget)


def test_the_ranking_for_each_event_lasts_until_the_model_changes():
    widget = planner(environment=True, catastrophes=True, density="numbers")
    press(widget, "Rank the changes")
    table = words(widget.panels["ranking"])
    assert "risk of dying out?" in table
    assert "Parameter Elasticity Risk Change Sensitivity adult → adult (survival) −" in table
    assert all(
        name in table for name in ("Size of variation", "Chance of a catastrophe", "Ceiling")
    )
    enter(widget, "Target risk", "5")
    assert words(widget.panels["ranking"]) == table
    enter(widget, "Rank by", "reaching")
    assert words(widget.panels["ranking"]) == ""
    enter(widget, "Safe size", "40")
    press(widget, "Rank the changes")
    assert "chance of reaching 40?" in words(widget)


def test_published_ranges_give_way_to_presets_for_another_species():
    widget = ScenarioExplorer("barnacle", seed=1)
    enter(widget, "Example", "two_stage")
    enter(widget, "Variability", "high")
    assert widget.scenario.processes[1] == RateRanges.preset(two_stage(2), "high")


def test_without_chance_it_shows_the_stages_and_offers_no_draws():
    widget = ScenarioExplorer("two_stage", [75, 25], settings=CALM | {"steps": 2})
    assert "has 117 individuals (juvenile: 87, adult: 30)" in words(widget)
    assert mark(widget, "runs", "adult").y == approx([25, 27.5, 30])
    assert "interval" not in words(widget)
    assert widget.again not in visible(widget)
    enter(widget, "Luck of individuals", True)
    assert widget.again in visible(widget)


def test_a_typical_run_has_a_growth_rate_or_a_time_of_death():
    widget = ScenarioExplorer("two_stage", seed=1, settings={"steps": 40})
    growth = (np.median(widget.result.final_sizes) / 100) ** (1 / 40) - 1
    assert f"A typical run changes by +{100 * growth:.1f}%" in words(widget)
    widget.start_from([1, 0])
    half = np.argmax((widget.result.totals == 0).mean(axis=0) >= 0.5)
    assert f"Half have died out by year {half}" in words(widget)


def test_a_steady_harvested_population_is_given_no_rate_of_decline():
    settings = {"density": "beverton_holt", "removed_share": 0.02, "removed_stage": "adult"}
    widget = ScenarioExplorer("two_stage", [372, 128], seed=2, settings=settings)
    before, last = np.median(widget.result.totals[:, [80, 100]], axis=0)
    assert last == approx(before, rel=0.05)
    assert f"The median, from year 80 to 100 {before:g} → {last:g} individuals" in words(widget)
    assert "changes by" not in words(widget)


def test_when_most_runs_are_lost_the_reading_counts_them():
    widget = ScenarioExplorer("two_stage_steady", [10, 5], seed=1)
    lost = np.count_nonzero(widget.result.final_sizes == 0)
    assert f"{lost} of the 1,000 runs have died out. Of those that are left" in words(widget)


def test_the_axis_keeps_its_top_until_the_band_outgrows_it():
    settings = {"demographic": False, "scale": "linear", "steps": 10}
    widget = ScenarioExplorer("two_stage", seed=1, settings=settings, axis_top=1000)
    assert widget.panels["runs"].frame.y.high == 1000
    enter(widget, "Number of years", "50")
    assert widget.panels["runs"].frame.y.high >= np.quantile(widget.result.final_sizes, 0.95) > 1000


def test_an_earlier_trial_leaves_the_edges_of_its_band():
    widget = ScenarioExplorer("two_stage", seed=1, settings={"steps": 10}, compare="band")
    top = np.quantile(widget.result.totals, 0.95, axis=0)
    enter(widget, "Luck of individuals", False)
    assert mark(widget, "runs", "earlier bands").y[:-1] == approx(top)
    assert widget.trials.log.table["rows"][-1][1] == "Luck of individuals: off"


def test_moving_the_danger_size_reads_the_same_runs_again():
    widget = ScenarioExplorer("two_stage_steady", seed=1, settings={"steps": 10})
    runs = widget.result
    widget.controls["low"].drag_to(80)
    assert widget.result is runs
    assert f"Ever below 80 {100 * runs.probability_below(80):g}%" in words(widget)
    assert [handle.value for handle in widget.panels["runs"].frame.chart.handles] == [80]


def test_preset_weather_is_called_a_guess_even_when_its_control_is_not_shown():
    widget = ScenarioExplorer("two_stage", seed=1, settings={"steps": 2}, controls=[])
    assert "is a guess (“Moderate”)" in words(widget)


def unfolded(widget):
    return widget.notes.value.partition("<details")[0]


def test_clipping_is_a_warning_only_when_it_is_more_than_slight():
    widget = ScenarioExplorer("barnacle", seed=1, settings={"steps": 10})
    assert "dl-note" not in unfolded(widget)
    assert "barely moves its mean" in unfolded(widget)
    enter(widget, "Multiply the variation", "2")
    assert "Clipping draws at their bounds" in unfolded(widget)
    assert "barely" not in words(widget)


def test_what_the_runs_showed_leads_many_cautions_and_none_is_dropped():
    settings = {"removed_number": 30, "added_number": 1, "inbreeding": True, "steps": 10}
    widget = ScenarioExplorer("barnacle", [42, 20, 15, 23], seed=1, settings=settings)
    assert unfolded(widget).count("dl-note") == 3
    assert words(widget.notes).startswith(widget.result.warnings[-1])
    assert "Inbreeding is modelled simply" not in unfolded(widget)
    assert widget.notes.value.count("dl-note") == len(widget.result.warnings)


def test_inbreeding_is_drawn_with_its_assumptions():
    widget = ScenarioExplorer(
        "two_stage_steady", [60, 30], settings=CALM | {"steps": 20}, panels=["inbreeding"]
    )
    enter(widget, "Inbreeding", True)
    enter(widget, "Lethal equivalents", "0")
    assert mark(widget, "inbreeding", "median of survivors").y[-1] == approx(1 - (35 / 36) ** 3)
    assert "never purges" in words(widget)


def test_criterion_e_is_shown_and_is_no_listing():
    widget = ScenarioExplorer(
        "two_stage_steady", [1, 0], seed=1, settings={"steps": 10}, panels=["criterion"]
    )
    assert "Critically Endangered Threshold: 50% within 20 years Met Risk within 10 years" in words(
        widget
    )
    assert "not a listing" in words(widget)
