"""Risk from counts alone."""

import math
from functools import cache

from ... import examples
from ...compute import CountModel
from ...widgets.estimation.count_explorer import CountExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion

BEARS = examples.grizzly()
THERE_AND_BACK = CountModel.fit([1, 2, 3], [100, 150, 100])
FALLING = CountModel.fit([0, 8, 20], [400, 330, 200])


@cache
def upper_risk(years: int, counts: int = len(BEARS.counts)) -> float:
    """The top of the interval for the risk of falling to 20, fitted to the latest `counts`."""
    fit = CountModel.fit(BEARS.years[-counts:], BEARS.counts[-counts:])
    return float(fit.extinction_curve(20, years)["high"].iloc[-1])


EXERCISES = [
    NumberQuestion(
        r"""Three yearly counts are 100, 150 and 100. The rise is 50% and the fall is 33%. What is
        $\mu$?""",
        answer=THERE_AND_BACK.mean_log_growth,
        within=0.004,
        hints=[
            ((1 / 2 - 1 / 3) / 2, "That averages the percentages. Average the log growths."),
            (
                THERE_AND_BACK.growth_rate,
                r"That is the typical multiplier. $\mu$ is its logarithm.",
            ),
            (math.log(1.5), "That is the first year's log growth. The second is negative."),
        ],
        solution=rf"""The log growths are {math.log(1.5):.3f} and −{math.log(1.5):.3f}, so
            $\mu$ is **{abs(THERE_AND_BACK.mean_log_growth):.0f}**. Averaging the percentages would
            suggest growth of {(1 / 2 - 1 / 3) / 2:.0%} a year, in a population that has gone
            nowhere.""",
    ),
    NumberQuestion(
        r"""A population is counted at 400 in year 0, at 330 in year 8, and at 200 in year 20.
        What is $\mu$?""",
        answer=FALLING.mean_log_growth,
        within=0.0007,
        hints=[
            (-FALLING.mean_log_growth, "The population fell. What sign should that give?"),
            (20 * FALLING.mean_log_growth, "That is for all 20 years. Find it per year."),
            (
                10 * FALLING.mean_log_growth,
                "Divide by the number of years, not by the number of gaps.",
            ),
            (-0.5 / 20, "That shares out the 50% loss. Take the logarithm of 200 / 400 first."),
        ],
        solution=f"""Only the first and last counts matter. It is ln(200 / 400) / 20 =
            **−{-FALLING.mean_log_growth:.3f}**. At that rate, two more halvings would bring it to
            50 in another {math.log(50 / 200) / FALLING.mean_log_growth:.0f} years. Bad years could
            do so much sooner.""",
    ),
    ChoiceQuestion(
        """Suppose that you had only the grizzly counts from 1988 to 1997: ten counts, with
        strong growth. What could you say about the risk of falling to 20 within 50 years? You can
        set the first year in the lesson's last widget, under **More options**.""",
        options={
            "The bears are safe": "The best estimate is tiny. Now read the top of its interval.",
            "It is probably small, but could be large": "",
            "The bears are probably doomed": "The top of an interval is not the likeliest value.",
        },
        answer=lambda: (
            "It is probably small, but could be large"
            if upper_risk(50, counts=10) > 0.1
            else "The bears are safe"
        ),
        solution=lambda: (
            f"""**It could be large.** The best estimate is tiny, but the interval
            reaches {upper_risk(50, counts=10):.0%}. Ten counts are too few to tell a rising
            population from a lucky one."""
        ),
    ),
    Goal(
        """The park wants to promise that the risk of the index falling to 20 is under 10%, even at
        the top of its interval. How far ahead can it promise that? Find a number of years for which
        the top is between 8% and 10%.""",
        widget=lambda: CountExplorer(controls=["steps"], panels=["risk"], title="How far ahead?"),
        change=["steps"],
        measure=lambda widget: upper_risk(widget.read("steps")),
        at_least=0.08,
        at_most=0.1,
        target_on=("risk", "y"),
        report="The top of the interval is {:.1%}.",
        hints=[
            (
                lambda widget: upper_risk(widget.read("steps")) < 0.08,
                "That promise is safe, but the park could look further ahead.",
            )
        ],
        solution=lambda: (
            f"""About **31 years**, when the interval reaches {upper_risk(31):.1%}. That
            is a little less than the span of the counts themselves. Even that promise treats a
            running sum as if it were a census."""
        ),
    ),
]
