"""Runs a study without the app: progress, interruptions, and where the result goes."""

import argparse
import os
import shutil
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from kntui.cli.messages import tell
from kntui.errors import RunError
from kntui.output.atomic import is_stream
from kntui.output.checkpoint import Checkpoint
from kntui.output.saving import checked_format, save_table, write_table
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import create
from kntui.studies.table import Table
from kntui.terminal.capabilities import detect_look
from kntui.text.numbers import duration
from kntui.views.results import UNUSED, fit_texts

MOST_NOTES = 12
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


def _show_progress(job: Job | None) -> None:
    line = ""
    if job:
        filled, left = round(24 * job.fraction), job.seconds_left
        outlook = f"{duration(left)} left" if left else "starting"
        line = f"[{'#' * filled:-<24}] {job.fraction:4.0%}  {outlook}  {job.study.stage}"
    with suppress(OSError):
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]:{width}}", end="" if job else "\r", file=sys.stderr, flush=True)


def _work(job: Job) -> int | None:
    """The signal that ended it early, if any."""
    shown, due = False, time.monotonic() + 0.3
    try:
        with _noting_signals() as caught, closing(job.steps()) as steps:
            for _ in steps:
                if caught:
                    return caught[0]
                if time.monotonic() > due and sys.stderr.isatty():
                    _show_progress(job)
                    shown, due = True, time.monotonic() + 0.2
    finally:
        if shown:
            _show_progress(None)
    return None


def _print(table: Table, arguments: argparse.Namespace) -> None:
    format_ = arguments.format or ("table" if sys.stdout.isatty() else "csv")
    if format_ == "table" and sys.stdout.isatty():
        from kntui.output.report import print_report

        print_report(table, detect_look(sys.stdout, arguments.ascii), whole=arguments.format == "table")
    else:
        write_table(table, sys.stdout, format_)
    sys.stdout.flush()


def run_study(arguments: argparse.Namespace, scenario: Scenario) -> int:
    output = None if arguments.output in (None, "-") else Path(os.path.expanduser(arguments.output))
    format_ = checked_format(output, arguments.format) if output else None
    resumable = output and not is_stream(output) and arguments.command != "theory"
    checkpoint = Checkpoint(output, arguments.command, scenario, tell) if output and resumable else None
    study = create(arguments.command, checkpoint.scenario if checkpoint else scenario)
    job = Job(study, arguments.threads, getattr(arguments, "scheduler", None), checkpoint)

    for name in sorted(UNUSED.get(arguments.command, set()) & set(arguments.overrides) - {"q", "eta"}):
        tell(f"--{name} plays no part in `kntui {arguments.command}`.")

    def kept() -> str:
        saved = checkpoint and job.batches and checkpoint.save(job.batches)
        return " The work so far is kept: the same command resumes it." if saved else ""

    try:
        ending = _work(job)
        if scenario.seed is None and study.scenario.seed is not None:
            tell(f"seed {study.scenario.seed}")
        if ending:
            tell(f"Stopped at {job.fraction:.0%}.{kept()}")
            return 128 + ending
        table = study.table()
        if output:
            save_table(table, output, format_)
        else:
            _print(table, arguments)
    except RunError as error:
        raise RunError(f"{error}.{kept()}") from None
    more = len(table.notes) - MOST_NOTES
    for line in fit_texts(table) + table.notes[:MOST_NOTES] + [f"JSON output has {more} more notes."] * (more > 0):
        tell(line)
    if checkpoint:
        checkpoint.discard()
    return 0
