"""The thread that runs a study for the study screen."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field, replace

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
LONGEST_INTERVAL = 3.0
"""The longest wait between two frames, in seconds. The wait grows as the result settles, or if it is costly."""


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


def _frame(job: Job) -> StudyFrame:
    result = job.study.result()
    return StudyFrame(result, charts_of(result), job.fraction, job.seconds_left, job.study.stage)


Frames = Generator[StudyFrame | None, None, None]
"""A source of frames, which yields None between short slices of its work."""


def saved_frames(result: Result, _: Scenario) -> Frames:
    yield replace(finished_frame(result.as_shown), saved=result)


def computed_frames(options: Options, scenario: Scenario) -> Frames:
    """Run the scenario's study, and yield a frame now and then."""
    job = Job(start_study(scenario.study, scenario), options.threads, options.scheduler)
    yield _frame(job)
    next_frame_at, interval = 0.0, INTERVAL
    for _ in job.steps():
        started = time.monotonic()
        if started < next_frame_at:
            yield None
            continue
        frame = _frame(job)
        finished = time.monotonic()
        interval = min(1.4 * interval, LONGEST_INTERVAL) if job.fraction else INTERVAL
        next_frame_at = finished + min(max(10 * (finished - started), interval), LONGEST_INTERVAL)
        yield frame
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
