"""Building the matrix correctly."""

import math
from collections.abc import Iterable

from .... import examples
from ....compute import LifeHistory
from ... import (
    ChoicePrediction,
    ChoiceQuestion,
    Experiment,
    NumberPrediction,
    NumberQuestion,
    Step,
)

PARROT, TURTLE = examples.life_history("three_stage"), examples.life_history("loggerhead")
FROG = LifeHistory([0.1, 0.5], [0, 8], [1, math.inf])
CHANGES = ["It will be lower", "It will be the same", "It will be higher"]


def change_in_growth(errors: Iterable[str] = ()) -> str:
    """How the parrot's λ after breeding, with these errors, compares with its λ before breeding."""
    change = PARROT.build("post", errors=errors).growth_rate - PARROT.build("pre").growth_rate
    if abs(change) < 1e-9:
        return "It will be the same"
    return "It will be higher" if change > 0 else "It will be lower"


EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            """Counted just before breeding, these parrots have λ = 0.9966. What will λ be if you
            count them just after breeding, when the nests are full?""",
            options=CHANGES,
            answer=change_in_growth,
            after_steps=2,
        ),
        Step(
            """Follow the thick path on the timeline, from a parent to her young at the next census.
            Whose survival is on it? Find the result in the matrix.""",
            finding="The young must survive the year, so fecundity is 3 × 0.2 = 0.6.",
        ),
        Step(
            "Drag the **census** flag to just after breeding. Whose survival is on the path now?",
            {"census": "post"},
            finding="It is the parent's. The matrix has gained a stage, but λ has not changed.",
        ),
        Step(
            "The *juveniles* now have a fecundity too. Find it in the matrix. How can that be?",
            finding="Some have their third birthday just before the next census, and breed then.",
        ),
        pictured_step=2,
    ),
    Experiment(
        ChoicePrediction(
            """Suppose that you use the flat rule for the parrots' two years as juveniles. What will
            that do to λ?""",
            options=CHANGES,
            answer=lambda: change_in_growth(["wrong_duration"]),
            after_steps=1,
        ),
        Step(
            "Switch on **wrong stage duration**. The entries that it spoils are marked.",
            {"wrong_duration": True},
            finding="Too many juveniles grow up, and a slow decline turns into growth.",
        ),
        Step(
            """Switch that off, and switch on **first breeding a step late**. Which arrow goes from
            the diagram?""",
            {"wrong_duration": False, "late_breeding": True},
            finding="The juveniles' dashed arrow has gone, and λ is too low.",
        ),
        Step(
            "Switch on **no survival in fertility** as well. Is the matrix right? Is λ?",
            {"no_survival": True},
            finding="The top row is wrong in two places, yet the two errors almost cancel.",
        ),
        Step(
            "Switch off the late breeding, so that only the missing survival is left.",
            {"late_breeding": False},
        ),
        Step(
            "Keep that error, and count **Before breeding**. Is it now more harmful, or less?",
            {"census": "pre"},
            finding="It is far more harmful, because every newborn now seems to survive.",
        ),
        pictured_step=1,
    ),
    Experiment(
        NumberPrediction(
            """The loggerheads of lesson 6 have λ = 0.95, and take 22 years to grow up. What λ do
            you think the flat rule will give them?""",
            answer=lambda: TURTLE.build("post", "flat").growth_rate,
            after_steps=1,
        ),
        Step(
            "Under **Growing up**, choose the flat rule. How many eggs become adults, and when?",
            {"method": "flat"},
            finding="Far too many do, and the first of them are only four years old.",
        ),
        Step(
            "Choose the stationary rule. Does it get the number of adults right? Does it get λ?",
            {"method": "stationary"},
            finding="The number is right, but they arrive at the wrong ages, and λ is too low.",
        ),
        Step(
            "Choose a class for each age. At what age do turtles become adults now?",
            {"method": "unrolled"},
            finding="They all do so at 22, just as the life history says.",
        ),
        Step(
            """Compare the table's last two columns. They agree on λ. Do they agree on which stage's
            survival has the largest elasticity?""",
            finding="The asymptotic rule picks adults. A class for each age picks large juveniles.",
        ),
        Step(
            "Choose the northern alligator, and the flat rule. Does the error hide its decline?",
            {"examples": "alligator_north", "method": "flat"},
            finding="No. Its λ is too high, but is still below 1.",
        ),
        pictured_step=1,
    ),
    Experiment(
        ChoicePrediction(
            """Look at the published matrix below, which is for a census after breeding. One of its
            errors can be seen with no arithmetic. Which entry gives it away?""",
            options=[
                "The 0 from larva to larva",
                "The 0 from juvenile to larva",
                "The 0 from larva to adult",
            ],
            answer="The 0 from juvenile to larva",
        ),
        Step(
            """Mend the duration. In the matrix's column for juveniles, change 0.777 to 0.826, and
            0.0707 to 0.0218.""",
            {
                "survival from juvenile to juvenile": 0.826,
                "survival from juvenile to adult": 0.0218,
            },
            finding="That one error made most of the difference to λ.",
        ),
        Step(
            "Put the parents' survival into the adults' fecundity: change 35315 to 33700.",
            {"fecundity from adult to larva": 33700},
        ),
        Step(
            "Let the fish breed on time: change the 0 from juvenile to larva to 783.",
            {"fecundity from juvenile to larva": 783},
            finding="The matrix now matches the life history.",
        ),
        Step(
            "Make a typing slip in the matrix: change 0.949 to 0.494. Is it noticed?",
            {"survival from adult to adult": 0.494},
            finding="The checker names the entry, though this is not one of the three errors.",
        ),
        pictured_step=1,
    ),
]

