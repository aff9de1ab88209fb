"""Risk from counts alone."""

from collections.abc import Callable

from .... import examples
from ....compute import CountModel, simulate
from ....widgets.estimation.count_explorer import CountExplorer
from ... import (
    Axis,
    ChoicePrediction,
    ChoiceQuestion,
    CurvePrediction,
    Experiment,
    NumberPrediction,
    Step,
)

BEARS = examples.grizzly()
COUNTS = dict(zip(BEARS.years, BEARS.counts, strict=True))


def fitted(counts: dict[float, float]) -> CountModel:
    return CountModel.fit(list(counts), list(counts.values()))


WITH_A_SLIP = fitted(COUNTS | {1979: 380})
WITH_A_GAP = fitted({year: count for year, count in COUNTS.items() if year != 1979})


def formula_risk(model: CountModel, danger_size: float) -> float:
    return float(model.extinction_curve(danger_size, 50)["risk"].iloc[-1])


def near(**wanted: float) -> Callable[[CountExplorer], bool]:
    """A test that these controls are about as close as a drag can bring them."""
    return lambda widget: all(abs(widget.read(name) - to) <= 2 for name, to in wanted.items())


def higher_risk() -> str:
    runs = simulate(BEARS, 99, steps=50, replicates=2_000, seed=1, extinct_below=1)
    is_lower = runs.probability_below(50) < formula_risk(BEARS, 50)
    return "The formula" if is_lower else "The simulation"


EXPERIMENTS = [
    Experiment(
        ChoicePrediction(
            """The index of bears more than doubled in 38 years. Could a population whose real trend
            is downward have done that, just through a run of good years?""",
            options=["Yes, that is believable", "No, the rise is too large"],
            answer=lambda: (
                "Yes, that is believable"
                if BEARS.mean_log_growth_interval[0] < 0
                else "No, the rise is too large"
            ),
            after_steps=1,
        ),
        Step(
            r"Read the mean log growth, $\mu$, and its interval. Does the interval include 0?",
            finding="It does, so these counts cannot rule out a slow decline.",
        ),
        Step(
            r"""Point at the bars to find the best year and the worst. How do they compare with
            $\mu$?""",
            finding="A single year can move the count some ten times as far as the trend does.",
        ),
        Step(
            r"Make 1975 the last year used. What happens to $\mu$?",
            {"last": "1975"},
            finding="It turns negative. In those years the bears seemed to be declining.",
        ),
        Step(
            "Now use only the counts from 1983 to 1997.",
            {"first": "1983", "last": ""},
            finding="The trend is now three times that of the whole series.",
        ),
        pictured_step=1,
    ),
    Experiment(
        CurvePrediction(
            """The best estimate of the risk that the bears fall from 99 to 20 stays under 1% for a
            whole century. Draw how high you think the *top* of its 95% interval goes.""",
            x=range(0, 101, 10),
            answer=lambda years: BEARS.extinction_curve(20, 100)["high"].to_numpy()[years],
            x_axis=Axis("Years from the last count", whole=True),
            y_axis=Axis("Risk by then", high=1, percent=True),
        ),
        Step(
            "On the chart of risk, drag the **years ahead** line back to 10. Are the bears safe?",
            {"steps": 10},
            done=near(steps=10, low=20),
            finding="For ten years, even the top of the interval is tiny.",
        ),
        Step(
            "Drag it on to 100 years. Which has grown more, the best estimate or its interval?",
            {"steps": 100},
            done=near(steps=100, low=20),
            finding="The best estimate is still small, but the interval now allows a large risk.",
        ),
        Step(
            """Go back to 50 years. On the chart of counts, drag the **danger size** line up to 50
            bears.""",
            {"steps": 50, "low": 50},
            done=near(steps=50, low=50),
            finding="The bears have less far to fall, so the whole band rises.",
        ),
        Step(
            """Put the danger size back to 20, and make 1975 the last year used. What would you have
            told the park then?""",
            {"low": 20, "last": "1975"},
            done=lambda widget: near(low=20)(widget) and widget.read("last") == "1975",
            finding="The outlook was grim, but the interval covers almost every possible risk.",
        ),
        pictured_step=3,
    ),
    Experiment(
        ChoicePrediction(
            """The formula watches the population at every moment. The simulation looks once a year.
            Which will find the higher risk of falling to 50 bears?""",
            options=["The formula", "The simulation", "They will agree"],
            answer=higher_risk,
        ),
        Step(
            """Press **Play**, and watch the futures spread out. Then compare the simulated risk
            with the formula's.""",
            finding="The simulated risk is a little lower.",
        ),
        Step(
            "Press **New draws** twice. Is the gap between the two risks just luck?",
            press=["New draws"] * 2,
            finding="The simulated risk wobbles, but it keeps coming out below the formula's.",
        ),
        Step(
            r"""Give each future its own $\mu$ and $\sigma^2$. What happens to the spread of the
            runs, and to the simulated risk?""",
            {"uncertain": True},
            finding="The runs spread wider, and about twice as many fall to the danger size.",
        ),
        pictured_step=1,
    ),
    Experiment(
        NumberPrediction(
            """The risk of falling to 20 within 50 years is 0.2%. Suppose that the count for 1979 is
            typed ten times too *large*. What will the risk be then?""",
            answer=lambda: formula_risk(WITH_A_SLIP, 20),
            unit="%",
            digits=2,
            after_steps=2,
        ),
        Step("Read the three checks beneath the charts. Does the real series pass them?"),
        Step(
            r"""In the list of counts, change 1979's from 38 to 380, and click outside the box.
            Watch $\mu$, $\sigma^2$ and the risk.""",
            {"counts": WITH_A_SLIP},
            finding="The trend is unchanged, but the variance and the risk both leap.",
        ),
        Step(
            "Delete the line for 1979 altogether, and click outside the box.",
            {"counts": WITH_A_GAP},
            finding="A missing year does almost no harm. You can also paste counts of your own.",
        ),
        pictured_step=2,
    ),
]

