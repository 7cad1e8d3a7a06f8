"""Atomic writing, through which every file is saved: a file is either replaced completely or left as it was."""

import errno
import glob
import os
import re
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from kntui.errors import InputError, RunError, printable
from kntui.files.locks import lock
from kntui.files.sources import check_not_among, files_read, is_own_work, record_writing

NAME_LENGTH = 50
"""The most characters of a file's name that the files beside it repeat, so as to stay within the system's limit."""
RANDOM_DIGITS = 8
MOST_LINKS = 40
DESCRIPTOR = re.compile(r"(/dev|/proc/\d+(/task/\d+)?)/fd/\d+")


def user_path(path: str | os.PathLike[str]) -> Path:
    """Return the path with a leading ~ expanded to the home folder."""
    return Path(os.path.expanduser(path))


def _open_descriptor(path: Path) -> Path | None:
    """Return the descriptor entry, such as /proc/123/fd/1, that the path links to, or None if there is no such entry.

    A path like /dev/stdout leads to such an entry. The file behind it was opened by another program, and must not be
    replaced.
    """
    with suppress(OSError, ValueError):
        for _ in range(MOST_LINKS):
            path = Path(os.path.realpath(path.parent), path.name)
            if DESCRIPTOR.fullmatch(str(path)):
                return path
            path = path.parent / os.readlink(path)
    return None


def is_stream(path: Path) -> bool:
    """Return True for a pipe, a device or an open descriptor, which must be written to and not replaced."""
    is_special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return is_special or _open_descriptor(path) is not None


def _open_stream(path: Path) -> BinaryIO:
    descriptor = _open_descriptor(path)
    if descriptor and descriptor.parent == Path(os.path.realpath("/dev/fd")):
        # The descriptor belongs to this process, so writing continues from its current position.
        return open(os.dup(int(descriptor.name)), "wb")
    return path.open("ab")


def _cannot_write(path: Path, error: OSError) -> str:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    remedy = "free some space or choose another place" if is_full else "choose another place"
    return f"cannot write {path} ({error.strerror}); {remedy}"


def short_name(path: Path) -> str:
    """Return the file's name, shortened if it is long. Names that differ only at their ends stay different."""
    name = path.name
    return name if len(name) <= NAME_LENGTH else f"{name[:NAME_LENGTH]}~{zlib.crc32(os.fsencode(name)):08x}"


def _temporary_beside(path: Path) -> Path:
    digits = os.urandom(RANDOM_DIGITS // 2).hex()
    return path.with_name(f".{short_name(path)}.{digits}.tmp")


def _remove_leftovers(path: Path) -> None:
    """Delete the half-written copies of the file that killed processes have left."""
    for leftover in path.parent.glob(f".{glob.escape(short_name(path))}.{'[0-9a-f]' * RANDOM_DIGITS}.tmp"):
        with suppress(OSError):
            with leftover.open("r+b") as file:
                is_abandoned = lock(file)
            if is_abandoned:
                leftover.unlink()


def remove(path: Path) -> None:
    """Delete the file, and any half-written copy of it."""
    _remove_leftovers(path)
    with suppress(OSError):
        path.unlink()


def check_writable(path: Path) -> None:
    """Raise `InputError` if the file cannot be written, so that the user learns of it before the work is done.

    A file that was read is refused, unless this process had written it, as when a notebook's cell is run again.
    """
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder; add a file name")
        if not path.parent.is_dir():
            raise InputError(f"the folder {path.parent} does not exist; create it or choose another")
        if not is_own_work(path):
            check_not_among(files_read(), path)
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path} is read-only; choose another name")
        if not is_stream(path):
            trial = _temporary_beside(Path(os.path.realpath(path)))
            trial.touch(exist_ok=False)
            trial.unlink(missing_ok=True)
    except InputError:  # An InputError is also a ValueError, which the last clause would reword.
        raise
    except OSError as error:
        raise InputError(_cannot_write(path, error)) from None
    except ValueError as error:
        raise InputError(f"cannot write {path} ({error}); choose another name") from None


def check_nothing_lost(path: Path, new_lines: Iterable[str]) -> None:
    """Raise `InputError` if the file holds anything but the new lines. This guards files that people edit by hand."""
    if is_stream(path) or not path.exists() or not path.stat().st_size:
        return
    with path.open("rb") as file:
        expected = (f"{line}\n".encode() for line in new_lines)
        if any(file.read(len(line)) != line for line in expected) or file.read(1):
            raise InputError(f"{path} exists, and its content would be lost; delete it or write to another name")


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Reserve a file for this process's output, and raise `InputError` if a running process has reserved it."""
    check_writable(path)
    if is_stream(path):
        yield
        return
    target = Path(os.path.realpath(path))
    marker = target.with_name(f".{short_name(target)}.lock")
    with marker.open("ab") as file:
        if not lock(file):
            raise InputError(f"another running job will write {path}; write to another name, or wait for that job")
        try:
            yield
        finally:
            file.close()  # Windows cannot delete an open file.
            with suppress(OSError):
                marker.unlink()


@contextmanager
def _replacing_whole(target: Path) -> Iterator[BinaryIO]:
    """Yield a temporary file, and rename it to `target` once it has been written without an error."""
    _remove_leftovers(target)
    temporary = _temporary_beside(target)
    try:
        with temporary.open("xb") as file:
            lock(file)
            yield file
            file.flush()
            os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, temporary)
        temporary.replace(target)
        record_writing(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a binary file whose content replaces `path` atomically. A pipe or a device is written to directly."""
    try:
        with _open_stream(path) if is_stream(path) else _replacing_whole(Path(os.path.realpath(path))) as file:
            yield file
    except BrokenPipeError:  # The reader of the pipe has read all that it wants, which is not a failure.
        raise
    except OSError as error:
        raise RunError(printable(_cannot_write(path, error))) from None


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as file:
        file.write(text.encode(encoding))
