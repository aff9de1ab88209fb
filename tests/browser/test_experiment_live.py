"""Lesson 11's first experiment, done by hand from its prediction to its last step."""

import csv
import re

from playwright.sync_api import expect
from support import two_stage

from demolab_widgets.compute import Demographic, exact_extinction_risk, simulate

SEED = 17  # The lesson's. The example run takes it, and each press takes the next.


def runs(initial, replicates, press):
    options = {"replicates": replicates, "seed": SEED + press, "processes": [Demographic()]}
    return simulate(two_stage(), initial, **options)


def test_predict_play_read_compare_and_hand_in(page, dashboards, axe):
    page.goto(f"{dashboards}lessons/11_small_populations.ipynb")
    widget = page.locator(".dl-widget").first
    card, step = widget.locator(".dl-prediction"), widget.locator(".dl-step")

    def press(label):
        widget.get_by_role("button", name=label).click()

    def go_on(to):
        expect(step).to_contain_text("✓ Done.")
        press("Next ›")
        expect(step).to_contain_text(f"Step {to} of")

    guess = card.get_by_label("Your prediction")
    expect(guess).to_be_visible()
    expect(widget.locator(".dl-chart:visible")).to_have_count(0)
    assert axe(page, within=".dl-prediction") == []
    guess.press_sequentially("20")
    guess.press("Enter")
    expect(card).to_contain_text("Your prediction: 20%The result: Step 3 will show")

    press("Run once")
    expect(step).to_contain_text("✓ Done.")
    clock, totals = widget.get_by_role("slider", name="Time on show"), runs([7, 3], 1, 1).totals[0]
    clock.fill("5")
    expect(widget.locator(".dl-tally")).to_have_text(
        re.compile(rf"Year 5:.* {totals[5]:.0f} alive")
    )
    clock.fill("90")
    press("Play")
    expect(clock).to_have_value("100")
    go_on(2)

    chart = widget.locator(".dl-readable").first
    box = chart.bounding_box()
    chart.hover(position={"x": box["width"] / 10, "y": box["height"] / 2})
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile(rf"Year: 10.*total: {totals[10]:.0f}")
    )
    press("I have looked")
    go_on(3)

    press("Run 100 times")
    exact = exact_extinction_risk(two_stage(), [7, 3], 100).iloc[-1]
    expect(card).to_contain_text(f"Your prediction: 20%The result: {exact:.0%}")
    go_on(4)

    size = widget.get_by_role("textbox", name="Starting size")
    size.fill("100")
    size.press("Enter")
    press("Run 100 times")
    died_of_10 = runs([7, 3], 100, 2).extinction_probability.count + int(totals[-1] == 0)
    died_of_100 = runs([67, 33], 100, 3).extinction_probability.count
    assert died_of_100 < died_of_10
    trials = [rf"size: 10(?!0).*{died_of_10} of 101", rf"size: 100.*{died_of_100} of 100"]
    expect(widget.locator(".dl-trials tbody tr")).to_have_text(list(map(re.compile, trials)))
    expect(widget.locator(".dl-legend").last).to_contain_text("earlier trials")

    for number in (5, 6):
        go_on(number)
        press("Set it up")
    expect(step.locator(".dl-ticked")).to_have_count(6)

    page.wait_for_function("Object.values(localStorage).some(text => text.includes('\"done\":6'))")
    page.reload()
    expect(step.locator(".dl-ticked")).to_have_count(6)
    expect(card).to_contain_text(f"Your prediction: 20%The result: {exact:.0%}")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download your answers").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    [row] = [row for row in rows if row["exercise"] == "prediction 1"]
    assert (row["result"], row["answers"]) == ("not marked", "20%")
