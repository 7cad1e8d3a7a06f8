"""Limits that sit above real use. Each is checked before anything is allocated."""

import os
from contextlib import suppress
from pathlib import Path

from kntui.errors import InputError
from kntui_engine.spec import PairSpec

FILE_BYTES = 1 << 20
NESTING = 8
TEXT_LENGTH = 2000
LIST_LENGTH = 10_000
SERIES = 1024
POINTS = 100_000
ROWS = 10_000_000
CHANGES = 5000
THREADS = 1024


def available_memory() -> int:
    """What this process can still have: free memory, capped by its address-space and container limits."""
    import psutil  # late, since a small run never asks

    limits = [int(psutil.virtual_memory().available)]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process(os.getpid())
        if (ceiling := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
            limits.append(ceiling - process.memory_info().vms)
    with suppress(OSError, ValueError):  # no control groups here
        group = Path(Path("/proc/self/cgroup").read_text().rpartition("0::/")[2].strip())
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # no limit at this level
                limits.append(int(("/sys/fs/cgroup" / folder / "memory.max").read_text()))
    return min(limits)


def require_memory(needed: int, remedy: str = "Lower n or k.") -> None:
    if needed > 1 << 25 and needed > (free := available_memory()):
        raise InputError(f"This needs {needed / 1e9:.1f} GB of memory and {free / 1e9:.1f} GB is free. {remedy}")


def require_memory_to_watch(spec: PairSpec) -> None:
    require_memory(spec.model.pair_bytes(spec.trail_depth))
