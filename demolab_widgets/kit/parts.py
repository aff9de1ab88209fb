"""Plain ipywidgets that carry the CSS classes of the style sheet."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import ipywidgets as widgets
from markupsafe import escape

_SHARED: dict[type, widgets.Widget] = {}


def plain(kind: type[widgets.DOMWidget]) -> dict[str, widgets.Widget]:
    """The `layout` and `style` for a part of this kind, whose look comes from CSS alone.

    All parts share them. With their own, a page would have twice as many widgets to load.
    """
    classes = {
        name: getattr(kind, name).klass for name in ("layout", "style") if hasattr(kind, name)
    }
    for made in classes.values():
        if made not in _SHARED or _SHARED[made].comm is None:
            _SHARED[made] = made()
    return {name: _SHARED[made] for name, made in classes.items()}


def part(kind: type[widgets.DOMWidget], css: str = "", **traits: Any) -> Any:
    return kind(_dom_classes=css.split(), **plain(kind), **traits)


def box(css: str, *children: widgets.Widget) -> widgets.Box:
    return part(widgets.Box, css, children=children)


def button(
    label: str, action: Callable[[], object], css: str = "", **traits: object
) -> widgets.Button:
    made = part(widgets.Button, f"dl-button {css}", description=label, **traits)
    made.on_click(lambda _: action())
    return made


def set_class(widget: widgets.DOMWidget, css: str, present: bool) -> None:
    (widget.add_class if present else widget.remove_class)(css)


def fold(parts: Sequence[widgets.Widget], label: str = "More options") -> list[widgets.Widget]:
    """A button and the box that it opens. Unlike an Accordion, it works by keyboard."""
    inside = box("dl-more dl-hidden", *parts)

    def toggle() -> None:
        opening = "dl-hidden" in inside._dom_classes
        set_class(inside, "dl-hidden", not opening)
        opener.description = f"▾ {label.replace('More', 'Fewer')}" if opening else f"▸ {label}"

    opener = button(f"▸ {label}", toggle, "dl-quiet")
    return [opener, inside]


class Html(widgets.HTML):
    """Text on the page, which takes no room while it is empty."""

    def __init__(self, css: str, content: str = "") -> None:
        classes = ["dl-html", *css.split(), *([] if content else ["dl-empty"])]
        super().__init__(value=str(escape(content)), _dom_classes=classes, **plain(widgets.HTML))

    def show(self, content: str) -> None:
        """Plain strings are shown as they are written; only `Markup` is read as HTML."""
        with self.hold_sync():
            self.value = str(escape(content))
            set_class(self, "dl-empty", not content)


def is_making_pictures() -> bool:
    """Whether the book is being built. Live pages never pay for its pictures."""
    return bool(os.environ.get("DEMOLAB_PICTURES"))


class Pictured(widgets.Box):
    """A widget that the book shows as a picture."""

    def picture(self) -> str:
        raise NotImplementedError

    def close(self) -> None:
        """Close the widget and every part of it."""
        if self.comm is not None:
            parts = list(inner_widgets(self))
            super().close()
            close_all(*parts)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        bundle: dict[str, Any] = super()._repr_mimebundle_(**options)
        if is_making_pictures():
            bundle["text/html"] = self.picture()
        return bundle


def inner_widgets(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    """The widgets that this one refers to: children, layout, style, marks, axes and scales."""
    for name in widget.keys:
        value = getattr(widget, name)
        items = value.values() if isinstance(value, dict) else value
        for item in items if isinstance(value, dict | list | tuple) else [value]:
            if isinstance(item, widgets.Widget):
                yield item


def close_all(*unwanted: widgets.Widget) -> None:
    """Close widgets with all their parts, which ipywidgets would leave registered."""
    for widget in unwanted:
        if widget.comm is not None and widget is not _SHARED.get(type(widget)):
            parts = list(inner_widgets(widget))
            widget.close()
            close_all(*parts)
