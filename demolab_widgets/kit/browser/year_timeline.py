"""A timeline of the year, with a census that can be dragged to either side of breeding."""

import traitlets
from markupsafe import Markup

from ...report import text
from ...report.theme import css_rules
from ..controls import Choice
from . import BrowserPart, script

# Places across the timeline, as percentages of its width.
BREEDING, YEAR = 22, 54
CENSUS = {"pre": BREEDING - 11, "post": BREEDING + 11}


class YearTimeline(BrowserPart):
    """A handle over a drawing. It sets and follows `census`, a choice of "pre" or "post"."""

    _esm = script("elements", "year_timeline")
    _css = css_rules("timeline")

    drawing = traitlets.Unicode().tag(sync=True)
    timing = traitlets.Unicode().tag(sync=True)
    timings = traitlets.Dict().tag(sync=True)  # The place and the name of each.

    def __init__(self, census: Choice) -> None:
        timings = {key: {"place": at, "name": census.in_words(key)} for key, at in CENSUS.items()}
        super().__init__("dl-timeline dl-wide", timings=timings, timing=census.value)
        self._census = census
        census.listeners.append(self._follow)
        self.on_msg(self._hear)

    def show(self, drawing: Markup) -> None:
        with self.hold_sync():
            self.drawing = str(drawing)
            self._follow()

    def _follow(self) -> None:
        self.timing = self._census.value

    def _hear(self, _: object, timing: str, __: object) -> None:
        self._census.take(lambda: timing)

    def picture(self) -> Markup:
        flag = Markup('<div class="dl-census-flag" style="left:{}%">census</div>')
        style = Markup(f"<style>{css_rules('timeline')}</style>")
        return style + text.tag("div", "", Markup(self.drawing)) + flag.format(CENSUS[self.timing])
