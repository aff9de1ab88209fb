"""The keeper of the open pages' kernels."""

import asyncio

from jupyter_server.services.kernels.kernelmanager import ServerKernelManager

from demolab_widgets.site.kernels.manager import PageKernelManager


class JustLaunched(ServerKernelManager):
    """Its process runs, but it has no time of last activity yet."""

    async def is_alive(self):
        return True


def test_a_kernel_that_is_still_starting_is_not_judged_idle():
    manager = PageKernelManager(max_pages=1, cull_idle_timeout=1)
    manager._kernels["new"] = JustLaunched()
    manager._starting.add("new")
    asyncio.run(manager.cull_kernel_if_idle("new"))
    assert "new" in manager
