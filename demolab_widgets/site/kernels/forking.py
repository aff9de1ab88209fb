"""Start each page's kernel as a copy of one process that has already done the importing.

Kernels then start several times sooner, and share most of their memory until they change it.
Only on Linux is it safe to fork after importing NumPy; elsewhere each kernel starts afresh.
"""

import asyncio
import json
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient

from demolab_widgets.site.kernels.client import WakefulClient
from demolab_widgets.site.kernels.kernelspec import kernelspec_environment
from demolab_widgets.site.kernels.sockets import PrivateSockets

CAN_FORK = sys.platform == "linux"


@contextmanager
def page_kernels() -> Iterator[None]:
    """Within this, Jupyter starts kernels through `PageKernels`. Any left at the end are killed."""
    # The name is that of the entry point in pyproject.toml.
    os.environ.update(kernelspec_environment(), JUPYTER_DEFAULT_PROVISIONER_NAME="demolab")
    if not CAN_FORK:
        yield
        return
    from multiprocessing import forkserver, resource_tracker

    forkserver.set_forkserver_preload(["demolab_widgets.site.kernels.preload"])
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # The fork server must ignore Ctrl-C.
    forkserver.ensure_running()
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        for kernel in multiprocessing.active_children():
            kernel.kill()
        # These two helper processes would otherwise outlive us by a moment.
        forkserver._forkserver._stop()  # type: ignore[attr-defined]
        resource_tracker._resource_tracker._stop()  # type: ignore[attr-defined]


class PageKernels(PrivateSockets):
    """Starts `page_kernel`, forked if possible, in place of the kernelspec's command."""

    process: Any

    async def start_process(self, cmd: list[str], **kwargs: Any) -> None:
        manager: Any = self.parent
        if manager.client_factory is AsyncKernelClient:
            manager.client_factory = WakefulClient
        arguments = cmd[cmd.index("-f") :]
        if not CAN_FORK:
            command = [
                sys.executable,
                "-P",
                "-m",
                "demolab_widgets.site.kernels.page_kernel",
                *arguments,
            ]
            await super().start_process(command, **kwargs)
            return
        self.cwd = kwargs.get("cwd") or os.curdir
        # As plain text: Voilà's keys are an enum, and unpickling one would import all of Voilà.
        environment = json.loads(json.dumps(kwargs["env"]))
        kernel = multiprocessing.get_context("forkserver").Process(
            target=_become_kernel, args=(arguments, environment, self.cwd)
        )
        await asyncio.to_thread(_start_one_at_a_time, kernel)  # The first waits for the imports.
        self.process = _AsPopen(kernel)
        self.pid = self.pgid = kernel.pid


_starting = threading.Lock()


def _start_one_at_a_time(kernel: BaseProcess) -> None:
    with _starting:
        kernel.start()


class _AsPopen:
    """A forked kernel, with as much of `subprocess.Popen`'s interface as a provisioner uses."""

    stdin = stdout = stderr = None

    def __init__(self, kernel: BaseProcess) -> None:
        self._kernel, self.kill, self.terminate = kernel, kernel.kill, kernel.terminate

    def poll(self) -> int | None:
        return self._kernel.exitcode

    wait = poll  # It is called only once `poll` has given a status.

    def send_signal(self, number: int) -> None:
        if self._kernel.pid and self.poll() is None:
            os.kill(self._kernel.pid, number)


def _become_kernel(arguments: list[str], environment: dict[str, str], folder: str) -> None:
    import numpy as np

    from demolab_widgets.site.kernels import page_kernel

    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    np.random.seed()  # noqa: NPY002 (Every fork would otherwise draw the same numbers.)
    threading.Thread(target=_end_with_server, daemon=True).start()
    page_kernel.run([*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"])
    os._exit(0)


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
