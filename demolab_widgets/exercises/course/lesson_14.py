"""Three kinds of uncertainty."""

from functools import cache

from ... import examples
from ...compute import Demographic, GrowthModel, SamplingError
from ...widgets.processes.scenario_explorer import ScenarioExplorer
from ..choice import ChoiceQuestion
from ..goal import Goal
from ..number import NumberQuestion
from .calculations import RUNS, run, runs_of, size_after

BARNACLE, START = examples.load("barnacle"), [42, 20, 15, 23]
ERROR = GrowthModel("exponential", 1.01)
PLAN = (350, 250, 250, 350)


@cache
def risk(*studied: float) -> float:
    runs = run(BARNACLE.model, START, BARNACLE.ranges, Demographic(), SamplingError(studied))
    return runs.extinction_probability


EXERCISES = [
    ChoiceQuestion(
        """A model's runs are smooth, straight lines on a log axis, fanning out from the start.
        Which uncertainty does it include?""",
        options={
            "The luck of individuals": "That makes runs wobble, most of all while they are small.",
            "Good and bad years": "Those make every run jagged, from start to finish.",
            "Sampling error": "",
            "None": "With no uncertainty, would the lines differ from one another?",
        },
        answer="Sampling error",
        solution="""**Sampling error** alone. Each run has its own λ, and nothing changes from year
            to year.""",
    ),
    NumberQuestion(
        """Your estimate of λ is 1% too high. By what factor does that inflate the size that you
        project for 100 years from now?""",
        answer=lambda: size_after(ERROR, 1, 100),
        within=0.05,
        hints=[
            (1 + 100 * 0.01, "That adds 1% a hundred times. The error is *multiplied* in."),
            (lambda: size_after(ERROR, 1, 1), "That is after one year. The same error recurs."),
            (
                lambda: size_after(ERROR, 1, 100) - 1,
                "That is the extra part. The factor includes the true size as well.",
            ),
        ],
        solution=lambda: (
            f"""It is 1.01 multiplied 100 times, or
            **{size_after(ERROR, 1, 100):.1f}**. After 10 years it is only
            {size_after(ERROR, 1, 10):.1f}. Short projections are much more trustworthy than long
            ones."""
        ),
    ),
    ChoiceQuestion(
        """A second population is ten times as large, but was studied with the same number of
        marked individuals. Which uncertainty matters less for it?""",
        options={
            "The luck of individuals": "",
            "Good and bad years": "A bad year falls on everyone, however many there are.",
            "Sampling error": "That depends on how many were *studied*.",
            "All three": "Only one of them is drawn separately for each individual.",
        },
        answer="The luck of individuals",
        solution="""**The luck of individuals**, which averages out in a crowd. A larger study
            would reduce only sampling error. Neither changes the weather.""",
    ),
    Goal(
        """An agency will accept a risk of 2% or less within a century, with all three
        uncertainties included. Suppose that a new study finds the same matrix. Plan one of at most
        1,200 barnacles that would be enough.""",
        widget=lambda: ScenarioExplorer(
            "barnacle",
            START,
            seed=2,
            settings={"sampling_error": True},
            controls=["sample_sizes"],
            panels=["facts", "runs"],
            facts=["extinct"],
            axis_top=1e7,
            compare="band",
            title="Knowing enough",
        ),
        change=["sample_sizes"],
        rules=[
            (
                lambda widget: sum(widget.read("sample_sizes")) <= 1200,
                "That is more than 1,200 barnacles.",
            )
        ],
        measure=lambda widget: runs_of(widget).extinction_probability,
        at_most=0.02,
        report=f"In {RUNS:,} fresh runs, the risk is {{:.2%}}.",
        hints=[
            (
                lambda widget: sum(widget.read("sample_sizes")) > 1000,
                "Spread the effort more evenly: a stage with few individuals adds much doubt.",
            )
        ],
        solution=lambda: (
            f"""One plan is **{"; ".join(map(str, PLAN))}**. It takes the reported
            risk from about {risk(*BARNACLE.sample_sizes):.0%} to about {risk(*PLAN):.0%}. The
            barnacles are no safer than before: we have only ruled out the worst matrices."""
        ),
    ),
]
