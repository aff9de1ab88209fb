"""Growth rate and stable structure."""

from typing import Any

from .... import examples
from ... import (
    Axis,
    ChoicePrediction,
    ChoiceQuestion,
    CurvePrediction,
    Experiment,
    NumberQuestion,
    Step,
)
from ..calculations import size_after, two_stages

TWO_YEAR = examples.load("two_year").model
JUVENILES, ADULTS = "starting number of juvenile", "starting number of adult"
FECUNDITY, ADULT_SURVIVAL = "fecundity from adult to juvenile", "survival from adult to adult"
CUTS = {
    "A tenth less fecundity": two_stages(stay=0.4, grow=0.1, adult=0.8, fecundity=1.8),
    "A tenth less adult survival": two_stages(stay=0.4, grow=0.1, adult=0.72, fecundity=2),
}


def juvenile_share(widget: Any) -> float:
    return float(widget.initial[0] / (sum(widget.initial) or 1))


def gap_from_stable(widget: Any) -> float:
    return float(abs(juvenile_share(widget) - widget.model.stable_stage[0]))


def breaks_even(widget: Any, adult_survival: float) -> bool:
    model = widget.model
    return bool(model.survival[1] == adult_survival and abs(model.growth_rate - 1) < 0.003)


EXPERIMENTS = [
    Experiment(
        CurvePrediction(
            """There are 75 juveniles and 25 adults, and the rates never change. Draw how you think
            the total will change over 10 years.""",
            x=range(11),
            answer=lambda years: [size_after(TWO_YEAR, [75, 25], int(year)) for year in years],
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Individuals", high=400),
        ),
        Step(
            """Press **Play**, and then read the bottom row of the table. Is this population
            growing or shrinking?""",
            finding="It shrinks in one year and grows in the next, for ever.",
        ),
        Step(
            """Drag down the round handle on the juveniles' line, or type smaller starting numbers
            for them, until the zigzag almost vanishes.""",
            {JUVENILES: 46},
            done=lambda widget: gap_from_stable(widget) < 0.015,
            finding=lambda widget: f"Juveniles are {juvenile_share(widget):.1%} of this start.",
        ),
        Step(
            "Press **Start at the stable structure**, which finds the smoothest mix exactly.",
            {JUVENILES: 46, ADULTS: 25},
            press="Start at the stable structure",
            done=lambda widget: gap_from_stable(widget) < 1e-5,
            finding=lambda widget: (
                f"With {juvenile_share(widget):.1%} juveniles, the growth is the same every year."
            ),
        ),
        Step(
            "Try far more animals in the same mix: 646 juveniles and 354 adults. Is it as smooth?",
            {JUVENILES: 646, ADULTS: 354},
            finding="The lines are smooth again. The shares matter, and the total does not.",
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            "Which would lower the shore animal's λ more?",
            options=[*CUTS, "Both would lower it equally"],
            answer=lambda: min(CUTS, key=lambda cut: CUTS[cut].growth_rate),
            after_steps=3,
        ),
        Step(
            "Start with 900 juveniles in place of 10. Do λ or the stable shares change?",
            {JUVENILES: 900},
            finding="Neither does. The lines begin elsewhere, but reach the same diamonds.",
        ),
        Step("Cut fecundity by a tenth, from 2 to 1.8, and watch λ.", {FECUNDITY: 1.8}),
        Step(
            """Put fecundity back to 2, and cut adult survival by a tenth, from 0.8 to 0.72. Compare
            the two cuts in the list of trials.""",
            {FECUNDITY: 2, ADULT_SURVIVAL: 0.72},
            finding="λ falls more than twice as far.",
        ),
        Step(
            "Put adult survival back to 0.8. Then lower fecundity until λ is 1.",
            {ADULT_SURVIVAL: 0.8, FECUNDITY: 1.2},
            done=lambda widget: breaks_even(widget, 0.8),
            finding="With fewer births, juveniles make up a smaller stable share.",
        ),
        Step(
            "Make the adults short-lived, with a survival of 0.5. What fecundity now gives λ = 1?",
            {ADULT_SURVIVAL: 0.5, FECUNDITY: 3},
            done=lambda widget: breaks_even(widget, 0.5),
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            "Which female killer whale is worth most to the future of her population?",
            options=["A yearling", "A juvenile", "A mature whale", "A post-breeding whale"],
            answer="A mature whale",
        ),
        Step(
            "Compare the reproductive values in the table. Why does one stage have none?",
            finding="Post-breeding whales will have no more calves.",
        ),
        ChoicePrediction(
            """A barnacle has almost the same λ as the whale. From equal numbers in each stage,
            when will it reach its stable structure?""",
            options=["Much sooner than the whale", "At about the same time", "Much later"],
            answer="Much sooner than the whale",
            after_steps=1,
        ),
        Step(
            """Press **Play** to watch the whale's shares settle. Then choose the barnacle from
            the **Example** menu, and compare.""",
            {"examples": "barnacle"},
            finding="Its damping ratio is larger, so its lines are flat within a few years.",
        ),
        Step(
            """Choose the teasel, a weed that flowers once and dies. Is its commonest stage also
            its most valuable?""",
            {"examples": "teasel"},
            finding="No. Its rarest stage is the most valuable.",
        ),
        Step(
            "Choose the two-year life, and find its damping ratio.",
            {"examples": "two_year"},
            finding="At a ratio of 1, the swings never fade.",
        ),
        pictured_step=1,
    ),
]

CHECKS = [
    ChoiceQuestion(
        "A population is at its stable structure. What stays the same from year to year?",
        options={
            "The share in each stage": "",
            "The number in each stage": "In step 3 the lines were smooth, but they still rose.",
            "The total number of individuals": "That stays the same only if λ happens to be 1.",
        },
        answer="The share in each stage",
        solution="Every stage is multiplied by the same λ, so the **shares** cannot change.",
    ),
    NumberQuestion(
        """A made-up beetle is at its stable structure, with 300 larvae and 100 adults. Its λ is
        1.2. How many larvae will there be next year?""",
        answer=1.2 * 300,
        unit="larvae",
        hints=[
            (300, "The shares stay the same, but the numbers do not."),
            (1.2 * 400, "That is the total of both stages."),
        ],
        solution="At the stable structure, every stage is multiplied by λ: 1.2 × 300 = **360**.",
    ),
    ChoiceQuestion(
        """A fire leaves two plant populations with only seeds. Their damping ratios are 1.1 and
        2.5. What does that tell you?""",
        options={
            "The second will grow faster in the long run": "That depends on λ.",
            "The second will regain its usual mix sooner": "",
            "The first will regain its usual mix sooner": (
                "The gap is divided by the ratio each year. Which ratio shrinks it faster?"
            ),
        },
        answer="The second will regain its usual mix sooner",
        solution="A **larger** damping ratio means a faster return to the stable structure.",
    ),
]
