"""Good years and bad years."""

from typing import Any

import numpy as np

from ....compute import GrowthModel, VariableGrowth, simulate
from ....compute.checks import Floats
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

RUN = "Run 1,000 times"


def median_in_variable_years(years: Any) -> Floats:
    """From the same runs as the first widget makes."""
    model = GrowthModel("exponential", 1.02)
    runs = simulate(model, 100, steps=50, seed=1, processes=[VariableGrowth(0.09)])
    return np.asarray(np.median(runs.totals[:, years], axis=0))


def risk_in_runs_of_bad_years() -> float:
    """From the same runs as the second widget makes."""
    model, weather = GrowthModel("ceiling", 1.05, 500), VariableGrowth(0.06, autocorrelation=0.7)
    return simulate(model, 400, steps=50, seed=2, processes=[weather]).probability_below(50)


def median_holds_its_own(widget: Any) -> bool:
    is_variable = widget.read("environmental_variance") >= 0.08
    return bool(is_variable and abs(widget.result.median_growth_rate - 1) < 0.007)


EXPERIMENTS = [
    Experiment(
        CurvePrediction(
            """Growing by 2% every year, 100 animals become 269 in 50 years. Now let $R$ vary around
            the same average, with a variance of 0.09. Draw the middle run (the median).""",
            x=range(0, 51, 5),
            answer=median_in_variable_years,
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Individuals", high=400),
            after_steps=1,
        ),
        Step(
            "Slide the variance up from 0 to 0.09. Watch the mean and the median.",
            {"environmental_variance": 0.09},
            finding="The mean stays near its old path, but the median sinks.",
        ),
        Step(
            "Press **New weather** a few times. Which of the two lines is steadier?",
            press="New weather",
            finding="The median is steadier. The mean depends on a few runs that boom.",
        ),
        Step(
            "Raise the average $R$ until the median stays level, and ends near 100.",
            {"growth_rate": 1.04},
            done=median_holds_its_own,
            finding="It takes a good average year just to stand still.",
        ),
        Step(
            """So far, the values of $R$ have made a lopsided bell (**Lognormal**). Under
            **Distribution of R**, choose **Uniform**, which is flat.""",
            {"distribution": "uniform"},
            finding="The mean and variance of $R$ are as before, and the median moves little.",
        ),
        Step(
            "Choose **From a list**. Each year is now 0.5 or 1.6, on the toss of a coin.",
            {"distribution": "observed"},
            finding="These years average 1.05, and yet most runs die out.",
        ),
        pictured_step=1,
    ),
    Experiment(
        NumberPrediction(
            r"""When each year is a fresh draw, about one run in ten falls below 50. What
            percentage will do so at $\kappa = 0.7$, when the same kinds of year come in spells?""",
            answer=risk_in_runs_of_bad_years,
            unit="%",
            digits=2,
            after_steps=1,
        ),
        Step(
            r"Set $\kappa$ to 0.7. Look at the weather beneath the runs, and then at the risk.",
            {"autocorrelation": 0.7},
            finding="Bad years come in spells. The band is far wider than the dashed, earlier one.",
        ),
        Step(
            r"Set $\kappa$ to −0.7, so that good and bad years tend to alternate.",
            {"autocorrelation": -0.7},
        ),
        ChoicePrediction(
            r"With $\kappa$ back at 0, which will lower the risk more?",
            options=["Doubling the ceiling, K", "Halving the variance"],
            answer="Halving the variance",
            after_steps=2,
        ),
        Step(
            r"Put $\kappa$ back to 0. Drag the handle marked K up to about 1,000, or type it.",
            {"autocorrelation": 0, "carrying_capacity": 1000},
            done=lambda widget: (
                not widget.read("autocorrelation")
                and 850 <= widget.read("carrying_capacity") <= 1150
            ),
            finding="The lucky runs climb higher, but the unlucky ones gain little.",
        ),
        Step(
            "Put $K$ back to 500, and halve the variance, to 0.03.",
            {"carrying_capacity": 500, "environmental_variance": 0.03},
        ),
        Step(
            """Put the variance back to 0.06, and show the **Table of sensitivities**. Which
            parameter has the largest elasticity, ignoring its sign?""",
            {"environmental_variance": 0.06, "view": "show"},
            finding="The growth rate comes first: the risk responds to it most strongly.",
        ),
        pictured_step=1,
    ),
    Experiment(
        ChoicePrediction(
            "In the same weather, will the path of 10,000 animals look smoother than that of 100?",
            options=[
                "It will be much smoother",
                "It will be just as jagged",
                "It will be more jagged",
            ],
            answer="It will be just as jagged",
            after_steps=1,
        ),
        Step(
            "Look at the shape of the example run. Then change the starting size to 10,000.",
            {"size": 10_000},
            finding="The shape is the same. Only the numbers on the axis have changed.",
        ),
        Step(f"Press **{RUN}**. Are 10,000 animals perfectly safe?", press=RUN),
        Step(
            f"Switch on **Luck of individuals**, and press **{RUN}** again.",
            {"demographic": True},
            press=RUN,
            finding="Luck finishes off some of the runs that the weather has brought low.",
        ),
        Step(
            "Switch that off again. Go back to 100 animals, and run 1,000 times.",
            {"demographic": False, "size": 100},
            press=RUN,
            finding="The weather is no worse, but 100 animals have less far to fall.",
        ),
        Step(
            "Change our guess of the variability to **Moderate**, and run 1,000 times.",
            {"variability": "moderate"},
            press=RUN,
        ),
        pictured_step=4,
    ),
    Experiment(
        ChoicePrediction(
            "Survival averages 0.95, with an SD of 0.05. What will its average be after clipping?",
            options=["Lower than 0.95", "Still 0.95", "Higher than 0.95"],
            answer="Lower than 0.95",
        ),
        Step(
            "Compare the two means. Then find the clipped years on their chart.",
            finding="They are the bar just beyond 1. Each of those draws was cut back to 1.",
        ),
        Step(
            "Raise the SD to 0.15. Compare the shapes of the two charts, and their means.",
            {"survival_sd": 0.15},
            finding="Only the bounded draws stay close to the mean that you asked for.",
        ),
        Step(
            "Drag the round handle, which sets the mean, to about 0.5. Does the method matter now?",
            {"survival": 0.5},
            done=lambda widget: 0.39 < widget.read("survival") < 0.61,
            finding="Far from the limits, hardly any draw is clipped, and the methods agree.",
        ),
        Step(
            """Choose **Fecundity**. This plant averages 0.5 seedlings a year, with an SD of 1.
            Which way does clipping move the mean now?""",
            {"kind": "fecundity"},
            finding="It raises the mean, because negative draws are lifted to 0.",
        ),
        pictured_step=1,
    ),
]

