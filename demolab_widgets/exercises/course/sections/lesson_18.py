"""A full population viability analysis."""

from collections.abc import Callable
from typing import Any

from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step
from ..lesson_18 import risks

RUN = "Run 1,000 times"
FECUNDITY, ADULT_SURVIVAL = "fecundity from adult to juvenile", "survival from adult to adult"
JUVENILES, ADULTS = "starting number of juvenile", "starting number of adult"


def is_viable_with(fecundity: Callable[[float], bool]) -> Callable[[Any], bool]:
    """A test that 1,000 runs of the reserve's 100 animals have met the target."""

    def test(widget: Any) -> bool:
        is_met = widget.risk is not None and widget.risk.runs >= 1000 and widget.risk < 0.1
        return is_met and sum(widget.initial) == 100 and fecundity(widget.model.matrix[0, 1])

    return test


def about_lambda(widget: Any) -> str:
    return f"The reserve is now viable, and its λ is {widget.model.growth_rate:.2f}."


EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            "Acting alone, which source of chance is the most dangerous to these 100 animals?",
            options=["The luck of individuals", "Good and bad years", "Catastrophes"],
            answer="Catastrophes",
            after_steps=3,
        ),
        Step("Only the luck of individuals is switched on. Press **Run 1,000 times**.", press=RUN),
        Step(
            "Switch that off, switch good and bad years on, and run 1,000 times.",
            {"demographic": False, "environment": True},
            press=RUN,
        ),
        Step(
            "Now leave only catastrophes switched on, and run 1,000 times.",
            {"environment": False, "catastrophes": True},
            press=RUN,
            finding="The table of trials lists the three risks.",
        ),
        NumberPrediction(
            "What will the risk be when all three sources of chance act together?",
            answer=lambda: risks()[100],
            unit="%",
            digits=2,
            after_steps=1,
        ),
        Step(
            "Switch all three on, and run 1,000 times. Is the population viable?",
            {"demographic": True, "environment": True},
            press=RUN,
            finding="It is not. The new curve ends far above the three faint ones added together.",
        ),
        Step(
            "Point at the orange curve in year 20. Would a 20-year plan have noticed a problem?",
            finding=lambda widget: (
                f"""Only {widget.result.risk_over_time().iloc[20, 0]:.0%} of the latest runs have
                died out by then."""
            ),
        ),
        pictured_step=4,
    ),
    Experiment(
        ChoicePrediction(
            "With the rates as they are, roughly how many animals would make the reserve viable?",
            options=["200 animals", "1,000 animals", "3,500 animals", "50,000 animals"],
            answer="3,500 animals",
            after_steps=2,
        ),
        Step(
            """Try ten times as many animals. In the last column of the matrix, start with 750
            juveniles and 250 adults. Press **Run 1,000 times**.""",
            {JUVENILES: 750, ADULTS: 250},
            press=RUN,
            finding="The curve still crosses the target.",
        ),
        Step(
            "Try 5,000 animals: 3,750 juveniles and 1,250 adults. Run 1,000 times.",
            {JUVENILES: 3750, ADULTS: 1250},
            press=RUN,
            finding="That meets the target, but the curve is climbing ever faster in year 100.",
        ),
        Step(
            """Go back to 75 juveniles and 25 adults. Raise fecundity from 1.2, by 0.2 at a time.
            Run 1,000 times at each value, until the risk is under 10%.""",
            {JUVENILES: 75, ADULTS: 25, FECUNDITY: 1.8},
            press=RUN,
            done=is_viable_with(lambda fecundity: fecundity > 1.2),
            finding=about_lambda,
        ),
        Step(
            """Put fecundity back to 1.2. Search in the same way with adult survival, raising it
            from 0.8 by 0.04 at a time.""",
            {FECUNDITY: 1.2, ADULT_SURVIVAL: 0.88},
            press=RUN,
            done=is_viable_with(lambda fecundity: fecundity == 1.2),
            finding=about_lambda,
        ),
    ),
    Experiment(
        ChoicePrediction(
            "Which project will lower the risk most? The elasticities of lesson 6 may help.",
            options=[
                "Release",
                "Improve the food supply",
                "Clean the water",
                "Protect the rocks",
                "Breakwater",
            ],
            answer="Protect the rocks",
        ),
        Step(
            """Each project was run 2,000 times, on the same weather. In the table, compare their
            risks with the intervals in brackets. Which projects can you tell apart?""",
            finding="One project stands far apart. The other four are close to each other.",
        ),
        ChoicePrediction(
            "Suppose that the world is harsher than our model. Which finding will still hold?",
            options=[
                "Which project is best",
                "That the best one meets the target",
                "Both",
                "Neither",
            ],
            answer="Which project is best",
            after_steps=3,
        ),
        Step(
            "The variability of the years was a guess. Set it to **High**. Which project is best?",
            {"variability": "high"},
        ),
        Step(
            "Go back to **Moderate**, and make catastrophes twice as common, at 8% a year.",
            {"variability": "moderate", "catastrophe_probability": 0.08},
        ),
        Step(
            """Go back to 4%. Suppose that fewer than 20 animals cannot recover: set
            **Extinct below** to 20.""",
            {"catastrophe_probability": 0.04, "extinct_below": 20},
            finding="In the table of trials, the risks move, but the best project stays best.",
        ),
        pictured_step=1,
    ),
    Experiment(
        ChoicePrediction(
            """Think back to the reserve's curve of risk over time. Which is the gravest category
            whose threshold it meets?""",
            options=["None of them", "Vulnerable", "Endangered", "Critically Endangered"],
            answer="Vulnerable",
        ),
        Step(
            "Read the three verdicts under the chart. Over how many years is each one judged?",
            finding="The two graver categories look only a few decades ahead.",
        ),
        Step(
            "Press **Search**, to find the starting size that just meets the target.",
            press="Search",
            finding="Each blue dot is a size that the computer tried, with 1,000 runs.",
        ),
        Step(
            "Press **New draws**, and then **Search** again. How steady is the answer?",
            press=["New draws", "Search"],
            finding="Near the target the dots fall so gently that luck moves the answer a lot.",
        ),
        Step(
            """Under **Search by changing**, choose the adults' survival. Drag the green target down
            to 5%, or type it, and press **Search**.""",
            {"lever": "adult → adult", "target": 0.05},
            press="Search",
            done=lambda widget: (
                widget.found is not None
                and widget.read("lever") == "adult → adult"
                and widget.read("target") < 0.08
            ),
            finding="These dots fall steeply, so a rate is pinned down much better than a size.",
        ),
        Step(
            "Press **Rank the changes**. Where does the starting size come in the list?",
            press="Rank the changes",
            finding="A tenth more animals hardly registers beside a tenth more adult survival.",
        ),
        pictured_step=2,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """A report finds a risk of 3% from drought alone, and 4% from the luck of individuals
        alone. It concludes that the risk is 7%, and so under the target. What do you ask for?""",
        options={
            "More runs of each of the two models": "Sharper parts would not make their sum right.",
            "Runs with both acting together": "",
            "The two risks multiplied, not added": "That would be for two separate populations.",
        },
        answer="Runs with both acting together",
        solution="""Ask for **runs with both together**. A drought can leave so few animals that
            luck finishes them, and neither model alone includes that.""",
    ),
    ChoiceQuestion(
        """Two reserves both have a risk of 6% within a century. One has 5,000 animals and λ = 1.
        The other has 100 animals and λ = 1.06. Which is safer over two centuries?""",
        options={
            "The large one": "Look at the slope of each curve as it reaches year 100.",
            "They are equally safe": "The curves meet in year 100, but is each still as steep?",
            "The small one": "",
        },
        answer="The small one",
        solution="""**The small one.** Most of its runs grow out of danger. Most runs of the large
            one are shrinking, so its size has only postponed the risk.""",
    ),
    NumberQuestion(
        """In a harsher model, the risk is 85% with no project, and 25% with the best one. What is
        the benefit of that project?""",
        answer=85 - 25,
        unit="percentage points",
        hints=[
            (25, "That is the risk that remains. How much was removed?"),
            (100 * (85 - 25) / 85, "That is the share of the risk removed. Just subtract."),
        ],
        solution="""The benefit is 85 − 25 = **60** percentage points. A project can be well worth
            doing, even though it misses the target on its own.""",
    ),
    NumberQuestion(
        "Raising a rate by 10% lowers a risk from 50% to 40%. What is the elasticity of the risk?",
        answer=(40 - 50) / 50 / 0.1,
        hints=[
            (-1, "The risk fell by 10 points, but what percentage of the old risk is that?"),
            (2, "The risk fell, so its change is negative."),
            (1, "Find the change as a percentage of the old risk, and keep its sign."),
        ],
        solution="""The risk changed by (40 − 50) / 50 = −20%. The rate changed by 10%, so the
            elasticity is −20 / 10 = **−2**.""",
    ),
]
