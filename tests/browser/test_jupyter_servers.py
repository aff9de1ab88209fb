"""The real course in JupyterLab, and behind the proxy that Binder uses."""

import shutil
import sys
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from servers import fetch, running, unveiled, upload, wait_for

from demolab_widgets.site.syllabus import load_course

# A request as large as an upload, which is answered only if the proxy lets it through.
LARGE_MESSAGE = """async () => {
    const {kernel} = await jupyterapp.widgetManagerPromise.promise;
    const reply = await kernel.requestCommInfo({target_name: "x".repeat(21_000_000)});
    return reply.content.status;
}"""


def test_demolab_lab_runs_a_copy_of_a_lesson(page, lab):
    lessons = load_course().lessons
    assert {path.name for path in lab.folder.glob("*.ipynb")} == {each.file for each in lessons}
    notebook = lab.open(page, lessons[0].file)
    expect(notebook.locator(".dl-widget").first).to_be_visible()


def test_demolab_lab_takes_an_upload_of_20_mb(page, lab, own_lessons, tmp_path):
    (lab.folder / "own").mkdir()
    shutil.copy(own_lessons / "Week 10 uploads.ipynb", lab.folder / "own/uploads.ipynb")
    lab.open(page, "own/uploads.ipynb")
    upload(page, "Choose", tmp_path / "counts.csv", 20_000_000)
    expect(page.get_by_text("counts.csv: 20000000")).to_be_visible()


@pytest.mark.parametrize("has_socket_files", [True, False])
def test_dashboards_work_beside_jupyterlab_under_a_base_url(page, has_socket_files):
    jupyterlab = (
        "from demolab_widgets.commands import proxy\n"
        f"proxy.HAS_SOCKET_FILES &= {has_socket_files}\n"
        "from jupyterlab.labapp import main; main()"
    )
    command = [
        *(sys.executable, "-c", jupyterlab, "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", "--ServerApp.base_url=/user/learner-1/"),
    ]
    first = load_course().lessons[0]
    with running(command, JUPYTER_TOKEN="let-me-in") as server:
        base = f"http://{urlsplit(server.url).netloc}/user/learner-1/"
        page.goto(f"{base}dashboards/?token=let-me-in")
        page.get_by_role("link", name="Start the course").click()
        expect(page).to_have_url(f"{base}dashboards/lessons/{first.file}")
        expect(unveiled(page.locator(".dl-widget").first).locator(".bqplot")).to_be_visible()
        assert len(server.kernels()) == 1
        (course,) = [each for each in server.children() if "--base-url" in each.cmdline()]
        ports = [each.laddr.port for each in course.net_connections("tcp") if not each.raddr]
        assert len(ports) == (0 if has_socket_files else 1)
        for port in ports:  # As another account on the host would come, without the proxy.
            with pytest.raises(HTTPError, match="403"):
                fetch(f"http://127.0.0.1:{port}/user/learner-1/dashboards/")
        assert page.evaluate(LARGE_MESSAGE) == "ok"
        page.get_by_role("link", name="All lessons").click()
        expect(page).to_have_url(f"{base}dashboards/")
        assert wait_for(lambda: not server.kernels())
