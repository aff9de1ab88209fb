"""The loop itself: seeds, order, limits and errors."""

import numpy as np
import pytest
from pytest import approx
from support import assert_mean, two_stage

from demolab_widgets.compute import (
    Catastrophe,
    Demographic,
    MatrixModel,
    ModelError,
    RateRanges,
    simulate,
)

MODEL = two_stage()
EVERYTHING = [Demographic(), Catastrophe(), RateRanges.preset(MODEL, "moderate")]


def run(**options):
    return simulate(MODEL, [67, 33], **{"steps": 20, "replicates": 50, "seed": 1} | options)


def test_without_processes_every_run_is_the_projection():
    result = run()
    powers = [np.linalg.matrix_power(MODEL.matrix, t) @ [67, 33] for t in range(21)]
    assert result.totals.shape == (50, 21)
    assert result.counts == approx(np.broadcast_to(powers, (50, 21, 2)))


def test_a_seed_repeats_whatever_the_order_of_processes():
    first = run(processes=EVERYTHING)
    assert np.array_equal(first.counts, run(processes=EVERYTHING[::-1]).counts)
    assert not np.array_equal(first.counts, run(processes=EVERYTHING, seed=2).counts)


def test_a_chosen_seed_is_reported():
    first = run(processes=EVERYTHING, seed=None)
    assert np.array_equal(first.counts, run(processes=EVERYTHING, seed=first.seed).counts)
    assert run(seed=None).seed != first.seed


def test_blocks_are_independent_and_do_not_depend_on_threads(monkeypatch):
    threaded = run(processes=EVERYTHING, replicates=6_000)
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    assert np.array_equal(threaded.counts, run(processes=EVERYTHING, replicates=6_000).counts)
    assert len(np.unique(threaded.totals, axis=0)) == 6_000


def test_runs_that_share_a_seed_share_their_catastrophes():
    alone = simulate(MODEL, [1e9, 1e9], seed=1, processes=[Catastrophe()])
    mixed = simulate(two_stage(2), [1e8, 1e8], seed=1, processes=EVERYTHING)
    assert alone.records["catastrophe"].any()
    assert np.array_equal(alone.records["catastrophe"], mixed.records["catastrophe"])


def test_extinction_is_below_the_line_and_final():
    result = simulate(MatrixModel([[0.5]]), [16], steps=4, replicates=1, extinct_below=4)
    assert result.totals.tolist() == [[16, 8, 4, 0, 0]]


def test_a_steady_population_on_the_line_is_not_extinct():
    result = simulate(MODEL, 3 * MODEL.stable_stage, replicates=1, extinct_below=3)
    assert result.extinction_probability == result.probability_below(3) == 0


def test_a_huge_population_goes_on_as_floats_up_to_the_cap():
    model = two_stage(500)
    result = simulate(model, [67, 33], steps=150, seed=1, processes=[Demographic(), Catastrophe(0)])
    expected = (np.linalg.matrix_power(model.matrix, 40) @ [67, 33]).sum()
    assert expected > 2**64
    assert_mean(result.totals[:, 40] / expected, 1)
    assert result.extinction_probability == 0
    assert result.counts.max() == 1e100
    assert "held at 1×10¹⁰⁰" in result.warnings[-1]


def test_an_oversized_run_is_refused_before_it_starts():
    with pytest.raises(ModelError, match="limit is 2,000 MB"):
        run(replicates=10**12)
    with pytest.raises(ModelError, match="limit is 1 MB"):
        run(replicates=10_000, memory_budget=1e6)


def test_progress_rises_to_one_and_can_stop_the_run():
    shares = []
    run(progress=shares.append)
    assert shares == approx(np.arange(1, 22) / 21)

    def stop(share):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        run(progress=stop)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": 0}, "steps must be at least 1"),
        ({"steps": 2.5}, "whole number"),
        ({"replicates": "ten"}, "replicates must be a number"),
        ({"progress": True}, "progress must be a function"),
        ({"seed": -1}, "seed"),
        ({"extinct_below": -1}, "extinct_below"),
        ({"processes": [Demographic]}, r"such as Demographic\(\)"),
        ({"processes": [Demographic(), Demographic()]}, "only one"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ModelError, match=message):
        run(**options)


def test_a_bare_matrix_is_refused():
    with pytest.raises(ModelError, match="must be a MatrixModel"):
        simulate([[1]], [1])


def test_ten_million_steps_of_one_run_are_refused():
    with pytest.raises(ModelError, match="10,000,000 steps, and the limit is 1,000,000"):
        simulate(two_stage(), [5, 5], steps=10**7, replicates=1)
