"""A worksheet on a phone-sized dashboard, worked by keyboard."""

import csv

from playwright.sync_api import expect


def test_answer_hint_goal_and_download(page, dashboards):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{dashboards}lessons/02_crowding.ipynb")
    cards = page.locator(".dl-worksheet:not(.dl-quick-check) .dl-exercise")
    number, _, choice, goal = (cards.nth(i) for i in range(4))
    expect(number.locator("mjx-container")).to_be_visible()

    answer = number.get_by_label("Your answer")
    answer.fill("280")
    answer.press("Enter")
    expect(number.get_by_role("alert")).to_contain_text("Not yet.That is the whole population")
    answer.fill("80,0")
    number.get_by_role("button", name="Check").click()
    expect(number.get_by_role("alert")).to_contain_text("Right")
    expect(number).to_contain_text("80 do not breed")

    choice.get_by_role("radio").first.press("ArrowDown")
    choice.get_by_role("button", name="Check").press("Enter")
    expect(choice.get_by_role("alert")).to_contain_text("Right")

    goal.get_by_role("button", name="Open the widget").press("Enter")
    start, check = goal.get_by_role("textbox").first, goal.get_by_role("button", name="Check")
    check.press("Enter")
    expect(goal.get_by_role("alert")).to_contain_text("beyond the hump")
    start.fill("280")
    check.click()
    expect(goal.get_by_role("alert").last).to_contain_text("Right")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    page.get_by_label("Your name").fill("=Zoë")
    link = page.get_by_role("link", name="Download your answers")
    expect(link).to_have_attribute("download", "zoë-lesson-2.csv")
    with page.expect_download() as download:
        link.press("Enter")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [(row["name"], row["result"], row["attempts"]) for row in rows[:4]] == [
        ("'=Zoë", "right", "2"),
        ("'=Zoë", "not tried", "0"),
        ("'=Zoë", "right", "1"),
        ("'=Zoë", "right", "2"),
    ]
