"""The cores and the memory that this process may use, which in a container are not the host's."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

ROOT = Path("/")


def usable_cores() -> int:
    """The computer's cores, less any that this process is kept off or has no quota for."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = min(cores, len(os.sched_getaffinity(0)))
    return math.ceil(min(cores, core_quota(ROOT)))


@cache
def core_quota(root: Path = ROOT) -> float:
    """How many cores' worth of time Linux allows this process, or infinity if it sets no limit."""
    quotas = [math.inf]
    for folder in _control_groups(root, "cpu"):
        numbers = _numbers(folder, "cpu.max")
        numbers = numbers or _numbers(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(numbers) == 2 and min(numbers) > 0:
            quotas.append(numbers[0] / numbers[1])
    return min(quotas)


def memory_quota(root: Path = ROOT) -> float:
    """How many bytes Linux allows this process's container, or infinity if it sets no limit."""
    quotas = [math.inf]
    for folder in _control_groups(root, "memory"):
        quotas += _numbers(folder, "memory.max") or _numbers(folder, "memory.limit_in_bytes")
    return min(quotas)


def _control_groups(root: Path, resource: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, in versions 1 and 2."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, resources, path = line.split(":", 2)
            if not resources or resource in resources.split(","):
                group = Path(path.lstrip("/"))
                for folder in (group, *group.parents):
                    yield root / "sys/fs/cgroup" / resources / folder


def _numbers(folder: Path, *files: str) -> list[int]:
    """The numbers in these files, or none if a file is missing or says "max", for no limit."""
    try:
        return [int(word) for file in files for word in (folder / file).read_text().split()]
    except (OSError, ValueError):
        return []
