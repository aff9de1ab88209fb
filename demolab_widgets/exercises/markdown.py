"""Rendering the Markdown of questions, hints and solutions as HTML."""

from inspect import cleandoc

import mistune
from markupsafe import Markup

_RENDER = mistune.create_markdown(escape=True, plugins=["math", "table"])


def as_html(markdown: str, opening: str = "") -> Markup:
    """Render Markdown, which may be indented, after any `opening` words in bold.

    HTML is escaped, and maths is left for MathJax.
    """
    lead = f"**{opening}** " if opening else ""
    return Markup(_RENDER(lead + cleandoc(markdown)))


def one_line(markdown: str) -> str:
    """The same words with no line breaks or indents, as they go on record."""
    return " ".join(markdown.split())
