"""The answers to the lessons' exercises, worked out without `compute`.

Each is a number, an option, or for a goal the labelled boxes to fill in and what to put in them.
"""

import math

import numpy as np
from scipy import stats


def growth(*rows):
    return max(abs(np.linalg.eigvals(np.array(rows, dtype=float))))


def dies_out(juveniles, adults):
    """The steady shore animal within a century, from its generating functions."""
    young = old = 0.0
    for _ in range(100):
        young, old = 0.5 + 0.4 * young + 0.1 * old, (0.2 + 0.8 * old) * math.exp(1.2 * (young - 1))
    return young**juveniles * old**adults


def descendants(stage):
    """Of one killer whale, far in the future, from Brault and Caswell's breeding stages."""
    whales = [[0, 0.0043, 0.1132], [0.9775, 0.9111, 0], [0, 0.0736, 0.9534]]
    return np.linalg.matrix_power(whales, 500)[:, stage].sum()


KEY = {
    1: [(250 + 80 - 55) / 250, math.log(0.5, 0.95), 600 / 400, {"Share dying": "0.23"}],
    2: [280 - 200, 510, "Only the contest species", {"Starting size": "279"}],
    3: [
        "Crowding that acts after a lag",
        1000 * 1.8 * 0.9 * 0.6,
        "120 at one site",
        {"Growth rate when uncrowded": "2.6"},
    ],
    4: [
        0.4 * 40 + 2 * 60,
        0.1 * 40 + 0.8 * 60,
        {
            "From seed to rosette": "0.2",
            "From rosette to rosette": "0.5",
            "From rosette to flowering": "0.3",
            "From flowering to seed": "10",
        },
        "100 adults",
    ],
    5: [
        growth([0.3, 2.4], [0.05, 0.7]),
        (late := np.linalg.matrix_power([[0.3, 2.4], [0.05, 0.7]], 200)[:, 0])[0] / late.sum(),
        10 * np.divide(*np.linalg.matrix_power([[0.4, 2], [0.1, 0.8]], 200).sum(axis=0)[::-1]),
        {"From juvenile to adult": "0.2"},
    ],
    6: [
        0.04 / 0.96 / 0.4,
        "5% higher survival of large juveniles",
        "Very little about λ: it could even be below 1",
        {"Survival for adult": "0.93"},
    ],
    7: [
        growth([0.6, 1.2], [0.3, 0.6]),  # The same bird, counted after breeding.
        "0.6 and 1.2",
        1 / 7,
        {"From juvenile to newborn": "1.2", "From adult to newborn": "1.6"},
    ],
    8: [
        6 / 40,
        60 * 150 / 200 / 5,
        "It could be growing, or it could be falling fast",
        {"Individuals studied": "400; 300; 300; 400"},
    ],
    9: [
        40 * 0.1 * 0.3,
        0.5 * 0.6 * 0.5,
        "An adult, just before spring",
        {"Share removed": "27", "Just before": "spring"},
    ],
    10: [
        stats.binom(5, 0.5).pmf([0, 5]).sum(),
        stats.poisson(4 * 1.2).pmf(0),
        "You cannot tell from so few",
        next(n for n in range(1, 999) if 2 * stats.binom(n, 0.5).std() / n < 0.05001),
    ],
    11: [
        dies_out(14, 6),
        {"Starting size": "74"},
        "Nothing yet: make more runs",
        next(n for n in range(3000, 4000, 50) if 2 * stats.binom(n, 0.1).std() / n < 0.010001),
    ],
    12: [
        stats.gmean([1.4, 0.6, 1.3, 0.8]),
        0.03 * 2 * 1.03,
        100,
        {"Environmental variance": "0.02"},
        stats.uniform(0.6, 0.3).std(),
    ],
    13: [
        stats.binom(10, 0.04).pmf(0),
        math.log(4, 1.05),
        "9%",
        {"Share that a catastrophe kills": "50"},
    ],
    14: [
        "Sampling error",
        1.01**100,
        "The luck of individuals",
        {"Individuals studied": "350; 250; 250; 350"},
    ],
    15: [
        0,
        math.log(0.5) / 20,
        "It is probably small, but could be large",
        {"Years ahead": "31"},
    ],
    16: [
        1 - 1 / growth([0.4, 2], [0.1, 0.8]),
        "20 juveniles",
        0.05,
        {"Share removed": "15", "Removed from": "juvenile"},
    ],
    17: [
        stats.binom(3, 0.4).pmf(3),
        10 / (1 - 0.8),
        "Deaths exceed births, even when it is uncrowded",
        {"Share that disperses": "60"},
    ],
    18: [
        0.08,
        {
            "From adult to adult": "0.84",
            "From adult to juvenile": "1.32",
            "Chance of a catastrophe": "3",
        },
        "The figure is right, but most of the danger comes later",
        max(20, 5 * 8),
    ],
    19: [
        "Following the arrows of the life cycle",
        10 * descendants(2) / descendants(1),
        "Add a scenario with only the catastrophes",
        "A start of 40, and a harvest of 3",
    ],
}

