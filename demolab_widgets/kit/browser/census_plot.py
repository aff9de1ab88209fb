"""A plot of marked individuals, this year and next, that the learner records one by one."""

import traitlets
from markupsafe import Markup

from ...report import text
from ...report.theme import css_rules
from ..controls import NumberList
from . import BrowserPart, script


class CensusPlot(BrowserPart):
    """Makes buttons of a drawing's tagged places. Each adds its tag to `tags`, or takes it out.

    In the drawing, each place has `data-tag`, and `data-record` for its record in words.
    """

    _esm = script("elements", "census_plot")
    _css = css_rules("census_plot")

    drawing = traitlets.Unicode().tag(sync=True)
    recorded = traitlets.List(traitlets.Int()).tag(sync=True)
    can_record = traitlets.Bool().tag(sync=True)

    def __init__(self, tags: NumberList) -> None:
        super().__init__("dl-census-plot dl-wide")
        self._tags = tags
        self.on_msg(self._hear)

    def show(self, drawing: Markup, recorded: list[int], *, can_record: bool) -> None:
        with self.hold_sync():
            self.drawing, self.recorded, self.can_record = str(drawing), recorded, can_record

    def _hear(self, _: object, message: dict[str, int], __: object) -> None:
        if self.can_record:
            self._tags.take(lambda: sorted({*self._tags.value} ^ {message["tag"]}))

    def picture(self) -> Markup:
        drawing = self.drawing
        for tag in self.recorded:
            drawing = drawing.replace(f'data-tag="{tag}"', f'data-tag="{tag}" data-recorded=""')
        return Markup(f"<style>{css_rules('census_plot')}</style>") + text.tag(
            "div", "", Markup(drawing)
        )
