"""Run the notebooks named on the command line, one on each core, and save their outputs."""

import asyncio
import sys
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from demolab_widgets.compute.machine import usable_cores
from demolab_widgets.site.kernels.forking import page_kernels
from demolab_widgets.site.kernels.sockets import ENCRYPTION

CELL_TIMEOUT_SECONDS = 300
_WIDGET_MIME_TYPE = "application/vnd.jupyter.widget-view+json"


async def _execute(path: Path, cores: asyncio.Semaphore) -> bool:
    notebook: Any = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    async with cores:
        client = NotebookClient(
            notebook,
            km=AsyncKernelManager(transport_encryption=ENCRYPTION),
            timeout=CELL_TIMEOUT_SECONDS,
            iopub_timeout=CELL_TIMEOUT_SECONDS,
            record_timing=False,
        )
        try:
            await client.async_execute(cwd=str(path.parent), cleanup_kc=True)
        except CellExecutionError as error:
            cause = f"{error.ename}: {error.evalue}".splitlines()[0]
            print(f"{path.name}: ERROR: {cause}\n{error}", file=sys.stderr)
            return False
        except (CellTimeoutError, DeadKernelError) as error:
            print(f"{path.name}: ERROR: {error}", file=sys.stderr)
            return False
    notebook.metadata.pop("widgets", None)  # Saved state would need scripts from the internet.
    for cell in notebook.cells:
        if any(_WIDGET_MIME_TYPE in output.get("data", {}) for output in cell.get("outputs", [])):
            tags = cell.metadata.setdefault("tags", [])
            if not {"in-python", "live"} & set(tags):
                tags.append("live")  # Its dashboard shows the same widget.
    nbformat.write(notebook, path)  # type: ignore[no-untyped-call]
    return True


async def _execute_all(paths: list[Path]) -> bool:
    cores = asyncio.Semaphore(min(usable_cores(), 8))
    return all(await asyncio.gather(*(_execute(path, cores) for path in paths)))


if __name__ == "__main__":
    with page_kernels():
        sys.exit(not asyncio.run(_execute_all([Path(name) for name in sys.argv[1:]])))
