"""The drawing on the timeline: the path from a parent at one census to her young at the next."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from ...kit.browser.year_timeline import BREEDING, CENSUS, YEAR
from ...report import text
from ...report.organisms import Figure
from ...report.theme import stage_colour

TOP, PARENT, YOUNG, AXIS, HEIGHT = 30, 66, 124, 152, 172  # In pixels from the top.


@dataclass(frozen=True)
class FecundityPath:
    """One fecundity, as its births times somebody's survival.

    Attributes
    ----------
    parent, young : int
        The places in `stages` and `figures` of the parent, and of its young when they are counted.
    survival : float or None
        The young's before breeding, or the parent's after. None if it was left out by mistake.
    """

    census: str
    stages: Sequence[str]
    figures: Sequence[Figure]
    parent: int
    young: int
    births: float
    survival: float | None
    unit: str

    def drawing(self) -> Markup:
        now, later = CENSUS[self.census], CENSUS[self.census] + YEAR
        parts = [_line("", 0, AXIS, 100, AXIS)]
        for season in (BREEDING, BREEDING + YEAR):
            band = '<rect x="{}%" y="{}" width="6%" height="{}"/>'
            parts.append(Markup(band).format(season - 3, TOP + 4, AXIS - TOP - 4))
            parts.append(_words("", season, AXIS + 16, "breeding"))
        parts += [
            _line("dl-census", now, TOP - 2, now, AXIS),
            _line("dl-census", later, TOP - 6, later, AXIS),
            _words("", later, 19, "next census"),
            _words("dl-faint", BREEDING + YEAR / 2, AXIS + 16, f"← one {self.unit} →"),
            *(self._before_breeding if self.census == "pre" else self._after_breeding)(now, later),
            self._figure(self.parent, now, PARENT),
            self._figure(self.young, later, YOUNG),
        ]
        svg = Markup('<svg width="100%" height="{}" aria-hidden="true">{}</svg>')
        return svg.format(HEIGHT, Markup().join(parts)) + self._sum()

    def _before_breeding(self, now: float, later: float) -> list[Markup]:
        middle = (BREEDING + later) / 2
        return [
            _line("dl-faint", BREEDING, PARENT, later, PARENT),
            _line("dl-factor", now, PARENT, BREEDING, PARENT),
            _line("dl-factor", BREEDING, PARENT, BREEDING, YOUNG),
            _line(self._survival_style, BREEDING, YOUNG, later, YOUNG),
            _words("dl-factor dl-from-left", BREEDING + 4, PARENT + 24, self._births_label),
            _words("dl-factor", middle, YOUNG - 9, self._survival_label),
            _words("dl-faint", middle, YOUNG + 17, "the young survive"),
        ]

    def _after_breeding(self, now: float, later: float) -> list[Markup]:
        season = BREEDING + YEAR
        middle = (now + season) / 2
        return [
            _line("dl-faint", season, PARENT, later, PARENT),
            _line(self._survival_style, now, PARENT, season, PARENT),
            _line("dl-factor", season, PARENT, season, YOUNG),
            _line("dl-factor", season, YOUNG, later, YOUNG),
            _words("dl-factor", middle, PARENT - 9, self._survival_label),
            _words("dl-faint", middle, PARENT + 17, "the parent survives"),
            _words("dl-factor dl-from-right", season - 4, YOUNG - 8, self._births_label),
        ]

    @property
    def _births_label(self) -> str:
        return f"× {text.amount(self.births, 4)} young"

    @property
    def _survival_label(self) -> str:
        return "left out" if self.survival is None else f"× {text.amount(self.survival, 4)}"

    @property
    def _survival_style(self) -> str:
        return "dl-faint" if self.survival is None else "dl-factor"

    def _figure(self, stage: int, x: float, y: float) -> Markup:
        figure = self.figures[stage].placed(0, 0, 44, stage_colour(stage))
        disc = Markup('<circle r="19" style="fill:var(--dl-paper)"/>')
        return Markup('<svg x="{}%" y="{}">{}{}</svg>').format(x, y, disc, figure)

    def _sum(self) -> Markup:
        births = f"{text.amount(self.births, 4)} young"
        if self.survival is None:
            working, fecundity = f"{births}, with nobody's survival", self.births
        else:
            whose = "their" if self.census == "pre" else "the parent's"
            working = f"{births} × {whose} survival of {text.amount(self.survival, 4)}"
            fecundity = self.births * self.survival
        result = text.bold(text.amount(fecundity, 4))
        name = f"The fecundity of the {self.stages[self.parent]} stage is "
        return text.tag("div", "dl-sum", name, result, f": {working}.")


def _line(css: str, x1: float, y1: float, x2: float, y2: float) -> Markup:
    line = Markup('<line class="{}" x1="{}%" y1="{}" x2="{}%" y2="{}"/>')
    return line.format(css, x1, y1, x2, y2)


def _words(css: str, x: float, y: float, words: str) -> Markup:
    return Markup('<text class="{}" x="{}%" y="{}">{}</text>').format(css, x, y, words)
