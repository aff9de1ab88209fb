"""A live page comes back by itself from a lost connection, a dead kernel and a restarted server."""

from urllib.parse import urlsplit

import pytest
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect
from relay import Relay
from sample_course import write_notebook
from servers import running, serve_command, wait_for

from demolab_widgets.site.syllabus import load_course

LESSON = "lessons/02_doubling.ipynb"


@pytest.fixture(scope="module")
def server(chromium, sample_course, sample_book):
    with running(serve_command(sample_course, book=str(sample_book))) as server:
        server.url = server.url.removesuffix("book/")
        yield server


def notice(page):
    return page.locator("#course-stopped")


def work_the_slider(page, twice):
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text(f"Twice is {twice}")).to_be_visible()


def open_lesson(page, server, url=None):
    """Open the lesson, move its slider to 4, and return its kernel."""
    before = server.kernels()
    page.goto(url or server.url + LESSON)
    work_the_slider(page, 8)
    (kernel,) = server.kernels() - before
    return kernel


def test_a_short_drop_pauses_the_controls_and_then_carries_on_with_the_same_kernel(page, server):
    with Relay(server.url) as network:
        kernel = open_lesson(page, server, network.url + LESSON)
        network.cut()
        expect(notice(page)).to_contain_text("lost touch")
        page.keyboard.press("ArrowRight")
        expect(page.locator(".widget-readout")).to_have_text("4")
        network.mend()
        expect(notice(page)).to_be_hidden()
        page.keyboard.press("ArrowRight")  # The slider has the focus again.
        expect(page.get_by_text("Twice is 10")).to_be_visible()
        assert kernel.is_running()


def test_a_change_that_was_lost_on_the_way_leaves_page_and_kernel_agreeing(page, server):
    with Relay(server.url) as network:
        open_lesson(page, server, network.url + LESSON)
        network.is_losing = True
        page.keyboard.press("ArrowRight")
        wait_for(lambda: network.lost_messages)
        network.cut()
        expect(notice(page)).to_be_visible()
        with page.expect_event("load"):
            network.mend()
        expect(page.locator(".widget-readout")).to_have_text("3")
        work_the_slider(page, 8)


def test_a_dead_kernel_is_replaced_at_the_same_place_in_the_page(page, server):
    page.set_viewport_size({"width": 390, "height": 300})
    kernel = open_lesson(page, server)
    page.evaluate("scrollTo(0, 500)")
    with page.expect_event("load"):
        kernel.kill()
    expect(page.get_by_text("Twice is 6")).to_be_visible()
    page.wait_for_function("scrollY === 500")
    work_the_slider(page, 8)


def test_the_live_book_comes_back_live(page, server):
    before = server.kernels()
    page.goto(server.url + "book/lessons/02_doubling.html")
    page.get_by_role("button", name="Make it live").click()
    work_the_slider(page, 8)
    (kernel,) = server.kernels() - before
    with page.expect_event("load"):
        kernel.kill()
    work_the_slider(page, 8)


def test_a_learner_who_is_asked_whether_to_leave_and_stays_keeps_the_kernel(page, server):
    kernel = open_lesson(page, server)
    page.evaluate("addEventListener('beforeunload', e => e.preventDefault(), {once: true})")
    page.once("dialog", lambda question: question.dismiss())
    with page.expect_response("**/voila/api/shutdown/*"):
        page.evaluate("setTimeout(() => location.assign('/'))")
    work_the_slider(page, 10)
    assert kernel.is_running()


def test_a_kernel_that_dies_before_the_page_connects_is_replaced(page, server):
    before = server.kernels()

    def kill_first(route):
        for kernel in server.kernels() - before:
            kernel.kill()
        route.continue_()

    page.route("**/api/kernels/*", kill_first, times=1)
    with page.expect_request("**/api/kernels/*"):
        page.goto(server.url + LESSON)
    expect(page.get_by_text("Twice is 6")).to_be_visible()
    assert page.evaluate("performance.getEntriesByType('navigation')[0].type") == "reload"
    assert "Traceback" not in server.output(), server.output()


def test_a_kernel_that_keeps_dying_ends_in_a_message_and_not_a_loop(page, tmp_path):
    fault, starts = tmp_path / "fault", tmp_path / "starts"
    fault.touch()
    dies = "import os\nwith open('starts', 'a') as f: f.write('x')\n"
    dies += "if os.path.exists('fault'): os._exit(1)\nprint('It ran.')"
    write_notebook(tmp_path / "dies.ipynb", new_code_cell(dies))
    with running(serve_command(load_course(tmp_path))) as server:
        page.goto(server.url + "lessons/dies.ipynb", wait_until="commit")
        expect(notice(page)).to_contain_text("keeps stopping")
        assert starts.read_text() == "xxxx"
        fault.unlink()
        page.get_by_role("button", name="Try again").click()
        expect(page.get_by_text("It ran.")).to_be_visible()
        assert "Traceback" not in server.output(), server.output()


def test_a_page_waits_for_a_restarted_server_and_asks_only_for_a_new_token(page, sample_course):
    first, second = "the-first-token", "the-second-token"
    with running(serve_command(sample_course), DEMOLAB_TOKEN=first) as server:
        open_lesson(page, server, server.url.replace("?", f"{LESSON}?"))
    again = serve_command(sample_course, port=urlsplit(server.url).port)
    expect(notice(page)).to_contain_text("lost touch")
    expect(page.get_by_text("Twice is 8")).to_be_visible()

    with running(again, DEMOLAB_TOKEN=first):
        expect(page.get_by_text("Twice is 6")).to_be_visible()
        work_the_slider(page, 8)

    with running(again, DEMOLAB_TOKEN=second):
        for token, answer in ((first, "not this class's token"), (second, "Twice is 6")):
            page.get_by_role("textbox", name="Token").fill(token)
            page.get_by_role("button", name="Join").click()
            expect(page.get_by_text(answer)).to_be_visible()
