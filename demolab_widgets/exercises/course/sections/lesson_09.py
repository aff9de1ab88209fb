"""Seasons."""

from typing import Any

from .... import examples
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step

PEST = examples.seasonal_pest()
SUMMER, AUTUMN = (f"{season} survival: young → young" for season in ("summer", "autumn"))
TIMES = [*(f"Before {season}" for season in PEST.names), "It makes no difference"]


def adults_hold_it_steady(widget: Any, season: str) -> bool:
    is_as_asked = (widget.read("who"), widget.read("when")) == ("adult", season)
    return is_as_asked and abs(widget.model.growth_rate - 1) < 0.013


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            "Work out λ from the two paths. You can type the whole sum, with * for times.",
            answer=lambda: PEST.growth_rate,
            digits=4,
        ),
        Step(
            """Press **Play**, and then point at the first spring and the first summer. What would
            you conclude from just those two counts?""",
            finding="They suggest a boom, but most of the young are dead by next spring.",
        ),
        ChoicePrediction(
            "Suppose that you counted from summer to summer, with all the young. What would λ be?",
            options=["Larger", "The same", "Smaller"],
            answer="The same",
            after_steps=1,
        ),
        Step(
            "Start the year with summer. What happens to the annual matrix, and to λ?",
            {"start": "summer"},
            finding="""The matrix now has four entries, but λ has not changed. (The line is lower
                only because it starts from 100 animals at their peak.)""",
        ),
        Step(
            "Go back to spring. In the table of rates, add up the two elasticities of each season.",
            {"start": "spring"},
            finding="In every season they add up to 1.",
        ),
        Step(
            "Under **More options**, raise the young's autumn survival from 0.6 to 0.7. Note λ.",
            {AUTUMN: 0.7},
        ),
        Step(
            "Put that back to 0.6, and raise their summer survival from 0.5 to 0.6 instead.",
            {AUTUMN: 0.6, SUMMER: 0.6},
            finding="The same addition does more in summer, when their survival was lower.",
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            "You can remove 30% of all the animals, once a year. When would that lower λ most?",
            options=TIMES,
            answer="It makes no difference",
        ),
        Step(
            "Move the cull to just before summer. Compare λ, and the number that you must remove.",
            {"when": "summer"},
            finding="λ is the same, but there are far more animals to catch.",
        ),
        Step(
            "Suppose that your traps catch only adults. Remove from that stage alone.",
            {"who": "adult"},
            finding="The population now grows. In the table, only one season still stops it.",
        ),
        Step(
            "Drag the upright line on the chart of λ, or the slider, until λ is 1.",
            {"share": 0.45},
            done=lambda widget: adults_hold_it_steady(widget, "summer"),
        ),
        Step(
            "Move the cull to just before spring, and find the share that gives λ = 1 again.",
            {"when": "spring", "share": 0.17},
            done=lambda widget: adults_hold_it_steady(widget, "spring"),
            finding="This line is far steeper than the faint one for summer.",
        ),
        Step(
            "Remove 30% of the young alone. Why does that do nothing just before spring?",
            {"who": "young", "share": 0.3},
            finding="There are no young to take then. The table shows the other seasons.",
        ),
        pictured_step=4,
    ),
]

CHECKS = [
    NumberQuestion(
        """A made-up vole numbers 200 one spring, 900 that summer and 180 the next spring. What is
        its λ?""",
        answer=180 / 200,
        hints=[
            (900 / 200, "That is the rise from spring to summer. λ covers a whole year."),
            (180 / 900, "That is the fall from summer to spring. λ covers a whole year."),
        ],
        solution="Compare counts from the same season: 180 / 200 = **0.9**, which is a decline.",
    ),
    ChoiceQuestion(
        """Hunters will take exactly 20 adults a year from these animals. When would that do the
        population the least harm?""",
        options={
            "Just before they breed": "Each one would take her unborn young with her.",
            "It makes no difference when they do it": (
                "That holds for an equal share of every stage, but not for a fixed number."
            ),
            "Just after they have bred": "",
        },
        answer="Just after they have bred",
        solution="""**Just after breeding**, an adult's young are safely born, and she is at her
            least likely to live to breed again.""",
    ),
]
