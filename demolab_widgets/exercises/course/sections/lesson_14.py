"""Three kinds of uncertainty."""

from .... import examples
from ....compute import Demographic, GrowthModel, SamplingError, simulate
from ... import ChoicePrediction, ChoiceQuestion, Experiment, NumberPrediction, NumberQuestion, Step
from ..calculations import size_after

ERROR = GrowthModel("exponential", 1.03)


def risk_with_sampling_error() -> float:
    """From the same runs as the second widget makes."""
    barnacle = examples.load("barnacle")
    assert barnacle.ranges and barnacle.sample_sizes
    processes = [barnacle.ranges, Demographic(), SamplingError(barnacle.sample_sizes)]
    runs = simulate(barnacle.model, [42, 20, 15, 23], processes=processes, seed=2)
    return runs.extinction_probability


def heather_in_danger() -> float:
    """From the same runs as the fourth widget makes."""
    runs = simulate(examples.hudsonia(), [4264, 3, 30, 16, 25, 5], steps=50, seed=4)
    return runs.probability_below(500)


EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            "Which kind, acting alone, will give the widest spread of sizes after 100 years?",
            options=["Good and bad years", "The luck of individuals", "Sampling error"],
            answer="Sampling error",
            after_steps=3,
        ),
        Step(
            "Switch on **Good and bad years**, and press **Play**. Watch the thin single runs.",
            {"environment": True},
            finding="They are jagged all the way. The shaded band holds nine runs in ten.",
        ),
        Step(
            "Switch that off, and switch on **Luck of individuals**. How does the band change?",
            {"environment": False, "demographic": True},
            finding="It lies inside the dashed lines, which mark the band that the weather gave.",
        ),
        Step(
            "Switch that off, and switch on **Sampling error**. What shape are the single runs?",
            {"demographic": False, "sampling_error": True},
            finding="They are straight lines, and they fan out far beyond both earlier bands.",
        ),
        Step(
            "Point at year 10. Compare this band with the weather's: the outer dashed lines.",
            finding="After only 10 years, the two are about equally wide.",
        ),
        pictured_step=3,
    ),
    Experiment(
        NumberPrediction(
            """If we treat the matrix as known, hardly any runs die out. Sampling error will make
            some runs better and some worse. What percentage will then die out?""",
            answer=risk_with_sampling_error,
            unit="%",
            digits=2,
            after_steps=1,
        ),
        Step(
            "Note the risk and the median. Then switch on **Sampling error**. Which changes more?",
            {"sampling_error": True},
            finding="The median stays in the same region, but the foot of the band sinks.",
        ),
        Step(
            """Suppose that four times as many barnacles had been studied. Type `812; 508; 420; 264`
            in the box, and press Enter.""",
            {"sample_sizes": (812, 508, 420, 264)},
            finding="The band narrows, and the risk falls. The barnacles have not changed.",
        ),
        Step(
            "Suppose that only a quarter as many had been studied. Type `51; 32; 26; 16`.",
            {"sample_sizes": (51, 32, 26, 16)},
            finding="The band is wider than ever, and many more runs die out.",
        ),
        pictured_step=1,
    ),
    Experiment(
        ChoicePrediction(
            r"""Suppose that good and bad years tend to alternate, with $\kappa = -0.9$. What will
            happen to the spread of sizes after 100 years?""",
            options=["It will narrow", "It will stay the same", "It will widen"],
            answer="It will narrow",
            after_steps=1,
        ),
        Step(
            r"Set $\kappa$ to −0.9. Look at the weather beneath the runs, and then at the band.",
            {"autocorrelation": -0.9},
            finding="Most bad years are made up for at once, so the band narrows.",
        ),
        Step(
            r"Set $\kappa$ to 0.9, so that good and bad years come in long spells. Watch the risk.",
            {"autocorrelation": 0.9},
            finding="One long spell of bad years can now end a run.",
        ),
        ChoicePrediction(
            "Now we give all 1,000 runs the same weather. Will they all end at the same size?",
            options=["Yes, they will", "No, they will still differ"],
            answer="No, they will still differ",
            after_steps=1,
        ),
        Step(
            r"Put $\kappa$ back to 0, and switch on **The same weather in every run**.",
            {"autocorrelation": 0, "fixed": True},
            finding="The runs rise and fall together, and yet they drift apart.",
        ),
        Step(
            "Switch off **Luck of individuals**. Then press **New draws**, to see another century.",
            {"demographic": False},
            press="New draws",
            finding="All 1,000 runs now lie on one line.",
        ),
        pictured_step=2,
    ),
    Experiment(
        NumberPrediction(
            """With the average matrix every year, the heather is still above a danger size of 500
            after 50 years. With the four real years, what percentage of runs will fall
            below 500?""",
            answer=heather_in_danger,
            unit="%",
            digits=2,
            after_steps=1,
        ),
        Step(
            "See where the average matrix ends. Then switch on **Good and bad years**.",
            {"environment": True},
            finding="Hardly any run holds its own, and many cross the danger line.",
        ),
        Step(
            "Drag the danger size up to about 1,000, or type it. How many runs stay above it?",
            {"low": 1000},
            done=lambda widget: widget.read("environment") and 900 <= widget.read("low") <= 1100,
            finding="Only the luckiest runs stay above it.",
        ),
        Step(
            "Drag the danger size down until between 1% and 10% of the runs fall below it.",
            {"low": 250},
            done=lambda widget: 0.01 <= widget.result.probability_below(widget.read("low")) <= 0.1,
            finding="The runs are the same. A risk means little until you name its danger size.",
        ),
        pictured_step=1,
    ),
]

