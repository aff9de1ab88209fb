"""The server's side of never hanging: failed kernels, the cap on pages, and other systems' ways."""

import asyncio
import re
import socket
import stat
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request

import psutil
import pytest
from nbformat.v4 import new_code_cell
from sample_course import write_notebook
from servers import DEMOLAB, XSRF_HEADERS, fetch, running, serve_command, wait_for
from tornado.websocket import websocket_connect

from demolab_widgets.site.syllabus import load_course

pytestmark = pytest.mark.slow

LESSON = "lessons/owls.ipynb"
AS_ON_WINDOWS = """
import mimetypes
from demolab_widgets.site.kernels import forking, sockets
forking.CAN_FORK = sockets.HAS_SOCKET_FILES = False
for suffix in (".js", ".css"):
    mimetypes.add_type("text/plain", suffix)
"""
AS_ON_MACOS = """
import resource
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
"""


@pytest.fixture
def course(tmp_path):
    """One lesson, which imports a file of the instructor's."""
    (tmp_path / "helper.py").write_text("OWLS = 7")
    (tmp_path / "zmq.py").write_text("raise SystemExit")  # No kernel may take this for its own.
    write_notebook(
        tmp_path / "owls.ipynb", new_code_cell("import helper\nprint(helper.OWLS, 'owls')")
    )
    return load_course(tmp_path)


def open_page(server):
    """Open the lesson, and return its kernel's id."""
    page = fetch(server.url + LESSON)
    assert "7 owls" in page
    return re.search(r'"kernelId": "([\w-]+)"', page)[1]


def connect(server, kernel):
    return websocket_connect(f"ws://{urlsplit(server.url).netloc}/api/kernels/{kernel}/channels")


def test_as_on_windows_a_lesson_finds_its_helper_and_scripts_have_their_type(course):
    with running(serve_command(course, first=AS_ON_WINDOWS)) as server:
        open_page(server)
        (kernel,) = server.kernels()
        assert "demolab_widgets.site.kernels.page_kernel" in kernel.cmdline()
        for path, kind in [
            ("voila/static/voila.js", "javascript"),
            ("assets/connection.js", "javascript"),
            ("assets/site.css", "text/css"),
        ]:
            with closing(HTTPConnection(urlsplit(server.url).netloc)) as connection:
                connection.request("GET", f"/{path}")
                assert kind in connection.getresponse().headers["Content-Type"]


def test_more_than_twelve_pages_stay_open_with_256_open_files_and_then_the_cap_holds(course):
    def try_to_open(_):
        try:
            return open_page(server)
        except HTTPError as refusal:
            return refusal

    async def hold(kernels):
        channels = [await connect(server, kernel) for kernel in kernels]
        assert psutil.Process(server.process.pid).num_fds() > 256
        for channel in channels:
            channel.close()

    with running(serve_command(course, first=AS_ON_MACOS, max_pages=20)) as server:
        with ThreadPoolExecutor(21) as threads:
            answers = list(threads.map(try_to_open, range(21)))
        (refusal,) = [each for each in answers if isinstance(each, HTTPError)]
        assert refusal.code == 503
        assert re.search("The course is full.*Try again", refusal.read().decode(), re.DOTALL)
        answers.remove(refusal)
        asyncio.run(hold(answers))

        shutdown = f"{server.url}voila/api/shutdown/{answers[0]}"
        fetch(Request(shutdown, data=b"", headers=XSRF_HEADERS))
        open_page(server)  # In the place of the page that was closed.
        server.kernels().pop().kill()
        assert wait_for(lambda: isinstance(try_to_open(None), str))  # In the dead one's place.


def test_a_kernel_that_dies_as_it_starts_ends_the_page_and_no_error_prints_a_traceback(course):
    cannot_start = """
import sys
from demolab_widgets.site.kernels import forking
forking.CAN_FORK, sys.executable = False, "false"
"""
    with running(serve_command(course, first=cannot_start)) as server:
        page = fetch(server.url + LESSON)
        assert "connection.js" in page
        assert "course-complete" not in page
        assert "could not be shown" in server.output()
        gone = "api/kernels/1-2-3-4-5"
        for path in ("voila/static/no.js", "voila/labextensions/no.js", gone, f"{gone}/channels"):
            with pytest.raises(HTTPError):
                fetch(server.url + path)
        assert "Traceback" not in server.output()


def test_idle_time_counts_from_the_disconnection(course):
    async def read_for_longer_than_the_idle_time(kernel):
        with closing(await connect(server, kernel)):
            await asyncio.sleep(5)
            return time.monotonic()

    with running(serve_command(course, idle_seconds=4)) as server:
        disconnected = asyncio.run(read_for_longer_than_the_idle_time(open_page(server)))
        wait_for(lambda: not server.kernels())
        assert time.monotonic() - disconnected >= 4


def test_on_a_socket_file_the_server_has_no_port_and_only_its_owner_may_connect(course):
    with TemporaryDirectory() as folder:
        file = Path(folder, "socket")
        command = [*DEMOLAB, "--lessons", course.folder, "--socket", file]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert str(file) in server.stdout.readline()
                assert stat.S_IMODE(file.stat().st_mode) == 0o600
                assert psutil.Process(server.pid).net_connections("inet") == []
                with socket.socket(socket.AF_UNIX) as proxy:
                    proxy.connect(str(file))
                    proxy.sendall(b"GET / HTTP/1.1\r\nHost: hub.example\r\n\r\n")
                    assert proxy.recv(100).startswith(b"HTTP/1.1 200")
            finally:
                server.terminate()
