"""``demolab lab``: the learner's own copies of the lessons, open in JupyterLab."""

import filecmp
import os
import signal
from pathlib import Path
from urllib.parse import quote

from demolab_widgets.site.folders import copy_files, visible_files, writable_folder
from demolab_widgets.site.kernels.kernelspec import kernelspec_environment
from demolab_widgets.site.kernels.sockets import ENCRYPTION, PROVISIONER
from demolab_widgets.site.ports import LOOPBACK, listen
from demolab_widgets.site.syllabus import SYLLABUS, Course
from demolab_widgets.site.uploads import allow_large_messages


def copy_lessons(course: Course, folder: Path) -> list[str]:
    """Copy the lessons and data that ``folder`` lacks, and name those that differ there."""
    lessons = [Path(lesson.file) for lesson in course.lessons]
    data = [
        name
        for name in visible_files(course.folder)
        if name.suffix != ".ipynb"
        and name != Path(SYLLABUS)
        and not (course.folder / name).is_relative_to(folder)
    ]
    changed = []
    for name in [*lessons, *data]:
        if not os.path.lexists(folder / name):
            copy_files(course.folder, [name], folder)
        elif not filecmp.cmp(course.folder / name, folder / name, shallow=False):
            changed.append(str(name))
    return changed


def open_lab(course: Course, folder: Path, *, port: int | None, browser: bool) -> None:
    """Copy the lessons to ``folder`` and run JupyterLab there until it is stopped."""
    with listen(port, usual=8888) as free:
        port = free.getsockname()[1]
    folder = writable_folder(folder)
    first = course.lessons[0].file
    start = "/lab" if (folder / first).exists() else f"/lab/tree/{quote(first)}"
    for name in copy_lessons(course, folder):
        print(f"Kept your version of {name}. Rename or delete it to get a fresh copy.")
    print(f"Your lessons are in {folder}. Press Ctrl-C to stop JupyterLab.", flush=True)

    from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
    from jupyterlab.labapp import LabApp

    allow_large_messages()
    os.environ.update(kernelspec_environment())
    # Away from a terminal, Jupyter ends its kernels on SIGTERM but not on an interrupt.
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    has_encryption = ENCRYPTION != "disabled" and hasattr(
        MappingKernelManager, "transport_encryption"
    )
    encryption = [f"--MappingKernelManager.transport_encryption={ENCRYPTION}"]
    LabApp.launch_instance(  # type: ignore[no-untyped-call]
        [
            f"--ServerApp.root_dir={folder}",
            f"--ServerApp.ip={LOOPBACK}",
            f"--ServerApp.port={port}",
            "--ServerApp.port_retries=0",
            "--ServerApp.answer_yes=True",
            "--ServerApp.allow_root=True",  # As in a container, where there is no other user.
            f"--ServerApp.open_browser={browser}",
            *(encryption if has_encryption else []),
            f"--KernelProvisionerFactory.default_provisioner_name={PROVISIONER}",
            f"--LabApp.open_browser={browser}",
            f"--LabApp.default_url={start}",
            # These two would otherwise ask the internet for updates and extensions.
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
        ]
    )
