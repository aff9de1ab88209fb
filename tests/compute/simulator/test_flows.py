"""A replayed run has the result's own counts, and flows that lead from each count to the next."""

import numpy as np
import pytest

from demolab_widgets import compute, examples
from demolab_widgets.compute import (
    Catastrophe,
    Demographic,
    Dispersal,
    GrowthModel,
    Metapopulation,
    ModelError,
    Scenario,
)
from demolab_widgets.compute.simulator import Phase, Process
from demolab_widgets.compute.simulator.flows import Event, RunFlows

SHORE, TEASEL = examples.load("two_stage_steady").model, examples.load("teasel").model
FROGS, PONDS = examples.pond_frogs(), examples.POND_FROGS_START
ONE_WAY = Dispersal([[0, 0, 0, 0], [0.3, 0, 0, 0], [0, 0.1, 0, 0], [0.1, 0, 0.2, 0]], mortality=0.1)
LUCK = [Demographic(), Catastrophe(0.2)]
SCENARIOS = {
    "stages": Scenario(SHORE, [30, 10], steps=30, processes=LUCK),
    "threshold": Scenario(SHORE, [30, 10], steps=30, processes=LUCK, extinct_below=15),
    "births into many stages": Scenario(TEASEL, [100, 0, 9, 9, 9, 1], steps=5, processes=LUCK),
    "fractions": Scenario(SHORE, [30.5, 10.2], steps=30, processes=[Catastrophe(0.2)]),
    "fractional start": Scenario(SHORE, [30.5, 10.2], steps=30, processes=LUCK),
    "harvest": Scenario(SHORE, [300, 100], steps=9, processes=[*LUCK, compute.Removal(share=0.1)]),
    "one number": Scenario(
        GrowthModel("exponential", growth_rate=1.1, survival=0.8), 20, steps=9, processes=LUCK
    ),
    "ages": Scenario(examples.life_history("three_stage"), [9, 9, 9], steps=9, processes=LUCK),
    "patches": Scenario(FROGS, PONDS, steps=30, processes=LUCK),
    "routes": Scenario(Metapopulation(FROGS.patches, ONE_WAY), PONDS, steps=30, processes=LUCK),
    "patches without chance": Scenario(FROGS, PONDS, steps=30),
}


def assert_balanced(run):
    counts = run.counts.reshape(len(run.counts), -1)
    for step, flows in enumerate(run.flows):
        ledger = counts[step].copy()
        for flow in flows:
            assert flow.number > 0
            if flow.source is not None:
                ledger[flow.source] -= flow.number
            if flow.target is not None:
                ledger[flow.target] += flow.number
        np.testing.assert_allclose(ledger, counts[step + 1], rtol=1e-9, atol=1e-6)


def events(run):
    return {flow.event for flows in run.flows for flow in flows}


@pytest.mark.parametrize("name", SCENARIOS)
def test_flows_lead_from_each_count_of_the_result_to_the_next(name):
    scenario = SCENARIOS[name]
    result = scenario.run(20, seed=3)
    for place in (0, 7, -1):
        run = scenario.flows(result, place)
        np.testing.assert_allclose(run.counts.sum(axis=1), result.counts[place])
        for patch, own in enumerate(result.patches.values()):
            np.testing.assert_array_equal(run.counts[:, patch], own.counts[place])
        if name != "fractional start":  # There the simulator itself rounds, at random.
            assert_balanced(run)
        whole = run.rounded()
        assert whole.is_whole
        assert_balanced(whole)


def test_drawn_individuals_need_no_rounding_and_have_a_cause():
    scenario = SCENARIOS["threshold"]
    run = scenario.flows(scenario.run(1, seed=3))
    assert run.rounded().flows == run.flows
    causes = {"birth", "transition", "death", "catastrophe", "extinction"}
    assert events(run) == set(map(Event, causes))


def test_catastrophes_kill_only_in_the_steps_that_the_result_records():
    scenario = Scenario(SHORE, [30_000, 10_000], steps=20, processes=LUCK)
    result = scenario.run(3, seed=1)
    run = scenario.flows(result, 2)
    killed = np.array([run.total(step, Event.CATASTROPHE) for step in range(1, 21)])
    share = result.records["catastrophe"][2]
    assert share.any()
    np.testing.assert_array_equal(killed > 0, share > 0)
    exposed = killed + result.totals[2, 1:]
    assert (abs(killed - share * exposed) <= 4 * np.sqrt(exposed * share * (1 - share))).all()


def test_each_flow_has_its_rate():
    """Of a million in each stage and pond, 10% of juveniles leave and 20% of those die."""
    patches = [compute.Patch(patch.name, SHORE) for patch in FROGS.patches]
    model = Metapopulation(patches, FROGS.dispersal)
    scenario = Scenario(model, np.full((4, 2), 1e6), steps=1, processes=[Demographic()])
    flows = scenario.flows(scenario.run(1, seed=1)).flows[0]
    juveniles = 0.4e6 + 1.2e6
    expected = {
        (Event.DEATH, 0, None): 0.5e6,
        (Event.DEATH, 1, None): 0.2e6,
        (Event.TRANSITION, 0, 1): 0.1e6,
        (Event.BIRTH, None, 0): 1.2e6,
        (Event.DEATH_IN_DISPERSAL, 0, None): juveniles * 0.1 * 0.2,
        **{(Event.DISPERSAL, 0, to): juveniles * 0.1 * 0.8 / 3 for to in (2, 4, 6)},
    }
    for key, mean in expected.items():
        drawn = sum(flow.number for flow in flows if flow[:3] == key)
        assert abs(drawn - mean) < 4 * np.sqrt(mean), key


def test_a_run_in_a_later_block_is_found():
    scenario = SCENARIOS["stages"].vary(steps=4)
    result = scenario.run(5_003, seed=2)
    np.testing.assert_array_equal(scenario.flows(result, 5_001).counts[:, 0], result.counts[5_001])


def test_a_run_that_its_seed_does_not_repeat_is_refused():
    unseeded = np.random.default_rng(1)

    class Stray(Process):
        phase = Phase.AFTER_BREEDING

        def start(self, block, rng):
            def add():
                block.counts = block.counts + unseeded.random()

            return add

    scenario = Scenario(SHORE, [30, 10], steps=3, processes=[Stray()])
    with pytest.raises(ModelError, match="gave other numbers"):
        scenario.flows(scenario.run(1, seed=1))


def test_expected_flows_are_the_arithmetic_of_the_matrix():
    model = examples.load("two_stage").model
    counts = model.project([70, 25], 1).to_numpy()
    run = RunFlows.expected(counts, model.transitions, model.fecundity, model.stages).rounded()
    totals = [run.total(1, event) for event in (Event.BIRTH, Event.TRANSITION, Event.DEATH)]
    assert totals == [2 * 25, 0.1 * 70, 0.5 * 70 + 0.2 * 25]


@pytest.mark.parametrize("name", examples.names())
def test_rounded_expected_flows_balance(name):
    example = examples.load(name)
    model = example.model
    counts = model.project(example.initial, 20).to_numpy()
    run = RunFlows.expected(counts, model.transitions, model.fecundity, model.stages)
    assert_balanced(run)
    assert_balanced(run.rounded())
    assert abs(run.rounded().counts - run.counts).max() <= 0.5
