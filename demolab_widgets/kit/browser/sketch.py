"""A chart on which the learner draws a line."""

from collections.abc import Sequence

import numpy as np
import traitlets

from ...report.charts import svg
from . import BrowserPart, script

HEIGHT = 240


class Sketch(BrowserPart):
    """Takes a height at each `x` of a chart, by pointer or arrow keys. The first is given."""

    _esm = script("sketch")

    backdrop = traitlets.Unicode().tag(sync=True)
    places = traitlets.List(traitlets.Dict()).tag(sync=True)  # Each one's position and name.
    scale = traitlets.Dict().tag(sync=True)
    positions = traitlets.List(traitlets.Float(allow_none=True)).tag(sync=True)  # From 0 to 1.

    def __init__(self, frame: svg.Frame, x: Sequence[float], first_height: float) -> None:
        self._y = y = frame.y
        across = frame.x.position(np.asarray(x, float)).tolist()
        super().__init__(
            "dl-sketch",
            backdrop=str(svg.plot(frame, HEIGHT)),
            places=[
                {"across": position, "name": f"{frame.x.axis.label} {value:g}"}
                for position, value in zip(across, x, strict=True)
            ],
            scale={"low": y.low, "high": y.high, "log": y.axis.log, "percent": y.axis.percent},
            positions=[float(y.position(np.array(first_height))), *[None] * (len(x) - 1)],
        )

    @property
    def heights(self) -> list[float | None]:
        """What is drawn, in the units of the vertical axis. None marks a gap."""
        return [None if at is None else self._height(at) for at in self.positions]

    def _height(self, position: float) -> float:
        height = self._y.low + position * (self._y.high - self._y.low)
        return 10**height if self._y.axis.log else height
