"""The command by which jupyter-server-proxy starts the dashboards beside JupyterLab, as on Binder.

Every Jupyter server that has the proxy loads this file, so loading it must change nothing there.
Only a server whose environment has ``DEMOLAB_HOSTING=1`` shows the course in its launcher.
"""

import os
import secrets
import sys
from typing import Any

HOSTING_VARIABLE = "DEMOLAB_HOSTING"
HAS_SOCKET_FILES = os.name == "posix"


def dashboards() -> dict[str, Any]:
    """How the proxy starts ``demolab`` on the first visit to ``dashboards/``."""
    is_hosting = os.environ.get(HOSTING_VARIABLE) == "1"
    if is_hosting:
        _allow_large_uploads()  # Then the server's notebooks have the room too.

    # Any account on the host can reach a port, so use a private socket file, or else a secret.
    access: dict[str, Any]
    if HAS_SOCKET_FILES:
        place, access = ["--socket", "{unix_socket}"], {"unix_socket": True}
    else:
        place, token = ["--port", "{port}"], secrets.token_hex()
        access = {
            "environment": {"DEMOLAB_TOKEN": token},
            "request_headers_override": {"Demolab-Token": token},
        }

    def command() -> list[str]:
        _allow_large_uploads()
        demolab = [sys.executable, "-m", "demolab_widgets.cli", "--no-browser"]
        return [*demolab, *place, "--base-url", "{base_url}dashboards/"]

    return {
        **access,
        "command": command,
        "absolute_url": True,
        "timeout": 60,
        "launcher_entry": {"title": "Course dashboards", "enabled": is_hosting},
    }


def _allow_large_uploads() -> None:
    from demolab_widgets.site.uploads import allow_large_messages

    allow_large_messages()
