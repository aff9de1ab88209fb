"""Good years and bad years."""

from functools import cache
from statistics import fmean

from ...compute import GrowthModel, VariableGrowth
from ...widgets.processes.noisy_growth_explorer import NoisyGrowthExplorer
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import RUNS, run, runs_of, size_after

YEARS = GrowthModel("exponential", [1.4, 0.6, 1.3, 0.8])
LIMITED = GrowthModel("ceiling", 1.05, 500)
CANCELLING = 2 * 1.03 * (1.03 - 1)


@cache
def drought_risk(variance: float) -> float:
    weather = VariableGrowth(variance, autocorrelation=0.7)
    return run(LIMITED, 400, weather, steps=50).probability_below(50)


EXERCISES = [
    NumberQuestion(
        """Four years have growth rates of 1.4, 0.6, 1.3 and 0.8. What is their typical growth: the
        one steady rate that would give the same result?""",
        answer=YEARS.mean_growth_rate,
        within=0.005,
        hints=[
            (
                fmean(YEARS.growth_rates),
                "That is the ordinary average. Growth multiplies, so start from the product.",
            ),
            (
                lambda: size_after(YEARS, 1, 4),
                "That is the growth over all four years. Now take its fourth root.",
            ),
            (
                lambda: size_after(YEARS, 1, 4) / 4,
                "Dividing by 4 does not undo four multiplications. Take the square root twice.",
            ),
        ],
        solution=lambda: (
            f"""The product is 1.4 × 0.6 × 1.3 × 0.8 = {size_after(YEARS, 1, 4):.3f}, and its
            fourth root is **{YEARS.mean_growth_rate:.3f}**. So the population shrank, although the
            rates average {fmean(YEARS.growth_rates):.3f}."""
        ),
    ),
    NumberQuestion(
        "The average growth rate is 1.03. Roughly what variance would bring typical growth to 1?",
        answer=CANCELLING,
        within=0.005,
        hints=[
            (0.03, "Variation lowers growth by only about *half* of the variance."),
            (0.03 / 2, "You halved where you should have doubled."),
            (CANCELLING**0.5, "That is the typical swing. The variance is its square."),
        ],
        solution=f"""By the rule of thumb, variation lowers growth by the variance
            divided by twice the average rate. That must equal 0.03, so the variance is about
            0.03 × 2 × 1.03 ≈ **{CANCELLING:.2f}**. Check it in the lesson's first widget.""",
    ),
    NumberQuestion(
        """The environmental variance is 0.01, and the demographic variance is 1. At what
        population size do they matter equally?""",
        answer=1 / 0.01,
        within=0.5,
        unit="individuals",
        hints=[
            (0.01 / 1, "That is upside down. For which $N$ does 1 / $N$ equal 0.01?"),
            ((1 / 0.01) ** 0.5, "These are variances already, so you need no square root."),
        ],
        solution=f"""When 1 / $N$ equals 0.01, which is at **{1 / 0.01:.0f}** individuals. Well
            below that, worry most about individuals' luck. Well above it, worry about the
            weather.""",
    ),
    Goal(
        r"""Droughts have begun to come in runs, with $\kappa = 0.7$. You cannot change that, but
        waterholes would make the years more alike. Lower the variance until the chance of
        falling below 50 within 50 years is back to about 10%: between 5% and 15%.""",
        widget=lambda: NoisyGrowthExplorer(
            LIMITED,
            initial=400,
            environmental_variance=0.06,
            autocorrelation=0.7,
            low=50,
            seed=2,
            controls=["environmental_variance"],
            panels=["facts", "runs", "environment"],
            facts=["below"],
            axis_top=2000,
            compare="band",
            title="Softening the droughts",
        ),
        change=["environmental_variance"],
        measure=lambda widget: runs_of(widget).probability_below(50),
        at_least=0.05,
        at_most=0.15,
        report=f"In {RUNS:,} fresh runs, {{:.1%}} fall below 50.",
        solution=lambda: (
            f"""A variance of about **0.02** takes the chance from {drought_risk(0.06):.0%} to
            {drought_risk(0.02):.0%}. In the lesson, independent years with a variance of 0.06 gave
            about 10%. So these runs of bad years are about as dangerous as independent years with
            three times the variance."""
        ),
    ),
    NumberQuestion(
        """Adult survival is spread evenly between 0.6 and 0.9 from year to year. For an even
        spread, the SD is the full width of the range divided by 3.46. What SD would you give the
        workbench?""",
        answer=(0.9 - 0.6) / 12**0.5,
        within=0.002,
        hints=[
            (0.9 - 0.6, "That is the full width of the range. The SD is much smaller."),
            ((0.9 - 0.6) / 2, "That is the largest swing from the mean, and not a typical one."),
        ],
        solution=f"""The SD is (0.9 − 0.6) / 3.46 = **{(0.9 - 0.6) / 12**0.5:.3f}**.
            Mixing the two up makes the years vary 3.46 times too much or too little.""",
    ),
]
