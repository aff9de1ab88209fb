"""What an open page asks of the server: whether its kernel is running, and to end it."""

from typing import Any

from jupyter_server.base.handlers import JupyterHandler


class PageKernel(JupyterHandler):
    """The kernel of one page. static/connection.js is the other side of this."""

    async def get(self, kernel_id: str) -> None:
        kernels: Any = self.kernel_manager
        is_running = await kernels.is_running(kernel_id)
        is_connected = is_running and kernels.kernel_model(kernel_id)["connections"] > 0
        # A page whose kernel is running frees its own place when it is loaded again.
        has_room = is_running or await kernels.has_room()
        self.set_header("Cache-Control", "no-store")
        self.write({"isRunning": is_running, "isConnected": is_connected, "hasRoom": has_room})

    async def post(self, kernel_id: str) -> None:
        kernels: Any = self.kernel_manager
        await kernels.end(kernel_id)
        self.set_status(204)


class IgnoredShutdown(JupyterHandler):
    """Voilà asks for this when a page is about to close, although the learner may yet stay."""

    def post(self) -> None:
        self.set_status(204)
