"""A sheet of cells, on which the learner points at a table and says what its columns hold."""

from collections.abc import Callable

import traitlets

from . import BrowserPart, script, style


class SheetView(BrowserPart):
    """Calls `point(range)` for a table or dragged cells, and `name(column, role)` for a menu.

    `sheet` holds the columns' `letters`, the `rows` as [number, texts], the `tables` with their
    extents, the `menus` of the chosen table, and their `roles` in groups.
    """

    _esm, _css = script("sheet_view"), style("sheet_view")
    sheet = traitlets.Dict().tag(sync=True)

    def __init__(self, point: Callable[[str], None], name: Callable[[str, str], None]) -> None:
        super().__init__("dl-sheet")
        self.on_msg(lambda _, said, __: point(said["range"]) if "range" in said else name(**said))
