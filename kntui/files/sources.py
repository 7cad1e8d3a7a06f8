"""The record of the files that this process has read, which it must not replace."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kntui.errors import InputError

_read: set[str] = set()
_written: dict[str, int] = {}
"""The time of modification of each file that this process has written. A later edit changes that time."""


def record_reading(path: Path) -> None:
    with suppress(OSError, ValueError):
        _read.add(os.path.realpath(path, strict=True))


def record_writing(path: Path) -> None:
    _read.discard(os.path.realpath(path))
    _written[os.path.realpath(path)] = path.stat().st_mtime_ns


def forget_files() -> None:
    _read.clear()
    _written.clear()


@contextmanager
def only_browsing() -> Iterator[None]:
    """Leave out of the record the files that are read meanwhile, since they are only listed and not opened."""
    before = set(_read)
    try:
        yield
    finally:
        _read.intersection_update(before)


def is_own_work(path: Path) -> bool:
    """Return True if this process wrote the file, and nobody has changed it since."""
    return path.is_file() and _written.get(os.path.realpath(path)) == path.stat().st_mtime_ns


def files_read() -> frozenset[str]:
    return frozenset(_read)


def check_not_among(sources: Iterable[str], path: Path) -> None:
    """Raise `InputError` if the file is one of the sources, under this name or any other."""
    if os.path.isfile(path) and any(os.path.exists(source) and path.samefile(source) for source in sources):
        raise InputError(f"{path} was read as input, and would be lost; write to another name")
