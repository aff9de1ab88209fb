"""The map of patches, which follows its widget's clock."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import traitlets
from markupsafe import Markup

from ...report import text
from ...report.patch_map import map_moments, patch_map
from . import BrowserPart, script

if TYPE_CHECKING:
    from ...compute import Metapopulation, Result


class PatchMapView(BrowserPart):
    """One run, at the step that the `Player` has reached. Python draws the map only once."""

    _esm = script("elements", "patch_map_view")

    run = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__("dl-map dl-leading")

    def show(
        self,
        model: "Metapopulation",
        result: "Result",
        run: int,
        step: int,
        unit: str,
        colours: Sequence[int],
    ) -> None:
        """Show that run at `step`, until the clock next moves."""
        radii, states = map_moments(model, result, run)
        self.run = {
            "drawing": str(patch_map(model, result, step, run, colours)),
            "step": step,
            "title": f"The patches in {unit}",
            "names": list(model.names),
            "radii": radii,
            "states": states,
        }

    def picture(self) -> Markup:
        if not self.run:
            return Markup()
        return text.caption(f"{self.run['title']} {self.run['step']}") + Markup(self.run["drawing"])
