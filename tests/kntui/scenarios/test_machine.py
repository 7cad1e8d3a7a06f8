"""The memory and the cores that kntui may use follow the limits of Slurm and Docker."""

import os
from pathlib import Path

import pytest

from kntui.scenarios import machine

GB = 10**9


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    def lay_out(membership, mounts, files):
        Path("cgroup").write_text(membership)
        lines = [
            f"30 20 0:2 {top} {tmp_path / at} rw shared:4 - {kind} none {options}" for top, at, kind, options in mounts
        ]
        Path("mountinfo").write_text("\n".join(lines))
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(f"{content}\n")

    monkeypatch.setattr(machine, "PROC", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    return lay_out


def test_slurms_version_1_limits_are_seen_on_the_job_above_the_step(control_groups):
    files = {"m/job/memory.limit_in_bytes": GB, "m/job/memory.usage_in_bytes": GB // 2}
    files |= {"m/job/memory.stat": f"total_inactive_file {GB // 10}", "m/job/step/memory.limit_in_bytes": 2**63 - 4096}
    files |= {"c/job/cpu.cfs_quota_us": 400_000, "c/job/cpu.cfs_period_us": 100_000, "c/cpu.cfs_quota_us": -1}
    mounts = [("/", "m", "cgroup", "rw,memory"), ("/", "c", "cgroup", "rw,cpu,cpuacct")]
    control_groups("4:memory:/job/step\n2:cpu,cpuacct:/job/step", mounts, files)
    assert (machine.available_memory(), machine.usable_cores()) == (0.6 * GB, 4)


@pytest.mark.parametrize(("group", "top"), [("/", "/"), ("/docker/abc", "/docker/abc")])
def test_dockers_version_2_limits_are_seen_and_what_is_used_counts(control_groups, group, top):
    files = {"g/memory.max": 8 * GB, "g/memory.current": 8 * GB - 1000, "g/cpu.max": "250000 100000"}
    control_groups(f"0::{group}", [(top, "g", "cgroup2", "rw")], files)
    assert (machine.available_memory(), machine.usable_cores()) == (1000, 3)


def test_without_a_quota_the_cores_are_those_of_the_job(control_groups, monkeypatch):
    control_groups("0::/", [("/", "g", "cgroup2", "rw")], {"g/cpu.max": "max 100000"})
    assert machine.usable_cores() == 64
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "6")
    assert machine.usable_cores() == 6
