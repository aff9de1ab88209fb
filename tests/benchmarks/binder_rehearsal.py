"""Do what Binder does, short of building its image, and open a lesson both ways in Chromium.

Run from the repository's root: uv run python tests/benchmarks/binder_rehearsal.py
It clones the last commit and installs from binder/ alone, so it needs a package index and some
minutes. It stops with an error if any step fails.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from nbformat.v4 import new_code_cell
from playwright.sync_api import expect, sync_playwright

sys.path.insert(0, str(Path(__file__).parent.parent))
from sample_course import UPLOAD, write_notebook
from servers import BROWSER_FLAGS, run_all_cells, running, upload, wait_for, wait_until_usable

from demolab_widgets.site.folders import ROOT
from demolab_widgets.site.repository import binder_link
from demolab_widgets.site.syllabus import load_course

BASE_URL, TOKEN = "/user/owner-course-1a2b3c4d/", "as-binder-would-give"


def install(checkout, environment):
    """The steps of repo2docker's Dockerfile, with pip standing in for its conda environment."""
    version = (checkout / "binder/runtime.txt").read_text().strip().removeprefix("python-")
    python = shutil.which(f"python{version}") or sys.exit(f"This needs python{version} on PATH.")
    subprocess.run([python, "-m", "venv", environment], check=True)
    variables = {"PATH": f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": ""}

    def run(*command):
        subprocess.run(command, cwd=checkout, env={**os.environ, **variables}, check=True)

    # The image starts with its own Jupyter, which our pins must replace without a conflict.
    lock = files("repo2docker.buildpacks.conda") / f"environment.py-{version}-linux-64.lock"
    found = re.findall(r"/(jupyterlab|notebook|ipywidgets)-([\d.]+)-", lock.read_text())
    run("pip", "install", "--quiet", "--no-compile", *map("==".join, found))
    run("pip", "install", "--quiet", "--no-cache-dir", "-r", "binder/requirements.txt")
    run("./binder/postBuild")
    run("pip", "check")
    return variables


def work_the_first_widget(page):
    widget = page.locator(".dl-widget").first
    reading = widget.locator(".dl-reading")
    expect(widget.locator(".bqplot .tick text").first).to_be_attached()
    before = reading.inner_text()
    widget.get_by_role("slider").first.press("ArrowRight")
    expect(reading).not_to_have_text(before, use_inner_text=True)


def rehearse(page, server, checkout):
    def follow(path):  # As Binder does with one of the book's links.
        (path,) = parse_qs(urlsplit(binder_link("https://git.example/a/b", path)).query)["urlpath"]
        page.goto(f"http://{urlsplit(server.url).netloc}{BASE_URL}{path}?token={TOKEN}")

    lesson = load_course(checkout / "lessons").lessons[0]
    follow(f"dashboards/lessons/{lesson.file}")
    wait_until_usable(page, lesson)
    work_the_first_widget(page)
    page.get_by_role("link", name="All lessons").click()
    wait_for(lambda: not server.kernels())
    yield "A lesson as a dashboard"

    follow(f"lab/tree/lessons/{lesson.file}")
    run_all_cells(page)
    page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer").evaluate(
        "e => e.scrollTop = 0"
    )
    work_the_first_widget(page)
    yield "The same lesson as a notebook"

    write_notebook(checkout / "upload.ipynb", new_code_cell(UPLOAD))
    follow("lab/workspaces/upload/tree/upload.ipynb")
    run_all_cells(page)
    upload(page, "Choose", checkout / "counts.csv", 20_000_000)
    expect(page.get_by_text("counts.csv: 20000000")).to_be_visible()
    yield "An upload of 20 MB"


def main():
    expect.set_options(timeout=120_000)
    with tempfile.TemporaryDirectory() as folder:
        checkout, environment = Path(folder, "course"), Path(folder, "environment")
        subprocess.run(["git", "clone", "--quiet", ROOT, checkout], check=True)
        started = time.monotonic()
        variables = install(checkout, environment)
        print("| Step | Result |\n|---|---|")
        print(f"| Install from `binder/` | {time.monotonic() - started:.0f} s |", flush=True)
        command = [
            checkout / "binder/start",
            *(environment / "bin/jupyter-lab", "--no-browser", "--allow-root"),
            *("--ip=127.0.0.1", "--port=0", f"--ServerApp.base_url={BASE_URL}"),
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        with (
            running(command, cwd=checkout, JUPYTER_TOKEN=TOKEN, **variables) as server,
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=BROWSER_FLAGS
            )
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(120_000)
            for step in rehearse(page, server, checkout):
                print(f"| {step} | works |", flush=True)


if __name__ == "__main__":
    main()
