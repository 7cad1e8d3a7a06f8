"""Running a study without the app.

The study runs with a progress bar until it finishes or a signal stops it. Its result is then printed or saved.
"""

import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from kntui.cli.arguments import Arguments
from kntui.cli.outputs import all_claimed, write_each
from kntui.errors import InputError, RunError, tell
from kntui.files.atomic import check_nothing_lost, is_stream, user_path
from kntui.networks.network import Network
from kntui.output.checkpoint import Checkpoint
from kntui.output.progress import steps_with_progress
from kntui.output.saving import PICTURES, checked_format, save_result, write_result
from kntui.registry import STUDIES
from kntui.results.result import Result
from kntui.results.summary import fit_text
from kntui.scenarios.derived import network_behind
from kntui.scenarios.parameters import MODEL_PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import as_study, start_study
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


def _tell_notes(result: Result) -> None:
    notes = result.notes
    for note in [*map(fit_text, result.fits), *notes[:MOST_NOTES]]:
        tell(note)
    if len(notes) > MOST_NOTES:
        tell(f"JSON output has {counted(len(notes) - MOST_NOTES, 'more note')}.")


def _print(result: Result, format_: str | None, ascii_only: bool) -> None:
    if sys.stdout.isatty() and format_ in (None, "table"):
        from kntui.output.report import print_report  # This import is late because a pipe needs no plotext.

        width, _ = shutil.get_terminal_size()
        print_report(result, detect_look(sys.stdout, ascii_only), width, is_whole=format_ == "table")
    else:
        write_result(result, sys.stdout, format_ or "csv")
    sys.stdout.flush()


def _formats(outputs: list[Path | None], asked: str | None) -> dict[Path | None, str | None]:
    return {path: checked_format(path, asked) if path else asked for path in outputs}


def _deliver(
    arguments: Arguments,
    formats: dict[Path | None, str | None],
    result: Result | None,
    network: Network | None = None,
) -> None:
    """Write the result to the outputs that have a format, and the network to the others. Then tell what was done."""
    told: list[str] = []

    def write(path: Path | None) -> None:
        if result is not None and path in formats:
            if path is None:
                _print(result, arguments.format, arguments.ascii)
                return
            told.extend(save_result(result, path, formats[path]))
            content = "a figure" if formats[path] in PICTURES.values() else counted(len(result), "row")
        else:
            assert network and path
            network.save(path)
            content = f"a network of {counted(network.n, 'site')}"
        if not is_stream(path):
            told.append(f"Wrote {content} to {path}.")

    try:
        write_each(arguments.outputs, write)
        if result is not None:
            _tell_notes(result.as_shown)
    finally:
        for line in dict.fromkeys(told):
            tell(line)


def show_result(arguments: Arguments) -> int:
    """Print or convert a saved result, and return the exit code."""
    from kntui.output.reading import read_result  # This import is late because it loads every study.

    result = read_result(user_path(arguments.source or ""))
    with all_claimed(arguments.outputs):
        _deliver(arguments, _formats(arguments.outputs, arguments.format), result)
    return 0


def _keep_progress(job: Job, checkpoint: Checkpoint | None) -> str:
    """Save a checkpoint, and return a sentence that tells the user so. Return "" if nothing was saved."""
    if checkpoint and job.batches and checkpoint.save(job.batches):
        return " The work so far is kept: the same command resumes it."
    return ""


def _network_to_write(name: str, scenario: Scenario, paths: list[Path], format_: str | None) -> Network:
    if name != "network" or format_:
        raise InputError(f"{paths[0]} can hold only a network; to write one, use `kntui network -o` without --format")
    if lists := [name for name in scenario.varying if name in MODEL_PARAMETERS]:
        raise InputError(f"a .bnet file holds one network, but {lists[0]} has several values; give one")
    from kntui.networks.bnet import bnet_lines  # This import is late to save start-up time.

    network = network_behind(scenario)
    for path in paths:
        check_nothing_lost(path, bnet_lines(network.rules))
    return network


def run_study(name: str, base: Scenario, arguments: Arguments) -> int:
    """Run the named study on `base` with the flags' values, print or save its result, and return the exit code."""
    with all_claimed(arguments.outputs):
        return _run_study(name, as_study(name, base).replace(**arguments.overrides), arguments)


def _run_study(name: str, scenario: Scenario, arguments: Arguments) -> int:
    networks = [path for path in arguments.outputs if path and path.suffix.lower() == ".bnet"]
    formats = _formats([path for path in arguments.outputs if path not in networks], arguments.format)
    files = [path for path in formats if path and not is_stream(path)]
    checkpoint = Checkpoint(files[0], name, scenario, tell) if files and STUDIES[name].simulated else None
    seeded = checkpoint.scenario if checkpoint else scenario.seeded() if networks else scenario
    network = _network_to_write(name, seeded, networks, arguments.format) if networks else None
    if network and not formats:
        if scenario.seed is None and scenario.network is None:
            tell(f"seed {seeded.seed}")
        _deliver(arguments, formats, None, network)
        return 0
    study = start_study(name, seeded)
    job = Job(study, arguments.threads, arguments.scheduler, checkpoint)

    for flag in sorted(study.ignored(arguments.overrides)):
        condition = "" if flag in STUDIES[name].unused else f" with y = {scenario.y}"
        tell(f"--{flag} plays no part in `kntui {name}`{condition}.")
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
        _deliver(arguments, formats, result, network)
    except RunError as error:
        raise RunError(f"{error}.{_keep_progress(job, checkpoint)}") from None
    if checkpoint:
        checkpoint.discard()
    return exit_code
