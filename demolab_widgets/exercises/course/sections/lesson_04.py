"""Projecting a structured population."""

from typing import Any

from .... import examples
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step
from ..calculations import size_after, two_stages

SHORE = examples.load("two_stage").model
FROG = two_stages(stay=0.2, grow=0.15, adult=0.6, fecundity=3)
JUVENILES, ADULTS = "starting number of juvenile", "starting number of adult"
DISASTERS = {"After the oil": [0, 25], "After the storm": [75, 0]}


def matches_the_oil(widget: Any) -> bool:
    """Whether juveniles alone end up about as numerous as the survivors of the oil do."""
    gap = size_after(widget.model, widget.initial, 10) - size_after(SHORE, [0, 25], 10)
    return widget.initial[1] == 0 and abs(gap) < 5


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            "What percentage of the juveniles die each year? No cell says so directly.",
            answer=1 - SHORE.survival[0],
            unit="%",
        ),
        Step(
            "Point at each of the four rates in the matrix, or tap it, and see which arrow lights.",
            finding="Each arrow runs from the cell's column to its row.",
        ),
        Step(
            """Raise the rate from juvenile to adult until no juvenile dies. After typing in its
            box, press Enter.""",
            {"survival from juvenile to adult": 0.6},
            finding="The two survival cells in the juveniles' column now add up to 1.",
        ),
        Step(
            "Change the 0.4 to 0. Which arrow goes, and what does that mean for a juvenile?",
            {"survival from juvenile to juvenile": 0},
            finding="Its loop has gone, so it must grow up after one year or die.",
        ),
        Step(
            """Choose the barnacle from the **Example** menu. Compare the survival of its
            **recruits**, the newly settled young, with that of large barnacles.""",
            {"examples": "barnacle"},
        ),
    ),
    Experiment(
        NumberPrediction(
            """There are 75 juveniles and 25 adults. Work out on paper how many juveniles there
            will be next year.""",
            answer=SHORE.matrix[0] @ [75, 25],
            unit="juveniles",
        ),
        Step(
            """Point at the 2 in the matrix, or tap it, and find its arrow and its term in the
            sums. Do the same for the other three rates.""",
            finding="The top row makes next year's juveniles, and the bottom row makes the adults.",
        ),
        Step(
            "Work out year 2 on paper. Then set **Show the sums for year** to 2, and compare.",
            {"step": 2},
            finding="The rates are the same, but they now multiply the numbers of year 1.",
        ),
        Step(
            """Double both starting numbers, to 150 and 50. Does the table's bottom row, the yearly
            growth, change?""",
            {JUVENILES: 150, ADULTS: 50},
            finding="Every count has doubled, but the growth is just as it was.",
        ),
        pictured_step=2,
    ),
    Experiment(
        ChoicePrediction(
            """The oil kills 75 animals, and the storm kills 25. After which disaster is the
            population larger ten years later?""",
            options=[*DISASTERS, "It is the same after both"],
            answer=lambda: max(DISASTERS, key=lambda name: size_after(SHORE, DISASTERS[name], 10)),
            after_steps=3,
        ),
        Step(
            "With no disaster, press **Play**. Watch animals being born, growing up and dying.",
            finding="Many juveniles are born, but few of them live to grow up.",
        ),
        Step(
            """The oil: drag the round handle on the juveniles' line down to 0, or type 0 as their
            starting number. Then press **Play**.""",
            {JUVENILES: 0},
            finding="The adults refill the sea with juveniles within a year.",
        ),
        Step(
            """The storm: type 75 for the juveniles again, and 0 for the adults. Press **Play**,
            and compare the total with the faint earlier ones.""",
            {JUVENILES: 75, ADULTS: 0},
            finding="Nobody is born in the first year, and recovery is slow.",
        ),
        Step(
            """With no adults, drag the juveniles' handle up until the total in year 10 is about
            162, as it was after the oil.""",
            {JUVENILES: 172},
            done=matches_the_oil,
            finding="It takes about seven juveniles to make up for each of the 25 adults.",
        ),
        pictured_step=3,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """A plant's matrix has 0.3 in the seedling *column* and the adult *row*. What does that
        say?""",
        options={
            "Each adult leaves 0.3 seedlings a year": "The column is where they come from.",
            "30% of seedlings become adults each year": "",
            "30% of seedlings survive each year, in all": (
                "Others may survive and stay seedlings. They have a cell of their own."
            ),
        },
        answer="30% of seedlings become adults each year",
        solution="Read every cell as **from** its column **to** its row.",
    ),
    NumberQuestion(
        """A made-up frog has $s_J$ = 0.2, $g$ = 0.15, $s_A$ = 0.6 and $f$ = 3. There are 200
        juveniles and 10 adults. How many adults will there be next year?""",
        answer=FROG.matrix[1] @ [200, 10],
        unit="adults",
        hints=[
            (0.6 * 10, "Those are the adults that survive. Add the juveniles that grow up."),
            (0.15 * 200, "Those are the juveniles that grow up. Add the adults that survive."),
            (FROG.matrix[0] @ [200, 10], "Those are the juveniles. Use the adults' row."),
        ],
        solution=f"""Go along the adults' row:
            0.15 × 200 + 0.6 × 10 = **{FROG.matrix[1] @ [200, 10]:.0f}**.""",
    ),
    ChoiceQuestion(
        "Thirty years after the storm, how will the population compare with an undisturbed one?",
        options={
            "It will have caught up in size": "To catch up, it would have to grow faster.",
            "It will be smaller, and will grow more slowly": (
                "Compare the growth in the last year of each trial."
            ),
            "It will be smaller, but will grow as fast": "",
        },
        answer="It will be smaller, but will grow as fast",
        solution="""The matrix sets the long-run **growth rate**. The start sets the size from
            which that growth goes on.""",
    ),
]
