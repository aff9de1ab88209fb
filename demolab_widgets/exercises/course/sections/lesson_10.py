"""Chance in births and deaths."""

from typing import Any

from ....compute.processes.individual_fate import IndividualFate
from ....report.text import amount, counted
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step

BREEDING, SURVIVING = IndividualFate("offspring", 1.2), IndividualFate("survival", 0.4)


def drawn(widget: Any) -> int:
    return len(widget.result)


def weight_of_one(widget: Any) -> str:
    """How much the running mean depends on any one offspring."""
    return (
        f"Among {counted(drawn(widget), 'adult')}, one offspring more or fewer moves the average "
        f"by {amount(1 / drawn(widget), 1)}."
    )


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            """Adults leave 1.2 young on average, and all are equally healthy. What percentage of
            them do you think leave no young at all?""",
            answer=BREEDING.probability(0),
            unit="%",
            digits=2,
        ),
        Step(
            "Each card shows one adult, above its young. Press **Draw 1** three times.",
            press=["Draw 1"] * 3,
            finding="Every adult had the same chances. Only their luck differed.",
        ),
        Step(
            """The dots show what share of your adults had each number of young. Press **Draw 100**
            three times, and compare them with the bars.""",
            press=["Draw 100"] * 3,
            finding="With many adults, the shares come close to the chances.",
        ),
        Step(
            "Raise the mean to 4 offspring. How does the shape of the bars change?",
            {"fecundity": 4},
            finding="They spread out and become less lopsided. Few adults now leave no young.",
        ),
        pictured_step=2,
    ),
    Experiment(
        NumberPrediction(
            """The true mean is 1.2 young. How many adults must you draw before their average is
            usually (19 times in 20) between 1.0 and 1.4?""",
            answer=BREEDING.variance * (2 / 0.2) ** 2,
            unit="adults",
            after_steps=2,
        ),
        Step(
            "Press **Draw 1** five times. Watch how far each new adult moves the average.",
            press=["Draw 1"] * 5,
            finding=weight_of_one,
        ),
        Step(
            """Draw more adults, until the words above the chart say that the average is usually
            within 0.2 of its expected value, or closer.""",
            press=["Draw 100", "Draw 10"],
            done=lambda widget: drawn(widget) >= 115,  # From here the reach is rounded to 0.2.
            finding="The funnel narrows quickly at first, and then more and more slowly.",
        ),
        Step(
            "Press **Draw 1** once more. How far does one adult move the average now?",
            press="Draw 1",
            finding=weight_of_one,
        ),
        Step(
            """Press **Reset** and then **Draw 100**, three times over. Earlier samples stay as
            faint lines. Where do they differ most?""",
            press=["Reset", "Draw 100"] * 3,
            finding="They differ most on the left, where each sample was still small.",
        ),
    ),
    Experiment(
        NumberPrediction(
            """Each bird has a 0.4 chance of surviving the year. What percentage of groups of three
            birds will lose every member?""",
            answer=SURVIVING.probability(0) ** 3,
            unit="%",
        ),
        Step(
            "Press **New group of 3** ten times. In how many of the groups do all three die?",
            press=["New group of 3"] * 10,
            finding="Expect about two in ten. Your own count is a matter of luck too.",
        ),
        Step(
            """Use **Draw 10** and **Draw 1** to bring your sample to 25 birds. How far does the
            funnel reach on each side of the dashed line?""",
            press=["Draw 10"] * 2 + ["Draw 1"] * 2,
            done=lambda widget: drawn(widget) >= 25,
            finding="At 25 birds it reaches about 0.2 on each side of the expected share.",
        ),
        ChoicePrediction(
            """At 25 birds the funnel reaches 0.2 on each side. How many birds will it take to halve
            that, to 0.1?""",
            options=["50 birds", "100 birds", "250 birds", "625 birds"],
            answer="100 birds",
            after_steps=1,
        ),
        Step(
            "Press **Draw 10** until the funnel reaches only 0.1 on each side.",
            press=["Draw 10"] * 7 + ["Draw 1"] * 5,
            done=lambda widget: drawn(widget) >= 88,  # From here the reach is rounded to 0.1.
            finding="Halving the funnel took about four times as many birds.",
        ),
        Step(
            "Press **Draw 100** three times, for four times as many again. Does it halve again?",
            press=["Draw 100"] * 3,
            done=lambda widget: drawn(widget) >= 388,
            finding="At 400 birds it reaches about 0.05 on each side.",
        ),
        Step(
            """Raise the chance of surviving to 0.95, which begins a new sample. Press **Draw 100**
            four times. Is the funnel wider or narrower than before?""",
            {"survival": 0.95},
            press=["Draw 100"] * 4,
            finding="It is narrower. When nearly all live, little is left for luck to decide.",
        ),
        pictured_step=4,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """In this model, one adult left four young and its neighbour left none. What was different
        about the first?""",
        options={
            "It had a higher fecundity": "Every adult here has the same fecundity, 1.2.",
            "It bred in a better year": "The rates never change in this model.",
            "Only its luck": "",
        },
        answer="Only its luck",
        solution="""**Only its luck.** Both drew from the same distribution. That is demographic
            stochasticity.""",
    ),
    ChoiceQuestion(
        """Two woods have the same fecundity, 1.2. One holds 6 adults and the other 600. Which is
        more likely to average under 0.8 young per adult this year?""",
        options={
            "The wood with 6 adults": "",
            "The wood with 600 adults": "It has more unlucky adults, but more lucky ones as well.",
            "They are equally likely": "They expect the same average. Compare their funnels.",
        },
        answer="The wood with 6 adults",
        solution="""**The wood with 6 adults.** A few unlucky parents can drag its average far down.
            It is also the more likely to have a wonderful year.""",
    ),
    NumberQuestion(
        """The last two birds on an island each have a 0.7 chance of surviving the winter. What is
        the chance that both die?""",
        answer=IndividualFate("survival", 0.7).probability(0) ** 2,
        within=0.002,
        unit="%",
        hints=[
            (0.3, "That is the chance that one given bird dies. Both must die."),
            (0.7**2, "That is the chance that both *live*."),
            (2 * 0.3, "Multiply the two chances, in place of adding them."),
            (1 - 0.7**2, "That is the chance that *at least one* dies."),
        ],
        solution="Each dies with a chance of 1 − 0.7 = 0.3. For both, it is 0.3 × 0.3 = **9%**.",
    ),
]
