"""Runs a study without the app, and sends its result where it is wanted."""

import sys

from kntui.cli.arguments import Arguments
from kntui.cli.messages import tell
from kntui.cli.progress import work_through
from kntui.errors import RunError
from kntui.output.atomic import is_stream
from kntui.output.checkpoint import Checkpoint
from kntui.output.saving import Format, checked_format, save_result, write_result
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.registry import STUDIES
from kntui.studies.result import Result
from kntui.studies.study import Study
from kntui.terminal.capabilities import detect_look
from kntui.views.results import fit_text

MOST_NOTES = 12


def _print(study: Study, result: Result, arguments: Arguments) -> None:
    if sys.stdout.isatty() and arguments.format in (None, Format.TABLE):
        from kntui.output.report import print_report  # late, since a pipe needs no plotext

        print_report(study, result, detect_look(sys.stdout, arguments.ascii), whole=arguments.format is not None)
    else:
        write_result(result, sys.stdout, arguments.format or Format.CSV)
    sys.stdout.flush()


def _tell_notes(result: Result) -> None:
    for fit in result.fits:
        tell(fit_text(fit))
    for note in result.notes[:MOST_NOTES]:
        tell(note)
    if len(result.notes) > MOST_NOTES:
        tell(f"JSON output has {len(result.notes) - MOST_NOTES} more notes.")


def _keep_progress(job: Job, checkpoint: Checkpoint | None) -> str:
    """Returns the sentence that says so, if it worked."""
    if checkpoint and job.batches and checkpoint.save(job.batches):
        return " The work so far is kept: the same command resumes it."
    return ""


def run_study(name: str, scenario: Scenario, arguments: Arguments) -> int:
    study_type = STUDIES[name]
    output = arguments.output_path
    format_ = checked_format(output, arguments.format) if output else None
    checkpoint = None
    if output and not is_stream(output) and study_type.simulated:
        checkpoint = Checkpoint(output, name, scenario, tell)
    study = study_type.for_scenario(checkpoint.scenario if checkpoint else scenario)
    job = Job(study, arguments.threads, arguments.scheduler, checkpoint)

    ignored = study_type.unused.intersection(arguments.overrides) - {"q", "eta"}  # these two get a note of their own
    for flag in sorted(ignored):
        tell(f"--{flag} plays no part in `kntui {name}`.")

    try:
        ending = work_through(job)
        if scenario.seed is None and study.scenario.seed is not None:
            tell(f"seed {study.scenario.seed}")
        if ending:
            tell(f"Stopped at {job.fraction:.0%}.{_keep_progress(job, checkpoint)}")
            return 128 + ending
        result = study.result()
        if output:
            for note in save_result(result, output, format_):
                tell(note)
        else:
            _print(study, result, arguments)
    except RunError as error:
        raise RunError(f"{error}.{_keep_progress(job, checkpoint)}") from None
    _tell_notes(result)
    if checkpoint:
        checkpoint.discard()
    return 0
