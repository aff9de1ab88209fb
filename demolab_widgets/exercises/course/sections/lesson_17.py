"""Several patches."""

from functools import cache
from typing import Any

import numpy as np

from .... import examples
from ....compute import Demographic, Result, Scenario
from ....report.text import counted, percent
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step

SEED = 3  # That of the lesson's widgets, so that each answer is the figure that they show.


@cache
def ponds(shared_environment: float = 0.0) -> Result:
    frogs = examples.pond_frogs()
    chance = [Demographic(), *frogs.preset_ranges("high")]
    scenario = Scenario(frogs, examples.POND_FROGS_START, steps=50, processes=chance)
    return scenario.vary(shared_environment=shared_environment).run(1000, seed=SEED)


def about_the_product(widget: Any) -> str:
    own = [part.extinction_probability for part in widget.result.patches.values()]
    product = " × ".join(f"{risk:.2f}" for risk in own)
    return f"{product} gives {np.prod(own):.0%}, which is close to the risk of losing every pond."


def about_the_cost(widget: Any) -> str:
    whole = Scenario(examples.pond_frogs(), examples.POND_FROGS_START, steps=50).run(1, seed=SEED)
    lost = round(whole.final_sizes[0] - widget.result.final_sizes[0])
    return f"There are {counted(lost, 'frog')} fewer than with all four ponds."


EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            """By its own births and deaths, the Ditch loses 11% of its frogs each year. It starts
            with 30. What will it hold after 50 years?""",
            options=["No frogs", "A few, and still falling", "A steady number"],
            answer="A steady number",
            after_steps=1,
        ),
        Step(
            "Press **Play**, or **Step** for one year at a time, and watch the Ditch on the map.",
            finding="It shrinks at first, and then holds steady.",
        ),
        Step(
            "Set the share that disperses to 0. What happens to the Ditch now?",
            {"dispersal": 0},
            finding=lambda widget: (
                f"It is empty by year {widget.result.patches['Ditch'].extinction_times[0]:.0f}."
            ),
        ),
        Step(
            "Raise the share that disperses to 40%. Could a count of frogs now pick out the sink?",
            {"dispersal": 0.4},
            finding="Hardly. The Ditch looks nearly as good as Wood pond.",
        ),
        Step(
            "Go back to 10%, and destroy the Ditch. How many frogs does that cost?",
            {"dispersal": 0.1, "lost": "Ditch"},
            finding=about_the_cost,
        ),
        Step("Destroy Mill pond instead.", {"lost": "Mill"}, finding=about_the_cost),
        pictured_step=3,
    ),
    Experiment(
        NumberPrediction(
            """There are four ponds. In an average run of 50 years, how many times will a pond lose
            its last frog?""",
            answer=lambda: ponds().local_extinctions.sum(axis=1).mean(),
            unit="times",
            digits=2,
        ),
        Step(
            """Press **Play**, and watch the frogs. When a pond empties, press **Pause**, and go on
            with **Step**. How does the pond get frogs again?""",
            finding="Juveniles arrive from the other ponds. They are marked ↔ as they move.",
        ),
        Step(
            "Press **Another run**. Do the same ponds die out, at the same times?",
            press="Another run",
            finding="Each run has its own luck. The numbers at the top sum up all the runs.",
        ),
        Step(
            "Set the share that disperses to 0, and press **Play**. Do empty ponds ever refill?",
            {"dispersal": 0},
            finding="Never. There are fewer local extinctions, but each one is final.",
        ),
        pictured_step=1,
    ),
    Experiment(
        ChoicePrediction(
            "What share of the juveniles should disperse, to give the frog its lowest risk?",
            options=["None of them", "About one in ten", "Nearly half", "All of them"],
            answer="Nearly half",
            after_steps=4,
        ),
        Step(
            """No frogs disperse yet. Multiply the four chances under **Ever lost**, and compare the
            result with the risk of losing every pond.""",
            finding=about_the_product,
        ),
        Step(
            "Let 10% disperse. Compare the orange curve with the faint one for no dispersal.",
            {"dispersal": 0.1},
        ),
        Step("Let 40% disperse. Does the risk fall further?", {"dispersal": 0.4}),
        Step(
            "Let every juvenile disperse.",
            {"dispersal": 1},
            finding="The risk is back to about where it began.",
        ),
        Step(
            """Go back to 40%. Then let 60% of the dispersers die on the way, as if a road ran
            between the ponds.""",
            {"dispersal": 0.4, "mortality": 0.6},
            finding="This is the highest curve of all.",
        ),
    ),
    Experiment(
        NumberPrediction(
            """With 10% dispersal and separate weather, the risk of losing every pond was 20%. What
            will it be when all four ponds have the same weather?""",
            answer=lambda: ponds(shared_environment=1.0).extinction_probability,
            unit="%",
            digits=2,
            after_steps=2,
        ),
        Step(
            "Raise the sharing of good and bad years to 50%. Watch the curve of risk.",
            {"shared_environment": 0.5},
        ),
        Step(
            "Raise it to 100%. Do the four ponds' lines still go their own ways?",
            {"shared_environment": 1},
            finding="They now rise and fall together.",
        ),
        Step(
            "With separate weather, 40% dispersal gave the lowest risk. Try it now.",
            {"dispersal": 0.4},
            finding="More dispersal now raises the risk.",
        ),
        Step(
            """Go back to 10% dispersal. Switch good and bad years off, and catastrophes on, so that
            each pond has its own droughts.""",
            {"dispersal": 0.1, "environment": False, "catastrophes": True},
        ),
        Step(
            "Raise the sharing of catastrophes to 100%, so that a drought strikes every pond.",
            {"shared_catastrophes": 1},
            finding=lambda widget: (
                f"""No pond dries out more often than before, but the risk is now
                {percent(widget.result.extinction_probability)}."""
            ),
        ),
        pictured_step=2,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """A marsh with λ = 0.9 has held a steady 200 frogs for years. A nearby pond with λ = 1.2
        holds only 80. If the pond is drained, what happens in the marsh?""",
        options={
            "Its frogs dwindle away": "",
            "Nothing, as its numbers are steady": "With λ below 1, what has kept them steady?",
            "It grows, with less competition": "Its own deaths still outnumber its births.",
        },
        answer="Its frogs dwindle away",
        solution="""**They dwindle away.** The marsh is a sink, and the smaller pond was the source
            of its arrivals.""",
    ),
    ChoiceQuestion(
        """A pond is down to its last two frogs. Five juveniles arrive from next door, and it
        recovers. What is this called?""",
        options={
            "Recolonisation": "That is for a patch that was empty. This one never was.",
            "A local extinction": "The pond never lost its last frog.",
            "The rescue effect": "",
        },
        answer="The rescue effect",
        solution="It is **the rescue effect**: arrivals propped the pond up before it was lost.",
    ),
    NumberQuestion(
        """In one year a pond has 200 juveniles. Of these, 40% disperse, and 25% of the dispersers
        die on the way. How many juveniles does dispersal kill?""",
        answer=200 * 0.4 * 0.25,
        unit="juveniles",
        hints=[
            (200 * 0.25, "Only those that leave can die on the way."),
            (200 * 0.4, "That is the number that leave. How many of them die?"),
            (200 * 0.4 * 0.75, "That is the number that arrive safely."),
        ],
        solution="""It kills 200 × 0.4 × 0.25 = **20**. The ponds pay that price in every year,
            whether or not any of them needs rescuing.""",
    ),
    ChoiceQuestion(
        """You can dig one more pond, within easy reach of four rain-fed ponds. Which would do most
        to keep the frog from dying out?""",
        options={
            "A rain-fed pond just like the others": "It would dry out in the very same years.",
            "A pond fed by a spring": "",
            "Either, as they are the same size": "Size matters little if all fail together.",
        },
        answer="A pond fed by a spring",
        solution="""**The spring-fed pond** does not share the others' droughts, so it has frogs to
            spare when they need them.""",
    ),
]
