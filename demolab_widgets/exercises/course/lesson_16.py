"""Limits, harvest and release."""

import math
from functools import cache

from ... import examples
from ...compute import Demographic, DensityDependence, RateRanges, Removal, Result, Scenario
from ...widgets.processes.scenario_explorer import ScenarioExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import RUNS, runs_of

SHORE, START = examples.load("two_stage").model, [372, 128]
REARED = {"20 juveniles": [20, 0], "2 adults": [0, 2], "10 juveniles and 1 adult": [10, 1]}
FAILING = math.log(2 / 1.2) / 3  # The F at which fecundity falls from 2 to 1.2, and λ to 1.


def batch_value(batch: str) -> float:
    return float(SHORE.reproductive_value @ REARED[batch])


def mean_catch(runs: Result) -> float:
    return float(runs.records["removed"].mean()) if "removed" in runs.records else 0.0


@cache
def catch_and_risk(share: float) -> tuple[float, float]:
    nature = [RateRanges.preset(SHORE, "moderate"), Demographic()]
    limits = [DensityDependence("beverton_holt", 500), Removal(share=share, stages="juvenile")]
    runs = Scenario(SHORE, START, processes=[*nature, *limits]).run(RUNS, seed=1)
    return mean_catch(runs), runs.extinction_probability


EXERCISES = [
    NumberQuestion(
        """The shore animal has λ = 1.09 without crowding. What is the largest share of *every*
        stage that you could take each year, and still let it replace itself?""",
        answer=1 - 1 / SHORE.growth_rate,
        within=0.003,
        unit="%",
        hints=[
            (
                SHORE.growth_rate - 1,
                "Nearly. But the share is taken from 109 animals, not from 100.",
            ),
            (1 / SHORE.growth_rate, "That is the share that you must leave."),
        ],
        solution=f"""You can leave no less than 1 / 1.09 of the animals. That is a harvest
            of 1 − 1 / 1.09 ≈ **{1 - 1 / SHORE.growth_rate:.0%}**. Good and bad years make the safe
            share smaller still.""",
    ),
    ChoiceQuestion(
        """A hatchery can rear any of these for the same money. Which adds most to the future of
        the growing shore population?""",
        options={
            "20 juveniles": "",
            "2 adults": "An adult is worth more than a juvenile. But is it worth ten?",
            "10 juveniles and 1 adult": "A mixture is worth halfway between the other two.",
        },
        answer=max(REARED, key=batch_value),
        solution=f"""**20 juveniles.** From lesson 5, an adult is worth
            {SHORE.reproductive_value[1]:.1f} juveniles, so 2 adults are worth only
            {batch_value("2 adults"):.0f}.""",
    ),
    NumberQuestion(
        """A reserve holds 50 animals, and its effective size is a fifth of the count. By about how
        much does $F$ rise in one generation?""",
        answer=1 / (2 * 50 / 5),
        within=0.002,
        hints=[
            (1 / (2 * 50), "That uses the count. Use the effective size."),
            (1 / (50 / 5), "You have left out the 2."),
        ],
        solution=f"""The effective size is 50 / 5 = 10, so $F$ rises by about
            1 / (2 × 10) = **{1 / (2 * 50 / 5)}**. In 4 generations it would pass {FAILING:.2f}.
            Beyond that, with the lesson's $B$ = 3, the shore animal cannot replace itself.""",
    ),
    Goal(
        """A village needs an average harvest of at least 28 shore animals a year, of any stage.
        Find a rule that gives it, with a risk of no more than 2% within a century.""",
        widget=lambda: ScenarioExplorer(
            SHORE,
            START,
            seed=2,
            settings={
                "density": "beverton_holt",
                "removed_share": 0.02,
                "removed_stage": "adult",
                "scale": "linear",
            },
            controls=["removed_share", "removed_number", "removed_stage"],
            panels=["facts", "runs"],
            facts=["harvest", "extinct"],
            axis_top=1000,
            title="Feeding a village",
        ),
        change=["removed_share", "removed_number", "removed_stage"],
        rules=[
            (
                lambda widget: runs_of(widget).extinction_probability <= 0.02,
                f"In {RUNS:,} fresh runs, more than 2% die out. Bring the risk down first.",
            )
        ],
        measure=lambda widget: mean_catch(runs_of(widget)),
        at_least=28,
        report="The average harvest is {:.1f} a year.",
        hints=[
            (
                lambda widget: widget.read("removed_stage") != "juvenile",
                "Which stage is common, and has the lower reproductive value?",
            )
        ],
        solution=lambda: (
            f"""Take **15% of the juveniles**. That gives {catch_and_risk(0.15)[0]:.0f} a
            year, with a risk of {catch_and_risk(0.15)[1]:.1%}. Twice that share gives
            only {catch_and_risk(0.3)[0]:.0f}, and a risk of {catch_and_risk(0.3)[1]:.0%}."""
        ),
    ),
]
