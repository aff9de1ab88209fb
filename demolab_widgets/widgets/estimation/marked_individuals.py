"""The individuals of a census, one by one: their drawing, and the tables of those recorded."""

from collections.abc import Iterable, Sequence
from urllib.parse import quote

import numpy as np
import pandas as pd
from markupsafe import Markup

from ...compute import Census
from ...compute.checks import Floats, Indices
from ...report import text
from ...report.organisms import SIDE, Figure
from ...report.tables import matrix_table
from ...report.theme import stage_colour

MOST_DRAWN = 120
FULL_SIZE = 32  # Pixels.


class MarkedIndividuals:
    """Gives each individual in a census a tag, from 1. They stand in a fixed, shuffled order."""

    def __init__(self, census: Census) -> None:
        rows = np.repeat(np.arange(len(census.stage)), census.individuals.astype(int))
        self._rows: Indices = np.random.default_rng(0).permutation(rows)
        self.stages = census.stages
        self.stage, self.fate = census.stage[self._rows], census.fate[self._rows]
        self.recruits = census.recruits[self._rows].sum(axis=1)
        self.tags = np.arange(1, len(rows) + 1)
        self.is_alive = self.fate < len(self.stages)

    def among(self, tags: Iterable[float]) -> np.ndarray:
        return np.isin(self.tags, list(tags))

    def records(self, rows: pd.DataFrame, tags: Iterable[float]) -> pd.DataFrame:
        """The census's own `rows`, with each count cut down to the individuals with these tags."""
        counts = np.bincount(self._rows[self.among(tags)], minlength=len(rows))
        return rows.assign(count=counts)

    def tallies(self, tags: Iterable[float]) -> tuple[Indices, Floats]:
        """Of those with these tags: their table of fates, and the recruits of each stage."""
        chosen, size = self.among(tags), len(self.stages)
        fates = np.zeros((size + 1, size), dtype=np.intp)
        np.add.at(fates, (self.fate[chosen], self.stage[chosen]), 1)
        recruits = np.bincount(self.stage[chosen], self.recruits[chosen], size)
        return fates, recruits.astype(np.float64)

    def drawing(self, figures: Sequence[Figure], unit: str) -> Markup:
        """The plot at both censuses, with each individual in the same place in both."""
        symbols = [_symbol(figure, stage) for stage, figure in enumerate(figures)]
        symbols.append(text.tag("span", "", "✕"))
        now, later = [], []
        for tag, stage, fate, recruits in zip(
            self.tags, self.stage, self.fate, self.recruits, strict=True
        ):
            left = "no recruits" if not recruits else text.counted(recruits, "recruit")
            record = (
                f"Number {tag} is {self.stages[stage]} this {unit}, and "
                f"{(*self.stages, 'dead')[fate]} next {unit}. It leaves {left}."
            )
            badge = text.tag("b", "dl-recruits", f"+{text.amount(recruits)}") if recruits else ""
            place = Markup('<div data-tag="{}" data-record="{}">{}{}</div>')
            now.append(place.format(tag, record, symbols[stage], ""))
            later.append(place.format(tag, record, symbols[fate], badge))
        grounds = [
            text.tag(
                "div", "dl-ground-and-title", text.caption(title), text.tag("div", "dl-ground", *at)
            )
            for title, at in ((f"This {unit}", now), (f"Next {unit}", later))
        ]
        keys = [
            *zip(symbols, (*self.stages, "dead"), strict=True),
            (text.tag("b", "dl-recruits", "+2"), "left 2 recruits"),
        ]
        legend = text.tag("div", "dl-legend", *(text.tag("span", "dl-key", *key) for key in keys))
        masks = "".join(_mask(figure, stage) for stage, figure in enumerate(figures))
        return Markup('<div style="{}">{}{}</div>').format(
            masks, legend, text.tag("div", "dl-grounds", *grounds)
        )


def fates_table(stages: Sequence[str], fates: Indices, recruits: Floats | None = None) -> Markup:
    """How many went from each stage to each fate, with the totals and any recruits beneath."""
    rows, names = [*fates, fates.sum(axis=0)], [*stages, "dead", "all followed"]
    if recruits is not None:
        rows, names = [*rows, recruits], [*names, "their recruits"]
    return matrix_table("What became of them", lambda i, j: text.amount(rows[i][j]), stages, names)


def fractions_table(stages: Sequence[str], fates: Indices, recruits: Floats) -> Markup:
    """The matrix, with the fraction behind each entry. Recruits enter the first stage."""
    followed, counts = fates.sum(axis=0), fates[:-1].astype(np.float64)
    counts[0] += recruits

    def entry(to: int, source: int) -> str:
        if not followed[source]:
            return "?"
        fraction = f"{text.amount(counts[to, source])} / {followed[source]}"
        return (
            text.bold(text.amount(counts[to, source] / followed[source]))
            + " "
            + text.small(fraction)
        )

    return matrix_table("The matrix", entry, stages)


def _mask(figure: Figure, stage: int) -> str:
    outline = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIDE} {SIDE}">'
        f'<path d="{figure.outline}"/></svg>'
    )
    return f"--dl-stage-{stage}:url(data:image/svg+xml,{quote(outline)});"


def _symbol(figure: Figure, stage: int) -> Markup:
    return Markup(
        '<i style="--dl-drawing:var(--dl-stage-{0});width:{1}px;height:{1}px;background:{2}"></i>'
    ).format(stage, round(FULL_SIZE * figure.size), stage_colour(stage))
