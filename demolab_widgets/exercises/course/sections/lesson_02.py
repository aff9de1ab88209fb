"""Crowding and replacement curves."""

from typing import Any

from ....compute import GrowthModel
from ....report.text import amount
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
from ..calculations import size_after

NEST_HOLES = GrowthModel("ceiling", 1.5, 500)
FAST_CONTEST = GrowthModel("beverton_holt", 20, 500)
FAST_SCRAMBLE = GrowthModel("ricker", 6, 500)
SMALL_HABITAT = GrowthModel("beverton_holt", 3, 200)


def equilibrium(widget: Any) -> str:
    return amount(widget.model.equilibria[-1].size)


def has_ceiling(widget: Any) -> bool:
    return bool(widget.model.form == "ceiling" and widget.read("growth_rate") > 1)


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            """A wood has 500 nest holes, so at most 500 birds can breed. Each breeder leaves 1.5
            birds next year. At what size will the population level off?""",
            answer=lambda: NEST_HOLES.equilibria[-1].size,
            unit="birds",
            after_steps=3,
        ),
        Step(
            """Begin with no limit on breeding. Press **Step** again and again, and follow the
            cobweb: up to the curve, then across to the 1:1 line.""",
            finding="Each stair of the cobweb is one year in the chart of time.",
        ),
        Step(
            """Lower $R$ to below 1, and drag the **start** handle along the bottom of the chart to
            1,000 or more. Which way do the stairs lead now?""",
            {"growth_rate": 0.8, "initial": 1200},
            done=lambda widget: widget.read("growth_rate") < 1 and widget.read("initial") >= 1000,
            finding="The curve is under the 1:1 line, so they lead down towards zero.",
        ),
        Step(
            """Choose the **Ceiling** model, and put $R$ back to 1.5. Where does the curve cross
            the 1:1 line?""",
            {"form": "ceiling", "growth_rate": 1.5},
            finding="The curve turns flat at $K$, but it crosses the line further to the right.",
        ),
        Step(
            "Drag the **start** back to 200 or less. Where does the population end up?",
            {"initial": 100},
            done=lambda widget: has_ceiling(widget) and 0 < widget.read("initial") <= 200,
            finding=lambda widget: f"It climbs towards the same {equilibrium(widget)} birds.",
        ),
        Step(
            "Some trees are felled. Drag the **K** handle down the 1:1 line, to 300 or less.",
            {"carrying_capacity": 300},
            done=lambda widget: has_ceiling(widget) and widget.read("carrying_capacity") <= 300,
            finding=lambda widget: (
                f"The equilibrium follows it down to {equilibrium(widget)} birds, which is "
                r"$R \times K$."
            ),
        ),
        pictured_step=4,
    ),
    Experiment(
        CurvePrediction(
            """Thirty animals that contest their food enter a habitat with $K$ = 500. They breed
            very fast, with $R$ = 20. Draw how you think their number will change.""",
            x=range(9),
            answer=lambda years: FAST_CONTEST.project(30, 8)["population"].to_numpy()[years],
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Individuals", high=1000),
            after_steps=2,
        ),
        Step(
            """Begin with a slow breeder, whose $R$ is 1.5. Press **Play**. At about what size does
            the population grow fastest?""",
            finding="The stairs are tallest, and the chart of time steepest, about halfway to $K$.",
        ),
        Step(
            "Raise $R$ all the way to 20. Does the population ever pass $K$?",
            {"growth_rate": 20},
            finding="It arrives far sooner than in the faint earlier trial, but it stops at $K$.",
        ),
        Step(
            "Drag the **K** handle up the 1:1 line, to about 700. What does $K$ decide?",
            {"carrying_capacity": 700},
            done=lambda widget: widget.read("carrying_capacity") >= 650,
            finding=lambda widget: (
                f"It decides where the population ends, which is now {equilibrium(widget)} animals."
            ),
        ),
        Step(
            "Drag the **start** handle to the right of $K$. Does the size drop below $K$?",
            {"initial": 1000},
            done=lambda widget: widget.read("initial") > widget.read("carrying_capacity"),
            finding="It falls to $K$ and no further, because the curve never turns down.",
        ),
        pictured_step=2,
    ),
    Experiment(
        ChoicePrediction(
            """Fifty animals that scramble for their food enter a habitat with $K$ = 500. Their
            $R$ is 6. What will their number do?""",
            options=[
                "Climb to 500 and stop there",
                "Overshoot 500, then settle",
                "Overshoot 500, then swing for ever",
                "Overshoot 500, then die out",
            ],
            answer="Overshoot 500, then settle",
            after_steps=1,
        ),
        Step(
            """At $R$ = 2 the two species are much alike. Raise $R$ to 6, then **Step** through the
            scramble species' cobweb. What shape does it make?""",
            {"growth_rate": 6},
            finding="It spirals inwards, because the curve runs downhill at the equilibrium.",
        ),
        Step(
            """Raise $R$ slowly, until the words above the charts call the equilibrium unstable.
            What is the slope at that moment?""",
            {"growth_rate": 7.4},
            done=lambda widget: not widget.model.equilibria[-1].is_stable,
            finding="Stability is lost as the slope passes −1. The swings then never quite fade.",
        ),
        Step(
            "Set $R$ to 10, and press **Play**. Do the swings fade?",
            {"growth_rate": 10},
            finding="The cobweb goes round one box for ever. The contest species stays steady.",
        ),
        NumberPrediction(
            """With $R$ = 6, a crowd of 1,500 of the contest species falls to 562 in one year. How
            many would be left from 1,500 of the scramble species?""",
            answer=lambda: size_after(FAST_SCRAMBLE, 1500, 1),
            unit="animals",
            digits=2,
            after_steps=1,
        ),
        Step(
            """Put $R$ back to 6, and drag the **start** handle to the far right, at 1,500.
            Compare the two species one year later.""",
            {"growth_rate": 6, "initial": 1500},
            finding="Far to the right, the scramble curve has sunk almost to zero.",
        ),
        pictured_step=3,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """At a size of 300, a population's replacement curve lies below the 1:1 line. It numbers
        300 this year. What will happen next year?""",
        options={
            "It will be larger": "On the 1:1 line, next year's size is 300. The curve is lower.",
            "It will be smaller": "",
            "It will be the same size": "That happens only where the curve meets the line.",
            "It will have died out": "That would need the curve to be right down at zero.",
        },
        answer="It will be smaller",
        solution="""The height of the curve is next year's size. It is below 300, so the population
            will be **smaller**.""",
    ),
    NumberQuestion(
        """A contest species has $R$ = 3 and $K$ = 200. It starts with 20 animals. At what size
        will it settle?""",
        answer=lambda: SMALL_HABITAT.equilibria[-1].size,
        unit="animals",
        hints=[
            (3 * 200, r"$R \times K$ is where the *ceiling* model settles. Look at step 3 again."),
            (3 * 20, "That would be next year's size, with no crowding. Where does it end up?"),
        ],
        solution="""It settles at $K$, which is **200** animals. Its $R$ and its starting size
            decide only how soon.""",
    ),
    ChoiceQuestion(
        """Four replacement curves cross the 1:1 line with these slopes. Which population swings
        above and below its equilibrium, but settles in the end?""",
        options={
            "A slope of 1.4": "The gap is multiplied by 1.4 each year, so it grows.",
            "A slope of 0.4": "That one settles, but a positive slope keeps it on one side.",
            "A slope of −0.4": "",
            "A slope of −1.4": "That one swings, but each swing is larger than the last.",
        },
        answer="A slope of −0.4",
        solution="""With a slope of **−0.4**, the minus sign sends the population to the other side
            each year, and the 0.4 shrinks the gap.""",
    ),
]
