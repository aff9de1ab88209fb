"""Charts that answer to the pointer, a finger and the keyboard, in a real browser."""

import re
from xml.etree import ElementTree

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from servers import running, serve_command, wait_for

from demolab_widgets.site.syllabus import load_course

SYLLABUS = """
[[part]]
title = "Charts"

[[part.lesson]]
file = "01_charts.ipynb"
summary = "Made-up charts."
minutes = 5
"""
SETUP = """
from demolab_widgets import BirthDeathExplorer, ReplacementCurveExplorer, StochasticRun
from demolab_widgets.compute import GrowthModel
from demolab_widgets.kit import box
from demolab_widgets.kit.board import Board
from demolab_widgets.report import BLUE, charts
from demolab_widgets.report.charts import Axis, Chart
"""
SHAPES = """
board = Board()
share, fates = Axis("Chance", percent=True), Axis("Fate", -0.5, 1.5, names=("dies", "<b>lives"))
years, sizes = Axis("Year", 1990, 1992, calendar=True), Axis("Voles (log scale)", log=True)
board.show([
    Chart("Bars", fates, share, [charts.bars([-0.5, 0.5], [0.5, 1.5], [0.25, 0.75], "", BLUE)]),
    Chart("Runs", years, sizes, [
        charts.line([1990, 1991, 1992], [[1, 20, 3], [1, 2.5e12, 9]], "<i>runs"),
        charts.band([1990, 1991, 1992], 1, [2, 1234, 4], "most", BLUE),
    ]),
    Chart("Tiles", Axis("Harvest"), share, [charts.tiles(0, 4, 0.1, 0.2, "safe", BLUE)]),
])
box("dl-widget", board)
"""
WIDGETS = [
    "BirthDeathExplorer(steps=10)",
    'ReplacementCurveExplorer(GrowthModel("beverton_holt", 2, 500), initial=100, steps=6)',
    'StochasticRun(size=10, seed=1, controls=["size", "extinct_below"])',
    SHAPES,
]


@pytest.fixture(scope="module")
def address(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("charts")
    (folder / "syllabus.toml").write_text(SYLLABUS)
    cells = [new_markdown_cell("# 1. Charts"), new_code_cell(SETUP, metadata={"tags": ["setup"]})]
    cells += [new_code_cell(code, metadata={"tags": ["widget"]}) for code in WIDGETS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / "01_charts.ipynb")
    with running(serve_command(load_course(folder))) as server:
        yield f"{server.url}lessons/01_charts.ipynb"


def opened(page, address):
    page.goto(address)
    expect(page.locator(".dl-readable:visible")).to_have_count(8)
    return page.locator(".dl-widget").all()


def centre(part):
    part.scroll_into_view_if_needed()
    box = part.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_charts_are_read_dragged_compared_and_saved(page, address, axe):
    growth, _, _, shapes = opened(page, address)
    tip = page.get_by_role("tooltip")
    area = growth.locator(".dl-readable")
    area.hover()
    expect(tip).to_have_text("Year: 5Individualsmodel: 248.8")  # 100 × 1.2⁵
    area.press("End")
    expect(tip).to_contain_text("model: 619.2")
    area.press("Escape")
    expect(tip).to_have_count(0)

    bars, runs, tiles = shapes.locator(".dl-readable").all()
    bars.press("End")
    expect(tip).to_have_text("Fate: <b>livesChance: 75%")
    runs.press("Home")
    runs.press("ArrowRight")
    expect(tip).to_have_text("Year: 1991Voles<i>runs (the nearest): 20most: 1 to 1,234")
    for _ in range(2):
        runs.press("ArrowUp")
    expect(tip).to_contain_text("2.5×10¹²")
    tiles.hover()
    expect(tip).to_have_text("Harvest: 0 to 4Chance: 10% to 20%safe")

    handle, start = growth.get_by_role("slider", name="On the chart"), growth.get_by_role("textbox")
    start = start.and_(growth.get_by_label("Starting size", exact=True))
    x, y = centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - area.bounding_box()["height"] / 4, steps=12)  # The axis ends at 800.
    expect(start).to_have_value("300")
    page.mouse.up()
    trials = growth.locator(".dl-trials tbody tr")
    expect(trials).to_have_text([re.compile("size: 100.*619 "), re.compile("size: 300.*1,858 ")])
    expect(growth.locator(".tick text").filter(has_text="2,000")).to_have_count(1)
    handle.press("ArrowDown")
    expect(start).to_have_value("299")
    area.press("End")
    expect(tip).to_contain_text("trial 1: 619.2")
    assert axe(page, to_dark="document.querySelector('.course-theme').click()") == []

    files = {}
    for kind in ("SVG", "PNG"):
        growth.get_by_text("↓ picture").click()
        with page.expect_download() as download:
            growth.get_by_role("button", name=kind).click()
        files[kind] = download.value.path().read_bytes()
    words = set(ElementTree.fromstring(files["SVG"]).itertext())
    assert {"Population size", "earlier trials"} <= words
    assert files["PNG"].startswith(b"\x89PNG")
    growth.get_by_role("button", name="Clear the earlier trials").click()
    expect(trials).to_have_count(0)


