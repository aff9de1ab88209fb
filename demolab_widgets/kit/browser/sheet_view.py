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
        self._point, self._name = point, name
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, str], __: object) -> None:
        if "range" in message:
            self._point(message["range"])
        else:
            self._name(message["column"], message["role"])
