"""Time from opening a dashboard until it is usable, against a plain Voilà page.

Run from the repository's root: uv run python tests/benchmarks/opening.py [LESSON ...]
Each visit is a first one, with an empty cache. Lessons and the plain page take turns.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from nbformat.v4 import new_code_cell
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parent.parent))
from sample_course import write_notebook
from servers import ANY_PORT, BROWSER_FLAGS, DEMOLAB, running, wait_for, wait_until_usable

from demolab_widgets.site.ports import listen
from demolab_widgets.site.syllabus import load_course

PLAIN = """
import bqplot
import ipywidgets

scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
line = bqplot.Lines(x=[0, 1, 2], y=[1, 2, 4], scales=scales)
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], side="left")]
ipywidgets.VBox([ipywidgets.FloatSlider(), bqplot.Figure(marks=[line], axes=axes)])
"""


def plain_is_usable(page):
    page.wait_for_function("document.querySelector('.bqplot .tick text')", polling=50)


def visit(browser, server, url, wait):
    """The seconds that it took, and the kernel's memory in MB."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(120_000)
    before, started = server.kernels(), time.perf_counter()
    page.goto(url, wait_until="commit")
    wait(page)
    seconds = time.perf_counter() - started
    (kernel,) = server.kernels() - before
    memory = kernel.memory_info().rss / 1e6
    page.goto("about:blank")
    page.context.close()
    if wait is not plain_is_usable:  # Voilà's own page never ends its kernel.
        wait_for(lambda: not kernel.is_running())
    return seconds, memory


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lessons", nargs="*", type=int, help="their numbers (default: all)")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    lessons = [
        x for x in load_course().lessons if not options.lessons or x.number in options.lessons
    ]
    with listen(0, usual=0) as free:
        port = free.getsockname()[1]
    voila = [
        sys.executable,
        "-m",
        "voila",
        "--no-browser",
        "--Voila.ip=127.0.0.1",
        f"--port={port}",
    ]
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "plain.ipynb"), new_code_cell(PLAIN))
        with (
            running([*DEMOLAB, *ANY_PORT]) as ours,
            running([*voila, "plain.ipynb"], cwd=folder) as theirs,
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=BROWSER_FLAGS
            )
            plain = partial(visit, browser, theirs, theirs.url, plain_is_usable)
            plain()  # Meanwhile our server finishes starting.
            baseline, visits = [], {lesson: [] for lesson in lessons}
            for _ in range(options.repeats):
                for place, lesson in enumerate(lessons):
                    if place % 4 == 0:
                        baseline.append(plain())
                    url, wait = (
                        f"{ours.url}lessons/{lesson.file}",
                        partial(wait_until_usable, lesson=lesson),
                    )
                    visits[lesson].append(visit(browser, ours, url, wait))

    print("| Page | Median (s) | × the plain page (target 1.2) | Kernel (MB) |\n|---|---|---|---|")
    unit = statistics.median(seconds for seconds, _ in baseline)
    rows = {"Plain Voilà page": baseline} | {f"Lesson {x.number}": visits[x] for x in lessons}
    for name, measured in rows.items():
        seconds, memory = map(statistics.median, zip(*measured, strict=True))
        print(f"| {name} | {seconds:.1f} | {seconds / unit:.2f} | {memory:.0f} |")


if __name__ == "__main__":
    main()