def test_time_plays_on_one_clock_and_only_when_motion_is_welcome(page, address):
    _, crowding, chance, _ = opened(page, address)
    for _ in range(4):  # To the start, up to the curve, across to the diagonal, and up again.
        crowding.get_by_role("button", name="Step", exact=True).click()
    expect(crowding.locator(".dl-clock")).to_have_text("Year 1 to 2")
    size = crowding.locator(".dl-readable").first.bounding_box()
    head = crowding.locator(".dl-unfolding circle")
    x, y = float(head.get_attribute("cx")), float(head.get_attribute("cy"))
    assert 800 * x / size["width"] == pytest.approx(500 / 3, abs=3)  # 2N / (1 + N / 500)
    assert 800 * (1 - y / size["height"]) == pytest.approx(250, abs=3)
    clipped = crowding.locator(".dl-chart").last.locator("g[style*=dl-clip] path.line")
    expect(clipped).to_have_css("stroke", "rgb(0, 119, 187)")

    chance.evaluate(
        "el => { window.times = []; el.addEventListener('dl-time', e => times.push(e.detail)) }"
    )
    reading = chance.locator(".dl-reading")
    chance.get_by_role("button", name="Run 100 times").click()
    page.wait_for_function("times.some(time => time.playing && time.step > 0)")
    expect(reading).to_contain_text("of 100 runs died out within 100 years")
    chance.get_by_role("slider", name="Time on show").fill("20")
    assert page.evaluate("times.at(-1)") == {"step": 20, "playing": False}
    so_far = int(re.match(r"By year 20, (\d+) of 100", reading.get_attribute("data-meanwhile"))[1])
    expect(chance.locator(".dl-died")).to_have_count(so_far)
    chance.get_by_role("slider", name="Time on show").fill("95")
    chance.get_by_role("button", name="Play").click()
    page.wait_for_function("times.at(-1).step === null")
    in_all = int(reading.inner_text().split()[0])
    assert 0 < so_far < in_all
    expect(chance.locator(".dl-died")).to_have_count(in_all)

    page.emulate_media(reduced_motion="reduce")
    page.evaluate("times.length = 0")
    chance.get_by_role("button", name="Run 100 times").click()
    expect(reading).to_contain_text("of 200 runs")
    assert page.evaluate("times") == [{"step": None, "playing": False}]

    page.set_viewport_size({"width": 390, "height": 300})  # Most charts are now off the screen.
    widths = "all => all.map(part => Math.round(part.getBoundingClientRect().width))"
    drawn, layers = page.locator(".plotarea_events"), page.locator(".dl-readable")
    wait_for(lambda: drawn.evaluate_all(widths) == layers.evaluate_all(widths))


def test_a_finger_reads_drags_and_still_scrolls(browser, address):
    phone = browser.new_context(viewport={"width": 390, "height": 700}, has_touch=True)
    page = phone.new_page()
    growth = opened(page, address)[0]
    touches = phone.new_cdp_session(page)

    def swipe_up(part, pixels):
        x, y = centre(part)
        kinds = ["touchStart", *["touchMove"] * 10]
        for i, kind in enumerate(kinds):
            at = [{"x": x, "y": y - pixels * i / 10}]
            touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": at})
        touches.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    area = growth.locator(".dl-readable")
    area.tap()
    expect(page.get_by_role("tooltip")).to_contain_text("model: 248.8")
    swipe_up(growth.locator(".dl-handle"), area.bounding_box()["height"] / 4)
    expect(growth.get_by_label("Starting size", exact=True)).to_have_value("300")
    expect(growth.locator(".dl-trials tbody tr")).to_have_count(2)
    centre(area)
    before = page.evaluate("scrollY")  # The chart itself may be held at the foot of the screen.
    swipe_up(area, 150)
    page.wait_for_function("(before) => scrollY > before + 50", arg=before)
    page.goto("about:blank")
    phone.close()
