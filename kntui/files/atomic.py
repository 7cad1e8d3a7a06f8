"""Atomic writing, through which every file is saved: a file is either replaced completely or left as it was."""

import errno
import glob
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from kntui.errors import InputError, RunError, printable

NAME_LENGTH = 70
"""The most characters of a file's name that its temporary name repeats, so as to stay within the system's limit."""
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
    if error.errno == errno.ENOENT:
        return f"cannot write {path}: its folder no longer exists; choose another place"
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    remedy = "free some space or choose another place" if is_full else "choose another place"
    return f"cannot write {path} ({error.strerror}); {remedy}"


def _temporary_beside(path: Path) -> Path:
    digits = secrets.token_hex(RANDOM_DIGITS // 2)
    return path.with_name(f".{path.name[:NAME_LENGTH]}.{digits}.tmp")


def remove(path: Path) -> None:
    """Delete the file, and any half-written temporary copy of it that a killed process has left."""
    name = glob.escape(path.name[:NAME_LENGTH])
    any_digits = "?" * RANDOM_DIGITS
    for leftover in (path, *path.parent.glob(f".{name}.{any_digits}.tmp")):
        with suppress(OSError):
            leftover.unlink()


def check_writable(path: Path) -> None:
    """Raise `InputError` if the file cannot be written, so that the user learns of it before the work is done."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder; add a file name")
        if not path.parent.is_dir():
            raise InputError(f"the folder {path.parent} does not exist; create it or choose another")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path} is read-only; choose another name")
        if not is_stream(path):
            trial = _temporary_beside(Path(os.path.realpath(path)))
            trial.touch(exist_ok=False)
            trial.unlink()
    except InputError:  # An InputError is also a ValueError, which the last clause would reword.
        raise
    except OSError as error:
        raise InputError(_cannot_write(path, error)) from None
    except ValueError as error:
        raise InputError(f"cannot write {path} ({error}); choose another name") from None


@contextmanager
def _replacing_whole(target: Path) -> Iterator[BinaryIO]:
    """Yield a temporary file, and rename it to `target` once it has been written without an error."""
    temporary = _temporary_beside(target)
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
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


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