CHECKS = [
    NumberQuestion(
        """A made-up frog has 8 daughters each spring. A tenth of them live to be one year old, and
        half of the adults survive each year. What is an adult's fecundity, in a census just after
        breeding?""",
        answer=lambda: FROG.build("post").fecundity[0, 1],
        hints=[
            (8 * 0.1, "That is for a census *before* breeding. Who must survive the year now?"),
            (8, "That is her fertility. She must live until next spring to have those daughters."),
            (8 * 0.5 * 0.1, "Only one survival belongs in it. The young are counted at birth."),
        ],
        solution="She must survive the year, and then she breeds: 0.5 × 8 = **4**.",
    ),
    ChoiceQuestion(
        """A colleague's matrix gives just the λ that was seen in the field. What does that show
        about the matrix?""",
        options={
            "It may still have errors": "",
            "Every entry must be right": "What happened when you switched on two errors at once?",
            "It can have one error at most": "One error alone moved λ. What did two together do?",
        },
        answer="It may still have errors",
        solution="**Errors can cancel.** Check every entry against the life history.",
    ),
    ChoiceQuestion(
        "For which of these stages will the flat rule be furthest from the truth?",
        options={
            "One year long, with low survival": "With only one age, all survivors do move on.",
            "Ten years long, with almost no deaths": (
                "Then its ages are about equally common, which is what the flat rule assumes."
            ),
            "Ten years long, with low survival": "",
        },
        answer="Ten years long, with low survival",
        solution="""In a **long stage with low survival**, very few reach the last year. The flat
            rule still moves a tenth of the survivors on.""",
    ),
    ChoiceQuestion(
        "Which of these mistakes would the checker miss?",
        options={
            "Two digits swapped in one entry of the matrix": "It caught a slip like that just now.",
            "A survival that was badly measured": "",
            "A fecundity that leaves out survival": "That is the first of the three errors.",
        },
        answer="A survival that was badly measured",
        solution="""A **badly measured rate** goes into both the life history and the matrix, so the
            two still agree. The next lesson is about measuring.""",
    ),
]
