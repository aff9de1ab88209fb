"""A full population viability analysis."""

from functools import cache

from ...compute import Catastrophe, Demographic, Probability, RateRanges, criterion_e, simulate
from ...widgets.processes.stochastic_run import StochasticRun
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import RUNS, run, runs_of, two_stages

COUNTED = Probability(1000 - 920, 1000)


@cache
def risks(adult: float = 0.8, fecundity: float = 1.2, disasters: float = 0.04) -> list[float]:
    """The reserve's cumulative risk of extinction, for each year."""
    model = two_stages(0.4, 0.1, adult, fecundity)
    weather = RateRanges.preset(model, "moderate")
    runs = run(model, [75, 25], weather, Demographic(), Catastrophe(disasters, (0.1, 0.8)))
    return [Probability.of(totals == 0) for totals in runs.totals.T]


def horizon(category: int) -> float:
    any_run = simulate(two_stages(0.4, 0.1, 0.8, 1.2), [75, 25], replicates=1, seed=1)
    return criterion_e(any_run, generation_time=8).comparisons[category].horizon or 0


EXERCISES = [
    NumberQuestion(
        "In 1,000 runs of a century each, 920 populations survive. What is the risk?",
        answer=COUNTED,
        within=0.001,
        unit="%",
        hints=[
            (1 - COUNTED, "That is the chance of surviving. The risk counts those that died out."),
            (80 / 920, "Divide by all of the runs, not only by those that survived."),
        ],
        solution="""The risk counts those that died out: 80 in 1,000, or **{:.0%}**. Its interval
            is {:.1%} to {:.1%}, so this model just meets the lesson's target of 10%.""".format(
            COUNTED, *COUNTED.interval
        ),
    ),
    Goal(
        """The projects do less than was hoped. Adult survival can reach only 0.84, fecundity 1.32,
        and the chance of a catastrophe can fall only to 3%. Within those limits, bring the
        reserve's risk under 10%.""",
        widget=lambda: StochasticRun(
            controls=["matrix", "catastrophe_probability"], title="Partial remedies"
        ),
        change=[
            "survival from adult to adult",
            "fecundity from adult to juvenile",
            "catastrophe_probability",
        ],
        rules=[
            (lambda widget: widget.model.matrix[1, 1] <= 0.84, "Adult survival cannot pass 0.84."),
            (lambda widget: widget.model.matrix[0, 1] <= 1.32, "Fecundity cannot pass 1.32."),
            (
                lambda widget: widget.read("catastrophe_probability") > 0.0299,
                "The chance of a catastrophe cannot fall below 3%.",
            ),
        ],
        measure=lambda widget: runs_of(widget).extinction_probability,
        at_most=0.1,
        target_on=("summary", "y"),
        report=f"In {RUNS:,} fresh runs, the risk is {{:.1%}}.",
        solution=lambda: (
            f"""It takes **all three**: an adult survival of 0.84, a fecundity of 1.32 and a 3%
            chance of a catastrophe give a risk of {risks(0.84, 1.32, 0.03)[100]:.0%}. Adult
            survival alone leaves {risks(0.84)[100]:.0%}, and the best pair, adult survival with
            fecundity, leaves {risks(0.84, 1.32)[100]:.0%}. Partial remedies together can do what
            none does alone."""
        ),
    ),
    ChoiceQuestion(
        """A colleague shortens the time span to 20 years, finds a risk under 10%, and declares the
        unchanged reserve viable. What is the best reply?""",
        options={
            "The figure must be wrong": "Read the risk at 20 years in the lesson's first widget.",
            "Agreed: it meets the target": "The target had two numbers in it. Which has changed?",
            "The figure is right, but most of the danger comes later": "",
        },
        answer="The figure is right, but most of the danger comes later",
        solution=lambda: (
            f"""**The danger comes later.** The risk is about {risks()[20]:.0%} at 20
            years, {risks()[50]:.0%} at 50 and {risks()[100]:.0%} at 100. Show the whole curve of
            risk over time."""
        ),
    ),
    NumberQuestion(
        """A species has a generation time of 8 years. Over how many years does criterion E judge
        whether it meets the threshold for Endangered?""",
        answer=lambda: horizon(1),
        within=0.5,
        unit="years",
        hints=[
            (20, "Work out five generations too, and take whichever is longer."),
            (lambda: horizon(0), "Three generations is for Critically Endangered."),
            (lambda: horizon(2), "That is for Vulnerable, and is the most that is ever used."),
        ],
        solution=lambda: (
            f"""Five generations are **{horizon(1):.0f} years**, which is longer than
            20. It meets the threshold if its risk within that time is at least 20%."""
        ),
    ),
]
