"""Files in and out of the page. Neither touches the disk of the machine that serves it."""

from collections.abc import Callable
from typing import Any

import traitlets
from markupsafe import Markup

from ..report.text import download_link, tag
from .browser import BrowserPart, script
from .parts import Html


class Download(Html):
    """A link to download a file, which stays hidden until it is offered one.

    The link holds the file, so it outlasts the kernel. See also `browser/download.js`.
    """

    def __init__(self, label: str) -> None:
        super().__init__("dl-download")
        self._label = label
        self._file: tuple[str, bytes] | None = None

    def offer(self, filename: str, content: bytes) -> None:
        self._file = filename, content
        self.show(download_link(self._label, filename, content))

    def mark_behind(self) -> None:
        """Say that the file on offer lacks the latest changes."""
        if self._file:
            label = f"{self._label}, without the latest changes"
            self.show(download_link(label, *self._file))


class Upload(BrowserPart):
    """A button that calls `handle(filename, content)` for each file that the learner chooses.

    From Python, give it files by setting `value`, as for `ipywidgets.FileUpload`.
    """

    _esm = script("upload")

    description = traitlets.Unicode().tag(sync=True)
    value = traitlets.Tuple().tag(sync=True)

    def __init__(self, label: str, handle: Callable[[str, bytes], None]) -> None:
        super().__init__("dl-upload", description=label)
        self._handle = handle
        self.observe(self._receive, "value")
        self.on_msg(lambda _, file, buffers: handle(file["name"], b"".join(buffers)))

    def picture(self) -> Markup:
        return tag("div", "dl-button", self.description)

    def _receive(self, change: dict[str, Any]) -> None:
        for file in change["new"]:
            self.value = ()  # Frees the file, and lets the same one be given again.
            self._handle(file["name"], bytes(file["content"]))
