"""The outputs of a command: all are checked before the work, and the failure of one does not lose the others."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from kntui.errors import InputError, RunError
from kntui.files.atomic import check_writable, claimed, is_stream


@contextmanager
def all_claimed(outputs: list[Path | None]) -> Iterator[None]:
    """Reserve each file for this process, or raise `InputError` if one of them cannot be written."""
    with ExitStack() as claims:
        seen = set()
        for path in filter(None, outputs):
            check_writable(path)
            if (target := os.path.realpath(path)) in seen:
                raise InputError(f"the output {path} is given twice; keep one")
            seen.add(target)
            claims.enter_context(claimed(path))
        yield


def write_each(outputs: list[Path | None], write: Callable[[Path | None], None]) -> None:
    """Write every output that can be written, and then raise one error for those that could not."""
    errors: list[Exception] = []
    # Streams come last, because the command ends as soon as their reader closes them.
    for path in sorted(outputs, key=lambda path: path is None or is_stream(path)):
        try:
            write(path)
        except (InputError, RunError) as error:
            errors.append(error)
        except BrokenPipeError:
            if not errors:
                raise
    if errors:
        raise type(errors[0])(". ".join(dict.fromkeys(map(str, errors))))
