"""Births, deaths and λ."""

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

HERD = GrowthModel.from_births_and_deaths(0.3, 0.1)
REINDEER = GrowthModel("exponential", (6000 / 29) ** (1 / 19))
DECLINING = GrowthModel.from_births_and_deaths(0.15, 0.25)

EXPERIMENTS = [
    Experiment(
        CurvePrediction(
            """A made-up herd of 100 gains 20 animals in its first year. Its birth and death rates
            never change. Draw how you think its size will change over 20 years.""",
            x=range(0, 21, 2),
            answer=lambda years: 100 * HERD.mean_growth_rate**years,
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Individuals", high=5000),
        ),
        Step(
            """Press **Play**, or **Step** for one year at a time, and watch the herd. Are the same
            number born each year?""",
            finding="More are born each year, because there are more mothers each year.",
        ),
        Step(
            """Raise the share dying, $d$, until the line is flat. Drag its slider, or type in its
            box and press Enter.""",
            {"deaths": 0.3},
            finding="Deaths now equal births, and λ is 1.",
        ),
        Step(
            """Raise $d$ further, to 0.4. Point at the line to read off the first few years. Does
            the herd lose the same number each year?""",
            {"deaths": 0.4},
        ),
        Step(
            "Set births to 0.9 and deaths to 0.7. Which earlier trial does the line match?",
            {"births": 0.9, "deaths": 0.7},
            finding="It is the line that you began with: λ is 1.2 again.",
        ),
        pictured_step=4,
    ),
    Experiment(
        ChoicePrediction(
            "The same herd grows on. Which doubling takes longer?",
            options=["From 100 to 200", "From 1,600 to 3,200", "They take equally long"],
            answer="They take equally long",
        ),
        Step("Each dot marks a doubling. Compare the gaps, in years, between the dots."),
        Step(
            "Switch the size axis to **Log**. What shape is the line now?",
            {"scale": "log"},
            finding="It is straight, and the dots climb it in equal steps.",
        ),
        Step(
            "Lower births to 0.2. Watch the slope and the doubling time.",
            {"births": 0.2},
        ),
        Step(
            "Change the starting size to 1,000. Does the slope change?",
            {"initial": 1000},
            finding="The line moves up, but it does not tilt.",
        ),
        Step(
            "Set births to 0, so that the population shrinks.",
            {"births": 0},
            finding="The dots now mark halvings.",
        ),
        pictured_step=3,
    ),
    Experiment(
        NumberPrediction(
            "To get from 29 to 6,000 in 19 years, by what percentage must the herd grow each year?",
            answer=REINDEER.mean_growth_rate - 1,
            unit="%",
            digits=2,
            after_steps=1,
        ),
        Step(
            "Raise births until the line passes through the count for year 19.",
            {"births": 0.37},
            done=lambda widget: abs(widget.model.growth_rate - REINDEER.mean_growth_rate) < 0.008,
            finding="The same line passes close to the count for year 13.",
        ),
        Step(
            "Read off what the line gives for year 22, which is 1966. Compare it with the count.",
            finding=lambda widget: (
                f"It gives {amount(size_after(widget.model, 29, 22))} reindeer. There were 42."
            ),
        ),
    ),
]

CHECKS = [
    NumberQuestion(
        """Another made-up herd has $b$ = 0.15 and $d$ = 0.25. It numbers 200. How many will there
        be next year?""",
        answer=lambda: size_after(DECLINING, 200, 1),
        unit="animals",
        hints=[(200 * 0.1, "That is the number lost. How many are left?")],
        solution=lambda: (
            f"""λ is 1 + 0.15 − 0.25 = {DECLINING.mean_growth_rate:.1f}, so there will be
            200 × 0.9 = **{size_after(DECLINING, 200, 1):.0f}**."""
        ),
    ),
    ChoiceQuestion(
        """On a log axis, the counts of two populations lie on parallel straight lines. What do
        they share?""",
        options={
            "Their size": "One line is above the other, so that population is always larger.",
            "The number that they gain each year": "The larger one gains more individuals.",
            "Their growth rate, λ": "",
        },
        answer="Their growth rate, λ",
        solution="On a log axis the slope shows **λ**, and the height shows size.",
    ),
    ChoiceQuestion(
        "Why was the model so wrong about 1966?",
        options={
            "Its λ did not fit the earlier counts": "It passed close to all three of them.",
            "It assumed that the birth and death rates would never change": "",
            "It was drawn on a log axis": "An axis changes the picture, and not the numbers.",
        },
        answer="It assumed that the birth and death rates would never change",
        solution="""A projection says what would happen **if the rates stayed the same**. When the
            lichen ran out, they did not.""",
    ),
]
