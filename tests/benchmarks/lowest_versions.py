"""Install the lowest version of every package that pyproject.toml names, and test with those.

Run from the repository's root: uv run python tests/benchmarks/lowest_versions.py [PYTEST ARGUMENTS]
It needs uv, a package index and some minutes. The packages that those need in turn, and the test
tools, are the newest that fit.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[2]


def lowest(text):
    need = Requirement(text)
    (bound,) = [each.version for each in need.specifier if each.operator == ">="]
    return f"{need.name}=={bound}"


def main():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    pins = [lowest(each) for each in settings["project"]["dependencies"]]
    print(*pins, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, "bin/python")
        subprocess.run(["uv", "venv", "--quiet", "--python", sys.executable, folder], check=True)
        install = ["uv", "pip", "install", "--quiet", "--python", python, "--group", "dev"]
        subprocess.run([*install, "--editable", ".", *pins], cwd=ROOT, check=True)
        return subprocess.run([python, "-m", "pytest", *sys.argv[1:]], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
