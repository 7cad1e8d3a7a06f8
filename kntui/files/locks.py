"""Locks that tell a file in use from a file that a killed process has left. A lock ends with its process."""

import sys
from typing import BinaryIO


def lock(file: BinaryIO) -> bool:
    """Lock the file until it is closed. Return False if it is locked already."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error means that the file system has no locks, which must not stop the work.
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
