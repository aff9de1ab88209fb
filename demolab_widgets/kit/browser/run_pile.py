"""A symbol for each run, which turns into a cross as the widget's clock passes its extinction."""

from collections.abc import Sequence

import traitlets
from markupsafe import Markup

from ...report.text import tag
from . import BrowserPart, script

MOST_SYMBOLS = 100


class RunPile(BrowserPart):
    """Follows a `Player`. Of many runs, each symbol stands for an equal share."""

    _esm = script("elements", "run_pile")

    pile = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__("dl-pile")
        self.show(0, [0])

    def show(self, runs: int, extinct: Sequence[int]) -> None:
        """`extinct` is how many of the `runs` have died out by each step from 0."""
        symbols = min(runs, MOST_SYMBOLS)
        key = "Each symbol is " + ("one run" if runs == symbols else "about 1% of the runs")
        self.pile = {
            "symbols": symbols,
            "crosses": [_crosses(count, runs, symbols) for count in extinct],
            "key": f"{key}: ✕ died out, ● still alive." if runs else "",
        }

    def picture(self) -> Markup:
        crosses = self.pile["crosses"][-1]
        symbols = [tag("i", "dl-died" * (i < crosses)) for i in range(self.pile["symbols"])]
        return tag("div", "dl-symbols", *symbols) + tag("div", "dl-small", self.pile["key"])


def _crosses(extinct: int, runs: int, symbols: int) -> int:
    """Rounded, but never so as to claim falsely that no run died out, or that all did."""
    if extinct in (0, runs):
        return symbols if extinct else 0
    return min(max(round(extinct * symbols / runs), 1), symbols - 1)
