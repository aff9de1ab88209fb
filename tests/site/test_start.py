"""What start.py installs for each command, and what installing does to other Jupyter servers."""

import os
import runpy
import subprocess
import sys

import pytest
from packaging.requirements import Requirement
from support import ROOT

START = runpy.run_path(str(ROOT / "start.py"))

LOAD_AS_A_JUPYTER_SERVER_DOES = """
import os, sys
from importlib.metadata import entry_points
import tornado.websocket

variables = dict(os.environ)
(entry,) = entry_points(group="jupyter_serverproxy_servers", name="dashboards")
has_tile = entry.load()()["launcher_entry"]["enabled"]
assert dict(os.environ) == variables and "numpy" not in sys.modules
print(has_tile, tornado.websocket._default_max_message_size // 2**20, None in sys.modules.values())
"""


@pytest.mark.parametrize(
    ("arguments", "large"),
    [
        ([], set()),
        (["--port", "9000"], set()),
        (["lab"], {"jupyterlab"}),
        (["--port", "9000", "book", "--serve"], {"jupyter-book"}),
        (["test"], {"jupyterlab", "jupyter-book", "playwright"}),
    ],
)
def test_a_command_installs_only_what_it_needs(arguments, large):
    names = {Requirement(each).name for each in START["requirements"](arguments)}
    assert {"voila", "bqplot"} <= names
    assert names & {"jupyterlab", "jupyter-book", "playwright"} == large


@pytest.mark.parametrize(("hosting", "expected"), [("", "False 10 False"), ("1", "True 32")])
def test_another_jupyter_server_is_changed_only_if_it_asks_to_host_the_course(hosting, expected):
    command = [sys.executable, "-c", LOAD_AS_A_JUPYTER_SERVER_DOES]
    variables = {**os.environ, "DEMOLAB_HOSTING": hosting}
    assert subprocess.check_output(command, env=variables, text=True).startswith(expected)
