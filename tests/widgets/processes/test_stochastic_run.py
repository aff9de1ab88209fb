import asyncio

import numpy as np
import pytest
from pytest import approx
from support import two_stage
from widgets.learner import enter, heights, mark, press, words

from demolab_widgets import StochasticRun
from demolab_widgets.compute import Catastrophe, Demographic, RateRanges, simulate

EVERYTHING = [Demographic(), RateRanges.preset(two_stage(), "moderate"), Catastrophe()]


def test_the_counter_adds_up_presses_and_agrees_with_compute():
    widget, extinct, seeds = StochasticRun(seed=7), 0, set()
    assert widget.risk is None
    for label, runs in (("Run once", 1), ("Run 100 times", 100), ("Run 1,000 times", 1000)):
        press(widget, label)
        seeds.add(seed := widget.result.seed)
        same = simulate(two_stage(), [75, 25], replicates=runs, seed=seed, processes=EVERYTHING)
        extinct += same.extinction_probability.count
    assert len(seeds) == 3
    assert (widget.risk.count, widget.risk.runs) == (extinct, 1101)
    low, high = widget.risk.interval
    assert f"{extinct} of 1,101 runs died out within 100 years" in words(widget)
    assert f"95% interval {low:.1%} to {high:.1%}".replace(".0%", "%") in words(widget)
    assert mark(widget, "summary", "share of runs").y[-1] == approx(extinct / 1101)
    assert mark(widget, "run", "adult").y == approx(same.counts[-1, :, 1])
    press(widget, "Reset counter")
    assert widget.risk is None


def test_a_seed_repeats_and_no_seed_does_not():
    first, again, unseeded, other = (
        StochasticRun(seed=s).run(5).counts for s in (1, 1, None, None)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(unseeded, other)


def test_the_counter_restarts_for_a_new_model_but_not_a_new_view():
    widget = StochasticRun(seed=1)
    widget.run(100)
    enter(widget, "Size axis", "log")
    enter(widget, "Summary", "spread")
    assert widget.risk.runs == 100
    enter(widget, "From adult to adult", "0.9")
    assert widget.risk is None


def test_nothing_runs_while_a_rate_is_wrong():
    widget = StochasticRun(seed=1)
    widget.run(100)
    enter(widget, "From adult to adult", "8")
    press(widget, "Run 100 times")
    enter(widget, "From adult to adult", "0.8")
    assert widget.risk.runs == 100


def test_fates_that_cannot_be_drawn_are_explained():
    widget = StochasticRun(seed=1)
    enter(widget, "From juvenile to juvenile", "0.95")
    assert "total of 1.05, so their fates cannot be drawn" in words(widget)
    enter(widget, "Luck of individuals", False)
    assert widget.problem == ""


def test_each_control_sets_its_process():
    widget = StochasticRun(seed=1)
    enter(widget, "Variability", "high")
    enter(widget, "Autocorrelation", "0.5")
    enter(widget, "Chance of a catastrophe", "10%")
    enter(widget, "Least share", "20")
    enter(widget, "Greatest share", "30")
    weather = RateRanges.preset(two_stage(), "high", autocorrelation=0.5)
    assert widget.scenario.processes == (Demographic(), weather, Catastrophe(0.1, (0.2, 0.3)))
    for label in ("Luck of individuals", "Good and bad years", "Catastrophes"):
        enter(widget, label, False)
    assert widget.run(2).counts[1] == approx(two_stage().project([75, 25], 100).to_numpy())


def test_catastrophes_are_marked_where_the_population_falls():
    widget = StochasticRun(size=30_000, demographic=False, environment=False, seed=1)
    totals = mark(widget, "run", "total").y
    falls = np.flatnonzero(totals[1:] < 0.95 * totals[:-1])
    assert falls.size
    assert mark(widget, "run", "catastrophe").x == approx(falls + 0.5)
    assert f"ends with {totals[-1]:,.0f}" in words(widget)


@pytest.mark.parametrize(("size", "start"), [(10, (7, 3)), (100, (67, 33))])
def test_a_size_starts_at_the_stable_structure(size, start):
    assert StochasticRun(size=size).scenario.initial == start


def test_the_exact_risk_is_shown_only_where_it_holds():
    widget = StochasticRun(size=10, environment=False, catastrophes=False, exact=True)
    assert "The exact risk is 74.8%" in words(widget)
    enter(widget, "Catastrophes", True)
    assert "exact risk" not in words(widget)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_every_run_is_in_the_histogram(scale):
    widget = StochasticRun(view="final", scale=scale, seed=1)
    widget.run(500)
    survivors, extinct = widget.panels["summary"].frame.chart.marks
    assert heights(extinct) == approx([widget.risk])
    assert heights(survivors).sum() == approx(1 - widget.risk)


def test_risk_against_threshold():
    widget = StochasticRun(view="threshold", seed=1)
    result = widget.run(200)
    assert mark(widget, "summary", "share of runs").y[19] == result.probability_below(20)


def test_a_run_too_large_for_a_dashboard_is_refused():
    widget = StochasticRun(np.eye(40) * 0.9, steps=1000, seed=1)
    press(widget, "Run 1,000 times")
    assert "limit is 100 MB" in widget.problem


@pytest.mark.parametrize("interrupt", [None, "Stop", "Start over"])
def test_long_work_shows_progress_and_can_be_stopped(monkeypatch, interrupt):
    monkeypatch.setattr("demolab_widgets.kit.background_task.PATIENCE", 0)
    widget = StochasticRun(steps=1000, seed=1)

    async def press_and_wait():
        press(widget, "Run 1,000 times")
        await asyncio.sleep(0)
        assert "Working" in words(widget)
        if interrupt:
            press(widget, interrupt)
        while widget._task.is_busy:
            await asyncio.sleep(0.05)

    asyncio.run(press_and_wait())
    assert "Working" not in words(widget)
    assert ("Stopped" in words(widget)) == (interrupt == "Stop")
    assert (widget.risk is None) if interrupt else (widget.risk.runs == 1000)


def test_work_that_displaces_other_work_says_so(monkeypatch):
    monkeypatch.setattr("demolab_widgets.kit.background_task.PATIENCE", 0)
    widget = StochasticRun(steps=1000, seed=1)

    async def press_twice():
        for said_so in (False, True):
            press(widget, "Run 1,000 times")
            assert ("stopped the work" in words(widget)) == said_so
        widget.close()

    asyncio.run(press_twice())


def test_one_control_can_set_the_severity():
    widget = StochasticRun(demographic=False, environment=False, killed=0.8, seed=1)
    enter(widget, "Share that a catastrophe kills", "30")
    assert widget.scenario.processes == (Catastrophe(0.04, (0.3, 0.3)),)
    assert {"least_killed", "most_killed"} <= set(widget.idle_controls())
    assert "killed" in StochasticRun(seed=1).idle_controls()


def test_a_threshold_and_a_target_are_shown_beside_the_risk():
    widget = StochasticRun(extinct_below=10, target=0.2, steps=5, seed=1)
    assert "counts as dying out once it falls below 10 individuals" in words(widget)
    assert set(mark(widget, "summary", "target of 20%").y) == {0.2}
