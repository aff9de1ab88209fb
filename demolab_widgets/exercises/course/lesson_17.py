"""Several patches."""

from dataclasses import replace
from functools import cache

from ... import examples
from ...compute import Addition, Demographic, Dispersal, GrowthModel, simulate
from ...widgets.patches.patch_explorer import PatchExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import RUNS, run, runs_of

TUNNELS = 0.05  # The share of dispersers that still die on the way.


@cache
def sink_size() -> float:
    sink = GrowthModel("exponential", 0.8)
    runs = simulate(sink, 10, steps=200, replicates=1, seed=1, processes=[Addition(10)])
    return float(runs.final_sizes[0])


@cache
def risk(dispersing: float) -> float:
    frogs = examples.pond_frogs()
    routes = replace(frogs.dispersal or Dispersal(0), rate=dispersing, mortality=TUNNELS)
    model, start = replace(frogs, dispersal=routes), examples.POND_FROGS_START
    runs = run(model, start, Demographic(), *frogs.preset_ranges("high"), steps=50)
    return runs.extinction_probability


EXERCISES = [
    NumberQuestion(
        """Three unconnected islands each have a 40% risk of losing a species of bird within a
        century. Their fates are independent. What is the risk of losing it from all three?""",
        answer=0.4**3,
        within=0.0045,
        unit="%",
        hints=[
            (0.4 / 3, "Do not divide by three. All three must fail, so multiply."),
            (0.4, "That would be so if one storm decided them all."),
            (1 - 0.6**3, "That is the risk of losing it from at least one island."),
            (3 * 0.4, "No chance can be above 100%. Multiply the three risks: do not add them."),
            (0.6**3, "That is the chance of keeping it on all three."),
        ],
        solution=f"""It is 0.4 × 0.4 × 0.4 = **{0.4**3:.1%}**. If they shared one fate it would
            be 40%, and three islands would be no safer than one.""",
    ),
    NumberQuestion(
        """A sink without stages has λ = 0.8. At the end of each year 10 animals arrive, and then
        you count. At what size does it settle?""",
        answer=sink_size,
        within=0.5,
        unit="animals",
        hints=[
            (10 / 0.8, "The arrivals must make up for the share that is *lost* each year."),
            (lambda: sink_size() - 10, "That is the size just before the arrivals."),
            (0, "It would empty without the arrivals. With them, where do gain and loss balance?"),
        ],
        solution=lambda: (
            f"""It settles where the loss, a fifth of the population, equals the 10
            arrivals. That is at **{sink_size():.0f}** animals."""
        ),
    ),
    ChoiceQuestion(
        "Which finding would show that a pond is a sink?",
        options={
            "It holds fewer frogs than its neighbours": "It could be a source that is small.",
            "Deaths exceed births, even when it is uncrowded": "",
            "Its numbers fell last year": "Sources have bad years too.",
            "It has been empty, and was recolonised": "Any small population can die out by chance.",
        },
        answer="Deaths exceed births, even when it is uncrowded",
        solution="""**Only its births and deaths can show it.** Arrivals can keep a sink full and
            steady, and bad luck can empty a source.""",
    ),
    Goal(
        """Tunnels have cut the deaths of dispersing frogs from 20% to 5%. Hedges would tempt more
        of the juveniles to move. Choose a share that disperses, and bring the risk of losing every
        pond within 50 years under 8%.""",
        widget=lambda: PatchExplorer(
            seed=1,
            settings={"mortality": TUNNELS},
            controls=["dispersal"],
            panels=["facts", "risk"],
            title="Safer journeys",
        ),
        change=["dispersal"],
        measure=lambda widget: runs_of(widget).extinction_probability,
        at_most=0.08,
        target_on=("risk", "y"),
        report=f"In {RUNS:,} fresh runs, the risk is {{:.1%}}.",
        solution=lambda: (
            f"""A share of **60%** takes the risk from {risk(0.1):.0%} to
            {risk(0.6):.0%}, and anything from 50% to 90% does about as well. Before the tunnels
            the risk was about 20%, so they did little alone: few frogs used them.
            The safer the journey, the more movement pays."""
        ),
    ),
]
