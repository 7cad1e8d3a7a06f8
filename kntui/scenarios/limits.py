"""Limits on a scenario's size, set well above normal use. Each limit is checked before any memory is allocated."""

from kntui.errors import InputError, RunError
from kntui.scenarios import machine

FILE_BYTES = 1 << 20
FILE_BYTES_WITH_NETWORK = 256 << 20
NESTING = 8
TEXT_LENGTH = 2000
LIST_LENGTH = 10_000
SERIES = 10_000
POINTS = 100_000
ROWS = 10_000_000
CHANGES = 5000
THREADS = 1024
KERNELS_ADDRESS_SPACE = 800 * 2**20
"""The bytes of address space that numpy, the compiler and a few threads reserve. They use about a quarter of it."""


def require_room_for_kernels() -> None:
    """Raise `RunError` if the process is allowed too little address space to load the compiler.

    The libraries would otherwise fail in many different ways while loading, and some would abort the process.
    """
    limit = machine.address_space_limit()
    if limit and limit < KERNELS_ADDRESS_SPACE:
        raise RunError(
            f"`ulimit -v` allows {limit // 2**20} MiB, too little to load the compiler; "
            f"raise it to at least {KERNELS_ADDRESS_SPACE // 1024}"
        )


def require_memory(needed: int, remedy: str = "Lower n or k.") -> None:
    """Raise `InputError` if fewer than `needed` bytes are free. A request of up to 32 MiB is not checked."""
    if needed > 1 << 25 and needed > (free := machine.available_memory()):
        raise InputError(f"This needs {needed / 1e9:.1f} GB of memory and {free / 1e9:.1f} GB is free. {remedy}")
