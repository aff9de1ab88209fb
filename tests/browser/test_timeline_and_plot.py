"""The timeline's census and the plot of marked plants answer to pointer, touch and keyboard."""

from playwright.sync_api import expect


def first_widget(page, dashboards, file):
    page.goto(f"{dashboards}lessons/{file}.ipynb")
    widget = page.locator(".dl-widget:has(> .dl-step)").first
    widget.get_by_role("button", name="Skip").click()
    return widget


def tap(page, locator, across=0.5):
    locator.evaluate("part => part.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = locator.bounding_box()
    finger = {"x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2}
    screen = page.context.new_cdp_session(page)
    screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [finger]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_census_is_moved_across_breeding(page, dashboards, axe):
    widget = first_widget(page, dashboards, "07_building_the_matrix")
    flag = widget.get_by_role("slider", name="Time of the census")
    timeline = widget.locator(".dl-timeline")
    flag.hover()
    box = flag.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 220, box["y"] + 10, steps=4)
    page.mouse.up()
    expect(timeline).to_contain_text("the parent's survival of 0.9")
    expect(widget.locator(".mod-active")).to_have_text("After breeding")
    flag.press("ArrowLeft")
    expect(timeline).to_contain_text("their survival of 0.2")
    tap(page, timeline, across=0.35)
    expect(timeline).to_contain_text("the parent's survival of 0.9")
    widget.get_by_role("button", name="Before breeding").click()
    expect(flag).to_have_attribute("aria-valuetext", "Before breeding")
    assert axe(page, within=".dl-timeline") == []


def test_plants_are_recorded_one_by_one(page, dashboards, axe):
    widget = first_widget(page, dashboards, "08_field_records")
    plants, reading = (
        widget.locator(".dl-census-plot").get_by_role("checkbox"),
        widget.locator(".dl-reading"),
    )
    plants.first.click()
    expect(plants.first).to_be_checked()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(plants.nth(10)).to_be_checked()
    tap(page, widget.locator('[data-tag="3"]').first)
    expect(reading).to_contain_text("recorded 3 of the 50")
    plants.first.click()
    expect(reading).to_contain_text("recorded 2 of the 50")
    assert axe(page, within=".dl-census-plot") == []
