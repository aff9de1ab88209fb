"""The figures in lesson 18."""

import numpy as np
import pytest
from lessons.working import RUNS, median, risk, run, set_up
from support import two_stage

from demolab_widgets.compute import Probability, criterion_e, rank_parameters

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("section", "unseen"),
    # The size in section 2 is one of its prediction's options.
    [(1, set()), (2, set()), (3, set()), (4, set())],
)
def test_lesson_18_quotes_what_its_widgets_show(lesson, section, unseen):
    assert lesson.figures_not_on_show(section) == unseen


def test_lesson_18_sources_and_remedies(lesson):
    sources, widget = lesson.widget(0), lesson.widget(1)
    assert (
        widget.scenario
        == lesson.widget(2).analysis.scenarios["No project"]
        == set_up(sources, environment=True, catastrophes=True).scenario
    )
    lesson.claims("individuals alone | {}% |", risk(sources))
    assert risk(sources, demographic=False, environment=True) < 0.005
    lesson.claims("Catastrophes alone | {}% |", risk(sources, demographic=False, catastrophes=True))
    everything = run(widget)
    by = [Probability.of(everything.totals[:, t] == 0) for t in (20, 100)]
    lesson.claims("All three | {}% |", by[1])
    lesson.claims("within 20 years is only about {}%", by[0])
    assert by[0] < 0.1 < by[1]  # As exercise 3 says.

    def sized(total):
        return run(widget, matrix=(two_stage(), [0.75 * total, 0.25 * total]))

    for total in (1_000, 5_000):
        large = sized(total)
        row = large.extinction_probability, two_stage().growth_rate
        lesson.claims(f"{total:,} animals | {{}}% | {{}} |", *row)
    assert "at about 3,500 animals" in lesson.prose
    assert sized(3_000).extinction_probability > 0.1 > sized(4_000).extinction_probability
    assert median(large) < 5_000
    lost_by = np.mean(large.totals[:, ::20] == 0, axis=0)
    assert np.diff(lost_by).argmax() == 4  # The curve is steepest at its end.
    for name, enough, short in (
        ("Fecundity 1.8", two_stage(1.8), two_stage(1.6)),
        ("survival 0.88", two_stage(adult=0.88), two_stage(adult=0.84)),
    ):
        lesson.claims(
            name + " | {}% | {} |", risk(widget, matrix=(enough, [75, 25])), enough.growth_rate
        )
        assert risk(widget, matrix=(short, [75, 25])) > 0.1

    def risk_in_two_centuries(model, initial):
        scenario = set_up(widget, matrix=(model, initial), steps=200).scenario
        return scenario.run(1_000, seed=1).extinction_probability

    small = risk_in_two_centuries(two_stage(1.75), [75, 25])
    assert small < risk_in_two_centuries(two_stage(), [3_750, 1_250]) / 2  # The second check.


def test_lesson_18_projects(lesson):
    widget = lesson.widget(2)
    scenarios = widget.analysis.scenarios
    assert scenarios["Release"].initial == (150, 50)
    assert scenarios["Breakwater"].parameter("probability") == 0.02
    for name, model in {
        "Clean the water": two_stage(stay=0.44),
        "Improve the food supply": two_stage(1.32),
        "Protect the rocks": two_stage(adult=0.88),
    }.items():
        assert np.allclose(scenarios[name].model.matrix, model.matrix)

    risks = {name: s.run(RUNS, seed=1).extinction_probability for name, s in scenarios.items()}
    none, best = risks.pop("No project"), risks.pop("Protect the rocks")
    lesson.claims(
        "about {}% of these runs die out. Protecting the rocks cuts it to {}%", none, best
    )
    lesson.claims("leave between {}% and {}%", min(risks.values()), max(risks.values()))
    lesson.claims("from about {}% to about {}%", none, best)
    doubted = []
    for doubt in (
        {"variability": "high"},
        {"catastrophe_probability": 0.08},
        {"extinct_below": 20},
    ):
        assert set_up(widget, **doubt).result.table["risk"].idxmin() == "Protect the rocks"
        protected = widget.analysis.scenarios["Protect the rocks"]
        doubted.append(protected.run(RUNS, seed=1).extinction_probability)
    lesson.claims(
        "is {}% with high variability, {}% with twice the catastrophes, and {}% if", *doubted
    )


def test_lesson_18_search_and_ranking(lesson):
    planner = lesson.widget(3)
    assert planner.scenario == lesson.widget(1).scenario
    set_up(planner, lever="adult → adult", target=0.05).search()
    lesson.claims("must reach about {}", planner.found.value, within=0.01)
    first, *following = rank_parameters(planner.scenario, replicates=5_000, seed=1)
    assert first.parameter == "adult → adult"
    lesson.claims("elasticity of about {}.", first.elasticity.value)
    assert {change.parameter for change in following[:2]} == {
        "juvenile → adult",
        "adult → juvenile",
    }
    for change in following[:2]:
        lesson.claims("come next, at about {}.", change.elasticity.value)


def test_lesson_18_criterion_e(lesson):
    planner = lesson.widget(3)

    def judged(**settings):
        result = set_up(planner, **settings).result
        return criterion_e(result, planner.model.generation_time).comparisons

    rows = judged()
    assert [row.verdict for row in rows] == ["not met", "not met", "met"]
    for row in rows:
        lesson.claims(f"| {row.category} | {{}}% |", row.threshold)
    lesson.claims(
        "is {} years, so Endangered is judged at {} years, when the risk is still about {}%",
        planner.model.generation_time,
        rows[1].horizon,
        rows[1].risk,
    )
    protected = two_stage(adult=0.88), [75, 25]
    assert {row.verdict for row in judged(matrix=protected)} == {"not met"}
    short = [row.verdict for row in judged(matrix=protected, steps=30)]
    assert short == ["not met", "run too short", "run too short"]
