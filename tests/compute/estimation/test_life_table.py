"""Survivorship and life expectancy."""

import math

import numpy as np
import pytest
from pytest import approx
from support import reference

from demolab_widgets.compute import UndefinedError
from demolab_widgets.compute.estimation.life_table import survivorship_table


def test_constant_survival_gives_the_mean_of_a_geometric_lifespan():
    table = survivorship_table([0.8, 0.8, 0.8], 5, [1, 3, math.inf])
    assert table["survivorship"].tolist() == approx([1, 0.8, 0.8**4])
    assert table["life_expectancy"].tolist() == approx([5 * (0.8 / 0.2 + 0.5)] * 3)


def test_a_class_that_all_survive_adds_its_whole_length():
    assert survivorship_table([1, 0], 1, [4, 1])["life_expectancy"].tolist() == [4.5, 0.5]
    with pytest.raises(UndefinedError, match="ever dies"):
        survivorship_table([0.5, 1], 1, [1, math.inf])


def test_dall_sheep():
    sheep = reference("life_tables.json")["dall_sheep"]
    alive, lengths = np.array(sheep["alive_of_1000"]), np.diff([*sheep["age_at_start"], 14])
    table = survivorship_table(np.append(alive[1:], 0) / alive, lengths)
    assert table["life_expectancy"].tolist() == approx(sheep["expectancy_by_trapezoid"])
