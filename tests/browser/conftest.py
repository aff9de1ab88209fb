"""A real browser, and the real course served to it."""

import os
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright
from servers import ANY_PORT, BROWSER_FLAGS, DEMOLAB, run_all_cells, running

BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
)
PATIENCE_MS = 60_000  # Only a failing test waits this long.


@pytest.fixture(scope="session")
def chromium():
    """The path of Chromium or Chrome."""
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("no Chromium or Chrome was found; install one to run the browser tests")
    return path


# Not for the whole session: Playwright keeps an event loop running, in which other tests
# could not run their own.
@pytest.fixture(scope="module")
def browser(chromium):
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)


def is_outside(url):
    address = urlsplit(url)
    return address.scheme in ("http", "https") and address.hostname != "127.0.0.1"


@pytest.fixture
def page(browser):
    """A laptop-sized page. A script error, or a request beyond loopback, fails the test."""
    faults = []

    def check(request):
        if is_outside(request.url):
            faults.append(f"outside request: {request.url}")

    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_MS)
    context.on("request", check)

    def note(fault):
        if "[anywidget] Failed to initialize" not in fault.error.message:  # See late_start.js.
            faults.append(f"page error: {fault.error}")

    context.on("weberror", note)
    yield context.new_page()
    for tab in context.pages:
        tab.goto("about:blank")  # Leaving a dashboard ends its kernel.
    context.close()
    assert not faults


_AUDIT = """async ([scope, rules]) => {
    await new Promise(resume => setTimeout(resume, 150));  // access.js waits for a lull.
    await Promise.allSettled(document.getAnimations()
        .filter(each => each instanceof CSSTransition).map(each => each.finished));
    const options = {resultTypes: ["violations"], preload: false, ...rules};
    return (await axe.run(scope ?? document, options)).violations
        .flatMap(rule => rule.nodes.map(node => ({...node, id: rule.id})))
        .filter(node => ["serious", "critical"].includes(node.impact))
        .map(node => `${node.id}: ${node.html.slice(0, 160)} ${node.any[0]?.message ?? ""}`);
}"""


@pytest.fixture(scope="session")
def axe():
    """``axe(page)`` lists the serious and critical faults that axe-core finds.

    Given a script that turns the page dark, it then looks again at the colours. Given a selector,
    it looks only there, and not at contrast, which takes most of its time.
    """

    def audit(page, to_dark=None, within=None):
        page.evaluate(AXE_SCRIPT)
        rules = {"rules": {"color-contrast": {"enabled": False}}} if within else {}
        faults = page.evaluate(_AUDIT, [within, rules])
        if to_dark:
            page.evaluate(to_dark)
            colours = {"runOnly": ["color-contrast", "link-in-text-block"]}
            faults += [f"dark {fault}" for fault in page.evaluate(_AUDIT, [None, colours])]
        return faults

    return audit


@pytest.fixture(scope="session")
def dashboards(chromium):
    """The address of ``demolab``'s home page. A lesson is at ``lessons/<file>`` under it."""
    with running([*DEMOLAB, *ANY_PORT]) as server:
        yield server.url


@dataclass
class Lab:
    """JupyterLab, as started by ``demolab lab``."""

    url: str
    token: str
    folder: Path

    def open(self, page, file):
        """Open a lesson and run all its cells. Returns the notebook's locator."""
        workspace = uuid.uuid4().hex
        page.goto(f"{self.url}lab/workspaces/{workspace}/tree/{file}?token={self.token}")
        return run_all_cells(page)


@pytest.fixture(scope="session")
def lab(chromium, tmp_path_factory):
    """``lab.open(page, "04_projecting_stages.ipynb")`` runs that lesson in JupyterLab."""
    folder, settings = tmp_path_factory.mktemp("lab"), tmp_path_factory.mktemp("lab-settings")
    # Keep every cell in the page, so that tests can find those that are scrolled out of view.
    tracker = settings / "@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    tracker.parent.mkdir(parents=True)
    tracker.write_text('{"windowingMode": "none"}')
    token = uuid.uuid4().hex
    command = [*DEMOLAB, "lab", str(folder), *ANY_PORT]
    with running(command, JUPYTER_TOKEN=token, JUPYTERLAB_SETTINGS_DIR=str(settings)) as server:
        yield Lab(f"http://{urlsplit(server.url).netloc}/", token, folder)
