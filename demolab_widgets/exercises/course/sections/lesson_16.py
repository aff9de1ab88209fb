"""Limits, harvest and release."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .... import examples
from ....compute import (
    Addition,
    Ceiling,
    Covariate,
    Demographic,
    DensityDependence,
    During,
    Inbreeding,
    RateRanges,
    Result,
    simulate,
)
from ....compute.checks import Floats
from ....compute.processes.covariate import multipliers
from ....compute.simulator import Process
from ... import (
    Axis,
    ChoicePrediction,
    ChoiceQuestion,
    CurvePrediction,
    Experiment,
    NumberPrediction,
    NumberQuestion,
    Step,
)

SHORE = examples.load("two_stage")


def runs_with_chance(initial: list[int], seed: int, *processes: Process) -> Result:
    """The same runs as the widget with this seed makes."""
    chance = [Demographic(), RateRanges.preset(SHORE.model, "moderate")]
    return simulate(SHORE.model, initial, seed=seed, processes=[*chance, *processes])


def level_with_crowded_reproduction() -> float:
    crowding = DensityDependence("beverton_holt", 500, "reproduction")
    run = simulate(SHORE.model, SHORE.initial, steps=200, replicates=1, processes=[crowding])
    return float(run.final_sizes[0])


def median_with_hatchery(years: Any) -> Floats:
    hatchery = During(Addition(40, stages="juvenile"), last=50)
    habitat = Covariate(multipliers(0, -0.02, 100), "reproduction")
    runs = runs_with_chance(
        [372, 128], 3, DensityDependence("beverton_holt", 500), hatchery, habitat
    )
    return np.asarray(np.median(runs.totals[:, years], axis=0))


def inbred_median_after_ten_years() -> float:
    runs = runs_with_chance([75, 25], 4, Ceiling(100), Inbreeding(3, 0.2))
    return float(np.median(runs.totals[:, 10]))


def capacity_is_near(size: float) -> Callable[[Any], bool]:
    """A handle cannot be dragged to an exact number."""
    return lambda widget: abs(widget.read("capacity") - size) <= 0.1 * size


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            """With $K$ = 500, the population levels off at 500 when crowding lowers every rate.
            Where will it level off if crowding lowers only reproduction?""",
            answer=level_with_crowded_reproduction,
            unit="individuals",
            after_steps=1,
        ),
        Step(
            "Under **Rates that it lowers**, choose reproduction. Compare the total with $K$.",
            {"crowded_rates": "reproduction"},
            finding="The total climbs far above $K$ before it levels off.",
        ),
        Step(
            "Now let crowding lower only survival. The dashed lines are your earlier totals.",
            {"crowded_rates": "survival"},
        ),
        Step(
            "Go back to every rate, and make the crowd of adults only. Which line ends at $K$?",
            {"crowded_rates": "all", "responsible": "adult"},
            finding="The adults do. Their juveniles come on top of that.",
        ),
        Step(
            "Drag the handle marked K up to about 1,000, or type it. What happens to the total?",
            {"capacity": 1000},
            done=capacity_is_near(1000),
            finding="Twice the capacity holds twice the population.",
        ),
        Step(
            """Make the crowd of every stage again. Under **Crowding**, choose **Ceiling on
            numbers**. Does the count stop at $K$?""",
            {"responsible": "", "density": "numbers"},
            finding="It grows freely, and then stops abruptly a little above $K$.",
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            """Taking 2% of the adults gives about 2 animals a year. Is a fixed quota of 2 adults a
            year any safer?""",
            options=["The quota is safer", "They are equally safe", "The share is safer"],
            answer="The share is safer",
            after_steps=1,
        ),
        Step(
            "Note the harvest and the risk. Then set the share to 0, and take a quota of 2.",
            {"removed_share": 0, "removed_number": 2},
            finding="The harvest is almost the same, but now some runs die out.",
        ),
        Step(
            "Raise the quota to 3, and press **Play**. Watch the unluckiest of the single runs.",
            {"removed_number": 3},
            finding="Once a run is low, the quota drags it down faster and faster.",
        ),
        ChoicePrediction(
            "Back to shares. Which share of the adults will give the most animals over a century?",
            options=["2% a year", "6% a year", "20% a year"],
            answer="6% a year",
            after_steps=2,
        ),
        Step(
            "Set the quota to 0, and take a share of 6%. Compare it with the quota of 3.",
            {"removed_number": 0, "removed_share": 0.06},
            finding="It gives more than the quota even asked for, at a far lower risk.",
        ),
        Step(
            "Raise the share to 20%. What happens to the average harvest?",
            {"removed_share": 0.2},
            finding="It falls, because soon there are hardly any adults left to take.",
        ),
        Step(
            "Go back to 6%, but take juveniles: choose them under **Removed from**.",
            {"removed_share": 0.06, "removed_stage": "juvenile"},
        ),
        pictured_step=3,
    ),
    Experiment(
        CurvePrediction(
            """The habitat keeps shrinking. The hatchery releases 40 juveniles a year until year 50,
            and then closes. Draw how you think the middle run (the median) will change.""",
            x=range(0, 101, 10),
            answer=median_with_hatchery,
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Individuals", high=1000),
            after_steps=2,
        ),
        Step(
            "With no releases, the population dies out. Now release 40 juveniles a year.",
            {"added_number": 40},
            finding="The median still falls, but hardly any run reaches the danger size.",
        ),
        Step(
            "The hatchery's grant runs out. Make 50 the last year of releases, and press **Play**.",
            {"added_last": 50},
            finding="The population collapses as soon as the releases end.",
        ),
        Step(
            "Release none at all. Halve the loss of habitat instead, to −1% a year.",
            {"added_number": 0, "habitat_trend": -0.01},
            finding="The decline is slower, but it still comes.",
        ),
        Step(
            "Stop the loss: set the change in habitat to 0.",
            {"habitat_trend": 0},
            finding="The population now looks after itself.",
        ),
        pictured_step=2,
    ),
    Experiment(
        NumberPrediction(
            """Without inbreeding, this population of 100 is almost perfectly safe. With it, how
            many animals will the middle run (the median) have after 10 years?""",
            answer=inbred_median_after_ten_years,
            unit="animals",
            after_steps=2,
        ),
        Step(
            "Switch on **Inbreeding**, and press **Play**. Follow the median and $F$ together.",
            {"inbreeding": True},
            finding="As the population shrinks, $F$ rises faster.",
        ),
        Step(
            "Point at year 10 on the chart of the runs. Would a ten-year study raise the alarm?",
            finding="Hardly. The population has lost only about a tenth of its animals.",
        ),
        Step(
            "Give the population more room: drag the handle marked K up to about 400, or type it.",
            {"capacity": 400},
            done=lambda widget: widget.read("inbreeding") and capacity_is_near(400)(widget),
            finding="A larger population becomes inbred more slowly.",
        ),
        Step(
            "Put $K$ back to 100, and halve the lethal equivalents, $B$, to 1.5.",
            {"capacity": 100, "lethal_equivalents": 1.5},
        ),
        pictured_step=1,
    ),
]

CHECKS = [
    NumberQuestion(
        """Another made-up species has λ = 1.5 without crowding, and $K$ = 200. Its fecundity is 4
        without crowding. What does the brake make it in a crowd of 400?""",
        answer=4 / (1 + (1.5 - 1) * 400 / 200),
        unit="young per adult",
        hints=[
            (4 / 1.5, "That is its fecundity when the crowd equals $K$. This crowd is twice $K$."),
            (4 / (1 + 1.5 * 400 / 200), "The brake uses λ − 1, which is 0.5."),
        ],
        solution="The brake is 1 + 0.5 × 400 / 200 = 2, so the fecundity is 4 / 2 = **2**.",
    ),
    NumberQuestion(
        """A quota of 10 animals is 5% of a herd of 200. Bad years bring the herd down to 40. What
        percentage does the same quota take now?""",
        answer=10 / 40,
        unit="%",
        hints=[(0.05, "A share would stay at 5%. The quota still takes 10 animals.")],
        solution="It takes 10 / 40 = **25%**, just when the herd can least afford it.",
    ),
    ChoiceQuestion(
        """A river is stocked with young fish every year, and its count has been steady for 20
        years. What would best show whether the population is viable?""",
        options={
            "Another 20 years of steady counts": "A sink that is topped up stays steady too.",
            "A rise in the count when more are released": "That would happen in a sink as well.",
            "Its λ without the releases": "",
        },
        answer="Its λ without the releases",
        solution="It can last by itself only if its **own λ** is at least 1 when it is uncrowded.",
    ),
    ChoiceQuestion(
        "Why does the decline of an inbred population speed up?",
        options={
            "Its harmful genes become more harmful": "$B$ stays the same. It is $F$ that changes.",
            "A smaller population inbreeds faster": "",
            "Crowding becomes stronger": "A shrinking population is less crowded.",
        },
        answer="A smaller population inbreeds faster",
        solution="""$F$ rises by about $1/(2N_e)$ in a generation. So **the smaller the population,
            the faster it inbreeds**, and the fewer young it has.""",
    ),
]
