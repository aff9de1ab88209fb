"""A life-cycle diagram, laid out so that no label can touch another.

Stages run down the page, which suits a phone. Each arrow has a port of its own on the side of a
stage, with its rate written beside that port, and travels in a lane beyond all the labels.
Fecundity goes round the right and survival round the left, except to the next stage down.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from .. import examples
from ..compute import MatrixModel
from . import text
from .organisms import Figure, FigureChoice, stage_figures
from .theme import stage_colour

HALF_WIDTH, PORT, GAP, LANE, CHARACTER = 82, 15, 27, 9, 7.6  # pixels
FIGURE = 32
LEFT, RIGHT = -1, 1
MOST_DRAWN = 12  # Beyond this many stages, callers draw a part or a summary.


@dataclass
class _Arrow:
    source: int  # Places in the diagram, from the top.
    to: int
    rate: str
    side: int
    link: str  # The CSS class that it shares with its cell of the matrix.
    lane: int = 0
    leaves: float = 0
    arrives: float = 0

    @property
    def span(self) -> range:
        return range(min(self.source, self.to), max(self.source, self.to) + 1)


def life_cycle(
    model: MatrixModel,
    stages: Sequence[int] | None = None,
    first_colour: int = 0,
    figure: FigureChoice = None,
) -> Markup:
    """The diagram of all the model's stages, or of those at the given positions.

    Without a `figure`, an example has its own drawings and any other model has the neutral one.
    """
    figures = stage_figures(figure or examples.figures_of(model), model.stages)
    shown = list(range(len(model.stages)) if stages is None else stages)
    arrows = [
        _Arrow(
            j,
            i,
            text.amount(rates[to, source], 4 + int(rates[to, source] >= 1)),
            side,
            text.linked("rate", to, source),
        )
        for side, rates in ((LEFT, model.transitions), (RIGHT, model.fecundity))
        for j, source in enumerate(shown)
        for i, to in enumerate(shown)
        if rates[to, source]
    ]
    straight = [a for a in arrows if a.side == LEFT and a.to == a.source + 1]
    around = [a for a in arrows if a.side == RIGHT or a.to != a.source + 1]
    _choose_lanes(around)
    boxes = _place_stages(around, len(shown))
    gutter, reach = {}, {}
    for side in (LEFT, RIGHT):
        here = [a for a in around if a.side == side]
        gutter[side] = HALF_WIDTH + 18 + CHARACTER * max((len(a.rate) for a in here), default=0)
        reach[side] = gutter[side] + LANE * max((a.lane for a in here), default=0) + 4

    pieces = [
        _stage(model.stages[s], figures[s], first_colour + s, *boxes[place])
        for place, s in enumerate(shown)
    ]
    pieces += [_down(a, boxes[a.source][1], boxes[a.to][0]) for a in straight]
    pieces += [_around(a, gutter[a.side]) for a in around]
    width = reach[LEFT] + reach[RIGHT]
    drawing = Markup(
        '<svg class="dl-life-cycle" width="{0:.0f}" viewBox="{1:.0f} -8 {0:.0f} {2:.0f}" '
        'role="img" aria-label="Life cycle: {3}">{4}</svg>'
    ).format(
        width,
        -reach[LEFT],
        boxes[-1][1] + 12,
        ", ".join(model.stages[s] for s in shown),
        Markup().join(pieces),
    )
    key = "Solid arrows are survival. Dashed arrows are offspring per head."
    if len(shown) < len(model.stages):
        key += f" Only the {len(shown)} stages in view are drawn."
    return text.caption("Life cycle") + drawing + text.small(key)


def _choose_lanes(arrows: list[_Arrow]) -> None:
    """Short arrows take the inner lanes. No two share a lane beside the same stage."""
    taken: set[tuple[int, int, int]] = set()
    for arrow in sorted(arrows, key=lambda a: len(a.span)):
        while any((arrow.side, arrow.lane, place) in taken for place in arrow.span):
            arrow.lane += 1
        taken.update((arrow.side, arrow.lane, place) for place in arrow.span)


def _place_stages(arrows: list[_Arrow], count: int) -> list[tuple[float, float]]:
    """Give each arrow its two ports, and return the top and bottom of each stage."""
    ports = defaultdict(list)
    for arrow in arrows:
        for end, here, there in (
            ("leaves", arrow.source, arrow.to),
            ("arrives", arrow.to, arrow.source),
        ):
            # Arrows that go up, then loops, then those that go down: this avoids most crossings.
            heading = (there > here) - (there < here)
            ports[here, arrow.side].append(((heading, -heading * arrow.lane), end, arrow))
    boxes, top = [], 0.0
    for place in range(count):
        height = max(36, 4 + PORT * max(len(ports[place, side]) for side in (LEFT, RIGHT)))
        for side in (LEFT, RIGHT):
            ends = sorted(ports[place, side], key=lambda port: port[0])
            for k, (_, end, arrow) in enumerate(ends):
                setattr(arrow, end, top + height / 2 + PORT * (k - (len(ends) - 1) / 2) + 2)
        boxes.append((top, top + height))
        top += height + GAP
    return boxes


def _stage(name: str, figure: Figure, index: int, top: float, bottom: float) -> Markup:
    lines = textwrap.wrap(name, 16, max_lines=2, placeholder="…")

    def words() -> Iterator[Markup]:
        for k, content in enumerate(lines):
            y = (top + bottom) / 2 + 4 + 14 * (k - (len(lines) - 1) / 2)
            yield Markup('<text class="dl-stage" x="{}" y="{}">{}</text>').format(
                FIGURE / 2, y, content
            )

    return Markup(
        '<g><title>{name}</title><rect x="{x}" y="{y}" width="{width}" height="{height}" rx="9" '
        'fill="{colour}" stroke="{colour}"/>{figure}{words}</g>'
    ).format(
        name=name,
        x=-HALF_WIDTH,
        y=top,
        width=2 * HALF_WIDTH,
        height=bottom - top,
        colour=stage_colour(index),
        figure=figure.placed(
            4 + FIGURE / 2 - HALF_WIDTH, (top + bottom) / 2, FIGURE, stage_colour(index)
        ),
        words=Markup().join(words()),
    )


def _down(arrow: _Arrow, top: float, bottom: float) -> Markup:
    label = Markup('<text x="9" y="{}">{}</text>').format((top + bottom) / 2 + 4, arrow.rate)
    return _drawn(arrow, f"M0,{top}V{bottom - 1}", f"M0,{bottom - 1}l-4,-8h8z", label)


def _around(arrow: _Arrow, gutter: float) -> Markup:
    side, down = arrow.side, 1 if arrow.arrives > arrow.leaves else -1
    edge, lane = side * (HALF_WIDTH + 1), side * (gutter + LANE * arrow.lane)
    y0, y1, turn = arrow.leaves, arrow.arrives, lane - 6 * side
    outline = (
        f"M{edge},{y0}H{turn:.0f}Q{lane:.0f},{y0} {lane:.0f},{y0 + 6 * down}"
        f"V{y1 - 6 * down}Q{lane:.0f},{y1} {turn:.0f},{y1}H{edge}"
    )
    label = Markup('<text x="{}" y="{}" text-anchor="{}">{}</text>').format(
        edge + 9 * side, y0 - 3, "start" if side == RIGHT else "end", arrow.rate
    )
    return _drawn(arrow, outline, f"M{edge},{y1}l{8 * side},-4v8z", label)


def _drawn(arrow: _Arrow, outline: str, tip: str, label: Markup) -> Markup:
    """The arrow and its label, over a wide, unseen line that is easier to point at."""
    return Markup(
        '<g class="{link}"><path d="{outline}" style="stroke:transparent;stroke-width:{lane}"/>'
        '<path class="{css}" d="{outline}"/><path class="dl-tip" d="{tip}"/>{label}</g>'
    ).format(
        link=arrow.link,
        outline=outline,
        lane=LANE,
        css="dl-births" if arrow.side == RIGHT else "",
        tip=tip,
        label=label,
    )
