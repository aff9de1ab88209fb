"""Your own PVA. One long experiment runs through all four sections, in the one workbench."""

from collections.abc import Callable
from functools import cache

import numpy as np

from .... import examples
from ....compute import (
    Analysis,
    Catastrophe,
    Ceiling,
    Demographic,
    During,
    ModelError,
    Removal,
    Scenario,
    largest_safe_harvest,
)
from ....compute.simulator import Process
from ....workbench.workbench import Workbench
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step

AS_SENT = """\
;calf;juvenile;mother;elder
calf;0;0,9775;0;0
juvenile;0,0043;0,9111;0,0736;0
mother;0,1132;0;0,9534;0,0452
elder;0;0;0;0,9804
"""
WHALES = examples.load("killer_whale").model.with_stages(["calf", "juvenile", "mother", "elder"])
START = (2, 13, 13, 12)
ROOM, SPILL = Ceiling(60), Catastrophe(0.02, (0.1, 0.4))
TAKEN = {"Juveniles": "juvenile", "Mothers": "mother", "Elders": "elder"}
SEED = 19


def pod(*processes: Process) -> Scenario:
    return Scenario(WHALES, START, processes=[Demographic(), *processes])


def with_captures(baseline: Scenario, count: int = 3) -> dict[str, Scenario]:
    copies = {name: baseline.plus(Removal(1, stages=stage)) for name, stage in TAKEN.items()}
    return {"As it is": baseline} | dict(list(copies.items())[:count])


def showing(
    scenarios: Callable[[], dict[str, Scenario]], tab: str, place: int = 0
) -> Callable[[Workbench], None]:
    """The action that opens these scenarios, unless that would replace a learner's own model."""

    def show(bench: Workbench) -> None:
        if any(is_learners_own(scenario) for scenario in scenarios_in(bench)):
            raise ModelError(
                "It would replace your own model. Press Save work, and then Start over."
            )
        bench.importer.discard()
        bench.analysis = Analysis(scenarios(), seed=SEED)
        bench.controls["scenario"].value = str(place)
        bench.step.value = tab

    return show


def with_spills() -> dict[str, Scenario]:
    return with_captures(pod(ROOM, SPILL))


def with_ten_years_of_captures() -> dict[str, Scenario]:
    stopped = pod(ROOM, SPILL, During(Removal(1, stages="juvenile"), last=10))
    return with_spills() | {"Juveniles": stopped}


def paste_the_table(bench: Workbench) -> None:
    bench.step.value = "model"
    bench.importer.upload("the pasted cells", AS_SENT.encode())


def scenarios_in(bench: Workbench) -> list[Scenario]:
    return list(bench.analysis.scenarios.values()) if bench.analysis else []


def is_learners_own(scenario: Scenario) -> bool:
    """Whether its model is neither the whales nor the one that the workbench opens with."""
    matrix = getattr(scenario.model, "matrix", ())
    known = (WHALES.matrix, WHALES.matrix.T, examples.load("two_stage_steady").model.matrix)
    return not any(np.array_equal(matrix, each) for each in known)


def has_the_whales(bench: Workbench) -> bool:
    return np.array_equal(getattr(scenarios_in(bench)[0].model, "matrix", ()), WHALES.matrix)


def holds(bench: Workbench, scenarios: dict[str, Scenario]) -> bool:
    """Whether the workbench has scenarios like these, whatever their names and order."""
    held = [
        set(scenario.processes)
        for scenario in scenarios_in(bench)
        if np.array_equal(scenario.initial, START)
    ]
    return has_the_whales(bench) and all(set(s.processes) in held for s in scenarios.values())


def has_asked(button: str) -> Callable[[Workbench], bool]:
    """Whether this button was pressed, about the chance of falling below the danger size."""
    return lambda bench: bool(bench.presses[button]) and bench.read("event") == "below"


@cache
def safe_harvest() -> float:
    juveniles = with_spills()["Juveniles"]
    return float(largest_safe_harvest(juveniles, 0.1, below=20, seed=SEED).value)


