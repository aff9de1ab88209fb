import shutil
import socket
import subprocess
import sys
from urllib.parse import urljoin
from urllib.request import Request

import pytest
from servers import ANY_PORT, DEMOLAB, fetch, running, wait_for

from demolab_widgets import cli
from demolab_widgets.site import dashboards
from demolab_widgets.site.folders import visible_files
from demolab_widgets.site.lab import copy_lessons
from demolab_widgets.site.ports import listen
from demolab_widgets.site.syllabus import load_course


@pytest.fixture
def refusal(monkeypatch, capsys, tmp_path):
    """Run a command that should fail, and return its one line of explanation."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            sys.exit(cli.main(arguments))
        assert stop.value.code
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return run


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        yield taken.getsockname()[1]


@pytest.mark.parametrize("command", ["--port {}", "lab --port {}", "--port {} lab"])
def test_a_port_in_use_is_refused(refusal, busy_port, command):
    assert f"cannot use port {busy_port}" in refusal(*command.format(busy_port).split())


def test_with_no_port_given_a_busy_one_is_passed_over(busy_port):
    with listen(None, usual=busy_port) as listener:
        host, port = listener.getsockname()
    assert host == "127.0.0.1"
    assert port != busy_port


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("--port 70000", "0 to 65535"),
        ("--port eighty", "0 to 65535"),
        ("--base-url <b>", "takes a path"),
        ("--listen everyone", "not an address such as"),
        ("--max-pages 0", "1 or more"),
        ("--max-pages 5 lab", "not lab"),
        ("--socket notes.txt", "already a file"),
        ("--socket nowhere/socket", "cannot listen on"),
        ("--socket socket --port 0", "one or the other"),
        ("--listen 127.0.0.2 lab", "could run any code"),
        ("book --listen 127.0.0.2", "needs --serve"),
        ("--lessons notes.txt", "is not a folder"),
        ("lab --lessons .", "holds no notebook"),
        ("--lessons . book", "holds no notebook"),
        ("labs", "invalid choice"),
        ("lab notes.txt", "is a file"),
        ("lab notes.txt/inside", "cannot create"),
        ("book --output notes.txt", "is a file"),
        ("book --output .", "index.html is not from an earlier book"),
    ],
)
def test_a_mistake_gives_one_line(refusal, tmp_path, command, message):
    (tmp_path / "notes.txt").touch()
    (tmp_path / "index.html").touch()
    assert message in refusal(*command.split())


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "demolab_widgets.cli", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "usage: demolab" in run.stdout
    assert not imported & {"numpy", "ipywidgets", "voila", "sphinx", "jupyterlab"}


def test_lab_restores_missing_lessons_and_keeps_changed_ones(sample_course, tmp_path):
    first, second, _ = sample_course.lessons
    assert copy_lessons(sample_course, tmp_path) == []
    (tmp_path / first.file).write_text("my work")
    (tmp_path / second.file).unlink()
    assert copy_lessons(sample_course, tmp_path) == [first.file]
    assert (tmp_path / first.file).read_text() == "my work"
    assert (tmp_path / second.file).read_bytes() == second.path.read_bytes()


def test_lab_copies_an_instructors_data_too_but_not_its_own_copies(own_lessons, tmp_path):
    folder = shutil.copytree(own_lessons, tmp_path / "lessons")
    for _ in range(2):
        assert copy_lessons(load_course(folder), folder / "mine") == []
    assert visible_files(folder / "mine") == visible_files(own_lessons)
    assert (folder / "mine/data/owls.txt").read_text() == "7"


@pytest.mark.parametrize(("flag", "address"), [("", None), ("--listen 0.0.0.0", "0.0.0.0")])
def test_only_the_flag_asks_for_another_address(monkeypatch, flag, address):
    asked = {}
    monkeypatch.setattr(dashboards, "serve", lambda course, **options: asked.update(options))
    assert cli.main(flag.split()) == 0
    assert asked["address"] == address


def test_ctrl_c_ends_jupyterlab_and_its_kernels():
    with running([*DEMOLAB, "lab", *ANY_PORT], JUPYTER_TOKEN="let-me-in") as server:
        fetch(Request(urljoin(server.url, "/api/kernels?token=let-me-in"), data=b"{}"))
        (kernel,) = wait_for(server.kernels)
        assert server.interrupt() == 0
        assert not kernel.is_running()
