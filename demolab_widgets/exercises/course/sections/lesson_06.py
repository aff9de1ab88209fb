"""Which rate matters?"""

from .... import examples
from ....compute import inertia
from ....compute.matrices.perturbation import growth_rate_with
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step

SHORE, BARNACLE = (examples.load(name).model for name in ("two_stage", "barnacle"))
TURTLE = examples.life_history("loggerhead")
ENTRIES = {
    "Staying a juvenile, 0.4": (0, 0),
    "Growing up, 0.1": (1, 0),
    "Fecundity, 2": (0, 1),
    "Adult survival, 0.8": (1, 1),
}
AT_SEA = "survival of large juvenile"
RECRUITS, LARGE = "starting number of recruit", "starting number of large"

EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            "You may add 0.01 to one entry of the shore animal's matrix. Which raises λ most?",
            options=list(ENTRIES),
            answer=lambda: max(ENTRIES, key=lambda entry: SHORE.sensitivity[ENTRIES[entry]]),
            after_steps=2,
        ),
        Step(
            "Find the largest elasticity in the shaded table. Then add up all four.",
            finding="Adult survival leads, and the four add up to 1.",
        ),
        Step(
            "Switch the measure to **Sensitivity**. Which entry leads now?",
            {"measure": "sensitivity"},
            finding="Growing up, from juvenile to adult, now leads.",
        ),
        Step(
            """Under **Rate to vary**, choose juvenile → adult. Compare its line with the faint one
            for adult survival.""",
            {"rate": "juvenile → adult"},
            finding="It is much steeper. A sensitivity is the slope of the line at the round dot.",
        ),
        Step(
            """Go back to **Elasticity**, and type −50 as the size of change, which halves each rate
            in turn. Does the same entry lead?""",
            {"measure": "elasticity", "change": -0.5},
            finding="Adult survival still leads, but by less: the lines are not straight.",
        ),
        pictured_step=3,
    ),
    Experiment(
        NumberPrediction(
            """The turtles' λ is 0.952, and two-thirds of their eggs survive the first year. What
            would λ be if every egg survived?""",
            answer=lambda: growth_rate_with(TURTLE, {"survival of egg": 1}),
        ),
        Step(
            """Point along the line for eggs, right up to a survival of 1. Does it ever reach the
            target, λ = 1?""",
            finding="It never does. In the table, eggs share the smallest elasticity.",
        ),
        Step(
            """Under **Rate to vary**, choose fertility. The diamond marks how many eggs each female
            would have to lay.""",
            {"rate": "fertility of adult"},
            finding="She would have to lay nearly four times as many.",
        ),
        Step(
            "Choose the survival of large juveniles. Compare its line with the faint one for eggs.",
            {"rate": AT_SEA},
            finding="This line is far steeper, and soon crosses the target.",
        ),
        Step(
            """Field estimates are never exact. Set the doubt about every rate to 5%, and read the
            range of λ under the chart.""",
            {"doubt": 0.05},
            finding="At the very best, the turtles would only just hold steady.",
        ),
        Step(
            """Save the turtles: drag the upright line to the right until they stop declining. Or
            type a higher survival for large juveniles.""",
            {"rates": lambda turtle: turtle.with_scaled_rate(AT_SEA, 0.8 / turtle.rates[AT_SEA])},
            done=lambda widget: widget.model.growth_rate >= 0.9995,
        ),
        pictured_step=3,
    ),
    Experiment(
        NumberPrediction(
            """One empty shore is stocked with 100 recruits, and another with 100 large barnacles.
            Years later, the second has how many times as many barnacles as the first?""",
            answer=lambda: inertia(BARNACLE, [0, 0, 0, 100]) / inertia(BARNACLE, [100, 0, 0, 0]),
            unit="times as many",
            digits=2,
        ),
        Step(
            "The thick line starts with 100 recruits. Press **Play**, and see where it levels off.",
            finding="Most recruits die in their first year, and that loss is never made up.",
        ),
        Step(
            "Start with no recruits and 100 large barnacles. Where does the thick line level off?",
            {RECRUITS: 0, LARGE: 100},
            finding="They all breed at once, and the gain lasts.",
        ),
        Step(
            "Start with 50 recruits and 50 large barnacles.",
            {RECRUITS: 50, LARGE: 50},
            finding="The line settles halfway between your first two.",
        ),
    ),
]

CHECKS = [
    NumberQuestion(
        "A rate with an elasticity of 0.3 falls by 5%. By about what percentage does λ fall?",
        answer=0.3 * 0.05,
        unit="%",
        hints=[
            (0.05, "That is the fall in the rate. λ moves by only 0.3 times as much."),
            (0.05 / 0.3, "Multiply by the elasticity, rather than dividing by it."),
        ],
        solution="Each 1% off the rate takes 0.3% off λ, so λ falls by 0.3 × 5% = **1.5%**.",
    ),
    ChoiceQuestion(
        """A made-up fish spends 1 year as a larva, 2 years as a fingerling and 6 years as a
        subadult, and then breeds. Which of these yearly survivals has the largest elasticity?""",
        options={
            "That of larvae": "Many larvae may die, but each fish faces that risk only once.",
            "That of fingerlings": "This rate counts twice on the way to breeding.",
            "That of subadults": "",
            "All three are equal": "How many times does each rate count on the way to breeding?",
        },
        answer="That of subadults",
        solution="A fish must survive as a **subadult** six times over before it can breed.",
    ),
    ChoiceQuestion(
        "A population has an inertia of 0.5. What does that mean?",
        options={
            "It ends up half as large as from a stable start": "",
            "It ends up growing half as fast as from a stable start": (
                "Every line levelled off, so every start ended up growing at the same λ."
            ),
            "It loses half of its individuals every year": "The loss happens once, early on.",
        },
        answer="It ends up half as large as from a stable start",
        solution="Inertia compares **sizes**. In the long run, both populations grow at λ.",
    ),
]
