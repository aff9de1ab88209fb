"""Play, Step and a scrubber: one clock for everything in a widget that unfolds in time."""

from collections.abc import Sequence

import traitlets

from . import BrowserPart, script


class Player(BrowserPart):
    """The clock of the widget that it stands in. It runs in the browser, without Python.

    On every frame it dispatches the event "dl-time" on the widget's element, with the detail
    `{step, playing}`. `step` runs from 0 to `last`, and is null while the finished run is shown.

    Parameters
    ----------
    unit : str
        What one step is called.
    stride : float
        How far one press of Step goes.
    pace : float
        Steps played in a second. A long run goes faster, so as to take at most `longest` seconds.

    Attributes
    ----------
    last : int
        The last step. Changing it leaves the clock where it is.
    """

    _esm = script("elements", "player")

    last = traitlets.Int().tag(sync=True)
    opens_at = traitlets.Int(None, allow_none=True).tag(sync=True)
    commentary = traitlets.List(traitlets.Unicode()).tag(sync=True)
    options = traitlets.Dict().tag(sync=True)

    def __init__(
        self, unit: str, *, stride: float = 1, pace: float = 4, longest: float = 4
    ) -> None:
        options = {"unit": unit.capitalize(), "stride": stride, "pace": pace, "longest": longest}
        super().__init__("dl-player", options=options)

    def load(
        self,
        last: int,
        commentary: Sequence[str] = (),
        *,
        play: bool = False,
        within: float | None = None,
        at: int | None = None,
    ) -> None:
        """Take up a new run, and show it whole or, unless reduced motion is preferred, play it.

        `commentary` has a sentence for each step from 0, which covers the widget's reading until
        the run ends. Load before drawing the charts, so that their ending is not glimpsed.
        `within` is the most seconds that this one playing may take, in place of `longest`.
        With `at`, the clock waits at that step, and not at the end.
        """
        with self.hold_sync():
            self.last, self.commentary, self.opens_at = last, list(commentary), at
        self.send({"play": play, "within": within, "at": at})