# For goals: the ends of each range that a solution offers, and answers that only just do.
ALSO_RIGHT = {
    3: [{"Growth rate when uncrowded": rate} for rate in ("2.53", "2.72")],
    9: [{"Share removed": "26.3", "Just before": "spring"}],
    13: [{"Share that a catastrophe kills": "45"}],
    17: [{"Share that disperses": share} for share in ("50", "90")],
}

# For goals: a likely wrong move, and some words of what the learner is then told.
SLIPS = {
    1: [({"Share dying": "0.2"}, "Ten gains of 10%")],
    2: [({"Starting size": "500"}, "beyond the hump"), ({"Starting size": "100"}, "too low")],
    3: [
        ({"Growth rate when uncrowded": "5"}, "a smaller improvement"),
        ({"Growth rate when uncrowded": "1.2"}, "dwindles from any size"),
    ],
    4: [
        (
            {
                "From rosette to seed": "0.2",
                "From rosette to rosette": "0.5",
                "From flowering to rosette": "0.3",
                "From seed to flowering": "0 + 10",
            },
            "rows and columns are swapped",
        ),
        (KEY[4][2] | {"From rosette to rosette": "0 + 0.5"}, "which are marked S"),
    ],
    5: [({"From adult to adult": "0.8"}, "holds the survival from adult to adult fixed")],
    6: [
        ({"Survival for adult": "0.99"}, "more than 0.1"),
        ({"Survival for hatchling": "0.48"}, "largest sensitivity"),
        ({"Survival for adult": "0.922"}, "not yet spent"),
        ({"Fertility for adult": "30"}, "holds the fertility of adult fixed"),
        ({"Duration for juvenile": "1"}, "holds the duration of juvenile fixed"),
    ],
    7: [
        ({"From adult to newborn": "1.6"}, "second birthday"),
        ({"From juvenile to newborn": "1.2"}, "Must an adult survive"),
        ({"From juvenile to newborn": "1", "From adult to newborn": "1"}, "parent's own survival"),
    ],
    8: [
        ({"Individuals studied": "900; 900; 900; 900"}, "more than 1,400"),
        ({"Individuals studied": "567; 355; 293; 184"}, "large barnacles"),
        ({"Individuals studied": "100; 100; 100; 1100"}, "few individuals"),
        ({"Individuals studied": "200; 200; 200; 800"}, "more evenly"),
    ],
    9: [
        ({"Share removed": "30"}, "the young are born"),
        ({"Share removed": "90"}, "cannot catch more"),
    ],
    11: [({"Starting size": "73"}, "too high"), ({"Starting size": "200"}, "fewer would do")],
    13: [({"Share that a catastrophe kills": "10"}, "too low")],
    14: [
        ({"Individuals studied": "900; 900; 900; 900"}, "more than 1,200"),
        ({"Individuals studied": "1000; 50; 50; 50"}, "more evenly"),
    ],
    15: [({"Years ahead": "10"}, "further ahead")],
    16: [
        ({"Share removed": "30"}, "more than 2% die out"),
        ({"Share removed": "0"}, "Which stage"),
    ],
    18: [
        ({"From adult to adult": "0.9"}, "cannot pass 0.84"),
        ({"From adult to juvenile": "2"}, "cannot pass 1.32"),
        ({"Chance of a catastrophe": "0"}, "below 3%"),
        ({"From juvenile to adult": "0.3"}, "holds the survival from juvenile to adult"),
    ],
}
