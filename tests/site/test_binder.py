"""The files in binder/, as repo2docker, which builds Binder's images, reads them."""

import re
import tomllib
from importlib.resources import files

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from repo2docker.app import Repo2Docker
from support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIREMENTS = (ROOT / "binder/requirements.txt").read_text()
PINS = dict(line.split("==") for line in REQUIREMENTS.splitlines() if not line.startswith("#"))


@pytest.fixture
def build_pack(monkeypatch):
    monkeypatch.chdir(ROOT)
    builder = Repo2Docker()
    packs = (kind(builder.base_image) for kind in builder.buildpacks)
    pack = next(pack for pack in packs if pack.detect())
    pack.platform = "linux/amd64"
    return pack


def test_repo2docker_takes_our_python_then_our_pins_then_the_course(build_pack):
    assert type(build_pack).__name__ == "PythonBuildPack"
    assert build_pack.python_version in Requirement(f"p{PROJECT['requires-python']}").specifier
    assert not build_pack.separate_kernel_env  # The proxy must find the course beside the server.
    assert f"py-{build_pack.python_version}-" in "".join(build_pack.get_build_script_files())
    steps = [
        "/tmp/install-base-env.bash",
        'pip install --no-cache-dir -r "binder/requirements.txt"',
        "src/ ${REPO_DIR}/",
        "RUN ./binder/postBuild",
        "R2D_ENTRYPOINT",
        "binder/start",
    ]
    assert re.search(".*".join(map(re.escape, steps)), build_pack.render(), re.DOTALL)


def test_what_binder_starts_is_upgraded_together_with_jupyterlab(build_pack):
    """Its image already has Jupyter Notebook, which works with one series of JupyterLab only."""
    name = f"environment.py-{build_pack.python_version}-linux-64.lock"
    assert "/notebook-7" in (files("repo2docker.buildpacks.conda") / name).read_text()
    assert PINS["notebook"].split(".")[1] == PINS["jupyterlab"].split(".")[1]


def test_binder_pins_a_version_of_everything_the_course_needs():
    for need in map(Requirement, [*PROJECT["dependencies"], "jupyter-server-proxy"]):
        assert PINS[canonicalize_name(need.name)] in need.specifier, need
    assert "://" not in REQUIREMENTS
