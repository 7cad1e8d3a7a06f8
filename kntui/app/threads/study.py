"""The thread that runs a study for the study screen."""

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING

from kntui.app.options import Options
from kntui.app.threads.background import Background
from kntui.scenarios.scenario import Scenario
from kntui.studies.table import Table

if TYPE_CHECKING:
    from kntui.charts.chart import Chart
    from kntui.studies.job import Job

INTERVAL = 0.3
LONGEST_INTERVAL = 1.5  # for tables that are slow to make


@dataclass(frozen=True)
class StudyFrame:
    table: Table | None = None
    charts: "list[Chart]" = field(default_factory=list)
    fraction: float = 0.0
    seconds_left: float | None = None
    stage: str = ""
    done: bool = False
    problem: str = ""


class StudyThread(Background[StudyFrame]):
    def __init__(self, on_frame: Callable[[], object], scenario: Scenario, options: Options) -> None:
        super().__init__(on_frame)
        self._paused = False
        self._frames: Generator[None, None, None] | None = self._publishing(scenario, options)

    def pause(self, paused: bool) -> None:
        self._send(lambda: setattr(self, "_paused", paused))

    def _publishing(self, scenario: Scenario, options: Options) -> Generator[None, None, None]:
        from kntui.studies.job import Job
        from kntui.studies.study import create

        import_module("kntui.views.study")
        job = Job(create(scenario.shown_as, scenario), options.threads, options.scheduler)
        due = 0.0
        for _ in job.steps():
            if (now := time.monotonic()) >= due:
                self._publish(self._frame(job))
                due = time.monotonic() + max(INTERVAL, min(10 * (time.monotonic() - now), LONGEST_INTERVAL))
            yield
        self._publish(replace(self._frame(job), done=True))

    @staticmethod
    def _frame(job: "Job") -> StudyFrame:
        table = job.study.table()
        return StudyFrame(table, table.charts(), job.fraction, job.seconds_left, job.study.stage)

    def _work(self) -> float | None:
        if self._paused or self._frames is None:
            return None
        try:
            next(self._frames)
        except StopIteration:
            self._frames = None
        return 0.0

    def _fail(self, why: str) -> None:
        self._frames = None
        self._publish(replace(self._newest or StudyFrame(), problem=why))

    def _close(self) -> None:
        if self._frames:
            self._frames.close()
