"""The trial of every set of one size, for one pair of start states. Each lane of the kernel tries another set."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from kntui_engine.analysis.drivers.driver_set import ENOUGH
from kntui_engine.analysis.drivers.trials import NEVER, PairSample, Trials
from kntui_engine.kernels.simulator import MOST_LANES

SCREENED_PAIRS = 8
MOST_SCREENED_FAILURES = 3
"""If chance plays a part, each set is first tried on 8 pairs. A set that is enough fails on more than 3 of them with a
probability below 10^-6, so the screening loses no such set.
"""
CONFIRMATION = PairSample("check", 4096)


def _pairs_per_set(trials: Trials) -> int:
    return 1 if trials.is_deterministic else SCREENED_PAIRS


def work_of_screening(trials: Trials, sets: int, steps: int) -> int:
    return -(-sets * _pairs_per_set(trials) // MOST_LANES) * trials.work_of(steps)


def sets_that_are_enough(
    trials: Trials, required: list[int], choices: Iterator[tuple[int, ...]], steps: int
) -> Iterator[list[int] | float | None]:
    """Try the `required` sites with each choice of further sites. Yield the sets that are enough, among the slices."""
    pairs = _pairs_per_set(trials)
    most_failures = 0 if trials.is_deterministic else MOST_SCREENED_FAILURES
    while some := list(islice(choices, MOST_LANES // pairs)):
        # Each set gets a lane for each of its pairs. Spare lanes have the required sites only.
        is_coupled = np.zeros((trials.n, MOST_LANES // pairs), np.uint8)
        is_coupled[required] = 1
        is_coupled[np.array(some, np.int64), np.arange(len(some))[:, None]] = 1
        coupled = np.packbits(is_coupled.repeat(pairs, axis=1), axis=1, bitorder="little").view(np.uint64)

        times = yield from trials.lock_times(coupled, "screening", 0, steps)
        failures = (times == NEVER).reshape(-1, pairs).sum(axis=1)[: len(some)]
        for place in np.flatnonzero(failures <= most_failures):
            sites = [*required, *some[place]]
            if (yield from trials.is_enough(sites, CONFIRMATION, steps, ENOUGH)):
                yield sites
