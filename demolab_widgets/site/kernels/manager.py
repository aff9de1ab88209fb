"""Keep the kernels of all the open pages: cap their number, and end the dead and the abandoned."""

from datetime import UTC, datetime
from typing import Any

import zmq
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError
from traitlets import Integer


class PageKernelManager(AsyncMappingKernelManager):
    max_pages = Integer(config=True, help="How many pages may be open at once.")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._starting: set[str] = set()
        self._ending: set[str] = set()
        # ZeroMQ's usual 1,023 sockets would run out at about 150 pages.
        self.context.set(zmq.MAX_SOCKETS, self.context.get(zmq.SOCKET_LIMIT))

    async def has_room(self) -> bool:
        """Whether another page may open."""
        if self._page_count() >= self.max_pages:
            for kernel_id in self.list_kernel_ids():
                await self._end_if_dead(kernel_id)
        return self._page_count() < self.max_pages

    def _page_count(self) -> int:
        return len({*self.list_kernel_ids(), *self._starting} - self._ending)

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        if not await self.has_room():
            self.log.error("A page was refused: %d are open. See --max-pages.", self.max_pages)
            raise HTTPError(503)
        kernel_id = self.new_kernel_id()
        self._starting.add(kernel_id)
        try:
            return await super().start_kernel(kernel_id=kernel_id, **options)
        finally:
            self._starting.remove(kernel_id)

    async def is_running(self, kernel_id: str) -> bool:
        if kernel_id not in self or kernel_id in self._ending:
            return False
        kernel: Any = self.get_kernel(kernel_id)
        return bool(await kernel.is_alive())

    async def end(self, kernel_id: str) -> None:
        """End a kernel, unless that is already done or under way."""
        if kernel_id in self and kernel_id not in self._ending:
            is_dead = not await self.is_running(kernel_id)
            self._ending.add(kernel_id)
            try:
                await self.shutdown_kernel(kernel_id, now=is_dead)  # type: ignore[no-untyped-call]
            finally:
                self._ending.remove(kernel_id)

    async def _end_if_dead(self, kernel_id: str) -> None:
        if kernel_id not in self._starting and not await self.is_running(kernel_id):
            await self.end(kernel_id)

    def notify_disconnect(self, kernel_id: str) -> None:
        """Count idle time from now. Jupyter would count from the learner's last change."""
        super().notify_disconnect(kernel_id)  # type: ignore[no-untyped-call]
        if kernel_id in self:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id in self._starting:  # Jupyter has not yet given it a time of last activity.
            return
        await self._end_if_dead(kernel_id)
        if await self.is_running(kernel_id):
            await super().cull_kernel_if_idle(kernel_id)  # type: ignore[no-untyped-call]
