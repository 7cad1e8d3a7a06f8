"""Where blocks run: local threads or a Dask cluster, both as a `concurrent.futures` executor."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from kntui.errors import InputError
from kntui.scenarios import limits
from kntui_engine.ensembles.batch import LOOKAHEAD, Workers
from kntui_engine.ensembles.ensemble import Ensemble

LOCAL_LEG_SECONDS = 0.2


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def workers_for(ensembles: Sequence[Ensemble], threads: int | None, scheduler: str | None) -> Iterator[Workers]:
    if threads is not None and not (isinstance(threads, int) and 1 <= threads <= limits.THREADS):
        raise InputError(f"threads must be a whole number from 1 to {limits.THREADS}, not {threads}")
    if scheduler is not None:
        if threads is not None:
            raise InputError("threads are set on a cluster's workers; give either threads or a scheduler")
        from kntui.studies.cluster import cluster_workers

        with cluster_workers(scheduler) as workers:
            yield workers
        return
    threads = threads or usable_cores()
    a_slot = max(e.block_bytes + min(LOOKAHEAD, e.blocks - 1) * e.result_bytes for e in ensembles)
    limits.require_memory(a_slot)
    slots = 2 * threads  # a block in the queue for each thread keeps it busy while results are folded
    if slots * a_slot > 1 << 28:
        slots = max(1, min(threads, limits.available_memory() * 3 // 4 // a_slot))
    pool = ThreadPoolExecutor(threads, thread_name_prefix="kntui-block")
    try:
        yield Workers(pool, slots, LOCAL_LEG_SECONDS)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
