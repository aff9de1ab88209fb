"""A picture of the patches at one step of one run. It is a diagram: places mean nothing."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from markupsafe import Markup

from ..compute import Metapopulation, Result
from ..compute.checks import Floats
from . import text
from .theme import stage_colour

WIDTH, ROW, MOST_IN_RING = 340, 96, 6  # pixels, pixels, patches


def patch_map(
    model: Metapopulation, result: Result, step: int, run: int = 0, colours: Sequence[int] = ()
) -> Markup:
    """Each patch as a disc whose area is its size, with what has just happened to it.

    `colours` gives each patch's place in the palette, if that is not its place in the model.
    """
    patches, (radii, states) = list(model.patches), map_moments(model, result, run)
    places, radius = _places(len(patches))
    fullest = _fullest(model, result, run)
    moves, parts = model.links.moves.max(axis=0), []
    for i, j in combinations(range(len(patches)), 2) if len(patches) <= MOST_IN_RING else ():
        if flow := max(moves[i, j], moves[j, i]):
            parts.append(_link(places[i], places[j], radius + 3, 1 + 6 * math.sqrt(flow)))
    alt_text = []
    for i, (patch, (x, y)) in enumerate(zip(patches, places, strict=True)):
        state = states[step][i]
        alt_text.append(f"{patch.name}: {state}")
        is_above = len(patches) <= MOST_IN_RING and y < places[:, 1].mean() - 1
        parts.append(
            Markup(
                '<g transform="translate({:.1f},{:.1f})">'
                '<circle class="dl-patch-disc" r="{:.1f}" fill="{}" fill-opacity="0.8"/>'
                '<circle r="{:.1f}" fill="none" stroke="currentColor" stroke-dasharray="3 3"/>'
                '<text y="{}" font-weight="600">{}</text>'
                '<text class="dl-patch-state" y="{}">{}</text></g>'
            ).format(
                x,
                y,
                radii[step][i],
                stage_colour(colours[i] if colours else i),
                radius * math.sqrt((patch.capacity or 0) / fullest),
                -radius - 21 if is_above else radius + 14,
                _short(patch.name),
                -radius - 6 if is_above else radius + 29,
                state,
            )
        )
    key = "A disc's area shows how many individuals the patch holds."
    if any(patch.capacity for patch in patches):
        key += " Its dashed ring is its capacity, which applies before breeding."
    if len(parts) > len(patches):
        key += " Lines are routes of dispersal."
    return Markup(
        '<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="{}" fill="currentColor" '
        'font-size="{}" text-anchor="middle" '
        'style="display:block;width:100%;max-width:{}px;margin:auto">{}</svg>'
    ).format(
        WIDTH,
        places[:, 1].max() + radius + 34,
        "; ".join(alt_text),
        13 if len(patches) <= 4 else 11,
        WIDTH + 20,
        Markup().join(parts),
    ) + text.small(key)


def map_moments(
    model: Metapopulation, result: Result, run: int
) -> tuple[list[list[float]], list[list[str]]]:
    """For each step from 0, the radius of every patch's disc, and the words that stand by it."""
    totals, (_, radius) = result.patch_totals[run], _places(len(model.patches))
    radii = radius * np.sqrt(totals / _fullest(model, result, run))
    parts = [result.patches[patch.name] for patch in model.patches]
    states = [
        [_state(size, _event(part, run, step)) for size, part in zip(sizes, parts, strict=True)]
        for step, sizes in enumerate(totals)
    ]
    return radii.round(1).tolist(), states


def _fullest(model: Metapopulation, result: Result, run: int) -> float:
    capacities = (patch.capacity or 0 for patch in model.patches)
    return max(float(result.patch_totals[run].max()), *capacities, 1e-300)


def _state(size: float, event: str) -> str:
    number = text.amount(size) if size else "empty"
    return f"{number}, {event}" if size and event else event or number


def _places(count: int) -> tuple[Floats, int]:
    """The centres, in a ring or else in rows of three, and the radius of the fullest patch."""
    if count > MOST_IN_RING:
        row, column = np.divmod(np.arange(count), 3)
        return np.column_stack([WIDTH * (column + 0.5) / 3, 28 + ROW * row]), 24
    angles = 2 * np.pi * (np.arange(count) - 0.5) / count
    x, y = 108 * np.sin(angles), (62 if count <= 4 else 82) * -np.cos(angles)
    radius = 34 if count <= 4 else 24
    return np.column_stack([WIDTH / 2 + x, y - y.min() + radius + 34 * (count > 2) + 2]), radius


def _short(name: str) -> str:
    """Both ends of a long name, since names often differ only in their last word."""
    return name if len(name) <= 14 else f"{name[:8]}…{name[-5:]}"


def _link(start: Floats, end: Floats, gap: float, width: float) -> Markup:
    along = gap * (end - start) / np.linalg.norm(end - start)
    return Markup(
        '<path d="M{:.1f},{:.1f}L{:.1f},{:.1f}" stroke="currentColor" stroke-width="{:.1f}" '
        'stroke-linecap="round" opacity="0.25"/>'
    ).format(*(start + along), *(end - along), width)


def _event(part: Result, run: int, step: int) -> str:
    """What happened to a patch in the step that has just ended."""
    if not step:
        return ""
    before, now = (part.counts[run, t].any() for t in (step - 1, step))
    is_struck = "catastrophe" in part.records and part.records["catastrophe"][run, step - 1] > 0
    if before and not now:
        return "wiped out" if is_struck else "died out"
    return "recolonised" if now and not before else "catastrophe" if is_struck else ""
