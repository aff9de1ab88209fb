"""Matrices as tables to read."""

from collections.abc import Callable, Sequence

import numpy as np
from markupsafe import Markup

from ..compute import MatrixModel
from ..compute.checks import Floats
from . import text
from .theme import BLUE, RED

MOST_ROWS = 30


def matrix_table(
    caption: str,
    cell: Callable[[int, int], str],
    sources: Sequence[str],
    destinations: Sequence[str] = (),
    *,
    shading: Floats | None = None,
    rows: range | None = None,
    columns: range | None = None,
) -> Markup:
    """`cell(to, source)` for each entry, shaded blue where `shading` is positive and red if not."""
    destinations = destinations or sources
    rows = rows or range(min(len(destinations), MOST_ROWS))
    columns = columns or range(min(len(sources), MOST_ROWS))
    if len(rows) < len(destinations):
        caption += f" ({len(rows)} of {len(destinations)} rows)"
    strongest = float(np.abs(shading).max()) if shading is not None else 0

    def shaded(to: int, source: int) -> str:
        if shading is None or not shading[to, source]:
            return cell(to, source)
        strength = shading[to, source] / strongest
        colour = f"{BLUE if strength > 0 else RED}{round(12 + 110 * abs(strength)):02x}"
        return Markup('<span class="dl-shade" style="background:{}">{}</span>').format(
            colour, cell(to, source)
        )

    head = [text.tag("span", "dl-small", "to ↓  from →"), *(sources[j] for j in columns)]
    return text.table(
        head, ([destinations[i], *(shaded(i, j) for j in columns)] for i in rows), caption
    )


def rates_table(caption: str, model: MatrixModel, against: MatrixModel | None = None) -> Markup:
    """A model's matrix, with the entries that differ from another's in bold on red."""
    differs = np.zeros(model.matrix.shape, dtype=bool)
    if against is not None and against.stages == model.stages:
        differs = ~np.isclose(model.matrix, against.matrix, rtol=1e-3, atol=0)

    def cell(to: int, source: int) -> str:
        rate = text.amount(model.matrix[to, source], 4)
        return text.bold(rate) if differs[to, source] else rate

    return matrix_table(caption, cell, model.stages, shading=-1.0 * differs)


def fates_table(model: MatrixModel, stages: range, unit: str) -> Markup:
    """The share of each stage that survives or dies in one step, and the young that it leaves."""
    rows = []
    for i in stages:
        survival = model.survival[i]
        dying = text.percent(max(1 - survival, 0)) if survival < 1 + 1e-9 else "–"
        young = text.amount(model.fecundity[:, i].sum(), 4)
        rows.append([text.stage_name(model.stages[i], i), text.percent(survival), dying, young])
    head = ["Stage", "Survive", "Die", "Young per head"]
    return text.table(head, rows, f"What becomes of each stage in one {unit}")
