"""The living population follows the player, and a matrix cell lights its arrow and its term."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect
from servers import running, serve_command

from demolab_widgets import PatchExplorer
from demolab_widgets.site.syllabus import load_course

CELLS = [
    "from demolab_widgets import PatchExplorer, ProjectionView",
    'PatchExplorer(seed=1, settings={"steps": 8}, controls=[], panels=["living"])',
    'ProjectionView(panels=["arithmetic", "diagram"])',
]
ANNOUNCE = """(widget, step) =>
    widget.dispatchEvent(new CustomEvent("dl-time", {detail: {step, playing: true}}))"""


@pytest.fixture(scope="module")
def lesson(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("living")
    nbformat.write(new_notebook(cells=list(map(new_code_cell, CELLS))), folder / "living.ipynb")
    with running(serve_command(load_course(folder))) as server:
        yield f"{server.url}lessons/living.ipynb"


def test_figures_follow_the_run_and_cells_light_their_arrows(page, lesson):
    page.goto(lesson)
    ponds, matrix = page.locator(".dl-widget").first, page.locator(".dl-widget").nth(1)
    tally, canvas = ponds.locator(".dl-tally"), ponds.locator(".dl-living canvas")
    expect(tally).to_contain_text("Year 8:")
    totals = PatchExplorer(seed=1, settings={"steps": 8}).result.totals[0]
    for step, alive in enumerate(totals):
        ponds.get_by_role("button", name="Step").click()
        expect(tally).to_have_text(re.compile(rf"Year {step}:.* {alive:.0f} alive"))
        expect(canvas).to_have_attribute("aria-label", re.compile(rf"as {alive:.0f} figures"))

    def drawn_at(step):
        ponds.evaluate(ANNOUNCE, step)
        return canvas.evaluate("canvas => canvas.toDataURL()")

    assert drawn_at(2.3) != drawn_at(2.7)
    page.emulate_media(reduced_motion="reduce")
    assert drawn_at(2.3) == drawn_at(2.7) != drawn_at(3)

    matrix.get_by_label("From juvenile to adult").focus()
    expect(matrix.locator(".dl-term.dl-lit")).to_have_text("0.1 × 75 juvenile")
    matrix.get_by_label("From juvenile to adult").fill("0.2")
    page.keyboard.press("Enter")
    expect(matrix.locator(".dl-life-cycle .dl-lit")).to_have_text("0.2")
    matrix.locator(".dl-life-cycle").get_by_text("0.8").hover()
    expect(matrix.locator(".dl-rate.dl-lit input")).to_have_value("0.8")
    expect(matrix.locator(".dl-lit")).to_have_count(3)
