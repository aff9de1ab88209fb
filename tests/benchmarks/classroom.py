"""A class on one machine: learners hold real dashboards open in Chromium, all over loopback.

Run from the repository's root: uv run python tests/benchmarks/classroom.py [--learners N]
It stops with an error if any promise is broken. Memory is read from Linux.
"""

import argparse
import shutil
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import Page, expect, sync_playwright

sys.path.insert(0, str(Path(__file__).parent.parent))
from servers import (
    ANY_PORT,
    BROWSER_FLAGS,
    DEMOLAB,
    is_alive,
    running,
    unveiled,
    wait_for,
    wait_until_usable,
)

from demolab_widgets.site.syllabus import load_course

MEMORY_MB = 200
PATIENCE_MS = 300_000
TOKEN = "a-class-of-thirty"
# Learners take these in turn: the lesson, a box in a widget, learner n's own value for it,
# and some words of the result that follows.
TASKS = [
    (1, "Starting size", lambda n: str(200 + n), "it numbers"),
    (18, "From adult to adult", lambda n: f"{0.703 + 0.004 * n:.3f}", "λ = "),
    (2, "Growth rate", lambda n: f"{1.6 + 0.01 * n:.2f}", "population"),
]


@dataclass
class Learner:
    number: int
    page: Page

    def open(self, server):
        lesson, label, value, words = TASKS[self.number % len(TASKS)]
        (self.lesson,) = [each for each in load_course().lessons if each.number == lesson]
        self.widget = widget = self.page.locator(".dl-widget").nth(1 if lesson == 18 else 0)
        self.result = widget.locator(".dl-html:visible", has_text=words).first
        self.box = widget.get_by_role("textbox", name=label).first
        self.value = value(self.number)
        address = f"http://{urlsplit(server.url).netloc}/lessons/{self.lesson.file}?token={TOKEN}"
        self.page.goto(address, wait_until="commit")

    def reading(self):
        return self.result.inner_text()

    def enter(self, value):
        """Type a value, and return the kernel's answer to it."""
        before = self.reading()
        self.box.fill(value)
        self.box.press("Enter")
        expect(self.result).not_to_have_text(before, use_inner_text=True)
        return self.reading()


def join(browser, number, faults):
    # With no GPU, drawing thirty spinners would take the cores from the server.
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE_MS)
    context.on("weberror", lambda fault: faults.append(str(fault.error)))
    context.on("response", lambda got: got.status >= 400 and faults.append(got.url))
    return Learner(number, context.new_page())


def hold_class(server, browser, count, at_once):
    faults, firsts, answers = [], {}, {}
    learners = [join(browser, number, faults) for number in range(count)]
    started = time.monotonic()
    for first in range(0, count, at_once):
        for learner in learners[first : first + at_once]:
            learner.open(server)
        for learner in learners[first : first + at_once]:
            wait_until_usable(learner.page, learner.lesson)
            unveiled(learner.widget)
            start = learner.box.input_value()
            assert firsts.setdefault(learner.lesson, start) == start, "saw another's value"
            learner.start, answers[learner.number] = start, learner.enter(learner.value)
    yield f"Opening all {count}, {at_once} at a time", f"{time.monotonic() - started:.0f} s", ""

    assert len(set(answers.values())) == count, "two learners have the same result"
    for learner in learners:  # With everyone in, each kernel still answers, and with its own state.
        assert learner.reading() == answers[learner.number], "changed by another learner"
        learner.enter(learner.start)
        assert learner.enter(learner.value) == answers[learner.number]
        assert not learner.page.locator(
            ".course-failed, .dl-stale, #course-stopped:visible"
        ).count()
    assert not faults, faults
    yield "Errors, and learners who saw another's state", "0", "0"

    kernels = server.kernels()
    assert len(kernels) == count
    largest = max(kernel.memory_info().rss for kernel in kernels) / 1e6
    processes = [psutil.Process(server.process.pid), *server.children()]
    total = sum(process.memory_full_info().pss for process in processes) / 1e6
    yield "Largest kernel, with all that it shares (RSS)", f"{largest:.0f} MB", f"{MEMORY_MB} MB"
    yield "Server and all kernels (PSS)", f"{total:,.0f} MB, {total / count:.0f} MB a learner", ""
    assert largest < MEMORY_MB

    staying, leaving = learners[: count // 5 + 1], learners[count // 5 + 1 :]
    started = time.monotonic()
    for learner in leaving:
        learner.page.close()
    wait_for(lambda: len(server.kernels()) == len(staying))
    yield (
        f"Closing {len(leaving)} pages, until their kernels have ended",
        f"{time.monotonic() - started:.1f} s",
        "",
    )

    children = server.children()
    assert server.interrupt() == 0
    left = sum(map(is_alive, children))
    yield f"Processes left by Ctrl-C, with {len(staying)} pages open", str(left), "0"
    assert not left
    assert server.output().endswith("Press Ctrl-C to stop it.\n"), server.output()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--learners", type=int, default=30, choices=range(2, 61), metavar="N")
    parser.add_argument("--at-once", type=int, default=10, help="how many open a page together")
    options = parser.parse_args()
    expect.set_options(timeout=60_000)
    command = [*DEMOLAB, *ANY_PORT, "--listen", "127.0.0.1"]
    with running(command, DEMOLAB_TOKEN=TOKEN) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=BROWSER_FLAGS
        )
        print("| What | Measured | Target |\n|---|---|---|")
        for row in hold_class(server, browser, options.learners, options.at_once):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
