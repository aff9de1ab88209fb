"""No kernel depends on a TCP port staying free between Jupyter's choosing it and its own start."""

import json
import socket
import stat
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import Request

import pytest
from jupyter_client.provisioning import LocalProvisioner
from nbformat.v4 import new_code_cell
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, start_new_kernel
from sample_course import write_notebook
from servers import ANY_PORT, DEMOLAB, fetch, running, serve_command, wait_for

from demolab_widgets.site.book import build_book
from demolab_widgets.site.kernels import sockets
from demolab_widgets.site.syllabus import load_course

needs_socket_files = pytest.mark.skipif(not sockets.HAS_SOCKET_FILES, reason="kernels use TCP here")

SAY_ADDRESS = """
from ipykernel.kernelapp import IPKernelApp
kernel = IPKernelApp.instance()
print("", kernel.transport + "://" + kernel.ip, "")
"""


@contextmanager
def nbval_kernel():
    manager, client = start_new_kernel(kernel_name=CURRENT_ENV_KERNEL_NAME)
    try:
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def answers(client):
    return client.execute_interactive("1", timeout=60)["content"]["status"] == "ok"


def socket_folder(page):
    assert " ipc://" in page
    return Path(page.partition(" ipc://")[2].split()[0]).parent


@pytest.fixture
def course(tmp_path):
    """One lesson, which prints its kernel's address."""
    (tmp_path / "course").mkdir()
    write_notebook(tmp_path / "course/address.ipynb", new_code_cell(SAY_ADDRESS))
    return load_course(tmp_path / "course")


@pytest.mark.parametrize("transport", [pytest.param("ipc", marks=needs_socket_files), "tcp"])
def test_a_kernel_starts_though_any_port_chosen_for_it_is_taken(transport, monkeypatch):
    if transport == "tcp" and not sockets.REPORTS_PORTS:
        pytest.skip("this ipykernel cannot choose its own ports")
    monkeypatch.setattr(sockets, "HAS_SOCKET_FILES", transport == "ipc")
    launch = LocalProvisioner.launch_kernel

    async def take_the_port_first(self, command, **options):
        chosen = self.connection_info
        if chosen["transport"] == "tcp":
            taken.enter_context(socket.create_server((chosen["ip"], chosen["shell_port"])))
        return await launch(self, command, **options)

    monkeypatch.setattr(LocalProvisioner, "launch_kernel", take_the_port_first)
    with ExitStack() as taken, nbval_kernel() as (manager, client):
        assert manager.transport == transport
        assert answers(client)


@needs_socket_files
def test_the_folder_is_private_and_short_and_lasts_as_long_as_the_kernel(tmp_path, monkeypatch):
    (deep := tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(deep))
    with nbval_kernel() as (manager, client):
        folder = Path(manager.ip).parent
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        assert max(len(bytes(path)) for path in folder.iterdir()) <= 103
        manager.restart_kernel(now=True)
        client.wait_for_ready(timeout=60)
        assert answers(client)
    assert not folder.exists()


def test_without_socket_files_a_kernel_uses_tcp_and_can_be_restarted(monkeypatch):
    monkeypatch.setattr(sockets, "HAS_SOCKET_FILES", False)
    with nbval_kernel() as (manager, client):
        assert manager.transport == "tcp"
        manager.restart_kernel(now=True)
        client.wait_for_ready(timeout=60)
        assert answers(client)


@needs_socket_files
def test_a_dashboard_uses_socket_files_and_removes_them(course):
    with running(serve_command(course)) as server:
        folder = socket_folder(fetch(server.url + "lessons/address.ipynb"))
        assert folder.is_dir()
    assert not folder.exists()


@pytest.mark.slow
@needs_socket_files
def test_the_books_build_uses_socket_files_and_removes_them(course, tmp_path):
    book = build_book(course, tmp_path / "book", None).parent
    assert not socket_folder((book / "lessons/address.html").read_text(encoding="utf-8")).exists()


@pytest.mark.slow
@needs_socket_files
def test_jupyterlab_uses_socket_files_and_removes_them(tmp_path):
    runtime = tmp_path / "runtime"
    settings = {"JUPYTER_TOKEN": "for-this-test", "JUPYTER_RUNTIME_DIR": str(runtime)}
    with running([*DEMOLAB, "lab", *ANY_PORT], **settings) as server:
        kernels = f"http://{urlsplit(server.url).netloc}/api/kernels?token=for-this-test"
        kernel = json.loads(fetch(Request(kernels, data=b"{}")))["id"]
        connection = json.loads((runtime / f"kernel-{kernel}.json").read_text())
        assert connection["transport"] == "ipc"
        folder = Path(connection["ip"]).parent
        assert wait_for(lambda: any(folder.iterdir()))
    assert not folder.exists()
