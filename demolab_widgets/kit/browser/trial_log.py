"""The table of a widget's trials."""

import traitlets
from markupsafe import Markup

from ...report import text
from . import BrowserPart, script


class TrialLog(BrowserPart):
    """Shows `rows` under `HEAD`. It sends "clear", and "grab" when a new drag begins."""

    HEAD = ("Trial", "What was changed", "What came out")

    _esm = script("elements", "trial_log")

    table = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__("dl-trials")
        self.show([], ends_with_present=False)

    def show(self, rows: list[list[str]], *, ends_with_present: bool) -> None:
        self.table = {"head": self.HEAD, "rows": rows, "ends_with_present": ends_with_present}

    def picture(self) -> Markup:
        rows = self.table["rows"]
        return text.table(self.HEAD, rows, "Trials") if rows else Markup()
