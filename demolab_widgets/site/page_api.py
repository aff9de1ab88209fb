"""What an open page asks of the server: its kernel's messages, whether it runs, and to end it."""

from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.web import HTTPError
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler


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


class KernelChannels(VoilaKernelWebsocketHandler):
    """The websocket between a page and its kernel."""

    async def get(self, kernel_id: str) -> None:
        if not await self.kernel_manager.is_running(kernel_id):
            raise HTTPError(404)  # Jupyter would wait five minutes for it to come alive.
        await super().get(kernel_id)

    def write_message(self, message: Any, binary: bool = False) -> Any:
        if self.selected_subprotocol:
            return super().write_message(message, binary)
        # A proxy that drops the subprotocol leaves messages in Jupyter's older layout. Voilà would
        # misread a chart's, and loop for ever with the whole server waiting.
        return KernelWebsocketHandler.write_message(self, message, binary)


class VoilaShutdown(PageKernel):
    """Voilà's route for ending a kernel.

    Its page calls this when it is about to close, although the learner may yet stay. So a
    browser is not obeyed here: its page calls `PageKernel` once it has really closed.
    """

    SUPPORTED_METHODS = ("POST",)

    async def post(self, kernel_id: str) -> None:
        if "Origin" in self.request.headers:
            self.set_status(204)
        else:
            await super().post(kernel_id)
