"""Running a study without the app.

The study runs with a progress bar until it finishes or a signal stops it. Its result is then printed or saved.
"""

import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path

from kntui.cli.arguments import Arguments
from kntui.cli.messages import tell
from kntui.errors import InputError, RunError
from kntui.files.atomic import check_nothing_lost, claimed, is_stream
from kntui.networks.bnet import bnet_lines
from kntui.output.checkpoint import Checkpoint
from kntui.output.progress import steps_with_progress
from kntui.output.saving import PICTURES, Format, checked_format, save_result, write_result
from kntui.registry import STUDIES
from kntui.results.result import Result
from kntui.results.summary import fit_text
from kntui.scenarios.derived import network_behind
from kntui.scenarios.parameters import MODEL_PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import start_study
from kntui.terminal.capabilities import detect_look
from kntui.terminal.endings import ENDING_SIGNALS
from kntui.text.numbers import counted

ENDINGS = [getattr(signal, name) for name in ENDING_SIGNALS if hasattr(signal, name)]

MOST_NOTES = 12


@contextmanager
def _noting_signals() -> Iterator[list[int]]:
    """Yield a list that records the signals which ask the program to stop.

    These signals raise no exception meanwhile, so a checkpoint never saves sums that are half updated.
    """
    caught: list[int] = []
    # A signal that is ignored stays ignored, so that nohup keeps working.
    heeded = [number for number in ENDINGS if signal.getsignal(number) != signal.SIG_IGN]
    before = [signal.signal(number, lambda number, _: caught.append(number)) for number in heeded]
    try:
        yield caught
    finally:
        for number, handler in zip(heeded, before, strict=True):
            signal.signal(number, handler)


def work_through(job: Job) -> int | None:
    """Run the job with a progress bar. Return the signal that stopped it early, or None if it finished."""
    with _noting_signals() as caught, closing(steps_with_progress(job, delay=0.3)) as steps:
        for _ in steps:
            if caught:
                return caught[0]
    return None


def _notes(result: Result) -> list[str]:
    notes = [*map(fit_text, result.fits), *result.notes[:MOST_NOTES]]
    if len(result.notes) > MOST_NOTES:
        notes.append(f"JSON output has {counted(len(result.notes) - MOST_NOTES, 'more note')}.")
    return notes


def _print(result: Result, format_: Format | None, ascii_only: bool) -> list[str]:
    """Print the result to standard output, and return the notes to show after it."""
    if sys.stdout.isatty() and format_ in (None, Format.TABLE):
        from kntui.output.report import print_report  # This import is late because a pipe needs no plotext.

        width, _ = shutil.get_terminal_size()
        print_report(result, detect_look(sys.stdout, ascii_only), width, is_whole=format_ is Format.TABLE)
    else:
        write_result(result, sys.stdout, format_ or Format.CSV)
    sys.stdout.flush()
    return _notes(result)


def _save(result: Result, path: Path, format_: Format | None) -> list[str]:
    """Save the result to a file, and return the notes to show afterwards."""
    notes = save_result(result, path, format_) + _notes(result)
    if is_stream(path):
        return notes
    content = "a figure" if format_ in PICTURES.values() else counted(len(result), "row")
    return [*notes, f"Wrote {content} to {path}."]


def _keep_progress(job: Job, checkpoint: Checkpoint | None) -> str:
    """Save a checkpoint, and return a sentence that tells the user so. Return "" if nothing was saved."""
    if checkpoint and job.batches and checkpoint.save(job.batches):
        return " The work so far is kept: the same command resumes it."
    return ""


def _write_network(scenario: Scenario, path: Path) -> int:
    if lists := [name for name in scenario.varying if name in MODEL_PARAMETERS]:
        raise InputError(f"a .bnet file holds one network, but {lists[0]} has several values; give one")
    seeded = scenario.seeded()
    network = network_behind(seeded)
    check_nothing_lost(path, bnet_lines(network.rules))
    network.save(path)
    if scenario.seed is None and scenario.network is None:
        tell(f"seed {seeded.seed}")
    if not is_stream(path):
        tell(f"Wrote a network of {counted(network.n, 'site')} to {path}.")
    return 0


def run_study(name: str, scenario: Scenario, arguments: Arguments) -> int:
    """Run the named study, print or save its result, and return the exit code."""
    with claimed(arguments.output_path) if arguments.output_path else nullcontext():
        return _run_study(name, scenario, arguments)


def _run_study(name: str, scenario: Scenario, arguments: Arguments) -> int:
    declaration = STUDIES[name]
    output = arguments.output_path
    if output and output.suffix.lower() == ".bnet":
        if not declaration.writes_networks or arguments.format:
            writer = next(other.name for other in STUDIES.values() if other.writes_networks)
            raise InputError(
                f"{output} can hold a network but not a result; to write the network, "
                f"use `kntui {writer} -o` without --format"
            )
        return _write_network(scenario, output)
    format_ = checked_format(output, arguments.format) if output else None
    checkpoint = None
    if output and not is_stream(output) and declaration.simulated:
        checkpoint = Checkpoint(output, name, scenario, tell)
    study = start_study(name, checkpoint.scenario if checkpoint else scenario)
    job = Job(study, arguments.threads, arguments.scheduler, checkpoint)

    for flag in sorted(study.ignored(arguments.overrides)):
        tell(f"--{flag} plays no part in `kntui {name}`.")
    if scenario.seed is None and study.scenario.seed is not None:
        tell(f"seed {study.scenario.seed}")

    try:
        ending = work_through(job)
        if ending:
            tell(f"Stopped at {job.fraction:.0%}.{_keep_progress(job, checkpoint)}")
        exit_code = 128 + ending if ending else 0
        result = study.result_so_far() if ending else study.result()
        if result is None:
            return exit_code
        notes = _save(result, output, format_) if output else _print(result, arguments.format, arguments.ascii)
    except RunError as error:
        raise RunError(f"{error}.{_keep_progress(job, checkpoint)}") from None
    for note in notes:
        tell(note)
    if checkpoint:
        checkpoint.discard()
    return exit_code
