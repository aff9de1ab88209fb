"""One palette and one style sheet, for live widgets and for their pictures."""

from functools import cache
from importlib.resources import files

from markupsafe import Markup

# After Okabe and Ito: told apart with colour blindness, and visible on light and dark pages.
PALETTE = ("#0077bb", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#999933", "#888888")
BLUE, RED, GREEN, PINK, ORANGE, SKY, OLIVE, GREY = PALETTE
INK = "var(--dl-ink)"

# bqplot's line styles, with the dash patterns that it draws.
DASHES = {"solid": "none", "dashed": "10,10", "dotted": "2,10", "dash_dotted": "10,5,2,5"}


def stage_colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def stage_dash(index: int) -> str:
    return ("solid", "dash_dotted", "dashed")[index % 3]


def css_rules(name: str) -> str:
    """The text of the named CSS file in `styles`."""
    return (files(__package__) / f"styles/{name}.css").read_text(encoding="utf-8")


@cache
def style_sheet(*names: str) -> Markup:
    """The named CSS files in `styles`, as one element."""
    return Markup(f"<style>{''.join(map(css_rules, names))}</style>")
