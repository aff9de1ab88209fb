"""The real lessons, worked in a real browser."""

import re

import pytest
from playwright.sync_api import expect
from servers import unveiled, wait_for, wait_until_usable
from support import two_stage

from demolab_widgets.compute import Catastrophe, Demographic, RateRanges, simulate
from demolab_widgets.site.syllabus import load_course


def enter(widget, label, typed):
    box = widget.get_by_label(label, exact=True)
    box.fill(typed)
    box.press("Enter")


@pytest.mark.smoke
def test_a_pva_from_the_home_page_agrees_with_compute(page, dashboards):
    page.goto(dashboards)
    page.get_by_role("link", name="A full population viability analysis").click()
    widget = unveiled(page.locator(".dl-widget").nth(1))
    enter(widget, "From adult to adult", "0.85")
    expect(widget).to_contain_text("λ = 1.038")
    widget.get_by_role("button", name="Run 1,000 times").click()
    expect(widget).to_contain_text("seed of the latest press")

    seed = int(re.search(r"latest press: (\d+)", widget.inner_text())[1])
    model = two_stage(adult=0.85)
    chance = [RateRanges.preset(model, "moderate"), Demographic(), Catastrophe(0.04, (0.1, 0.8))]
    risk = simulate(model, [75, 25], seed=seed, processes=chance).extinction_probability
    assert 0 < risk < 1
    expect(widget.locator(".dl-reading")).to_contain_text(
        f"{risk.count} of 1,000 runs died out within 100 years: a risk of {100 * risk:g}%"
    )
    expect(widget.locator(".dl-chart").last.locator("path.line").last).to_have_attribute(
        "d", re.compile("L")
    )


def test_a_bad_rate_is_explained_and_recovered_from(page, dashboards):
    page.goto(f"{dashboards}lessons/04_projecting_stages.ipynb")
    widget = unveiled(page.locator(".dl-widget").nth(1))
    enter(widget, "From adult to adult", "1.4")
    message = widget.get_by_text("Survival from 'adult' to 'adult' must be between 0 and 1")
    expect(message).to_be_visible()
    expect(widget.locator(".dl-panels")).to_have_css("opacity", "0.35")
    expect(widget.get_by_label("From adult to adult")).to_have_value("1.4")

    enter(widget, "From adult to adult", "0,9")
    expect(message).to_be_hidden()
    expect(widget.locator(".dl-panels")).to_have_css("opacity", "1")
    expect(widget).to_contain_text("0.1 × 75 juvenile + 0.9 × 25 adult = 30")


def test_a_typed_value_is_not_rounded_to_its_slider(page, dashboards):
    page.goto(f"{dashboards}lessons/03_cycles_and_thresholds.ipynb")
    widget = unveiled(page.locator(".dl-widget").last)
    enter(widget, "Starting size", "64")
    widget.get_by_role("button", name="More options").click()
    enter(widget, "Growth rate when uncrowded, R", "2.04")
    enter(widget, "Carrying capacity, K", "5003")
    expect(widget).to_contain_text("4,904 is stable")
    expect(widget.get_by_label("Starting size", exact=True)).to_have_value("64")


def test_tick_labels_follow_the_axis_as_it_changes(page, dashboards):
    page.goto(f"{dashboards}lessons/01_births_and_deaths.ipynb")
    widget = unveiled(page.locator(".dl-widget").first)
    ticks = widget.locator(".bqplot .axis").last.locator(".tick text")
    for start, top, step in ((12, 500, 100), (1, 40, 10), (3.5, 150, 50), (100, 4000, 1000)):
        enter(widget, "Starting size", str(start))
        expect(widget).to_contain_text(f"The first year: {start} +")
        page.wait_for_timeout(300)  # bqplot repaints its ticks a moment later.
        expected = {f"{tick:,}" for tick in range(0, top + 1, step)}
        wait_for(lambda expected=expected: set(ticks.all_text_contents()) == expected, seconds=10)


def test_a_slider_moves_the_chart_in_jupyterlab(page, lab, axe):
    widget = lab.open(page, "01_births_and_deaths.ipynb").locator(".dl-widget").first
    widget.get_by_role("button", name="Skip").click()
    ticks = widget.locator(".bqplot .tick text")
    expect(ticks.filter(has_text="4,000")).to_have_count(1)
    line = widget.locator("path.line").nth(1)  # The first is for earlier trials.
    before = line.get_attribute("d")
    widget.get_by_role("slider", name="Births per head").press("ArrowRight")
    expect(widget).to_contain_text("λ = 1.21")
    expect(line).not_to_have_attribute("d", before)
    expect(ticks.filter(has_text="5,000")).to_have_count(1)
    expect(widget.get_by_role("status")).to_contain_text("λ = 1.21")
    chart = widget.get_by_role("application").first
    for key in ("Home", "ArrowRight", "ArrowDown"):  # JupyterLab would move to the next cell.
        chart.press(key)
    expect(widget.get_by_role("tooltip")).to_contain_text("model: 121")
    assert axe(page, within=".dl-widget, .dl-worksheet") == []


def test_a_lesson_can_be_worked_by_keyboard_and_speaks_its_readings(page, dashboards, axe):
    page.goto(dashboards)
    assert axe(page, to_dark="document.querySelector('.course-theme').click()") == []

    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(40):
            page.keyboard.press("Tab")
            if target.evaluate("e => e === document.activeElement"):
                return
        pytest.fail(f"Tab does not reach {target}")

    tab_to(page.get_by_role("link", name="Start the course"))
    page.keyboard.press("Enter")
    widget = page.locator(".dl-widget").first
    tab_to(widget.get_by_role("slider", name="Your line"))
    for key in ["ArrowUp", "ArrowRight"] * 10:
        page.keyboard.press(key)
    tab_to(widget.get_by_role("button", name="Commit my prediction"))
    page.keyboard.press("Enter")
    expect(widget.locator(".dl-prediction")).to_contain_text("the result")
    expect(widget.locator(".dl-prediction")).to_be_focused()
    slider = widget.get_by_role("slider", name="Births per head")
    tab_to(slider)
    page.keyboard.press("ArrowRight")
    expect(widget.get_by_role("status").first).to_contain_text("λ = 1.21")
    expect(slider).to_have_attribute("aria-valuetext", "0.31")
    log = unveiled(page.locator(".dl-widget").nth(1)).get_by_role("button", name="Log", exact=True)
    expect(log).to_have_attribute("aria-pressed", "false")
    tab_to(log)
    page.keyboard.press("Space")
    expect(log).to_have_attribute("aria-pressed", "true")


@pytest.mark.parametrize("lesson", load_course().lessons, ids=lambda lesson: lesson.file)
def test_every_dashboard_opens_fits_a_phone_and_is_accessible(page, dashboards, lesson, axe):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{dashboards}lessons/{lesson.file}")
    wait_until_usable(page, lesson)
    count = lesson.path.read_text(encoding="utf-8").count('"widget"')
    for widget in page.locator(".dl-widget:not(.dl-workbench)").all():
        expect(widget.locator(".dl-main > :visible")).to_have_count(0)
        unveiled(widget)
    expect(page.locator(".dl-widget .dl-reading:visible")).to_have_count(count)
    expect(page.locator(".dl-stale, .course-failed")).to_have_count(0)
    assert "import " not in page.inner_text("body")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert axe(page, to_dark="document.querySelector('.course-theme').click()") == []
