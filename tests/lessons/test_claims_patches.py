"""The figures in lesson 17."""

import numpy as np
import pytest
from lessons.working import set_up
from pytest import approx

from demolab_widgets.compute import Probability
from demolab_widgets.exercises.course.sections.lesson_17 import ponds


def run(widget, **settings):
    """The widget's set-up, on other draws than its own."""
    for name, control in widget.controls.items():
        control.follow(settings.get(name, control.starting_value))
    return widget.scenario.run(3_000, seed=1)


def as_if_from_1000(result):
    """The lesson quotes its widgets' 1,000 runs, and so is allowed their standard error."""
    return Probability(round(1000 * result.extinction_probability), 1000)


def test_lesson_17_sources_and_sinks(lesson):
    widget = lesson.widget(0)
    *sources, sink = (patch.model.growth_rate for patch in widget.model.patches)
    for rate in sources:
        lesson.claims("each have λ = {}.", rate)
    lesson.claims("where λ = {}.", sink)
    ditch = widget.result.patch_totals[0, :, 3]
    lesson.claims("loses {}% of its frogs each year. It starts with {}", 1 - sink, ditch[0])
    assert ditch[-1] == approx(ditch[-10], rel=0.005)
    assert "The patches in year 0" in widget.picture()

    def sizes(**settings):
        return set_up(widget, **settings).result.patch_totals[0, -1]

    lesson.claims("settles at about {} frogs", sizes()[3])
    [gone] = set_up(widget, dispersal=0).result.patches["Ditch"].extinction_times
    lesson.claims("empty by year {}.", gone)
    lesson.claims("holds {} frogs, against {} in Wood", *sizes(dispersal=0.4)[[3, 1]])
    whole, ditch, mill = (sizes(lost=name).sum() for name in ("", "Ditch", "Mill"))
    lesson.claims("costs {} of the {} frogs", whole - ditch, whole)
    lesson.claims("Mill pond costs {}.", whole - mill)


def test_lesson_17_opens_on_a_run_in_which_a_pond_is_refilled(lesson):
    result = lesson.widget(1).result
    is_empty = result.patch_totals[0] == 0
    assert (is_empty[:-2] & is_empty[1:-1] & ~is_empty[2:]).any()
    assert np.array_equal(result.counts, ponds().counts)  # The predictions' answers are its own.
    lesson.claims("losing every pond was {}%", float(result.extinction_probability))


def test_lesson_17_quotes_what_its_widgets_show(lesson):
    assert [lesson.figures_not_on_show(section) for section in (1, 2, 3, 4)] == [set()] * 4


@pytest.mark.slow
def test_lesson_17_dispersal(lesson):
    widget = lesson.widget(2)
    rates = {"None": 0, "10%": 0.1, "40%": 0.4, "100%": 1}
    results = {name: run(widget, dispersal=rate) for name, rate in rates.items()}
    results["40%, with the road"] = run(widget, dispersal=0.4, mortality=0.6)
    risks = {name: as_if_from_1000(result) for name, result in results.items()}
    for name, value in risks.items():
        lesson.claims(f"| {name} | {{}}% |", value)
    assert min(risks, key=risks.get) == "40%"
    own = [part.extinction_probability for part in results["None"].patches.values()]
    assert min(own) > 0.5
    lesson.claims("their risks is only {}%", np.prod(own), within=0.08)
    lesson.claims(
        "about {} local extinctions and {} recolonisations",
        results["10%"].local_extinctions.sum(axis=1).mean(),
        results["10%"].recolonisations.sum(axis=1).mean(),
    )
    lesson.claims("lost in only {}% of runs", risks["10%"])
    lesson.claims("losing them all rises to {}%", risks["None"])


@pytest.mark.slow
def test_lesson_17_sharing(lesson):
    widget = lesson.widget(3)

    def risk(**settings):
        return as_if_from_1000(run(widget, **settings))

    lesson.claims(
        "from {}% to {}% with half sharing, and to {}% with",
        *(risk(shared_environment=share) for share in (0, 0.5, 1)),
    )
    lesson.claims("rises to {}% when 40%", risk(shared_environment=1, dispersal=0.4))
    droughts = {"environment": False, "catastrophes": True}
    lesson.claims(
        "give a risk of {}%. Shared ones give {}%",
        *(risk(**droughts, shared_catastrophes=share) for share in (0, 1)),
    )
    lesson.claims("one year in {},", 1 / widget.read("catastrophe_probability"))
