"""The one writer of files: a file is replaced whole or not at all."""

import glob
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from kntui.errors import InputError, RunError, printable

NAME_LENGTH = 70  # of the part that a temporary name repeats, so that it stays within the system's limit
RANDOM_DIGITS = 8


def is_stream(path: Path) -> bool:
    """A pipe or a device, which must be written to and not replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _temporary_beside(path: Path) -> Path:
    digits = secrets.token_hex(RANDOM_DIGITS // 2)
    return path.with_name(f".{path.name[:NAME_LENGTH]}.{digits}.tmp")


def remove(path: Path) -> None:
    """The file, and any half-written copy of it that a killed process left."""
    name = glob.escape(path.name[:NAME_LENGTH])
    any_digits = "?" * RANDOM_DIGITS
    for leftover in (path, *path.parent.glob(f".{name}.{any_digits}.tmp")):
        with suppress(OSError):
            leftover.unlink()


def check_writable(path: Path) -> None:
    """Fail now, and not after the work, if the file cannot be written."""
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
    except InputError:  # a ValueError too, which the next clause would reword
        raise
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot write {path} ({reason}); choose another place") from None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    temporary = _temporary_beside(target)
    try:
        if is_stream(path):
            with path.open("wb") as file:
                yield file
            return
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        message = f"cannot write {path} ({error.strerror}); free some space or choose another place"
        raise RunError(printable(message)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
