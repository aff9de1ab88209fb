"""Drawings of organisms, each a silhouette that takes the colour of its stage or its page.

Start with `figure`. To add a drawing, put an SVG file in `drawings` that has one path in a square
of 512 units, and its credit in a `desc` element. A name says only what the drawing shows, such as
"deer" and not "reindeer", since it is also the drawing's alternative text.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import TypeAlias
from xml.etree import ElementTree

from markupsafe import Markup

from ...compute import ModelError, checks

NEUTRAL = "individual"  # For a population whose species is not known.
SIZES = {"small": 0.66, "medium": 0.82}
SIDE = 512  # Of the square in which each outline is drawn.

# One name for the species, a name for each stage in order, or {stage: name}.
FigureChoice: TypeAlias = str | Sequence[str] | Mapping[str, str] | None


@dataclass(frozen=True)
class Figure:
    """A drawing: its outline is an SVG path, and its size is a share of a full-grown one's."""

    name: str
    outline: str
    credit: str
    size: float = 1.0

    def placed(self, x: float, y: float, width: float, colour: str) -> Markup:
        """An SVG path that is centred on (x, y), and is `width` wide when full-grown."""
        width *= self.size
        return Markup(
            '<path class="dl-organism" style="fill:{};stroke:none" '
            'transform="translate({:.1f} {:.1f}) scale({:.4f})" d="{}"/>'
        ).format(colour, x - width / 2, y - width / 2, width / SIDE, self.outline)

    def portrait(self) -> str:
        """An SVG file for a lesson's opening. Its pale disc suits both light and dark pages."""
        return str(
            Markup(
                '<svg xmlns="http://www.w3.org/2000/svg" width="128" height="128" '
                'viewBox="0 0 128 128"><desc>{}</desc>'
                '<circle cx="64" cy="64" r="64" fill="#dcefea"/>{}</svg>\n'
            ).format(self.credit, self.placed(64, 64, 90, "#14685c"))
        )


@cache
def names() -> tuple[str, ...]:
    """The names of all the drawings."""
    found = (file.name for file in (files(__name__) / "drawings").iterdir())
    return tuple(sorted(n.removesuffix(".svg").replace("_", " ") for n in found if ".svg" in n))


def figure(name: str) -> Figure:
    """The drawing with this name, such as "sea turtle". "small" or "medium" may come first."""
    first, _, rest = str(name).partition(" ")
    size, name = (SIZES[first], rest) if first in SIZES else (1.0, name)
    return Figure(name, *_outline_and_credit(checks.choice("The figure", name, names())), size)


def stage_figures(choice: FigureChoice, stages: Sequence[str]) -> tuple[Figure, ...]:
    """A figure for each stage. Given one name, the first stage is small and the last full-grown."""
    if not choice:
        return (figure(NEUTRAL),) * len(stages)
    if isinstance(choice, Mapping):
        return tuple(figure(choice.get(stage, NEUTRAL)) for stage in stages)
    if isinstance(choice, str):
        adult = figure(choice)
        young = [f"{'medium' if place else 'small'} {adult.name}" for place in range(len(stages))]
        return (*map(figure, young[:-1]), adult)
    if not isinstance(choice, Sequence) or len(choice) != len(stages):
        raise ModelError(
            f"figure must be one name, or a list with a name for each of the {len(stages)} "
            f"stages, not {choice!r}."
        )
    return tuple(map(figure, choice))


@cache
def _outline_and_credit(name: str) -> tuple[str, str]:
    file = files(__name__) / "drawings" / f"{name.replace(' ', '_')}.svg"
    credit, path = ElementTree.fromstring(file.read_text(encoding="utf-8"))
    return path.attrib["d"], credit.text or ""
