"""Cores and memory are counted as a container allows them, and the cap on pages follows."""

import math

import pytest

from demolab_widgets.compute import machine
from demolab_widgets.site.capacity import pages_that_fit
from demolab_widgets.site.kernels import forking

VERSION_2 = {
    "proc/self/cgroup": "0::/pod/box",
    "sys/fs/cgroup/pod/cpu.max": "150000 100000",
    "sys/fs/cgroup/pod/box/cpu.max": "max 100000",
    "sys/fs/cgroup/pod/memory.max": "max",
    "sys/fs/cgroup/pod/box/memory.max": "2000000000",
}
VERSION_1 = {  # Inside the container, its own group is mounted at the top.
    "proc/self/cgroup": "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "150000",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000000000",
}
NO_LIMIT = {
    "proc/self/cgroup": "1:cpu:/",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
}


@pytest.mark.parametrize(
    ("files", "cores", "memory"),
    [(VERSION_2, 2, 2e9), (VERSION_1, 2, 2e9), (NO_LIMIT, 8, math.inf), ({}, 8, math.inf)],
)
def test_a_containers_limits_are_read(files, cores, memory, tmp_path, monkeypatch):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "ROOT", tmp_path)
    monkeypatch.setattr("os.cpu_count", lambda: 64)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(8)), raising=False)
    assert machine.usable_cores() == cores
    assert machine.memory_quota(tmp_path) == memory


@pytest.mark.parametrize(
    ("forks", "open_files", "memory", "pages"),
    [
        (True, 10_240, 16e9, 155),
        (False, 10_240, 32e9, 157),
        (True, 10_240, 2e9, 15),
        (True, 256, 16e9, 6),
        (True, 10_240, 0.4e9, 2),
        (True, 10_240, 1e12, 300),
    ],
)
def test_the_cap_follows_memory_and_open_files(forks, open_files, memory, pages, monkeypatch):
    monkeypatch.setattr(forking, "CAN_FORK", forks)
    assert pages_that_fit(open_files, memory) == pages
