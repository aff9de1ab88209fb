"""Chance in births and deaths."""

import math

from ...compute import MatrixModel, exact_extinction_risk
from ..choice import ChoiceQuestion
from ..number import NumberQuestion

COIN = MatrixModel([[0.5]])
BREEDER = MatrixModel.from_parts([[0]], [[1.2]])


def chance_of_none(model: MatrixModel, individuals: int) -> float:
    """The chance that this many individuals leave nobody after one step."""
    return float(exact_extinction_risk(model, [individuals], 1).iloc[-1])


def margin(survival: float, individuals: int) -> float:
    """Two standard errors of an observed share that survives: the funnel's half-width."""
    return 2 * math.sqrt(survival * (1 - survival) / individuals)


NEEDED = 0.5 * (1 - 0.5) * (2 / 0.05) ** 2

EXERCISES = [
    NumberQuestion(
        """Each bird is equally likely to be male or female. What is the chance that five birds are
        all of the same sex?""",
        answer=lambda: 2 * chance_of_none(COIN, 5),
        within=0.003,
        unit="%",
        hints=[
            (
                lambda: chance_of_none(COIN, 5),
                "That is the chance that all are male. All female would be just as bad.",
            ),
            (0.5 / 5, "The birds' chances multiply: a half, times a half, and so on."),
            (2 / 6, "Zero to five males are not equally likely. Most groups are mixed."),
        ],
        solution=lambda: (
            f"""All male is one half multiplied five times, or 1 in
            {1 / chance_of_none(COIN, 5):.0f}. All female is just as likely. Together that is
            **{2 * chance_of_none(COIN, 5):.2%}**. (The models in this course do not track the
            sexes, so they leave this risk out.)"""
        ),
    ),
    NumberQuestion(
        """The last four adults of a population each have a Poisson number of young, with a mean of
        1.2. What is the chance of a year with no young at all?""",
        answer=lambda: chance_of_none(BREEDER, 4),
        within=0.0005,
        unit="%",
        hints=[
            (lambda: chance_of_none(BREEDER, 1), "That is for one adult. All four must fail."),
            (
                lambda: chance_of_none(BREEDER, 1) / 4,
                "Do not divide by four. Multiply the four adults' chances together.",
            ),
            (
                lambda: 4 * chance_of_none(BREEDER, 1),
                "No chance can be above 100%. Multiply the four chances, in place of adding them.",
            ),
        ],
        solution=lambda: (
            f"""The first widget shows that each has a {chance_of_none(BREEDER, 1):.2f}
            chance of leaving none. Multiplying four of those gives
            **{chance_of_none(BREEDER, 4):.1%}**. That is small, but the gamble is repeated every
            year."""
        ),
    ),
    ChoiceQuestion(
        """You mark 25 young voles, and 7 survive, a share of 0.28. Has survival dropped below its
        usual 0.4?""",
        options={
            "You cannot tell from so few": "",
            "Yes: that is too far below to be luck": "How wide is the funnel at 25 individuals?",
            "No: this shows that it is still 0.4": (
                "The result fits 0.4. But it fits a survival of 0.28 even better."
            ),
        },
        answer="You cannot tell from so few",
        solution=f"""**You cannot tell.** With 25 individuals the funnel runs from
            {0.4 - margin(0.4, 25):.2f} to {0.4 + margin(0.4, 25):.2f}, and your result is well
            inside it. Among 400 it would start at {0.4 - margin(0.4, 400):.2f}, and the same share
            would be strong evidence.""",
    ),
    NumberQuestion(
        """Survival is about 0.5. How many individuals must you mark for the funnel to reach only
        0.05 on each side of that share?""",
        answer=NEEDED,
        within=20,
        unit="individuals",
        hints=[
            (NEEDED / 4, "That makes *one* standard error 0.05. The funnel reaches two."),
            (2 * NEEDED, r"The variance is $s \times (1 - s)$, not $s$."),
            (math.sqrt(NEEDED), "That is the square root of the number needed."),
        ],
        solution=f"""Two standard errors must be 0.05, so one is 0.025. The variance is
            0.5 × 0.5 = 0.25. So $n$ = 0.25 / 0.025² = **{NEEDED:.0f}**. With a quarter as many,
            the funnel would be twice as wide.""",
    ),
]
