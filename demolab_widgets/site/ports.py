"""Listen on a port, and tell the user where the server can be reached."""

import errno
import os
import socket
from pathlib import Path

from demolab_widgets.site.errors import CommandError

LOOPBACK = "127.0.0.1"
ALL_ADDRESSES = "0.0.0.0"
_BACKLOG = 1024  # Each browser of a class opens six connections at once.


def listen(port: int | None, *, usual: int, address: str = LOOPBACK) -> socket.socket:
    """Listen on ``port``. With none given, take the usual one, or any if that is busy."""
    try:
        return socket.create_server((address, usual if port is None else port), backlog=_BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise CommandError(f"{address} is not an address of this computer") from None
        if port is None:
            return socket.create_server((address, 0), backlog=_BACKLOG)
        reason = os.strerror(error.errno or errno.EINVAL).lower()
        raise CommandError(f"cannot use port {port} ({reason}); try another --port") from None


def listen_on_file(path: Path) -> socket.socket:
    """Listen on a socket file that no other account can open."""
    if os.name != "posix":
        raise CommandError("this system has no socket files; use --port and set DEMOLAB_TOKEN")
    from tornado.netutil import bind_unix_socket

    try:
        return bind_unix_socket(str(path), mode=0o600, backlog=_BACKLOG)
    except ValueError:
        raise CommandError(f"{path} is already a file; name another for --socket") from None
    except OSError as error:
        raise CommandError(f"cannot listen on {path}: {error.strerror or error}") from None


def link_and_message(address: str, port: int, path: str, token: str | None) -> tuple[str, str]:
    """The link that opens the server on this computer, and what to print as it starts."""
    rest = f":{port}{path}" + (f"?token={token}" if token else "")
    link = f"http://{LOOPBACK if address == ALL_ADDRESSES else address}{rest}"
    lines = [f"The course is at {link}"]
    if address == ALL_ADDRESSES:
        lines.append(f"From other computers, it is at http://{socket.gethostname()}{rest}")
    if token:
        lines.append(f"Give your class the link, or the address and this token: {token}")
    return link, "\n".join([*lines, "Press Ctrl-C to stop it."])
