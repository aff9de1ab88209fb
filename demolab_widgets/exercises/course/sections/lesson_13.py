"""Catastrophes."""

from functools import cache
from typing import Any

import numpy as np

from ....compute import Catastrophe
from ....report.text import counted
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step
from ..calculations import run, two_stages

RUN = "Run 1,000 times"


@cache
def median_final_size() -> float:
    model = two_stages(0.4, 0.1, 0.8, 1.3)
    runs = run(model, model.stable_counts(100), Catastrophe(0.04, (0.1, 0.9)))
    return float(np.median(runs.final_sizes))


def about_the_catastrophes(widget: Any) -> str:
    years = np.flatnonzero(widget.result.records["catastrophe"][-1]) + 1
    if not years.size:
        return "This run had no catastrophe at all."
    when = f"year {years[0]}"
    if years.size > 1:
        when = f"years {', '.join(map(str, years[:-1]))} and {years[-1]}"
    return f"This run had {counted(years.size, 'catastrophe')}, in {when}."


def has_counted_at_a_higher_threshold(widget: Any) -> bool:
    is_counted = widget.risk is not None and widget.risk.runs >= 1000
    return is_counted and 25 <= widget.read("extinct_below") <= 40


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            """We start many populations with 100 animals each, and let catastrophes strike. After
            100 years, how many animals will the middle population have?""",
            answer=lambda: round(median_final_size()),
            unit="animals",
            after_steps=3,
        ),
        Step(
            """Press **Run once**. Watch what happens to the animals as the line reaches each
            triangle, which marks a catastrophe. **Play** shows the run from its start.""",
            press="Run once",
            finding=about_the_catastrophes,
        ),
        Step(
            "Press **Run once** again. Do the catastrophes come every 25 years?",
            press="Run once",
            finding=about_the_catastrophes,
        ),
        Step(
            """Press **Run 1,000 times**. In the summary chart, compare the median, which is the
            middle run, with the dashed line for no catastrophes.""",
            press=RUN,
            finding="The population grows in nearly every year, and yet the middle run declines.",
        ),
        Step(
            "Change the summary chart to **Risk over time**. When do the runs die out?",
            {"view": "risk"},
            finding="Few die out early. It usually takes several blows to finish 100 animals.",
        ),
        Step(
            """Start with 1,000 animals, and press **Run 1,000 times**. Compare the orange curve
            with the faint one. Has the risk gone?""",
            {"size": 1000},
            press=RUN,
            finding="It is lower, but some of these large populations still die out.",
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            "Which threat is the most likely to take 100 animals below 10 within a century?",
            options=["Storms", "Floods", "Epidemics", "They are about equally likely to"],
            answer="Epidemics",
            after_steps=3,
        ),
        Step(
            "The widget opens on storms. Press **Run 1,000 times**.",
            press=RUN,
            finding="The runs sink slowly, and stay close together.",
        ),
        Step(
            "For floods, set the chance to 4% and the share killed to 50%, and run 1,000 times.",
            {"catastrophe_probability": 0.04, "killed": 0.5},
            press=RUN,
        ),
        Step(
            """Now try epidemics. Type a chance of 2.5%, set the share killed to 80%, and run 1,000
            times. Compare the three curves.""",
            {"catastrophe_probability": 0.025, "killed": 0.8},
            press=RUN,
            finding="The average loss is the same in all three trials, but the risk is not.",
        ),
        ChoicePrediction(
            "You can afford one measure against epidemics. Which lowers the risk more?",
            options=[
                "Making them half as frequent",
                "Making them half as severe",
                "The two do equally well",
            ],
            answer="Making them half as severe",
            after_steps=2,
        ),
        Step(
            "Halve the chance of an epidemic, to 1.25%, and run 1,000 times.",
            {"catastrophe_probability": 0.0125},
            press=RUN,
        ),
        Step(
            "Put the chance back to 2.5%. Halve the share killed, to 40%, and run 1,000 times.",
            {"catastrophe_probability": 0.025, "killed": 0.4},
            press=RUN,
            finding="Both measures halve the average loss. The table of trials lists their risks.",
        ),
        Step(
            """Perhaps 10 animals was too hopeful a threshold. On the chart of the latest run,
            drag the **extinct below** line up to about 30, and run 1,000 times.""",
            {"extinct_below": 30},
            press=RUN,
            done=has_counted_at_a_higher_threshold,
            finding="The threat is the same, but the risk is higher. It depends on the threshold.",
        ),
        pictured_step=3,
    ),
]

CHECKS = [
    NumberQuestion(
        """A marsh floods once in 20 years on average, at random. It has now gone 30 years without
        a flood. What is the chance of one next year?""",
        answer=1 / 20,
        unit="%",
        hints=[
            (1.0, "A flood is never overdue. The marsh does not count the dry years."),
            (1 / 30, "The dry spell was luck. It does not change the yearly chance."),
            (0.2, "Once in 20 years is one chance in 20. Turn that into a percentage."),
        ],
        solution="The chance is the same in every year, whatever came before: 1 / 20 = **5%**.",
    ),
    ChoiceQuestion(
        """Fires have a 2% chance each year, and kill 90% of a growing population. A modeller leaves
        them out, and instead removes their average loss, 1.8%, in every year. How will that model's
        risk compare with the true one?""",
        options={
            "It will be right, as the average loss is the same": "So it was for the three threats.",
            "It will be too high": "A small loss in every year is like the storms.",
            "It will be too low": "",
        },
        answer="It will be too low",
        solution="""It will be **too low**. Growth can make up for a small, steady loss, but two
            fires close together leave almost nothing.""",
    ),
]
