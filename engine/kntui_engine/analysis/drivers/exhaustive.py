"""The trial of every set of one size, for one pair of start states. Each lane of the kernel tries another set."""

import math
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from kntui_engine.analysis.drivers.driver_set import ENOUGH
from kntui_engine.analysis.drivers.trials import NEVER, PairSample, Trials
from kntui_engine.arrays import Words
from kntui_engine.kernels.simulator import MOST_LANES
from kntui_engine.progress import Work

SCREENED_PAIRS = 8
MOST_SCREENED_FAILURES = 3
"""If chance plays a part, each set is first tried on 8 pairs. A set that is enough fails on more than 3 of them with a
probability below 10^-6, so the screening loses no such set.
"""
CONFIRMATION = PairSample("check", 4096)


class SetsBySize:
    """The sets that contain all the `required` sites, and any of the `optional` sites."""

    def __init__(self, trials: Trials, required: list[int], optional: list[int], steps: int) -> None:
        self.sizes = range(len(required), len(required) + len(optional) + 1)
        self._trials = trials
        self._required = required
        self._optional = optional
        self._steps = steps
        self._pairs_per_set = 1 if trials.is_deterministic else SCREENED_PAIRS

    def work_of(self, size: int) -> int:
        """Return the work of screening all sets of this size."""
        pairs = math.comb(len(self._optional), size - len(self._required)) * self._pairs_per_set
        return -(-pairs // MOST_LANES) * self._trials.work_of(self._steps)

    def that_are_enough(self, size: int) -> Iterator[list[int] | float | None]:
        """Yield each set of this size that is enough, among the slices of the work."""
        choices = combinations(self._optional, size - len(self._required))
        while some := list(islice(choices, MOST_LANES // self._pairs_per_set)):
            for choice in (yield from self._screened(some)):
                sites = [*self._required, *choice]
                if (yield from self._trials.is_enough(sites, CONFIRMATION, self._steps, ENOUGH)):
                    yield sites

    def _screened(self, choices: list[tuple[int, ...]]) -> Work[list[tuple[int, ...]]]:
        """Return the choices that deserve a full trial."""
        times = yield from self._trials.lock_times(self._coupled(choices), "screening", 0, self._steps)
        failures = (times == NEVER).reshape(-1, self._pairs_per_set).sum(axis=1)[: len(choices)]
        most_failures = 0 if self._trials.is_deterministic else MOST_SCREENED_FAILURES
        return [choices[place] for place in np.flatnonzero(failures <= most_failures)]

    def _coupled(self, choices: list[tuple[int, ...]]) -> Words:
        """Return the coupled sites of each lane, as the kernel takes them. Spare lanes have the required sites only."""
        is_coupled = np.zeros((self._trials.n, MOST_LANES // self._pairs_per_set), np.uint8)
        is_coupled[self._required] = 1
        is_coupled[np.array(choices, np.int64), np.arange(len(choices))[:, None]] = 1
        by_lane = is_coupled.repeat(self._pairs_per_set, axis=1)
        return np.packbits(by_lane, axis=1, bitorder="little").view(np.uint64)
