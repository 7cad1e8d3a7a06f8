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

NAME_LENGTH = 70


def is_stream(path: Path) -> bool:
    """A pipe or a device, which must be written to and not replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _sibling(path: Path) -> Path:
    return path.with_name(f".{path.name[:NAME_LENGTH]}.{secrets.token_hex(4)}.tmp")


def remove(path: Path) -> None:
    """The file, and any half-written copy of it that a killed process left."""
    for leftover in (path, *path.parent.glob(f".{glob.escape(path.name[:NAME_LENGTH])}.{'?' * 8}.tmp")):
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
            trial = _sibling(Path(os.path.realpath(path)))
            trial.touch(exist_ok=False)
            trial.unlink()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path} ({getattr(error, 'strerror', error)}); choose another place") from None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    temporary = _sibling(target)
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
        raise RunError(
            printable(f"cannot write {path} ({error.strerror}); free some space or choose another place")
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