CHECKS = [
    ChoiceQuestion(
        """Two populations both go from 50 to 100 in 20 years. One climbs smoothly, and the other
        booms and crashes on the way. How do their estimates differ?""",
        options={
            "The second has a lower μ": "μ depends only on the first count, the last and the time.",
            "The second has a higher σ²": "",
            "They do not differ at all": "The ups and downs cancel out of μ. Where do they show?",
        },
        answer="The second has a higher σ²",
        solution=r"They share the same $\mu$. The ups and downs give the second **a higher σ²**.",
    ),
    ChoiceQuestion(
        """Two reports use the same counts and the same method. One gives a risk of 1%, and the
        other gives 20%. What might the second have used?""",
        options={
            "A lower danger size": "The population would then have further to fall.",
            "Fewer years ahead": "Risk builds up over time, so fewer years give less of it.",
            "More years ahead": "",
        },
        answer="More years ahead",
        solution="""Risk rises with **more years ahead**, and with a higher danger size. It means
            nothing unless both are stated.""",
    ),
    ChoiceQuestion(
        """Suppose that the simulation looked at the population every month, and not once a year.
        What would happen to its risk?""",
        options={
            "It would rise towards the formula's": "",
            "It would rise well above the formula's": "The formula already sees every moment.",
            "It would fall further below the formula's": "Would it see more of the dips, or fewer?",
        },
        answer="It would rise towards the formula's",
        solution="It would catch more of the brief dips, and so **come closer to the formula**.",
    ),
    ChoiceQuestion(
        """A steady population is counted by a different volunteer each year, and some of them miss
        many animals. What will that do to the estimated risk?""",
        options={
            "Make it too low": "The errors look like good and bad years. What do those do to risk?",
            "Make it too high": "",
            "Nothing, as the errors cancel": "They mostly cancel out of μ, but not out of σ².",
        },
        answer="Make it too high",
        solution="Errors in counting add to the variance, which makes the risk **too high**.",
    ),
]
