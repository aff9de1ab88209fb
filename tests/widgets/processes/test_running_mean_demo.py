import numpy as np
from pytest import approx
from scipy import stats
from support import assert_mean
from widgets.learner import enter, heights, mark, press, words

from demolab_widgets import RunningMeanDemo


def test_draws_build_a_running_mean_beside_the_distribution():
    demo = RunningMeanDemo(individuals=1, seed=1)
    for label in ("Draw 1", "Draw 10", "Draw 100"):
        press(demo, label)
    draws = demo.result
    assert len(draws) == 112
    assert mark(demo, "mean", "this sample").y == approx(
        [np.mean(draws[:n]) for n in range(1, 113)]
    )
    assert mark(demo, "distribution", "latest draw").x == [draws[-1]]
    others, latest, shares, _ = demo.panels["distribution"].frame.chart.marks
    chances = heights(others) + (np.arange(len(heights(others))) == draws[-1]) * heights(latest)
    assert chances == approx(stats.poisson(1.2).pmf(range(len(chances))))
    assert shares.y == approx([draws.count(young) / 112 for young in shares.x])
    assert shares.y.sum() == approx(1)


def test_groups_that_die_out_are_counted_until_the_rate_changes():
    demo, lost = RunningMeanDemo("survival", group=2, seed=1, panels=["living"]), 0
    for _ in range(12):
        press(demo, "New group of 2")
        lost += demo.result == (0, 0)
    assert f"Of your 12 groups of 2, {lost} lost every member" in words(demo)
    assert "the chance of that is 36%" in words(demo)
    enter(demo, "Chance of surviving", "0")
    press(demo, "New group of 2")
    assert "Of your 1 group of 2, 1 lost every member" in words(demo)


def test_each_press_gives_new_draws():
    demo = RunningMeanDemo("survival", individuals=1, seed=1)
    for _ in range(40):
        demo.draw(100)
    batches = np.reshape(demo.result[1:], (40, 100))
    assert len(np.unique(batches, axis=0)) == 40
    assert_mean(batches.ravel(), 0.4)


def test_reset_keeps_earlier_samples_until_the_rate_changes():
    demo = RunningMeanDemo(individuals=30, seed=1)
    first = mark(demo, "mean", "this sample").y
    press(demo, "Reset")
    assert len(demo.result) == 1
    assert mark(demo, "mean", "earlier samples").y == approx(first)
    enter(demo, "Mean offspring", "3")
    assert "earlier samples" not in words(demo)


def test_a_full_sample_says_so_and_recovers():
    demo = RunningMeanDemo(individuals=4_950, seed=1)
    press(demo, "Draw 100")
    assert "at most 5,000" in words(demo)
    press(demo, "Reset")
    assert demo.problem == ""
