"""The thread that runs a study for the study screen."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import chain

from kntui.app.background import TaskThread
from kntui.app.options import Options
from kntui.charts.chart import Chart
from kntui.results.presenter import charts_of, sentence_on
from kntui.results.result import Result
from kntui.scenarios.scenario import Scenario
from kntui.studies.job import Job
from kntui.studies.study import start_study
from kntui_engine.progress import Work

INTERVAL = 0.5
"""The shortest time between two frames of a running study, in seconds."""
LONGEST_INTERVAL = 8.0
"""The longest wait for new results, in seconds. The wait grows as the result settles, or if it is costly."""


@dataclass(frozen=True)
class StudyFrame:
    """A study at one moment."""

    result: Result | None = None
    charts: list[Chart] = field(default_factory=list)
    fraction: float = 0.0
    seconds_left: float | None = None
    stage: str = ""
    done: bool = False
    problem: str = ""
    sentence: str = ""
    """What the finished result shows."""
    saved: Result | None = None
    """The result as its file holds it, if it was read and not computed."""


def finished_frame(result: Result) -> StudyFrame:
    return StudyFrame(result, charts_of(result), 1.0, done=True, sentence=sentence_on(result))


def _with_progress(frame: StudyFrame, job: Job) -> StudyFrame:
    return replace(frame, fraction=job.fraction, seconds_left=job.seconds_left, stage=job.study.stage)


Frames = Generator[StudyFrame | None, None, None]
"""A source of frames, which yields None between short slices of its work."""


def saved_frames(result: Result, _: Scenario) -> Frames:
    yield replace(finished_frame(result.as_shown), saved=result)


def computed_frames(options: Options, scenario: Scenario) -> Frames:
    """Run the scenario's study. Yield its progress often, and its results ever more rarely, to spare a slow link."""
    job = Job(start_study(scenario.study, scenario), options.threads, options.scheduler)
    frame, interval = StudyFrame(), INTERVAL
    results_at = progress_at = 0.0
    for _ in chain([None], job.steps()):
        now = time.monotonic()
        if now >= results_at:
            result = job.study.result()
            frame = StudyFrame(result, charts_of(result))
            interval = min(1.6 * interval, LONGEST_INTERVAL) if job.fraction else INTERVAL
            finished = time.monotonic()
            results_at = finished + min(max(10 * (finished - now), interval), LONGEST_INTERVAL)
            progress_at = now
        is_due = now >= progress_at
        progress_at = now + 2 * INTERVAL if is_due else progress_at
        yield _with_progress(frame, job) if is_due else None
    yield finished_frame(job.study.result())


class StudyThread(TaskThread[StudyFrame]):
    def __init__(self, on_frame: Callable[[], object], frames: Frames) -> None:
        super().__init__(on_frame)
        self._paused = False
        self._task = self._pass_on(frames)

    def pause(self, paused: bool) -> None:
        def instruction() -> None:
            self._paused = paused

        self._send(instruction)

    def _pass_on(self, frames: Frames) -> Work[None]:
        with closing(frames):
            for frame in frames:
                if frame:
                    self._publish(frame)
                yield None

    def _work(self) -> float | None:
        """Do one slice of the study.

        A pause takes effect only after the first frame, so that there are axes and notes to show.
        """
        return None if self._paused and self._newest else super()._work()

    def _fail(self, why: str) -> None:
        self._task = None
        self._publish(replace(self._newest or StudyFrame(), problem=why))