CHECKS = [
    NumberQuestion(
        """One run draws a matrix whose λ is too high by a factor of 1.03. By what factor is that
        run too large after 50 years?""",
        answer=lambda: size_after(ERROR, 1, 50),
        within=0.06,
        hints=[
            (1 + 50 * 0.03, "That adds 3% fifty times. The error is *multiplied* in: try 1.03^50."),
            (50 * 1.03, "That is 1.03 times 50. You need 1.03 multiplied by itself 50 times."),
        ],
        solution=lambda: (
            f"""The run keeps its error, so the factor is $1.03^{{50}}$, which is
            **{size_after(ERROR, 1, 50):.1f}**."""
        ),
    ),
    NumberQuestion(
        """Ten matrices are equally plausible. Nine of them give a risk of 0%, and one gives a risk
        of 80%. What risk should you report?""",
        answer=0.8 / 10,
        unit="%",
        hints=[
            (0, "That is the risk of the likeliest matrices. The tenth might be the true one."),
            (0.8 / 2, "The safe matrices count nine times, and the dangerous one only once."),
            (0.8, "That is the worst case. Take the average of all ten."),
        ],
        solution="The average of the ten risks is 80% / 10 = **8%**.",
    ),
    ChoiceQuestion(
        """Two small colonies start alike, on one shore, and meet just the same weather. After 30
        years, one is twice the size of the other. Which of these could explain that?""",
        options={
            "Runs of good and bad years": "Both colonies met the same years, in the same order.",
            "The luck of individuals": "",
            "Sampling error": "That is doubt in our estimates. It does nothing to real barnacles.",
        },
        answer="The luck of individuals",
        solution="**The luck of individuals** falls on each colony separately.",
    ),
    ChoiceQuestion(
        """A drought strikes the heather about once in 30 years, but none came in the four years of
        the study. What does that do to the simulated risk?""",
        options={
            "It makes it too low": "",
            "It makes it too high": "The missing year is worse than any of the four.",
            "Nothing, if there are enough runs": "Every run picks from the same four years.",
        },
        answer="It makes it too low",
        solution="No run ever meets a drought, so the simulated risk is **too low**.",
    ),
]
