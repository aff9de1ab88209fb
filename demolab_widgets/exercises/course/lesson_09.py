"""Seasons."""

import math

from ... import examples
from ...compute import Season, SeasonalModel
from ...widgets.matrices.season_explorer import SeasonExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion

PEST = examples.seasonal_pest()
PLANT = SeasonalModel(
    [
        Season("autumn", [[0]], fecundity=[[40]], stages=["flowering"]),
        Season("winter", [[0.1]], stages=["seed"]),
        Season("summer", [[0.3]], stages=["seedling"]),
    ]
)
MILD = SeasonalModel(
    [*PEST.seasons[:-1], Season("winter", [[0.6, 0.7]], stages=PEST.seasons[-1].stages)]
)
CATCHES = {
    "A youngster, just before summer": ("summer", 0),
    "A youngster, just before winter": ("winter", 0),
    "An adult, just before summer": ("summer", 1),
    "An adult, just before spring": ("spring", 0),
}
SUMMER_YOUNG, WINTER_YOUNG, SUMMER_ADULT, SPRING_ADULT = CATCHES


def adults_lost(catch: str) -> float:
    """The adults next spring that this animal would have become, or produced."""
    season, stage = CATCHES[catch]
    first, *rest = PEST.seasons[PEST.place(season) :]
    counts = first.matrix[:, stage]
    for later in rest:
        counts = later.matrix @ counts
    return float(counts.sum())


EXERCISES = [
    NumberQuestion(
        """A made-up annual plant leaves 40 seeds and dies. A tenth of them survive the winter and
        sprout, and 30% of the seedlings live to flower. Find λ.""",
        answer=PLANT.growth_rate,
        within=0.005,
        hints=[
            (40 * 0.1, "Those are the seedlings. The year is not over until they flower."),
            (40 * 0.3, "You have left out the winter."),
            (40 * (0.1 + 0.3), "A seed must survive one season *and* the next, so multiply."),
            (PLANT.growth_rate + 1, "The parent dies, so there is nothing to add."),
        ],
        solution=f"""There is only one path through the year, so
            λ = 40 × 0.1 × 0.3 = **{PLANT.growth_rate:.1f}**. Each of the three rates has an
            elasticity of 1.""",
    ),
    NumberQuestion(
        """You take one of the small mammal's young, just before summer. On average, how many fewer
        adults are there at the start of next spring?""",
        answer=adults_lost(SUMMER_YOUNG),
        within=0.004,
        hints=[
            (1, "It might well have died anyway. What was its chance of reaching spring?"),
            (0.5, "That is one season's survival. It has three seasons to get through."),
            (0.5 * 0.6, "That is two seasons' survival. It has three seasons to get through."),
        ],
        solution=f"""Follow it through summer, autumn and winter:
            0.5 × 0.6 × 0.5 = **{adults_lost(SUMMER_YOUNG):.2f}** of an adult. This
            is its reproductive value, measured in next spring's adults.""",
    ),
    ChoiceQuestion(
        "You can remove just one of the small mammals. Which costs next spring's numbers most?",
        options={
            SUMMER_YOUNG: "That one was the likeliest to die anyway.",
            WINTER_YOUNG: (
                "It is worth more than in summer, but it will not breed before next spring."
            ),
            SUMMER_ADULT: "Her young are already born, and they stay behind.",
            SPRING_ADULT: "",
        },
        answer=max(CATCHES, key=adults_lost),
        solution="""**An adult, just before spring**, since she takes her unborn young with
            her. In the order listed, the four are worth {:.2f}, {:.2f}, {:.2f} and {:.2f} adults
            next spring. Reproductive value changes through the year.""".format(
            *map(adults_lost, CATCHES)
        ),
    ),
    Goal(
        """Mild winters have raised the young's winter survival from 0.5 to 0.6. Your traps catch
        only adults, and at most 30% of them, once a year. Choose a share and a season that bring λ
        down to 1 or less.""",
        widget=lambda: SeasonExplorer(
            MILD,
            share=0.1,
            settings={"who": "adult", "when": "autumn"},
            controls=["share", "when"],
            panels=["growth", "chart"],
            title="Control after mild winters",
        ),
        change=["share", "when"],
        rules=[(lambda widget: widget.read("share") < 0.3001, "You cannot catch more than 30%.")],
        measure=lambda widget: widget.model.growth_rate,
        at_most=1,
        target_on=("growth", "y"),
        report="λ is {:.3f}.",
        hints=[
            (
                lambda widget: widget.read("when") != "spring",
                "By that season the young are born, and your traps do not touch their path.",
            )
        ],
        solution=f"""With no removal, λ is {MILD.growth_rate:.3f}. Just before spring every
            animal is an adult, so removing a share $h$ multiplies λ by 1 − $h$. It takes
            1 − 1 / {MILD.growth_rate:.3f} = {1 - 1 / MILD.growth_rate:.1%}, so remove
            **{math.ceil(100 - 100 / MILD.growth_rate)}%, just before spring**. In any other season,
            even 30% leaves λ at {MILD.with_harvest("summer", {"adult": 0.3}).growth_rate:.2f}.""",
    ),
]
