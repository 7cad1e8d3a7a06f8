"""The memory and the cores that kntui may use follow the limits of Slurm and Docker."""

from pathlib import Path

import loky
import pytest

from kntui.scenarios import machine

GB = 10**9


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    def lay_out(membership, files):
        Path("cgroup").write_text(membership)
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(f"{content}\n")

    monkeypatch.setattr(machine, "MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(machine, "CONTROL_GROUPS", tmp_path)
    return lay_out


def test_slurms_version_1_limits_are_seen_on_the_job_above_the_step(control_groups):
    files = {"memory/job/memory.limit_in_bytes": GB, "memory/job/memory.usage_in_bytes": GB // 2}
    files |= {
        "memory/job/memory.stat": f"total_inactive_file {GB // 10}",
        "memory/job/step/memory.limit_in_bytes": 2**63 - 4096,
    }
    control_groups("4:memory:/job/step\n2:cpu,cpuacct:/job/step", files)
    assert machine.available_memory() == 0.6 * GB


@pytest.mark.parametrize("group", ["/", "/docker/abc"])
def test_dockers_version_2_limits_are_seen_and_what_is_used_counts(control_groups, group):
    files = {"memory.max": 8 * GB, "memory.current": 8 * GB - 1000}
    control_groups(f"0::{group}", files)
    assert machine.available_memory() == 1000


def test_a_slurm_job_uses_only_its_own_cores(monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 64)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    assert machine.usable_cores() == 64
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "6")
    assert machine.usable_cores() == 6
