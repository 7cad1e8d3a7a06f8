"""Works through a job with a progress bar, until it is done or a signal says to stop."""

import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager

from kntui.output.progress import steps_with_progress
from kntui.studies.job import Job

ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def _noting_signals() -> Iterator[list[int]]:
    """Signals are noted and not raised, so that the sums are never saved half updated."""
    caught: list[int] = []
    heeded = [number for number in ENDINGS if signal.getsignal(number) != signal.SIG_IGN]  # nohup stays in force
    before = [signal.signal(number, lambda number, _: caught.append(number)) for number in heeded]
    try:
        yield caught
    finally:
        for number, handler in zip(heeded, before, strict=True):
            signal.signal(number, handler)


def work_through(job: Job) -> int | None:
    """Returns the signal that ended it early, if any."""
    with _noting_signals() as caught, closing(steps_with_progress(job, delay=0.3)) as steps:
        for _ in steps:
            if caught:
                return caught[0]
    return None
