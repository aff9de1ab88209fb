"""From field records to a matrix."""

from functools import cache

import numpy as np

from .... import examples
from ....compute import Census, bootstrap
from ....widgets.estimation.marked_individuals import MarkedIndividuals
from ... import (
    ChoicePrediction,
    ChoiceQuestion,
    Experiment,
    NumberPrediction,
    NumberQuestion,
    Step,
)

RECORDS, BARNACLE = examples.herb_census(), examples.load("barnacle")
PLANTS = MarkedIndividuals(Census(RECORDS))
LARGE = PLANTS.tags[PLANTS.stage == PLANTS.stages.index("large")].tolist()
FIRST_FIVE, LIVING = PLANTS.tags[:5].tolist(), PLANTS.tags[PLANTS.is_alive].tolist()


def with_equal_shares() -> str:
    shared = Census(RECORDS, recruits=21, reproductive=["small", "large"]).model.growth_rate
    return "Too low" if shared < Census(RECORDS).model.growth_rate else "Too high"


@cache
def width_with(times: int) -> float:
    """The width of the barnacle's interval, from the same resamples as the steps make."""
    studied = times * np.array(BARNACLE.sample_sizes)
    return float(np.ptp(bootstrap(BARNACLE.model, studied, resamples=2_000, seed=2).interval()))


EXPERIMENTS = [
    Experiment(
        NumberPrediction(
            """Of 20 marked seedlings, 8 grow into small plants and 12 die. A hurried fieldworker
            records only the plants that he finds alive. What will he get for the entry from
            seedling to small?""",
            answer=lambda: Census(PLANTS.records(RECORDS, LIVING), PLANTS.stages).model.matrix[
                1, 0
            ],
            after_steps=4,
        ),
        Step(
            "Click or tap any five plants to record them. Watch where each one goes in the tables.",
            {"recorded": FIRST_FIVE},
            done=lambda widget: len(widget.read("recorded")) >= 5,
            finding="Its stage this year picks the column, and its fate picks the row.",
        ),
        Step(
            "Record all ten plants that are large **this year**, whatever becomes of them.",
            {"recorded": sorted({*FIRST_FIVE, *LARGE})},
            done=lambda widget: set(LARGE) <= set(widget.read("recorded")),
            finding="The column for large plants is complete. One of them shrank, and one died.",
        ),
        Step(
            "Press **Record them all**. Check the small plants' entries against their fates.",
            {"recorded": PLANTS.tags.tolist()},
            finding="Every entry in a column is divided by the number of plants followed.",
        ),
        Step(
            "Be the hurried fieldworker, and press **Record only the living**. What happens to λ?",
            {"recorded": LIVING},
            finding="No plant ever seems to die, so λ is far too high.",
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            """Suppose that you share the 21 recruits equally among all the small and large plants.
            How will λ come out?""",
            options=["Too low", "Just right", "Too high"],
            answer=with_equal_shares,
            after_steps=3,
        ),
        Step(
            """Suppose that you know only which plants flowered. In the menu, choose **Which
            individuals bred**, and watch the top row of the matrix.""",
            {"known": "flagged"},
            finding="Each plant that flowered gets an equal share, so small ones get too much.",
        ),
        Step(
            "Choose **How many bred, by stage**. Have you lost anything by not knowing which?",
            {"known": "counted"},
            finding="Nothing has changed: a matrix needs only each stage's total.",
        ),
        Step(
            "Choose **Only which stages can breed**. Compare the two fecundities.",
            {"known": "unknown"},
            finding="Small and large plants now seem to breed equally well.",
        ),
        Step(
            "Type `fruits` as the column to share recruits by, and press Enter.",
            {"weight": "fruits"},
            done=lambda widget: (
                widget.read("known") == "unknown"
                and widget.read("weight").strip().lower() == "fruits"
            ),
            finding="That comes close to what you got when every recruit's parent was known.",
        ),
    ),
    Experiment(
        NumberPrediction(
            """With 501 barnacles, the 95% interval of λ is about 0.1 wide. How wide will it be with
            16 times as many barnacles?""",
            answer=lambda: width_with(16),
            digits=2,
            after_steps=3,
        ),
        Step(
            "Does the interval include 1? Press **Resample again**. Does that change your answer?",
            press="Resample again",
            finding="The ends hardly move. The doubt is in the data, and not in the resampling.",
        ),
        Step(
            "Multiply the numbers studied by 4. Compare the interval with the faint one before it.",
            {"effort": 4},
            finding="Four times the work has roughly halved the width.",
        ),
        Step(
            "Multiply them by 16. Is the interval now clear of 1?",
            {"effort": 16},
            finding="It is, and the width has halved again.",
        ),
        Step(
            """Multiply by 1 again. You have time for 100 more barnacles. Try adding them to the
            recruits: change 203 to 303.""",
            {"effort": 1, "sample_sizes": (303, 127, 105, 66)},
        ),
        Step(
            """Put the recruits back to 203, and add the 100 to the large ones: change 66 to 166.
            Which choice gave the narrower interval?""",
            {"sample_sizes": (203, 127, 105, 166)},
            finding="The large ones did. The table of trials gives both widths.",
        ),
        pictured_step=3,
    ),
]

CHECKS = [
    NumberQuestion(
        """You mark 25 large plants. A year later 20 of them are alive, and the 25 have left 40
        recruits between them. What is the fecundity of a large plant?""",
        answer=40 / 25,
        hints=[
            (40 / 20, "That divides by the survivors. How many plants started in the stage?"),
            (20 / 25, "That is their survival. Fecundity has the recruits on top."),
            (25 / 40, "That is upside down. Fecundity is recruits for each plant."),
        ],
        solution="Divide by all the plants that started in the stage: 40 / 25 = **1.6**.",
    ),
    ChoiceQuestion(
        """Large trees bear most of the seed in a wood, but you share the new seedlings equally
        among all the trees. Which figure will be too high?""",
        options={
            "The total number of recruits": "Sharing out the recruits does not change their total.",
            "The fecundity of large trees": "They earned more than an equal share, so they lose.",
            "The fecundity of small trees": "",
            "The survival of small trees": "Survival comes from the fates, and not from recruits.",
        },
        answer="The fecundity of small trees",
        solution="**Small trees** are credited with seedlings that really came from large ones.",
    ),
    NumberQuestion(
        """A study of 100 animals gives an interval for λ that is 0.3 wide. About how many animals
        would bring the width down to 0.1?""",
        answer=100 * (0.3 / 0.1) ** 2,
        within=50,
        unit="animals",
        hints=[(300, "Halving the width took four times as many. What will a third of it take?")],
        solution="A third of the width takes nine times the animals: 100 × 3 × 3 = **900**.",
    ),
]
