"""The served book of the sample course, whose pictures come to life."""

import pytest
from playwright.sync_api import expect
from servers import running, serve_command, wait_for

LESSON = "lessons/02_doubling.html"


@pytest.fixture(scope="module")
def server(chromium, sample_course, sample_book):
    with running(serve_command(sample_course, book=str(sample_book), base_url="/class/")) as server:
        yield server


def test_a_page_comes_alive_in_place_on_one_kernel_which_ends_with_it(page, server, axe):
    page.goto(server.url + LESSON)
    article = page.locator("article")
    expect(article.get_by_text("Choose 4.")).to_be_visible()
    layout = "e => [e.offsetWidth, getComputedStyle(e).font, getComputedStyle(e).color]"
    before = [article.locator(each).first.evaluate(layout) for each in ("p", "p a", "h1")]
    assert not server.kernels()

    page.get_by_role("button", name="Make it live").press("Enter")
    page.get_by_role("slider").press("ArrowRight")
    expect(article.locator(".tag_widget").get_by_text("Twice is 8")).to_be_visible()
    expect(article.locator(".tag_exercise").get_by_text("You chose 4")).to_be_visible()
    expect(article.locator(".dl-picture")).to_be_hidden()
    expect(page).to_have_url(server.url + LESSON)
    assert [article.locator(each).first.evaluate(layout) for each in ("p", "p a", "h1")] == before
    assert axe(page, to_dark="document.documentElement.dataset.theme = 'dark'") == []
    expect(article.get_by_text("Twice is 8")).to_have_css("color", "rgb(255, 255, 255)")

    page.get_by_role("button", name="Show the picture").click()
    expect(article.locator(".dl-picture")).to_be_visible()
    expect(page.get_by_role("slider")).to_be_hidden()
    page.get_by_role("button", name="Answer on this page").click()
    expect(article.get_by_text("You chose 4")).to_be_visible()

    (kernel,) = server.kernels()
    article.get_by_role("link", name="lesson 1").click()
    assert wait_for(lambda: not kernel.is_running())


def test_a_page_whose_widgets_cannot_start_keeps_its_pictures_and_says_so(page, server):
    page.goto(server.url + LESSON)
    page.context.set_offline(True)
    page.get_by_role("button", name="Make it live").click()
    expect(page.get_by_text("The widgets could not start").first).to_be_visible()
    expect(page.locator(".dl-picture")).to_be_visible()
    page.context.set_offline(False)
    page.get_by_role("button", name="Try again").first.click()
    expect(page.get_by_role("slider")).to_be_visible()
