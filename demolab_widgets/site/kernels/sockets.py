"""Connect to each kernel at addresses that no other program can take first.

Jupyter picks five free ports and lets go of them, and the kernel binds them only once it has
started. If another program takes one in between, the kernel dies. So kernels use socket files in a
private folder. Windows has none, and there the kernel binds any free ports and reports them.
"""

import asyncio
import json
import os
import tempfile
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.connect import KernelConnectionInfo, port_names
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

PROVISIONER = "demolab-sockets"  # The entry point of `PrivateSockets` in pyproject.toml.
HAS_SOCKET_FILES = os.name == "posix" and zmq.has("ipc")
_MAX_FOLDER_BYTES = 70  # macOS allows a socket's whole path 103.

# How long a kernel may take to answer while a whole class is opening a lesson.
KERNEL_TIMEOUT_SECONDS = 300

_IPYKERNEL = tuple(int(part) for part in version("ipykernel").split(".")[:2])
REPORTS_PORTS = _IPYKERNEL >= (6, 29)

# Without encryption, a recent kernel on TCP prints an alarming warning. An older one has none.
ENCRYPTION = "auto" if zmq.has("curve") and _IPYKERNEL >= (7, 4) else "disabled"


class PrivateSockets(LocalProvisioner):
    """Starts a kernel on socket files, or else on ports that it chooses, if it is IPython's."""

    _folder: tempfile.TemporaryDirectory[str] | None = None
    _has_chosen_ports = False

    async def pre_launch(self, **kwargs: Any) -> dict[str, Any]:
        manager: Any = self.parent
        is_ipython = "ipykernel_launcher" in self.kernel_spec.argv
        if is_ipython and REPORTS_PORTS:
            manager.cache_ports = False  # Jupyter need not reserve ports that will not be used.
        if is_ipython and HAS_SOCKET_FILES and not self._folder:
            is_short = len(tempfile.gettempdirb()) <= _MAX_FOLDER_BYTES
            self._folder = tempfile.TemporaryDirectory("", "demolab-", None if is_short else "/tmp")
            manager.transport, manager.cache_ports = "ipc", False
            manager.ip = f"{self._folder.name}/kernel"
        return await super().pre_launch(**kwargs)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        manager: Any = self.parent
        can_choose = REPORTS_PORTS and "ipykernel_launcher" in self.kernel_spec.argv
        # A restarted kernel keeps its ports, since its notebook is still connected to them.
        if manager.transport != "tcp" or self._has_chosen_ports or not can_choose:
            await self.start_process(cmd, **kwargs)
            return self.connection_info
        file = Path(manager.connection_file)
        any_ports = dict.fromkeys(port_names, 0)
        file.write_text(json.dumps(json.loads(file.read_text()) | any_ports))
        await self.start_process(cmd, **kwargs)
        for name, port in (await self._reported_ports(file)).items():
            setattr(manager, name, port)
        self._has_chosen_ports = True
        reported: KernelConnectionInfo = manager.get_connection_info()
        self.connection_info = reported
        return reported

    async def start_process(self, cmd: list[str], **kwargs: Any) -> None:
        await super().launch_kernel(cmd, **kwargs)

    async def _reported_ports(self, file: Path) -> dict[str, int]:
        """Wait for the kernel to write in its connection file the ports that it has bound."""
        deadline = time.monotonic() + KERNEL_TIMEOUT_SECONDS
        while await self.poll() is None and time.monotonic() < deadline:
            with suppress(OSError, ValueError):  # The kernel may be halfway through writing.
                written = json.loads(file.read_text())
                if all(written[name] for name in port_names):
                    return {name: written[name] for name in port_names}
            await asyncio.sleep(0.05)
        await self.kill()
        raise RuntimeError("The kernel did not start.")

    async def cleanup(self, restart: bool = False) -> None:
        await super().cleanup(restart)
        if self._folder and not restart:
            self._folder.cleanup()
            self._folder = None
