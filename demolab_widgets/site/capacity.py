"""How many pages one server can hold open, given its memory and its limit on open files."""

import sys
from contextlib import suppress

import psutil

from demolab_widgets.compute.machine import memory_quota
from demolab_widgets.site.kernels import forking

MOST_PAGES = 300
_FEWEST_PAGES = 2  # A page that is reloaded holds its old kernel until the new one has started.

_BYTES_KEPT_BACK = 500e6  # For the server itself.
_BYTES_FOR_A_FORKED_PAGE = 100e6
_BYTES_FOR_A_FRESH_PAGE = 200e6

_FILES_KEPT_BACK = 64
_FILES_FOR_A_PAGE = 32  # An open page holds 19, and more while it starts.
_FILES_WANTED = 10_240  # macOS allows no more.


def raise_open_file_limit() -> int:
    """Raise this process's limit on open files as far as is useful, and return the limit."""
    if sys.platform == "win32":
        # Windows has no such limit, but Python watches only 512 sockets there: about 50 pages.
        return _FILES_KEPT_BACK + 50 * _FILES_FOR_A_PAGE
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return _FILES_WANTED
    wanted = _FILES_WANTED if hard == resource.RLIM_INFINITY else min(hard, _FILES_WANTED)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]


def pages_that_fit(open_files: int, memory: float | None = None) -> int:
    """The default cap on open pages, for ``memory`` bytes or else for this computer's."""
    if memory is None:
        memory = min(psutil.virtual_memory().total, memory_quota())
    each = _BYTES_FOR_A_FORKED_PAGE if forking.CAN_FORK else _BYTES_FOR_A_FRESH_PAGE
    by_memory = int((memory - _BYTES_KEPT_BACK) // each)
    by_files = (open_files - _FILES_KEPT_BACK) // _FILES_FOR_A_PAGE
    return max(_FEWEST_PAGES, min(by_memory, by_files, MOST_PAGES))
