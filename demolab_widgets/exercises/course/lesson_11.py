"""Small populations."""

from functools import cache
from itertools import count

from ... import examples
from ...compute import Probability, exact_extinction_risk
from ...widgets.processes.stochastic_run import StochasticRun
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion

STEADY = examples.load("two_stage_steady").model
FIRST, SECOND = Probability(12, 100), Probability(8, 100)
RUNS_NEEDED = 0.1 * (1 - 0.1) * (2 / 0.01) ** 2


@cache
def exact_risk(*initial: float) -> float:
    return float(exact_extinction_risk(STEADY, initial, 100).iloc[-1])


def risk_of(size: int) -> float:
    return exact_risk(*STEADY.stable_counts(size))


EXERCISES = [
    NumberQuestion(
        """A population of 7 juveniles and 3 adults has a 75% risk of dying out within a century.
        What is the risk for 14 juveniles and 6 adults? Use the idea of family lines.""",
        answer=lambda: exact_risk(14, 6),
        within=0.01,
        unit="%",
        hints=[
            (
                lambda: exact_risk(7, 3) / 2,
                "Twice the animals is not half the risk. Think of two groups that must both fail.",
            ),
            (
                lambda: 1 - (1 - exact_risk(7, 3)) ** 2,
                "That is the chance that *at least one* half dies out. Both must.",
            ),
            (lambda: 1 - exact_risk(14, 6), "That is the chance of lasting."),
        ],
        solution=lambda: (
            f"""It is two such populations, and both must die out. So the risk is
            {exact_risk(7, 3):.2f} × {exact_risk(7, 3):.2f} = **{exact_risk(14, 6):.0%}**."""
        ),
    ),
    Goal(
        """With λ = 1, how few animals keep the risk under 10% for a century? Find a starting size
        whose risk is between 8% and 10%. **Check** uses the exact risk, so make enough runs to be
        sure.""",
        widget=lambda: StochasticRun(
            size=30,
            environment=False,
            catastrophes=False,
            controls=["size"],
            title="How few are enough?",
        ),
        change=["size"],
        measure=lambda widget: risk_of(widget.read("size")),
        at_least=0.08,
        at_most=0.1,
        target_on=("summary", "y"),
        report="The exact risk is {:.1%}.",
        hints=[
            (
                lambda widget: risk_of(widget.read("size")) < 0.08,
                "That is safe, but fewer would do.",
            )
        ],
        solution=lambda: (
            f"""The exact risk first drops below 10% at
            **{next(size for size in count(60) if risk_of(size) < 0.1)}** animals. The risk
            changes so slowly with size that 1,000 runs could mislead you by about six animals
            either way. Remember that this allows for no bad years at all."""
        ),
    ),
    ChoiceQuestion(
        "One plan gives 12 extinctions in 100 runs, and another gives 8. What should you conclude?",
        options={
            "The second plan is better": "Put an interval on each. Could luck explain the gap?",
            "Nothing yet: make more runs": "",
            "The plans are equally good": "Failing to show a difference does not rule one out.",
        },
        answer="Nothing yet: make more runs",
        solution=lambda: """**You cannot tell yet.** The intervals are {:.0%} to {:.0%}, and {:.0%}
            to {:.0%}. Each holds the other plan's estimate. Runs are cheap, so make
            more.""".format(*FIRST.interval, *SECOND.interval),
    ),
    NumberQuestion(
        """A risk is about 10%. How many runs does it take for the 95% interval to reach only 1
        percentage point either side?""",
        answer=RUNS_NEEDED,
        within=200,
        unit="runs",
        hints=[
            (RUNS_NEEDED / 4, "You have left out the 2 in front of the square root."),
            (RUNS_NEEDED / 2, "When you square both sides, the 2 becomes a 4."),
            (0.5 * 0.5 * (2 / 0.01) ** 2, "That is for a risk of one half. Here $p$ is 0.1."),
        ],
        solution=f"""Twice the square root of 0.1 × 0.9 / runs must be 0.01. So
            runs = 0.09 × (2 / 0.01)² = **{RUNS_NEEDED:,.0f}**.""",
    ),
]
