"""Which rate matters?"""

from typing import Any

from ... import examples
from ...compute import sensitivities
from ...compute.matrices.perturbation import growth_rate_with
from ...widgets.matrices.vital_rate_explorer import VitalRateExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion

TURTLE, ALLIGATOR = map(examples.life_history, ("loggerhead", "alligator_north"))
RISE = 1 / 0.96 - 1
PROJECTS = {
    "30% higher survival of eggs": ("survival of egg", 1.3),
    "5% higher survival of large juveniles": ("survival of large juvenile", 1.05),
    "20% higher fertility": ("fertility of adult", 1.2),
}
EGGS, JUVENILES, FERTILITY = PROJECTS
SURVIVALS = [f"survival of {stage}" for stage in ALLIGATOR.stages]


def growth_with(project: str) -> float:
    rate, factor = PROJECTS[project]
    return growth_rate_with(TURTLE, {rate: factor * TURTLE.rates[rate]})


def predicted_rise(project: str) -> float:
    """The share by which λ should rise, going by the elasticity."""
    rate, factor = PROJECTS[project]
    return float((factor - 1) * sensitivities(TURTLE)["elasticity"][rate])


def spent(widget: Any) -> list[float]:
    """What has been added to each stage's survival."""
    pairs = zip(widget.read("rates").survival, ALLIGATOR.survival, strict=True)
    return [max(now - before, 0) for now, before in pairs]


def growth_adding(amount: float, rates: list[str]) -> float:
    return growth_rate_with(ALLIGATOR, {name: ALLIGATOR.rates[name] + amount for name in rates})


EXERCISES = [
    NumberQuestion(
        """λ is 0.96, and a rate has an elasticity of 0.4. By about what percentage must that rate
        rise, to reach λ = 1?""",
        answer=RISE / 0.4,
        within=0.006,
        unit="%",
        hints=[
            (RISE, "That is how far λ must rise. The rate has to rise by more."),
            (RISE * 0.4, "You multiplied by the elasticity. Each 1% on the rate gives only 0.4%."),
        ],
        solution=f"""λ must rise by 0.04 / 0.96 = {RISE:.2%}. So the rate must rise by about
            {RISE:.2%} / 0.4 = **{RISE / 0.4:.1%}**. Check that this would not take a survival
            above 1.""",
    ),
    ChoiceQuestion(
        """Three projects for the loggerhead cost the same. Each multiplies one vital rate. Which
        raises λ most? Use the elasticities in the lesson's second widget.""",
        options={
            EGGS: "It is the largest change. Now multiply each change by its elasticity.",
            JUVENILES: "",
            FERTILITY: "Fertility has the same elasticity as the survival of eggs. Is that large?",
        },
        answer=lambda: max(PROJECTS, key=growth_with),
        solution=lambda: """**The large juveniles**, though theirs is the smallest change.
            Multiply each change by its elasticity: λ should rise by about {:.1%} with the eggs,
            {:.1%} with the large juveniles and {:.1%} with fertility. In fact it goes from {:.3f}
            to {:.3f}, {:.3f} and {:.3f}. None of them stops the decline alone.""".format(
            *map(predicted_rise, PROJECTS), TURTLE.model.growth_rate, *map(growth_with, PROJECTS)
        ),
    ),
    ChoiceQuestion(
        """A year after a release of adult animals, the population has grown by 40%. What does that
        show?""",
        options={
            "λ is about 1.4": "One year's growth is λ only at the stable structure.",
            "λ is above 1, though it may be less than 1.4": (
                "Every animal released could breed. Will that be true in later years?"
            ),
            "Very little about λ: it could even be below 1": "",
        },
        answer="Very little about λ: it could even be below 1",
        solution="""**Very little.** A population made only of adults is far from its stable
            structure, so it can boom at first even when λ is below 1. Such a boom is called
            transient dynamics. Compare the count with a projection from the numbers released.""",
    ),
    Goal(
        """A northern population of American alligators is declining. You can afford to add 0.1 in
        all to its survival rates, shared among the stages as you like. Bring λ up to at least
        0.945.""",
        widget=lambda: VitalRateExplorer(
            ALLIGATOR, controls=["rates"], panels=["table"], title="Where to spend"
        ),
        change=SURVIVALS,
        rules=[
            (lambda widget: sum(spent(widget)) < 0.1001, "Your additions come to more than 0.1.")
        ],
        measure=lambda widget: widget.model.growth_rate,
        at_least=0.945,
        report="λ is {:.4f}.",
        hints=[
            (
                lambda widget: sum(spent(widget)[:-1]) > 0.0001,
                "You are *adding* to the rates, so look for the largest sensitivity.",
            ),
            (lambda widget: sum(spent(widget)) < 0.0999, "You have not yet spent all of the 0.1."),
        ],
        solution=lambda: (
            f"""Put it all into adults, raising their survival to
            **{ALLIGATOR.survival[-1] + 0.1:.2f}**. Equal additions are compared by sensitivity,
            and theirs is the largest, at
            {sensitivities(ALLIGATOR)["sensitivity"][SURVIVALS[-1]]:.2f}. That takes λ from
            {ALLIGATOR.model.growth_rate:.3f} to {growth_adding(0.1, SURVIVALS[-1:]):.3f}, which is
            more than the sensitivity promises, because that is exact only for small changes.
            Sharing it equally gives only {growth_adding(0.1 / 4, SURVIVALS):.3f}."""
        ),
    ),
]
