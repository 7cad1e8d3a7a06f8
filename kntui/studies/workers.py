"""Where blocks run: local threads or a Dask cluster, both as a `concurrent.futures` executor."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from kntui.errors import InputError
from kntui.scenarios import limits, machine
from kntui.scenarios.kinds import whole_number
from kntui.studies.cluster import cluster_workers
from kntui_engine.ensembles.batch import LOOKAHEAD, Workers
from kntui_engine.ensembles.ensemble import Ensemble

LOCAL_LEG_SECONDS = 0.2
MEMORY_WORTH_A_CHECK = 2**28


def _bytes_per_slot(ensemble: Ensemble) -> int:
    waiting_results = min(LOOKAHEAD, ensemble.blocks - 1)
    return ensemble.block_bytes + waiting_results * ensemble.result_bytes


@contextmanager
def workers_for(ensembles: Sequence[Ensemble], threads: int | None, scheduler: str | None) -> Iterator[Workers]:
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
    slots = 2 * threads  # a block in the queue for each thread keeps it busy while results are folded
    if slots * bytes_per_slot > MEMORY_WORTH_A_CHECK:
        slots = max(1, min(threads, machine.available_memory() * 3 // 4 // bytes_per_slot))
    pool = ThreadPoolExecutor(threads, thread_name_prefix="kntui-block")
    try:
        yield Workers(pool, slots, LOCAL_LEG_SECONDS)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