EXPERIMENTS = [
    Experiment(
        Step(
            """This practice is optional. Copy the five lines under “Practice: bring in the data”,
            below. In **1 Model**, open **Paste cells**, paste them and press
            **Read the cells**.""",
            action=paste_the_table,
            done=lambda bench: bench.importer.is_waiting,
        ),
        ChoicePrediction(
            "Your colleague has mixed up rows and columns. What will putting that right do to λ?",
            options=["Raise it", "Lower it", "Leave it as it is"],
            answer="Leave it as it is",
            after_steps=1,
        ),
        Step(
            """Note the λ beneath the table. Press **Swap rows and columns**, and note it again.
            Then press **Use this**.""",
            action=showing(
                lambda: {"As it is": Scenario(WHALES, [10] * 4, processes=[Demographic()])}, "model"
            ),
            done=has_the_whales,
            finding="Follow each arrow of the life cycle, and ask whether a whale could do that.",
        ),
        Step(
            "Type in a made-up start: 2 calves, 13 juveniles, 13 mothers and 12 elders.",
            action=showing(lambda: {"As it is": pod()}, "model"),
            done=lambda bench: holds(bench, {"": pod()}),
            finding="That ends the first practice. Its explanation is under the workbench.",
        ),
        Step(
            "In **4 Limits and actions**, add a **Ceiling on numbers** with made-up room for 60.",
            action=showing(lambda: {"As it is": pod(ROOM)}, "management"),
            done=lambda bench: holds(bench, {"": pod(ROOM)}),
        ),
        ChoicePrediction(
            "Collectors take one of these 40 females every year. Which loss does the most harm?",
            options=["A juvenile", "A mother", "An elder", "It makes no difference"],
            answer="A mother",
            after_steps=3,
        ),
        Step(
            """Press **Copy**, and name the copy “Juveniles”. Add a **Harvest** by number: 1 a year,
            from the juveniles.""",
            action=showing(lambda: with_captures(pod(ROOM), 1), "management", 1),
            done=lambda bench: holds(bench, with_captures(pod(ROOM), 1)),
        ),
        Step(
            "Copy that twice more, for mothers and for elders. Give each its own name and stage.",
            action=showing(lambda: with_captures(pod(ROOM)), "management", 3),
            done=lambda bench: holds(bench, with_captures(pod(ROOM))),
        ),
        Step(
            "Press **Run all**. Check in the table **What differs** that each has just one change.",
            action=showing(lambda: with_captures(pod(ROOM)), "run"),
            press="Run all",
            done=lambda bench: bench.result and holds(bench, with_captures(pod(ROOM))),
            finding="Compare **Ever below 20** with **Died out**. That ends the second practice.",
        ),
        ChoicePrediction(
            """Suppose that an oil spill comes once in 50 years, and kills 10% to 40% of the whales.
            Will mothers still be the worst to lose, and elders the least harmful?""",
            options=["Yes, the order will stay", "No, the order will change"],
            answer="Yes, the order will stay",
            after_steps=1,
        ),
        Step(
            """Choose the baseline, “As it is”. In **3 Chance**, add **Catastrophes** with a chance
            of 2%, killing 10% to 40%. Press **Run all**.""",
            action=showing(with_spills, "chance"),
            press="Run all",
            done=lambda bench: bench.result and holds(bench, with_spills()),
        ),
        Step(
            """Choose the scenario “Juveniles”. In **7 What matters most**, choose **Falling below
            the danger size**, and press **Rank the changes**.""",
            {"event": "below"},
            action=showing(with_spills, "levers", 1),
            press="Rank the changes",
            done=has_asked("Rank the changes"),
            finding="That ends the third practice.",
        ),
        NumberPrediction(
            """The target is a chance under 10% of falling below 20 whales. On average, how many
            juveniles a year could collectors take, if they never stopped?""",
            answer=safe_harvest,
            unit="juveniles a year",
            digits=1,
            after_steps=1,
        ),
        Step(
            "Stay in “Juveniles”, and press **Find the largest safe harvest**.",
            {"event": "below"},
            action=showing(with_spills, "levers", 1),
            press="Find the largest safe harvest",
            done=has_asked("Find the largest safe harvest"),
        ),
        Step(
            """Press **Map the risk**, and follow the line of the target. Does a larger start always
            allow a larger harvest?""",
            {"event": "below"},
            action=showing(with_spills, "levers", 1),
            press="Map the risk",
            done=has_asked("Map the risk"),
        ),
        Step(
            """In **4 Limits and actions**, set the harvest's **Until year** to 10. Then press
            **Run all**.""",
            action=showing(with_ten_years_of_captures, "management", 1),
            press="Run all",
            done=lambda bench: bench.result and holds(bench, with_ten_years_of_captures()),
        ),
        Step(
            """In **5 Run**, give the report a title, and write your conclusion in the notes. In
            **7 What matters most**, press **Make the report**, and download it. Could a manager act
            on its first lines?""",
            action=lambda bench: setattr(bench.step, "value", "levers"),
            press="Make the report",
            done=lambda bench: bench.presses["Make the report"],
            finding="Now bring in data of your own. **Start over** clears the whales away.",
        ),
        free=[
            "scenario",
            "name",
            "model",
            "processes",
            "run",
            "extinct_below",
            "title",
            "notes",
            "event",
            "target",
        ],
        pictured_step=7,
    )
]

CHECKS = [
    ChoiceQuestion(
        "You have just read in a matrix from a file. What best shows that it was read correctly?",
        options={
            "Its λ is the same as the published one": "Swapping rows and columns leaves λ alone.",
            "Every arrow in its life cycle makes sense": "",
            "The workbench gave no warning about the file": "It cannot always tell.",
        },
        answer="Every arrow in its life cycle makes sense",
        solution="A misread matrix can have the right λ. **The diagram** shows what it claims.",
    ),
    NumberQuestion(
        """In a made-up analysis, the baseline's risk is 12%. With a new road it is 31%. By how many
        percentage points does the road raise the risk?""",
        answer=31 - 12,
        within=0.5,
        unit="points",
        hints=[(31 / 12, "That is how many *times* as large it is. Subtract instead.")],
        solution=f"The difference is 31 − 12 = **{31 - 12}** points.",
    ),
    ChoiceQuestion(
        """You had to guess how often fires come. With each guess that you try, the risks change a
        lot, but plan A is always safer than plan B. What can you report?""",
        options={
            "That A is safer, although its risk is uncertain": "",
            "The middle guess's risk, as the best estimate": "That presents a guess as data.",
            "Nothing, until someone has measured the fires": "One finding held for every guess.",
        },
        answer="That A is safer, although its risk is uncertain",
        solution="**The order of the plans** survives your doubt. The risks themselves do not.",
    ),
    NumberQuestion(
        """A made-up search finds that a lasting harvest is safe up to 0.25 animals a year. At that
        limit, one animal is taken in how many years?""",
        answer=1 / 0.25,
        unit="years",
        hints=[(0.25 * 100, "That is how many are taken in a century.")],
        solution=f"It is one in every 1 / 0.25 = **{1 / 0.25:.0f}** years.",
    ),
]
