"""Cycles, lags and Allee effects."""

import math
from dataclasses import replace

import numpy as np

from ...compute import GrowthModel, UndefinedError
from ...compute.root_finding import root
from ...widgets.unstructured.replacement_curve_explorer import ReplacementCurveExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import size_after

ROUND = GrowthModel("exponential", [1.8, 0.9, 0.6])
SPARSE = GrowthModel("beverton_holt", 2, 500, allee=50)


def threshold(model: GrowthModel) -> float:
    if len(model.equilibria) < 3:
        raise UndefinedError("With this R, the population dwindles from any size. Raise R.")
    return model.equilibria[1].size


def rate_for(size: float) -> float:
    return root(lambda rate: threshold(replace(SPARSE, growth_rate=rate)) - size, 2, 5)


EXERCISES = [
    ChoiceQuestion(
        """In a steady laboratory, an insect peaks every nine or ten generations, with smooth rises
        and falls. What is the likeliest cause?""",
        options={
            "Overcompensation, with no lag": "That sends a peak straight to a trough, in one step.",
            "Crowding that acts after a lag": "",
            "An Allee effect": "That gives a threshold, with no way back up from below it.",
            "Chaos": "Chaos has no regular pattern, and these peaks are evenly spaced.",
        },
        answer="Crowding that acts after a lag",
        solution="""**A lag.** The population goes on growing after it has passed $K$, and goes on
            falling after it has dropped below, which makes long, smooth waves. In the wild, a
            cycle in the environment could do the same, so look for one before you decide.""",
    ),
    NumberQuestion(
        """Growth follows the repeating rates 1.8, 0.9 and 0.6, with no crowding. A population
        starts at 1,000. How large is it after one round of three years?""",
        answer=lambda: size_after(ROUND, 1000, 3),
        within=2,
        unit="individuals",
        hints=[
            (
                1000 * np.mean(ROUND.growth_rates) ** 3,
                "That uses the average rate in every year. Use each rate in turn.",
            ),
            (
                1000 * np.mean(ROUND.growth_rates),
                "That is the start times the average rate. Growth multiplies, year by year.",
            ),
            (1000 * (1 + 0.8 - 0.1 - 0.4), "That adds the percentages. Multiply the rates."),
        ],
        solution=lambda: (
            f"""It is 1,000 × 1.8 × 0.9 × 0.6 = **{size_after(ROUND, 1000, 3):.0f}**.
            The rates average {np.mean(ROUND.growth_rates):.1f}, and yet each round ends a little
            lower than it began."""
        ),
    ),
    ChoiceQuestion(
        """You have 120 animals, and three separate sites like the habitat in the lesson's last
        widget ($R = 2$, $K = 500$ and θ = 50). Which release leaves the most animals after 60
        years?""",
        options={
            "40 at each of three sites": "Compare each group with the Allee threshold.",
            "60 at each of two sites": "What became of the 60 animals in the widget?",
            "120 at one site": "",
        },
        answer="120 at one site",
        solution=lambda: (
            f"""**120 at one site.** Groups of 40 or 60 are under the threshold of
            {threshold(SPARSE):.0f}, and all of them fail. A single release climbs to
            {size_after(SPARSE, 120, 60):.0f}, and can supply the other sites later."""
        ),
    ),
    Goal(
        """Now you have only 40 animals, but you can improve the habitat. Raise $R$ just enough to
        save them: bring the Allee threshold to between 35 and 40.""",
        widget=lambda: ReplacementCurveExplorer(
            SPARSE,
            initial=40,
            steps=60,
            largest_size=600,
            controls=["growth_rate"],
            panels=["per_head", "series"],
            title="A release of 40",
        ),
        change=["growth_rate"],
        measure=lambda widget: threshold(widget.model),
        at_least=35,
        at_most=40,
        target_on=("per_head", "x"),
        report="The threshold is {:.1f} animals.",
        hints=[
            (
                lambda widget: threshold(widget.model) < 35,
                "They are safe, but a smaller improvement would do.",
            )
        ],
        solution=lambda: (
            f"""Any $R$ from {math.ceil(100 * rate_for(40)) / 100} to
            {math.floor(100 * rate_for(35)) / 100} will do, such as **{rate_for(38):.1f}**. With 40
            animals and θ = 50, only 40 / (40 + 50) = {40 / 90:.0%} find a mate, so those that do
            must leave more young. Even then, a population just above its threshold grows very
            slowly at first."""
        ),
    ),
]
