"""All code that runs in the browser, as anywidget modules in plain JavaScript.

Start with `BrowserPart`. Each script in this folder has a Python class that names it.
"""

from functools import cache
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as widgets
from markupsafe import Markup

from ..parts import plain


@cache
def script(*names: str) -> str:
    """The named scripts of this folder as one module, so that the last can use the others.

    A module is sent to the page as text, and so cannot import its neighbours.
    """
    folder = files(__package__)
    return "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in names)


def style(name: str) -> str:
    """The named style sheet of this folder."""
    return (files(__package__) / f"{name}.css").read_text(encoding="utf-8")


class BrowserPart(anywidget.AnyWidget):
    """A part of a widget that is drawn or worked by a script: `_esm = script("name")`."""

    def __init__(self, css: str = "", **traits: Any) -> None:
        super().__init__(_dom_classes=css.split(), **plain(widgets.DOMWidget), **traits)

    def picture(self) -> Markup:
        """What stands for it on a page that has no kernel."""
        return Markup()
