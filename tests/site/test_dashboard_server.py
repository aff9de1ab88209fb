from tempfile import TemporaryDirectory
from urllib.error import HTTPError
from urllib.request import Request

import pytest
from servers import fetch, is_alive, running, serve_command, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(sample_course):
    with running(serve_command(sample_course, idle_seconds=5)) as server:
        yield server


def test_the_home_page_shows_the_syllabus_as_text(server):
    home = fetch(server.url)
    assert "Voles &amp; &lt;owls&gt;" in home
    assert "Counting when N &lt; 10" in home
    assert "&lt;b&gt;rising&lt;/b&gt;" in home
    assert "15 min" in home


@pytest.mark.parametrize(
    "path",
    [
        "nowhere",
        "workbench",
        "lessons/03_none.ipynb",
        "lessons/syllabus.toml",
        "voila/api/contents",
    ],
)
def test_any_other_address_leads_back_to_the_lessons(server, path):
    with pytest.raises(HTTPError) as refused:
        fetch(server.url + path)
    assert refused.value.code == 404
    assert "See all lessons" in refused.value.read().decode()


@pytest.mark.parametrize("path", ["", "assets/site.css"])
def test_a_request_under_another_host_name_is_refused(server, path):
    with pytest.raises(HTTPError, match="403"):
        fetch(Request(server.url + path, headers={"Host": "course.example"}))


def test_a_kernel_that_no_page_holds_is_culled(server):
    assert "<title>1. Counting when N &lt; 10" in fetch(server.url + "lessons/01_counting.ipynb")
    (kernel,) = server.kernels()
    assert wait_for(lambda: not kernel.is_running())


@pytest.mark.parametrize("forks", [True, False])
def test_no_process_outlives_a_server_that_is_killed(sample_course, forks):
    first = f"from demolab_widgets.site.kernels import forking\nforking.CAN_FORK &= {forks}"
    # A killed server cannot remove its temporary folders.
    with (
        TemporaryDirectory() as temp,
        running(serve_command(sample_course, first), TMPDIR=temp) as server,
    ):
        assert "widget-view" in fetch(server.url + "lessons/02_doubling.ipynb")
        assert len(server.kernels()) == 1
        children = server.children()
        server.process.kill()
        assert wait_for(lambda: not any(map(is_alive, children)))
