"""Start the course's servers as a user would, and stop them with Ctrl-C."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil
from playwright.sync_api import expect

DEMOLAB = [sys.executable, "-m", "demolab_widgets.cli"]
ANY_PORT = ["--port", "0", "--no-browser"]
XSRF_HEADERS = {"Cookie": "_xsrf=abcd", "X-XSRFToken": "abcd"}  # A page sends these with a POST.
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # These abort every request beyond loopback. Playwright's own routing would do so too, but
    # it turns off the cache and loses the request that a page sends as it closes.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_USABLE = """(widgets) => document.querySelectorAll(".dl-widget .dl-reading").length >= widgets
    && !document.querySelector(".course-starting, .course-output > :is(script, :empty)")
    && [...document.querySelectorAll(".dl-chart")]
        .every(chart => chart.querySelector(".tick text") || !chart.checkVisibility())"""

if not hasattr(psutil.Process, "net_connections"):  # Its name before psutil 6.
    psutil.Process.net_connections = psutil.Process.connections


def run_all_cells(page):
    """Run the notebook that is open in JupyterLab, and return its locator."""
    notebook = page.locator(".jp-NotebookPanel:visible")
    idle = page.locator("#jp-main-statusbar").get_by_text(re.compile(r"Python 3.* \| Idle"))
    expect(idle).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
    prompts = notebook.locator(".jp-CodeCell .jp-InputPrompt")
    expect(prompts.last).to_contain_text(re.compile(r"\d"))
    expect(idle).to_be_visible()
    return notebook


def wait_until_usable(page, lesson):
    """Wait for a dashboard to show every widget and exercise, and to draw every chart."""
    page.wait_for_function(
        _USABLE, arg=lesson.path.read_text("utf-8").count('"widget"'), polling=50
    )


def unveiled(widget):
    """Skip the prediction that veils a lesson's widget, and return the widget."""
    widget.get_by_role("button", name="Skip", exact=True).click()
    expect(widget).not_to_have_class(re.compile("dl-veiled"))
    return widget


def upload(page, button, path, size):
    """Press the button, and choose a file of that many bytes."""
    with path.open("wb") as file:
        file.truncate(size)
    with page.expect_file_chooser() as asked:
        page.get_by_role("button", name=button).click()
    asked.value.set_files(path)


def wait_for(condition, seconds=60):
    """Poll until the condition gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


def fetch(request):
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        return response.read().decode()


def serve_command(course, first="", **options):
    """The command that does what ``demolab`` does, for another course, after any code ``first``."""
    options = {"port": 0, "browser": False, **options}
    script = (
        f"{first}\nimport sys, pathlib\n"
        "from demolab_widgets.site import dashboards, syllabus\n"
        "course = syllabus.load_course(pathlib.Path(sys.argv[1]))\n"
        f"dashboards.serve(course, **{options!r})"
    )
    return [sys.executable, "-c", script, str(course.folder)]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _is_kernel(process):
    def is_forker(each):
        return each is not None and "multiprocessing.forkserver" in " ".join(each.cmdline())

    started_afresh = {"ipykernel_launcher", "demolab_widgets.site.kernels.page_kernel"}
    is_forked = is_forker(process) and is_forker(process.parent())
    return is_forked or not started_afresh.isdisjoint(process.cmdline())


@dataclass
class Server:
    process: subprocess.Popen
    log: Path
    url: str = ""

    def output(self):
        return self.log.read_text(encoding="utf-8")

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def kernels(self):
        found = set()
        for child in self.children():
            with suppress(psutil.NoSuchProcess):
                if _is_kernel(child):
                    found.add(child)
        return found

    def interrupt(self):
        """Press Ctrl-C, and return the exit status."""
        self.process.send_signal(signal.SIGINT)
        try:
            return self.process.wait(60)
        finally:
            self.process.kill()


def is_listening(url):
    address = urlsplit(url)
    with socket.socket() as probe:
        return probe.connect_ex((address.hostname, address.port)) == 0


@contextmanager
def running(command, *, cwd=None, **variables):
    """Run a server until the block ends. Its ``url`` is the first that it prints."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "log")
        own_folders = {
            f"JUPYTER_{kind}_DIR": str(Path(scratch, kind)) for kind in ("CONFIG", "RUNTIME")
        }
        with log.open("w") as output:
            process = subprocess.Popen(
                command,
                cwd=cwd or scratch,
                env={**os.environ, **own_folders, **variables},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        server = Server(process, log)

        def address():
            assert process.poll() is None, server.output()
            return re.search(r"(http://127\.0\.0\.\d+:\d+/\S*)\s", server.output())

        try:
            server.url = wait_for(address)[1]
            wait_for(lambda: is_listening(server.url))  # JupyterLab prints its address first.
            yield server
        finally:
            # The proxy does not stop what it started when JupyterLab is interrupted.
            children = server.children() if process.poll() is None else []
            server.interrupt()
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.terminate()
