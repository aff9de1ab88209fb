"""The timeline of the year, and the chart of a batch of newborns growing up."""

from xml.etree import ElementTree

import pytest
from pytest import approx
from widgets.learner import mark, words

from demolab_widgets import MatrixBuilder


@pytest.mark.parametrize(
    ("history", "options", "sentence"),
    [
        ("three_stage", {"census": "pre"}, "is 0.6: 3 young × their survival of 0.2."),
        ("three_stage", {}, "is 2.7: 3 young × the parent's survival of 0.9."),
        ("three_stage", {"errors": "no_survival"}, "is 3: 3 young, with nobody's survival."),
        ("loggerhead", {"method": "unrolled"}, "76.5 young × the parent's survival of 0.8091."),
        ("alligator_north", {}, f"1.28 young × the parent's survival of {0.83**0.75:.4f}."),
    ],
)
def test_the_timeline_says_whose_survival_is_in_the_fecundity(history, options, sentence):
    builder = MatrixBuilder(history, panels=["timeline"], **options)
    page = ElementTree.fromstring(f"<div>{builder.panels['timeline'].picture()}</div>")
    assert sentence in "".join(page.itertext())


def test_the_flag_and_the_census_control_follow_each_other():
    builder = MatrixBuilder(panels=["timeline"])
    timeline = builder.panels["timeline"]
    timeline._handle_custom_msg("pre", [])
    assert builder.model.stages == ("juvenile", "adult")
    builder.reset()
    assert timeline.timing == "post"


@pytest.mark.parametrize("census", ["pre", "post"])
def test_the_number_that_grow_up(census):
    builder = MatrixBuilder(census=census, method="flat", panels=["growing_up"])
    truly = mark(builder, "growing_up", "the life history itself").y
    assert truly[:5] == approx([0, 0, 0, *[10_000 * 0.2 * 0.4**2] * 2])
    flat = mark(builder, "growing_up", "this matrix").y
    assert flat[:4] == approx([0, 0, 10_000 * 0.2 * 0.2, 10_000 * 0.2 * (0.2 + 0.2**2)])


def test_every_column_of_the_effects_stays_with_a_class_for_each_age():
    table = MatrixBuilder("loggerhead", method="unrolled").panels["effects"]
    assert "Generation time 27.7 17.3 27.7" in words(table)
    assert "large juvenile 0.289 0.187 0.289" in words(table)
