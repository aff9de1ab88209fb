"""What the kernel knows of the cell that is making a widget."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from IPython import get_ipython

from .values import digest


class Cell(NamedTuple):
    code: str  # A digest of its source.
    run: str  # Differs each time that it is run.
    id: str = ""  # Only a notebook's editor sends this. A dashboard has none.
    notebook: str = ""  # The notebook's path, where the server gives it.


def running_cell() -> Cell | None:
    """The cell that is running; None in a script, and while a control's change is handled."""
    shell = get_ipython()
    if not hasattr(shell, "kernel"):
        return None
    request = shell.kernel.get_parent()
    if request.get("header", {}).get("msg_type") != "execute_request":
        return None
    cell_id = str(request.get("metadata", {}).get("cellId") or "")
    path = os.environ.get("JPY_SESSION_NAME", "") if cell_id else ""
    with suppress(ValueError, RuntimeError):
        path = Path(path).relative_to(Path.home()).as_posix()
    code = digest(request["content"]["code"].split())
    return Cell(code, request["header"]["msg_id"], cell_id, path)


def after_each_cell(action: Callable[[object], None]) -> None:
    """Have `action` called whenever a cell has run. Asking twice does no more than once."""
    if (shell := get_ipython()) and action not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("post_run_cell", action)
