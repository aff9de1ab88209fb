"""Births, deaths and λ."""

from ...compute import GrowthModel
from ...widgets.unstructured.birth_death_explorer import BirthDeathExplorer
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import size_after

from_rates = GrowthModel.from_births_and_deaths
TERNS, ORCHIDS = from_rates(80 / 250, 55 / 250), from_rates(0, 0.05)
STEADY = GrowthModel("exponential", (900 / 400) ** (1 / 2))
DOUBLING = GrowthModel("exponential", 2 ** (1 / 10))

EXERCISES = [
    NumberQuestion(
        """A made-up colony of 250 terns raises 80 chicks in a year, and 55 of the 250 die.
        What is λ?""",
        answer=TERNS.mean_growth_rate,
        within=0.005,
        hints=[
            (from_rates(80 / 250, 0).mean_growth_rate, "You have left out the deaths."),
            (
                TERNS.mean_growth_rate - 1,
                "That is $b - d$, the gain per head. λ also counts the bird that was there.",
            ),
            (80 / 250, "That is the birth rate, $b$. Now find $d$, and use λ = 1 + $b$ − $d$."),
            (80 / 55, "That is births divided by deaths. Divide each by the size of the colony."),
        ],
        solution=lambda: (
            f"""The birth rate is 80 / 250 = {80 / 250}, and the death rate is
            55 / 250 = {55 / 250}. So λ = 1 + $b$ − $d$ = **{TERNS.mean_growth_rate:.2f}**. As a
            check, next year's colony has 250 + 80 − 55 = {size_after(TERNS, 250, 1):.0f} birds,
            which is 250 × λ."""
        ),
    ),
    NumberQuestion(
        "A made-up orchid population shrinks by 5% a year. How long until half are gone?",
        answer=ORCHIDS.halving_time,
        within=0.6,
        unit="years",
        hints=[
            (50 / 5, "That takes away the same number each year. But it is 5% of ever fewer."),
            (
                -ORCHIDS.halving_time,
                "The size is right. The minus sign comes from ln 2: for halving, use ln 0.5.",
            ),
        ],
        solution=lambda: (
            f"""Here λ = {ORCHIDS.mean_growth_rate}, so the halving time is
            $\\ln 0.5 / \\ln \\lambda$ = **{ORCHIDS.halving_time:.1f} years**. The shortcut gives
            70 / 5 = {70 / 5:.0f}. A decline too slow to notice from one year to the next removes
            {1 - size_after(ORCHIDS, 1, 50):.0%} of the plants in 50 years."""
        ),
    ),
    NumberQuestion(
        "A population grows steadily from 400 to 900 in two years. What is λ?",
        answer=STEADY.mean_growth_rate,
        within=0.01,
        hints=[
            (900 / 400, "That is the growth over two years. λ is the growth over one."),
            (
                STEADY.mean_growth_rate - 1,
                "That is the yearly gain. λ is what you multiply by, so it is 1 more.",
            ),
            (900 / 400 / 2, "Two years multiply by λ twice. Halving does not undo that."),
            (
                1 + (900 - 400) / 2 / 400,
                "That adds the same number in both years. The second year's gain is larger.",
            ),
        ],
        solution=lambda: (
            f"""It grew by a factor of 900 / 400 = {900 / 400}, but that took two
            multiplications by λ. So λ is the square root of that, **{STEADY.mean_growth_rate}**.
            Check: 400, {size_after(STEADY, 400, 1):.0f}, {size_after(STEADY, 400, 2):.0f}."""
        ),
    ),
    Goal(
        """A reserve's herd of 100 has a birth rate of 0.3. The warden wants it to double in ten
        years, and no faster. Set the share that dies or is culled, so that the herd ends between
        190 and 210.""",
        widget=lambda: BirthDeathExplorer(steps=10, controls=["deaths"], title="A managed herd"),
        change=["deaths"],
        measure=lambda widget: size_after(widget.model, 100, 10),
        at_least=190,
        at_most=210,
        target_on=("chart", "y"),
        report="After ten years the herd numbers {:,.0f}.",
        hints=[
            (
                lambda widget: abs(widget.model.growth_rate - 1.1) < 0.005,
                "Ten gains of 10% come to more than 100%, because each builds on the last.",
            )
        ],
        solution=f"""Doubling in ten years takes growth of about 70 / 10 = 7 per cent a year.
            More precisely, λ is the tenth root of 2, or {DOUBLING.mean_growth_rate:.3f}. Since
            λ = 1 + $b$ − $d$, the share dying must be 1 + 0.3 − {DOUBLING.mean_growth_rate:.3f} ≈
            **{1.3 - DOUBLING.mean_growth_rate:.2f}**.""",
    ),
]
