"""The memory and the cores that this process may use. Slurm or Docker may allow less than the host has."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
CONTROL_GROUPS = Path("/sys/fs/cgroup")
MEMORY_FILES = (
    # Each row is for one version of control groups. It names the file with the limit, the file with the current use,
    # and the entries of memory.stat that count cached files, whose memory the system frees on demand.
    ("memory.max", "memory.current", ("active_file", "inactive_file")),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")),
)


def _read_lines(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").splitlines()
    except OSError:
        return []


def _control_groups() -> Iterator[Path]:
    """Yield the folders of the process's control group and of its ancestors. A container sees only the topmost."""
    for line in _read_lines(MEMBERSHIP):
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):  # Version 2 names no controller.
            own = PurePosixPath(group.lstrip("/"))
            yield from (CONTROL_GROUPS / controllers / folder for folder in (own, *own.parents))


def _memory_left_in(group: Path) -> Iterator[int]:
    for limit_file, use_file, cache_entries in MEMORY_FILES:
        with suppress(OSError, ValueError):  # The files may belong to the other cgroup version, or may set no limit.
            limit = int((group / limit_file).read_text())
            used = int((group / use_file).read_text())
            entries = dict(line.split() for line in _read_lines(group / "memory.stat"))
            cached = sum(int(entries.get(name, 0)) for name in cache_entries)
            yield max(limit - used + cached, 0)


def address_space_limit() -> int | None:
    """Return the limit in bytes that `ulimit -v` has set, or None if there is no limit."""
    try:
        import resource
    except ImportError:  # Windows has no such limit.
        return None
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if limit == resource.RLIM_INFINITY else limit


def available_memory() -> int:
    """Return the bytes that this process can still allocate, under the tightest of its limits."""
    import psutil  # This import is late because a small run never needs it.

    amounts = [int(psutil.virtual_memory().available)]
    if limit := address_space_limit():
        amounts.append(limit - psutil.Process().memory_info().vms)
    for group in _control_groups():
        amounts += _memory_left_in(group)
    return min(amounts)


def usable_cores() -> int:
    from loky import cpu_count  # This import is late to save start-up time.

    counts: list[int] = [cpu_count()]
    with suppress(ValueError):  # Slurm gives the number of cores here even if it does not bind the job to them.
        counts.append(int(os.environ.get("SLURM_CPUS_PER_TASK", "")))
    return max(min(counts), 1)
