"""Running a study on its workers, and tracking its progress.

The workers are local threads or a Dask cluster. Both are used through a `concurrent.futures` executor.
"""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

from kntui.errors import InputError
from kntui.scenarios import limits, machine
from kntui.scenarios.kinds import whole_number
from kntui.studies.cluster import cluster_workers
from kntui.studies.study import Study
from kntui_engine.progress import Work
from kntui_engine.simulate.ensembles.batch import LOOKAHEAD, Batch, Workers
from kntui_engine.simulate.ensembles.ensemble import Ensemble

LOCAL_LEG_SECONDS = 0.2
MEMORY_WORTH_A_CHECK = 2**28

LONGEST_TICK = 1.0
"""The most seconds between two steps that count as work. A longer wait means that the study was paused."""


def _bytes_per_slot(ensemble: Ensemble) -> int:
    """Return the bytes that one running block needs, including the finished results that may be waiting behind it."""
    waiting_results = min(LOOKAHEAD, ensemble.blocks - 1)
    return ensemble.block_bytes + waiting_results * ensemble.result_bytes


@contextmanager
def workers_for(ensembles: Sequence[Ensemble], threads: int | None, scheduler: str | None) -> Iterator[Workers]:
    """Yield the cluster's workers, or else local threads that run no more blocks at once than fit in memory."""
    if threads is not None:
        threads = whole_number("threads", threads, 1, limits.THREADS)
    if scheduler is not None:
        if threads is not None:
            raise InputError("threads are set on a cluster's workers; give either threads or a scheduler")
        with cluster_workers(str(scheduler)) as workers:
            yield workers
        return
    threads = threads or machine.usable_cores()
    bytes_per_slot = max(map(_bytes_per_slot, ensembles))
    limits.require_memory(bytes_per_slot)
    slots = 2 * threads  # A second, queued block keeps each thread busy while finished results are added to the sums.
    if slots * bytes_per_slot > MEMORY_WORTH_A_CHECK:
        slots = max(1, min(threads, machine.available_memory() * 3 // 4 // bytes_per_slot))
    pool = ThreadPoolExecutor(threads, thread_name_prefix="kntui-block")
    try:
        yield Workers(pool, slots, LOCAL_LEG_SECONDS)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class ProgressStore(Protocol):
    """A place in which a job saves its batches, so that the job can be resumed."""

    def restore(self, number: int, batch: Batch) -> None: ...

    def save_if_due(self, batches: Sequence[Batch]) -> None: ...


@dataclass
class Job:
    """A single execution of a study. `fraction` is the share of the work that is done."""

    study: Study
    threads: int | None = None
    scheduler: str | None = None
    checkpoint: ProgressStore | None = None
    batches: list[Batch] = field(default_factory=list)
    fraction: float = 0.0
    _timed_from: float | None = None
    _timed_seconds: float = 0.0

    @property
    def seconds_left(self) -> float | None:
        """An estimate of the remaining time, or None if it is too early to tell.

        The estimate uses the pace since the first result, so it leaves out compilation, pauses and resumed work.
        """
        if self._timed_from is None or self._timed_seconds < 0.5 or self.fraction <= self._timed_from:
            return None
        # A further kernel may have been compiled since, which would make the first pace look far too slow.
        if self.fraction - self._timed_from < 0.02 and self._timed_seconds < 20:
            return None
        return self._timed_seconds * (1 - self.fraction) / (self.fraction - self._timed_from)

    def steps(self) -> Work[None]:
        """Run the study, yielding about ten times per second or more often.

        The study pauses while the caller does not iterate. Closing the generator cancels the study.
        """
        first_fraction = None
        last_time = time.monotonic()
        for fraction in self._work():
            if fraction is not None:
                self.fraction = fraction
            now = time.monotonic()
            if first_fraction is None:
                first_fraction = self.fraction
            if self._timed_from is not None:
                self._timed_seconds += min(now - last_time, LONGEST_TICK)
            elif self.fraction > first_fraction:
                self._timed_from = self.fraction
            last_time = now
            yield None
        self.fraction = 1.0

    def _work(self) -> Work[None]:
        """Do the study's own work and then run its batches, yielding the share that is done."""
        yield from self.study.own_work()
        if not self.study.ensembles:
            return
        expected = self.study.expected_cost
        done = 0.0
        with workers_for(self.study.ensembles, self.threads, self.scheduler) as workers:
            for batch in self.study.batches():
                if self.checkpoint:
                    self.checkpoint.restore(len(self.batches), batch)
                self.batches.append(batch)
                for _ in batch.run(workers):
                    if self.checkpoint:
                        self.checkpoint.save_if_due(self.batches)
                    yield (done + batch.cost_done) / max(expected, done + batch.cost)
                done += batch.cost