CHECKS = [
    NumberQuestion(
        """A population of 100 grows by 50% in one year, and shrinks by 50% in the next. How many
        are left?""",
        answer=100 * 1.5 * 0.5,
        unit="individuals",
        hints=[(100, "The two years do not cancel. The second takes half of 150.")],
        solution="There are 100 × 1.5 × 0.5 = **75**, although the two rates average 1.",
    ),
    ChoiceQuestion(
        """Droughts in a region come several years in a row. A model has the right mean and
        variance, but draws each year afresh. What is its risk likely to be?""",
        options={
            "Too high": "Which lets a population recover: scattered bad years, or a spell of them?",
            "About right": "The kinds of year are right, but their order matters too.",
            "Too low": "",
        },
        answer="Too low",
        solution="It will be **too low**, because the model has too few long spells of bad years.",
    ),
    ChoiceQuestion(
        "A million seabirds breed on one island. Why does their number still swing about?",
        options={
            "A bad year hits them all at once": "",
            "Each bird has its own luck in breeding": "Among a million birds, that averages out.",
            "Larger populations have more variable rates": "The rates vary alike at every size.",
        },
        answer="A bad year hits them all at once",
        solution="**A bad year falls on everyone**, so it does not average out in a crowd.",
    ),
    ChoiceQuestion(
        """The survival of seedlings averages 0.05, with an SD of 0.1. It is drawn from a bell
        curve, and clipped. What happens to its mean?""",
        options={
            "It falls": "That happens near 1. Which limit do these draws cross?",
            "It rises": "",
            "It stays at 0.05": "Many draws are below 0, and are changed. None is above 1.",
        },
        answer="It rises",
        solution="Negative draws are lifted to 0, so the mean **rises**.",
    ),
]
