"""Light up the parts of a widget that stand for the same thing."""

from ...report.theme import css_rules
from . import BrowserPart, script


class Linking(BrowserPart):
    """An unseen part. Elements that share a class from `text.linked` then light up together."""

    _esm = script("linking")
    _css = css_rules("linking")

    def __init__(self) -> None:
        super().__init__("dl-hidden")
