"""Catastrophes."""

import math
from functools import cache

from ... import examples
from ...compute import Catastrophe, GrowthModel
from ...widgets.processes.stochastic_run import StochasticRun
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import RUNS, run, runs_of

SLOW = examples.load("two_stage_slow").model
RECOVERY = GrowthModel("exponential", 1.05)
SPARED = (1 - 0.04) ** 10


@cache
def risk(killed: float) -> float:
    runs = run(SLOW, SLOW.stable_counts(100), Catastrophe(0.025, killed), extinct_below=10)
    return runs.extinction_probability


EXERCISES = [
    NumberQuestion(
        """A catastrophe has a 4% chance each year. What is the chance that a ten-year study sees
        none?""",
        answer=SPARED,
        within=0.007,
        unit="%",
        hints=[
            (1 - 10 * 0.04, "Chances do not add like that: after 25 years it would reach zero."),
            (1 - SPARED, "That is the chance of seeing at least one."),
            (10 * 0.04, "That is the average *number* seen. Start from one year being spared."),
            (1 - 0.04, "That is for one year. All ten must be spared."),
        ],
        solution=f"""Each year is spared with probability 0.96. Multiplying ten of those gives
            **{SPARED:.0%}**. Most such studies would miss it.""",
    ),
    NumberQuestion(
        "A population grows by 5% a year. How long does it take to recover from losing 75%?",
        answer=2 * RECOVERY.doubling_time,
        within=0.7,
        unit="years",
        hints=[
            (75 / 5, "The 5% is of the survivors, not of the old population."),
            (
                math.log2(1.75) * RECOVERY.doubling_time,
                "Gaining 75% does not undo losing 75%. How many times must a quarter double?",
            ),
            (
                1.5 * RECOVERY.doubling_time,
                "Recovery time is not in proportion to the loss. Losing 75% is two halvings.",
            ),
        ],
        solution=f"""A quarter is left, which must double twice. Each doubling takes
            {RECOVERY.doubling_time:.1f} years, so it takes
            2 × {RECOVERY.doubling_time:.1f} = **{2 * RECOVERY.doubling_time:.1f} years**:
            twice as long as after losing half.""",
    ),
    ChoiceQuestion(
        """An island population has a 30% risk of being wiped out by a hurricane within a century.
        A second is founded on an equally exposed island, too far away to share its storms. What is
        the risk of losing both?""",
        options={
            "9%": "",
            "15%": "A second island does not halve the risk. Both must be struck.",
            "30%": "That would be so if the same storms hit both islands.",
            "51%": "That is the risk of losing at least one.",
        },
        answer=f"{0.3 * 0.3:.0%}",
        solution=f"""The two are struck independently, so it is 0.3 × 0.3 = **{0.3 * 0.3:.0%}**. If
            the same storms hit both, it would stay near 30%. Lesson 17 takes this further.""",
    ),
    Goal(
        """Epidemics strike with a chance of 2.5% a year, and kill 80%. Vaccinating some animals
        would lower the share killed, but it is costly. Do just enough: bring the risk of falling
        below 10 within a century to between 3% and 10%.""",
        widget=lambda: StochasticRun(
            SLOW,
            size=100,
            demographic=False,
            environment=False,
            catastrophe_probability=0.025,
            killed=0.8,
            extinct_below=10,
            controls=["killed"],
            title="How many to vaccinate?",
        ),
        change=["killed"],
        measure=lambda widget: runs_of(widget).extinction_probability,
        at_least=0.03,
        at_most=0.1,
        target_on=("summary", "y"),
        report=f"In {RUNS:,} fresh runs, the risk is {{:.1%}}.",
        solution=lambda: (
            f"""Set the share to **50%**, or as low as 45%. At 50% the risk falls from
            {risk(0.8):.0%} to {risk(0.5):.0%}. You need not prevent epidemics, or even halve their
            toll: the survivors are what count, and each epidemic now leaves over twice as many."""
        ),
    ),
]
