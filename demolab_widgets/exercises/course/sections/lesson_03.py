"""Cycles, lags and Allee effects."""

from typing import Any

import numpy as np

from ....compute import GrowthModel
from ... import (
    Axis,
    ChoicePrediction,
    ChoiceQuestion,
    CurvePrediction,
    Experiment,
    NumberPrediction,
    NumberQuestion,
    Step,
)

DELAYED = GrowthModel("ricker", 2, 500, lag=2)
UP_AND_DOWN = GrowthModel("exponential", [1.5, 0.5])


def years_between_peaks() -> float:
    sizes = DELAYED.project(30, 50)["population"].to_numpy()
    peaks = np.flatnonzero((sizes[1:-1] > sizes[:-2]) & (sizes[1:-1] > sizes[2:]))
    return float(np.diff(peaks).mean())


def is_above_threshold(widget: Any) -> bool:
    equilibria = widget.model.equilibria
    return len(equilibria) == 3 and widget.read("initial") > equilibria[1].size


EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            """At $R$ = 9 this population booms and busts, and its pattern repeats every 2 years.
            As $R$ rises further, what is the next change in that pattern?""",
            options=[
                "It becomes steady again",
                "It repeats every 3 years",
                "It repeats every 4 years",
                "It stops repeating",
            ],
            answer="It repeats every 4 years",
            after_steps=2,
        ),
        Step(
            "Drag the upright **R** line to the right, until it is just past the first fork.",
            {"growth_rate": 9},
            done=lambda widget: widget.period == 2,
            finding="The line cuts two branches. They are the highs and lows in the chart of time.",
        ),
        Step(
            "Drag **R** just past the next fork. After how many years does the pattern repeat?",
            {"growth_rate": 13},
            done=lambda widget: widget.period == 4,
            finding="Each branch has forked, so there are two different highs and two lows.",
        ),
        Step(
            "Further right there is a wide, nearly empty stripe. Drag **R** into its left half.",
            {"growth_rate": 23},
            done=lambda widget: widget.period == 3,
            finding="This is an island of order. Once it settles, it repeats every 3 years.",
        ),
        Step(
            "Now set $R$ to 20, where the diagram is a smear. Press **Play**. Is there a pattern?",
            {"growth_rate": 20},
            finding="Some stretches look alike, but the sizes never repeat. This is chaos.",
        ),
        ChoicePrediction(
            """A twin population follows exactly the same rule, with $R$ = 20 and no chance in it.
            It starts with 301 individuals in place of 300. How far apart will the two get?""",
            options=["About one individual", "Tens of individuals", "Hundreds of individuals"],
            answer="Hundreds of individuals",
            after_steps=1,
        ),
        Step(
            "Tick **Add a twin population**, and press **Play**. When do the two lines part?",
            {"twin": True},
            finding="They keep together for about 15 years, and then go their own ways.",
        ),
        Step(
            "Keep the twin, and drag **R** back to where the diagram has only two branches.",
            {"growth_rate": 9},
            done=lambda widget: widget.read("twin") and widget.period == 2,
            finding="Without chaos, one extra individual hardly matters.",
        ),
        pictured_step=5,
    ),
    Experiment(
        NumberPrediction(
            """With $R$ = 2 and no delay, a population settles smoothly. If crowding acts 2 years
            late, it cycles. How many years do you think will pass from one peak to the next?""",
            answer=years_between_peaks,
            unit="years",
            digits=2,
            after_steps=2,
        ),
        Step(
            "Set the delay to 1 year. Compare the line with the faint one, which had no delay.",
            {"lag": 1},
            finding="The population now overshoots $K$, but its swings fade.",
        ),
        Step(
            "Set the delay to 2 years. Point at two neighbouring peaks, to read off their years.",
            {"lag": 2},
            finding="The swings last, and they are much longer than the delay.",
        ),
        Step(
            "Press **Play**, and watch the cobweb. Do its corners still touch the curve?",
            finding="They loop around it, because next year now depends on an earlier size too.",
        ),
        Step(
            "Go back to a delay of 1 year, and raise $R$ until the equilibrium is unstable.",
            {"lag": 1, "growth_rate": 2.8},
            done=lambda widget: widget.model.lag == 1 and not widget.model.equilibria[-1].is_stable,
            finding="The swings never die away. With a delay, a far slower breeder can cycle.",
        ),
        pictured_step=2,
    ),
    Experiment(
        CurvePrediction(
            """A population of 500 gains 50% in one year and loses 50% in the next, over and over.
            Draw its size at the end of each pair of years.""",
            x=range(0, 21, 2),
            answer=lambda years: UP_AND_DOWN.project(500, 20)["population"].to_numpy()[years],
            x_axis=Axis("Year", whole=True),
            y_axis=Axis("Individuals", high=1000),
        ),
        Step(
            """Press **Step** until year 2. There is one curve for each kind of year, and the cobweb
            uses them in turn. Is the population back at 500?""",
            finding="It gains 250 individuals, but then loses half of a larger number.",
        ),
        Step(
            """In the list of values of $R$, keep the 0.5 and change the 1.5. How good must the good
            year be for the population to hold its own?""",
            {"cycle": (2, 0.5)},
            finding="It takes a doubling to undo a halving.",
        ),
        Step(
            """Choose the **Beverton–Holt** model, to add crowding. Then type `3; 0.8; 0.8`, for one
            good year in three. How often do the peaks come?""",
            {"form": "beverton_holt", "cycle": (3, 0.8, 0.8)},
            finding="They come every 3 years, in time with the environment.",
        ),
        pictured_step=1,
    ),
    Experiment(
        ChoicePrediction(
            """You release 60 animals into good, empty habitat, where $R$ is 2 and $K$ is 500. With
            θ = 50, a little over half of them find a mate. What becomes of the population?""",
            options=[
                "It grows to about 500",
                "It grows, but settles well below 500",
                "It stays at about 60",
                "It dwindles away",
            ],
            answer="It dwindles away",
        ),
        Step(
            """Point at the curve in the first chart, on each side of the diamond. On which side is
            the growth rate below 1?""",
            finding="On the left, where the 60 animals start. The fewer, the worse they do.",
        ),
        Step(
            "Drag the **start** line a little to the right, until the population survives.",
            {"initial": 70},
            done=is_above_threshold,
            finding="The diamond, where the curve rises through 1, divides failure from success.",
        ),
        Step(
            """Drag the **start** to 500, and then raise θ to 85, so that mates are harder to find.
            Watch the diamond and the dot.""",
            {"initial": 500, "allee": 85},
            done=lambda widget: widget.read("allee") == 85 and is_above_threshold(widget),
            finding="The two equilibria have almost met, yet the population still looks healthy.",
        ),
        Step(
            "Raise θ one notch more, to 90, and press **Play**. Is there any warning?",
            {"allee": 90},
            finding="The growth rate is now below 1 at every size. A slow decline ends in a crash.",
        ),
        pictured_step=2,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """A contest species never overshoots $K$, however large its $R$. What does its bifurcation
        diagram look like?""",
        options={
            "One level line, with no forks": "",
            "One line that climbs as R rises": "A larger $R$ brings it to $K$ sooner, not higher.",
            "The same forks, at larger values of R": "A fork needs swings above and below $K$.",
        },
        answer="One level line, with no forks",
        solution="""It settles at $K$ for every $R$, which gives **one level line**. To see it,
            choose the Beverton–Holt model under **More options**.""",
    ),
    ChoiceQuestion(
        """Crowding acts 2 years late. A population has been growing fast, and this year it reaches
        $K$ exactly. What does it do next year?""",
        options={
            "It stays at K": "It would with no delay. Which year's size sets the brake?",
            "It falls back below K": "That comes later. How crowded was it 2 years ago?",
            "It goes on growing": "",
        },
        answer="It goes on growing",
        solution="It **goes on growing**, because the brake is set by an earlier, emptier year.",
    ),
    NumberQuestion(
        """Every second year is a drought, with $R$ = 0.8. There is no crowding. What must $R$ be in
        the other years, for the population to hold its own?""",
        answer=1 / 0.8,
        within=0.01,
        hints=[
            (1.2, "That makes the two rates *average* 1. They must *multiply* to 1."),
            (0.25, "That is the share gained. $R$ is the whole multiplier, so add 1."),
        ],
        solution="The two rates must multiply to 1, so $R$ is 1 / 0.8 = **1.25**.",
    ),
    ChoiceQuestion(
        """A population has an Allee threshold of 100 animals, and a stable equilibrium at 400. A
        storm cuts it from 400 to 150. What happens next?""",
        options={
            "It dwindles away to nothing": "That happens below the threshold. Is it below?",
            "It recovers to 400": "",
            "It sinks to 100 and stays there": "The threshold is unstable: populations move away.",
            "It stays at 150": "Between the two equilibria, the growth rate is above 1.",
        },
        answer="It recovers to 400",
        solution="""It is still above its threshold, so it **recovers to 400**. A storm that left
            fewer than 100 animals would have doomed it.""",
    ),
]
