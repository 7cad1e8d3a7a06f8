"""Works through a job with a progress bar, until it is done or a signal says to stop."""

import shutil
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from kntui.studies.job import Job
from kntui.text.numbers import duration

BAR_WIDTH = 24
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


def _progress_text(job: Job) -> str:
    bar = ("#" * round(BAR_WIDTH * job.fraction)).ljust(BAR_WIDTH, "-")
    outlook = f"{duration(job.seconds_left)} left" if job.seconds_left else "starting"
    return f"[{bar}] {job.fraction:4.0%}  {outlook}  {job.study.stage}"


def _overwrite_line(text: str, end: str = "") -> None:
    with suppress(OSError):
        width = shutil.get_terminal_size().columns - 1
        print("\r" + text[:width].ljust(width), end=end, file=sys.stderr, flush=True)


def work_through(job: Job) -> int | None:
    """Returns the signal that ended it early, if any."""
    shown = False
    due = time.monotonic() + 0.3
    try:
        with _noting_signals() as caught, closing(job.steps()) as steps:
            for _ in steps:
                if caught:
                    return caught[0]
                if time.monotonic() > due and sys.stderr.isatty():
                    _overwrite_line(_progress_text(job))
                    shown = True
                    due = time.monotonic() + 0.2
    finally:
        if shown:
            _overwrite_line("", end="\r")
    return None
