"""All code that runs in the browser, as anywidget modules in plain JavaScript.

Start with `BrowserPart`. Each script in this folder has a Python class that names it.
"""

import uuid
from functools import cache
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets
from markupsafe import Markup

from ..parts import plain


@cache
def script(*names: str) -> str:
    """The named scripts of this folder as one module, so that the last can use the others.

    A module is sent to the page as text, and so cannot import its neighbours.
    """
    folder = files(__package__)
    *own, ending = (
        (folder / f"{n}.js").read_text(encoding="utf-8") for n in (*names, "late_start")
    )
    return "\n".join([*own, ";"]).replace("export default", "const ownWidget =") + ending


def style(name: str) -> str:
    """The named style sheet of this folder."""
    return (files(__package__) / f"{name}.css").read_text(encoding="utf-8")


class BrowserPart(anywidget.AnyWidget):
    """A part of a widget that is drawn or worked by a script: `_esm = script("name")`."""

    own_id = traitlets.Unicode().tag(sync=True)  # By which late_start.js finds its model.

    def __init__(self, css: str = "", **traits: Any) -> None:
        own_id = uuid.uuid4().hex
        traits |= {"model_id": own_id, "own_id": own_id, **plain(widgets.DOMWidget)}
        super().__init__(_dom_classes=css.split(), **traits)

    def picture(self) -> Markup:
        """What stands for it on a page that has no kernel."""
        return Markup()
