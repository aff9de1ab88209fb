"""Small populations."""

from typing import Any

import numpy as np

from ....compute import Probability, exact_extinction_risk
from ....report.text import amount, counted, percent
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
from ..calculations import two_stages

FECUNDITY = "fecundity from adult to juvenile"
JUVENILES, ADULTS = "starting number of juvenile", "starting number of adult"
READ_OFF_YEAR = 10


def risk_by_year(juveniles: int, adults: int, fecundity: float = 1.2) -> Any:
    model = two_stages(0.4, 0.1, 0.8, fecundity)
    return exact_extinction_risk(model, [juveniles, adults], 100).to_numpy()


def reach_in_points(risk: Probability) -> float:
    """How far the interval reaches on each side of the estimate."""
    return float(100 * np.ptp(risk.interval) / 2)


def about_the_interval(widget: Any) -> str:
    low, high = widget.risk.interval
    verdict = "It contains the exact risk."
    if not low <= risk_by_year(13, 7)[-1] <= high:
        verdict = "It misses the exact risk, as about one interval in twenty does."
    reach = amount(reach_in_points(widget.risk), 2)
    return f"The interval reaches about {reach} percentage points on each side. {verdict}"


def about_the_band(widget: Any) -> str:
    low, high = np.quantile(widget.result.final_sizes, [0.05, 0.95])
    share = (high - low) / 2 / widget.read("size")
    return f"By year 100 the band reaches about {share:.0%} of the starting size on each side."


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            """Picture many populations of 10 animals, each with λ exactly 1. What percentage of
            them will die out within 100 years?""",
            answer=lambda: risk_by_year(7, 3)[-1],
            unit="%",
            digits=2,
            after_steps=3,
        ),
        Step(
            """Press **Run once**, and watch the animals being born, growing up and dying. Use
            **Play** to see the run from its start, or **Step** for one year at a time.""",
            press="Run once",
            finding="No rate changed during that run. Every rise and fall was luck.",
        ),
        Step(
            f"""Point at the chart of the run, or tap it, to read its values. How many animals
            were alive in year {READ_OFF_YEAR}?""",
            finding=lambda widget: (
                f"""In year {READ_OFF_YEAR} the total was
                {counted(widget.result.totals[-1, READ_OFF_YEAR], "animal")}."""
            ),
        ),
        Step(
            """Press **Run 100 times**. Each run adds a dot under the chart, which becomes a cross
            if that run dies out. How many crosses pile up?""",
            press="Run 100 times",
            finding="The counter adds up all your runs. The curve shows when they died out.",
        ),
        Step(
            """Change the starting size to 100, and press **Run 100 times** again. Compare the red
            curve with the faint one from your first trial.""",
            {"size": 100},
            press="Run 100 times",
            finding="Far fewer runs die out, and later. The table of trials lists both risks.",
        ),
        Step(
            """Change the summary chart to **Spread of sizes**, start with 1,000 animals, and press
            **Run 1,000 times**. How far do the runs wander?""",
            {"size": 1000, "view": "spread"},
            press="Run 1,000 times",
            finding=about_the_band,
        ),
        Step(
            "Do the same with 10,000 animals. Is the band as wide, as a share of the start?",
            {"size": 10_000},
            press="Run 1,000 times",
            finding=about_the_band,
        ),
        pictured_step=4,
    ),
    Experiment(
        NumberPrediction(
            """With 100 runs, the interval for this population reaches about 10 percentage points on
            each side of the estimate. How far will it reach with 1,000 runs?""",
            answer=lambda: reach_in_points(
                Probability(round(1000 * risk_by_year(13, 7)[-1]), 1000)
            ),
            unit="percentage points",
            digits=1,
            after_steps=3,
        ),
        Step(
            "Press **Run 100 times**. The band is the interval. Does it cover the exact risk?",
            press="Run 100 times",
            finding=about_the_interval,
        ),
        Step(
            "Press **Reset counter**, and then **Run 100 times** again. Is the estimate the same?",
            press=["Reset counter", "Run 100 times"],
            finding="The model has not changed. Any gap between the two trials is luck.",
        ),
        Step(
            "Press **Reset counter**, and then **Run 1,000 times**. Watch the width of the band.",
            press=["Reset counter", "Run 1,000 times"],
            finding=about_the_interval,
        ),
        ChoicePrediction(
            """That population had 13 juveniles and 7 adults. Another has only 10 animals, but all
            are adults. How does its risk compare?""",
            options=["It is much higher", "It is about the same", "It is much lower"],
            answer="It is about the same",
            after_steps=1,
        ),
        Step(
            """In the last column of the matrix, start with 0 juveniles and 10 adults. Press
            **Run 1,000 times**, and compare with the faint curves.""",
            {JUVENILES: 0, ADULTS: 10},
            press="Run 1,000 times",
            finding="Half as many animals have about the same risk, because all of them can breed.",
        ),
        pictured_step=3,
    ),
    Experiment(
        CurvePrediction(
            """Ten animals have a fecundity of 2, so λ is 1.09. Draw the share of such populations
            that you think will have died out by each year.""",
            x=range(0, 101, 10),
            answer=lambda years: risk_by_year(7, 3, fecundity=2)[years],
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Died out so far", high=0.6, percent=True, gaps=6),
            after_steps=2,
        ),
        Step(
            "First press **Run 1,000 times** with the rates as they are, so that λ is 1.",
            press="Run 1,000 times",
            finding="The curve is still rising in year 100.",
        ),
        Step(
            """In the matrix, raise fecundity from 1.2 to 2, and press **Run 1,000 times**. Point at
            the curve: when do the extinctions happen?""",
            {FECUNDITY: 2},
            press="Run 1,000 times",
            finding=lambda widget: (
                f"""The exact risk is already {percent(risk_by_year(7, 3, fecundity=2)[20])} by year
                20, and the curve soon levels off."""
            ),
        ),
        Step(
            """Try numbers in place of growth. Put fecundity back to 1.2, and start with 67
            juveniles and 33 adults. Read the exact risk.""",
            {FECUNDITY: 1.2, JUVENILES: 67, ADULTS: 33},
            finding="For one century, these 100 animals are safer than the ten growing ones.",
        ),
        Step(
            "Type 1000 as the number of years. Does the curve of the exact risk level off?",
            {"steps": 1000},
            finding="It keeps on climbing.",
        ),
        pictured_step=2,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """A population with λ exactly 1 starts with 40 animals, and bad luck takes it down to 15.
        What size should you expect ten years later, on average?""",
        options={
            "About 40, as it recovers": "The animals do not know how many there used to be.",
            "About 15": "",
            "About 5, as the fall goes on": "Luck has no memory. The rates have not changed.",
        },
        answer="About 15",
        solution="""**About 15.** When λ is 1, the expected change is zero from wherever the
            population now stands.""",
    ),
    NumberQuestion(
        """With 500 runs, an interval reaches 4 percentage points on each side. How many runs would
        bring that down to 2 points?""",
        answer=500 * (4 / 2) ** 2,
        within=50,
        unit="runs",
        hints=[
            (1000, "The runs are under a square root, so twice as many will not halve the reach."),
            (250, "Fewer runs would make the interval wider."),
        ],
        solution="Halving the reach takes four times the runs: 4 × 500 = **2,000**.",
    ),
    ChoiceQuestion(
        """Ten animals with λ = 1.09 were released 40 years ago, and their descendants now number
        300. In this model, when was the population in most danger?""",
        options={
            "In its first years": "",
            "Now, since risk builds up with time": "Look at where the growing curve levels off.",
            "Equally in every year": "Luck matters most when there are few animals.",
        },
        answer="In its first years",
        solution="""**In its first years**, while it was still small. It has since outgrown the luck
            of individuals.""",
    ),
]
