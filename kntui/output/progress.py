"""A job's progress: a bar on one line of a terminal or under a notebook's cell, and occasional lines in a log."""

import shutil
import sys
import time
from contextlib import closing, suppress

from kntui.errors import tell
from kntui.results.summary import parameter_summary
from kntui.scenarios.parameters import PARAMETERS
from kntui.studies.job import Job
from kntui.text.numbers import duration
from kntui_engine.progress import Work

BAR_WIDTH = 24
INTERVAL = 0.2
FIRST_LOG_INTERVAL = 2.0
LONGEST_LOG_INTERVAL = 60.0
COST_OF_A_LONG_JOB = 2 * 10**9
"""The cost, a few seconds of work, from which a job is described in the log before it starts."""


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
    forecast = f"{duration(job.seconds_left)} left" if job.seconds_left is not None else "starting"
    return f"[{bar}] {job.fraction:4.0%}  {forecast}  {job.study.stage}"


class _Log:
    """The lines that a job leaves in a log, in case it is killed. A quick job leaves none."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._has_heading = False
        self._interval = FIRST_LOG_INTERVAL
        self._last_time = time.monotonic()
        if job.study.ensembles and job.study.expected_cost >= COST_OF_A_LONG_JOB:
            self._write_heading()

    def _write_heading(self) -> None:
        if not self._has_heading:
            scenario = self._job.study.scenario
            lists = [f"{name}={PARAMETERS[name].spelled(getattr(scenario, name))}" for name in scenario.varying]
            tell(f"Running {scenario.study}: " + ", ".join([parameter_summary(scenario), *lists]))
        self._has_heading = True

    def update(self) -> None:
        # A job that is nearly done, or whose pace is unknown, may be a quick one that has only been compiled.
        is_long = (self._job.seconds_left or 0) > FIRST_LOG_INTERVAL
        interval = self._interval if is_long else LONGEST_LOG_INTERVAL
        if time.monotonic() > self._last_time + interval:
            self._write_heading()
            tell(_progress_text(self._job))
            self._interval = min(2 * self._interval, LONGEST_LOG_INTERVAL)
            self._last_time = time.monotonic()


def steps_with_progress(job: Job, delay: float) -> Work[None]:
    """Yield the job's steps. A progress bar appears after `delay` seconds, and is erased at the end."""
    shown = False
    due = time.monotonic() + delay
    log = None if _is_watched() else _Log(job)
    try:
        with closing(job.steps()) as steps:
            for _ in steps:
                yield None
                if log:
                    log.update()
                elif time.monotonic() > due:
                    # The flag is set first, so that a ctrl+c in the middle of the drawing still erases the bar.
                    shown = True
                    _overwrite_line(_progress_text(job))
                    due = time.monotonic() + INTERVAL
    finally:
        if shown:
            _overwrite_line("", end="\r")
