"""Install the course in a folder of its own, .venv, and run it. This needs nothing but Python.

python3 start.py            opens the course; any further words go to the demolab command
python3 start.py test       runs the tests; any further words go to pytest
"""

import importlib.util
import os
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = PROJECT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

# These are large, and only one command uses each. They wait until that command is first given.
ONLY_FOR = {"jupyterlab": "lab", "jupyter-book": "book", "sphinx-mathjax-offline": "book"}


def requirements(arguments: "list[str]") -> "list[str]":
    """The packages that this command needs."""
    import tomllib

    settings = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
    packages: list[str] = settings["project"]["dependencies"]
    if arguments[:1] == ["test"]:
        return [*packages, *settings["dependency-groups"]["dev"]]
    needed = []
    for package in packages:
        command = ONLY_FOR.get(re.split(r"[^\w-]", package)[0])
        if command is None or command in arguments:
            needed.append(package)
    return needed


def installer() -> "list[str]":
    """The command that installs into the environment: uv's, which is quickest, or else pip's."""
    uv = shutil.which("uv")
    if uv and succeeds([uv, "--version"]):
        return [uv, "pip", "install", "--python", str(PYTHON)]
    install = ["install", "--no-compile", "--disable-pip-version-check"]
    if succeeds([str(PYTHON), "-m", "pip", "--version"]) or succeeds(
        [str(PYTHON), "-m", "ensurepip"]
    ):
        return [str(PYTHON), "-m", "pip", *install]
    if importlib.util.find_spec("pip"):  # Debian packages pip and ensurepip separately.
        return [sys.executable, "-m", "pip", "--python", str(PYTHON), *install]
    sys.exit(
        "This Python came without its installer. On Debian or Ubuntu, run\n"
        "    sudo apt install python3-venv\nand then try again."
    )


def succeeds(command: "list[str]") -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def install(packages: "list[str]") -> None:
    """Install whatever is missing. If nothing is, this takes no time and needs no network."""
    record = ENVIRONMENT / "demolab-installed.txt"
    if not succeeds([str(PYTHON), "-c", ""]):  # It is missing, or its Python has been removed.
        venv.create(ENVIRONMENT, symlinks=os.name != "nt", clear=record.exists())
    # The course is installed again if its folder has moved, or its settings have changed.
    course = f"{PROJECT} {(PROJECT / 'pyproject.toml').stat().st_mtime_ns}"
    installed = record.read_text(encoding="utf-8").splitlines() if record.exists() else []
    if course not in installed:
        installed = []
    missing = [package for package in packages if package not in installed]
    if not missing:
        return
    print(
        f"Installing in {ENVIRONMENT}. This is done once, and can take a few minutes.", flush=True
    )
    command = installer()
    for step in (packages, ["--no-deps", "--editable", str(PROJECT)]):
        if subprocess.run([*command, "--quiet", *step]).returncode:
            sys.exit("The installation failed, as described above. It needs the internet.")
    record.write_text("\n".join({course, *installed, *missing}), encoding="utf-8")


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (An older Python must be told so.)
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    try:
        install(requirements(arguments))
    except OSError as error:
        sys.exit(f"The course could not be installed: {error}")
    except KeyboardInterrupt:
        return 130
    if arguments[:1] == ["test"]:
        os.chdir(PROJECT)
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
    else:
        command = [str(PYTHON), "-P", "-m", "demolab_widgets.cli", *arguments]
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the course too, which then ends.
    return subprocess.run(command).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
