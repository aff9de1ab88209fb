"""A stand-in for the network between a browser and a server, both on loopback, that can fail."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    """Passes bytes on to the server at ``url``. Browse ``relay.url`` in its place."""

    def __init__(self, url):
        self.target = ("127.0.0.1", urlsplit(url).port)
        self.is_cut = self.is_losing = False
        self.lost_messages, self._open = 0, []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._open.append(self._listener)
        self.cut()

    def cut(self):
        """Break every connection, and refuse new ones."""
        self.is_cut = True
        while self._open:
            with self._open.pop() as end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def mend(self):
        self.is_cut = self.is_losing = False

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.socket()
                if self.is_cut or far.connect_ex(self.target):
                    near.close()
                    far.close()
                    continue
                self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while data := source.recv(2**16):
                if self.is_losing:
                    self.lost_messages += data[0] == 0x82  # How a websocket message begins.
                else:
                    sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)
