"""A job's progress bar, shown on one line of a terminal or under a notebook's cell."""

import shutil
import sys
import time
from contextlib import closing, suppress

from kntui.studies.job import Job
from kntui.text.numbers import duration
from kntui_engine.progress import Work

BAR_WIDTH = 24
INTERVAL = 0.2


def _is_watched() -> bool:
    """Return True if standard error is a terminal or a notebook, both of which let a line be overwritten."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or (sys.stderr is not None and sys.stderr.isatty())


def _overwrite_line(text: str, end: str = "") -> None:
    with suppress(OSError):
        width = shutil.get_terminal_size().columns - 1
        print("\r" + text[:width].ljust(width), end=end, file=sys.stderr, flush=True)


def _progress_text(job: Job) -> str:
    bar = ("#" * round(BAR_WIDTH * job.fraction)).ljust(BAR_WIDTH, "-")
    outlook = f"{duration(job.seconds_left)} left" if job.seconds_left is not None else "starting"
    return f"[{bar}] {job.fraction:4.0%}  {outlook}  {job.study.stage}"


def steps_with_progress(job: Job, delay: float) -> Work[None]:
    """Yield the job's steps. A progress bar appears after `delay` seconds, and is erased at the end."""
    shown = False
    due = time.monotonic() + delay
    try:
        with closing(job.steps()) as steps:
            for _ in steps:
                yield None
                if time.monotonic() > due and _is_watched():
                    # The flag is set first, so that a ctrl+c in the middle of the drawing still erases the bar.
                    shown = True
                    _overwrite_line(_progress_text(job))
                    due = time.monotonic() + INTERVAL
    finally:
        if shown:
            _overwrite_line("", end="\r")
