"""The kernel of a dashboard or book page, which sends no widget messages until a page connects.

Making a widget sends a message for each of its hundreds of parts. No page hears those, since a
page asks for the whole state when it connects, so sending them would only keep the learner waiting.
"""

import sys
from typing import Any

import comm
import ipykernel.comm.comm
import ipywidgets
from ipykernel.kernelapp import IPKernelApp

sys.modules.setdefault("debugpy", None)  # type: ignore[arg-type]  # No page has a debugger.


def _keep_quiet_until_a_page_connects(kernel: Any) -> None:
    class QuietComm(ipykernel.comm.comm.BaseComm):
        has_listener = False

        def publish_msg(self, msg_type: str, data: Any = None, *rest: Any, **keys: Any) -> None:
            # Output widgets always send: Voilà or nbclient collects their contents as cells run.
            if msg_type == "comm_open" and "outputs" in (data or {}).get("state", {}):
                self.has_listener = True
            if self.has_listener:
                super().publish_msg(msg_type, data, *rest, **keys)  # type: ignore[no-untyped-call]

    def page_connected(channel: Any, message: Any) -> None:
        QuietComm.has_listener = True
        ipywidgets.Widget.handle_control_comm_opened(channel, message)

    QuietComm.kernel = kernel  # Without this, a widget would never send its changes.
    comm.create_comm = QuietComm
    comm.get_comm_manager().register_target("jupyter.widget.control", page_connected)


def _allow_imports_from_the_lessons_folder() -> None:
    """Put the working folder where a notebook has it: after Python's own modules.

    The kernel starts without it, so that no file there can stand in for one that it needs.
    """
    if "" not in sys.path:
        installed = ("site-packages", "dist-packages")
        places = (place for place, folder in enumerate(sys.path) if folder.endswith(installed))
        sys.path.insert(next(places, len(sys.path)), "")


def run(arguments: list[str]) -> None:
    """Be a kernel until told to stop."""
    app = IPKernelApp.instance()
    # A class would otherwise queue to write in one database of past commands.
    app.initialize([*arguments, "--HistoryManager.enabled=False"])  # type: ignore[no-untyped-call]
    _allow_imports_from_the_lessons_folder()
    ipywidgets.register_comm_target()
    if hasattr(ipykernel.comm.comm, "BaseComm"):  # The oldest kernels send every message.
        _keep_quiet_until_a_page_connects(app.kernel)
    app.start()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    run(sys.argv[1:])
