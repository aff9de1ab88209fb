"""Crowding and replacement curves."""

import math

from ...compute import GrowthModel
from ...widgets.unstructured.replacement_curve_explorer import ReplacementCurveExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import size_after

ISLAND, STOCK = GrowthModel("ceiling", 1.4, 200), GrowthModel("ricker", 6, 500)
BEST_START = 500 / math.log(6)
CONTEST, SCRAMBLE = (GrowthModel(form, 10, 500) for form in ("beverton_holt", "ricker"))

EXERCISES = [
    NumberQuestion(
        """An island has room for 200 breeding birds, and $R$ is 1.4. Under the ceiling model, how
        many birds fail to breed each year, once the population is at its equilibrium?""",
        answer=ISLAND.equilibria[-1].size - 200,
        within=0.5,
        unit="birds",
        hints=[
            (
                ISLAND.equilibria[-1].size,
                "That is the whole population. How many of those find no room?",
            ),
            (0, "The ceiling limits the breeders, not the population. How many do 200 leave?"),
            (200, "That is the number that *do* breed."),
        ],
        solution=f"""The 200 breeders leave 200 × 1.4 = {ISLAND.equilibria[-1].size:.0f}
            birds each year. Only 200 of them find room, so
            **{ISLAND.equilibria[-1].size - 200:.0f}** do not breed.""",
    ),
    NumberQuestion(
        """A population has an equilibrium at 500, where the slope of its replacement curve is
        −0.5. This year it numbers 540. About how large will it be in two years?""",
        answer=500 + 40 * (-0.5) ** 2,
        within=2,
        unit="individuals",
        hints=[
            (500 + 40 * -0.5, "That is next year. Multiply the gap by the slope once more."),
            (500 - 40 * 0.5**2, "A negative slope sends it to the other side *each* year."),
            (40 * (-0.5) ** 2, "That is the gap from the equilibrium. What is the size?"),
            (540 * (-0.5) ** 2, "The slope multiplies the gap of 40, not the whole population."),
        ],
        solution=f"""Multiply the gap of 40 by the slope each year. The population is about
            {40 * 0.5:.0f} below its equilibrium next year, and then about {40 * 0.5**2:.0f} above,
            at **{500 + 40 * 0.5**2:.0f}**. The swings fade, so the equilibrium is stable.""",
    ),
    ChoiceQuestion(
        """Two species both have $R = 10$ and $K = 500$. One contests its food, and the other
        scrambles for it. Which will settle at $K$?""",
        options={
            "Both": "They share an equilibrium, but only a stable one is reached.",
            "Only the contest species": "",
            "Only the scramble species": "Which of the two curves has a hump, and can overshoot?",
            "Neither": "A large $R$ is not enough to cause cycles. The curve must also turn down.",
        },
        answer="Only the contest species",
        solution=f"""**Only the contest species.** At $K$ its curve has a slope of
            {CONTEST.equilibria[-1].slope:.1f}, so disturbances fade. The scramble curve has a
            slope of −{-SCRAMBLE.equilibria[-1].slope:.1f}. That is steeper than −1, so this
            species swings for ever.""",
    ),
    Goal(
        """A hatchery's fish follow the Ricker model, with $R = 6$ and $K = 500$. The manager
        stocks 900, and is disappointed. Find a starting size that gives at least 610 fish next
        year.""",
        widget=lambda: ReplacementCurveExplorer(
            STOCK,
            initial=900,
            steps=1,
            largest_size=1000,
            controls=["initial"],
            panels=["curve"],
            title="A hatchery",
        ),
        change=["initial"],
        measure=lambda widget: size_after(widget.model, widget.read("initial"), 1),
        at_least=610,
        target_on=("curve", "y"),
        report="Next year there are {:,.1f} fish.",
        hints=[
            (
                lambda widget: widget.read("initial") > BEST_START,
                "You are beyond the hump of the curve, where more fish leave fewer.",
            )
        ],
        solution=lambda: (
            f"""Aim for the top of the hump, with about **{BEST_START:.0f}** fish. That
            gives {size_after(STOCK, BEST_START, 1):.0f}, where a start of 900 gives only
            {size_after(STOCK, 900, 1):.0f}. Beyond the hump, adding fish costs fish."""
        ),
    ),
]
