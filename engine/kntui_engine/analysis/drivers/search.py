"""The search for driver sets: a set that cuts every loop, then all sets by size if that is affordable, or else pruning.

Every limit counts work and not time, so the same seed gives the same sets on any machine.
"""

import math
from collections.abc import Iterable
from itertools import combinations

import numpy as np

from kntui_engine.analysis.drivers.driver_set import ENOUGH, MOST_SMALLEST_SETS, DriverSet, Method, SetStatus
from kntui_engine.analysis.drivers.exhaustive import CONFIRMATION, sets_that_are_enough, work_of_screening
from kntui_engine.analysis.drivers.loops import loop_cutting_sites, wiring_graph
from kntui_engine.analysis.drivers.pruning import Pruning
from kntui_engine.analysis.drivers.trials import NEVER, PairSample, Trials
from kntui_engine.analysis.fits import binomial_error
from kntui_engine.arrays import Flags
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import LANES
from kntui_engine.models.given import GivenNetwork
from kntui_engine.progress import Work, as_part
from kntui_engine.spec import PairSpec

WORK_FOR_ALL_SETS = 15 * 10**8
"""The work up to which all sets of the next size are tried. It takes a few seconds."""
WORK_FOR_MORE_ORDERS = 4 * 10**8
"""The work up to which the pruning is repeated, with the sites in another order."""
MOST_ORDERS = 24
MOST_PRUNED_SETS = 5
SHRINKAGE_WORTH_SHOWING = 0.85
"""A long pruning shows its set whenever that has shrunk to this share of the size that was shown before."""


def share_and_error(locked: Flags) -> tuple[float, float]:
    """Return the share of the pairs that locked, and its standard error.

    The 64 pairs of a word share some random numbers, so the error is taken from the scatter between the words if that
    is larger than the binomial error.
    """
    error = float(binomial_error(locked.sum(), len(locked)))
    words = locked[: len(locked) // LANES * LANES].reshape(-1, LANES).mean(axis=1)
    if len(words) > 1:
        error = max(error, float(words.std(ddof=1)) / math.sqrt(len(words)))
    return float(locked.mean()), error


class DriverSearch:
    def __init__(self, spec: PairSpec, steps: int, pairs: int, seed: int) -> None:
        """Prepare a search on a given network. Each set is measured on `pairs` pairs that the search never uses."""
        assert isinstance(spec.model, GivenNetwork)
        self.trials = Trials(spec, seed)
        self.found: list[DriverSet] = []
        self.stage = ""
        self.failed_up_to = -1
        """The size up to which every set has been tried without success."""
        self.required: list[int] = []
        """The free inputs in which the start states differ. No rule changes them, so every set must contain them."""
        self.has_all_smallest = False
        self.share_equal_at_start = 0.0
        self.share_with_all_sites: float | None = None
        """The share of pairs that coupling every site makes equal. It is measured only if cutting the loops fails."""
        self._spec = spec
        self._rules = spec.model.network
        self._graph = wiring_graph(self._rules, spec.model.held_sites)
        self._steps = steps
        self._fresh = PairSample("fresh", pairs)
        self._seed = seed
        self._size_of_first_set = spec.n
        """The size of the set from which the pruning starts. No larger set is worth listing."""

    @property
    def sets(self) -> list[DriverSet]:
        """The sets that have been found so far. Those that are enough come first, with the smallest at their head."""
        return sorted(self.found, key=lambda one: (not one.is_enough, len(one.sites), one.method is Method.LOOPS))

    def status_of(self, found: DriverSet) -> SetStatus:
        if not found.is_enough:
            return SetStatus.NOT_ENOUGH
        return SetStatus.SMALLEST if len(found.sites) <= self.failed_up_to + 1 else SetStatus.ENOUGH

    def _enough_by(self, method: Method) -> list[DriverSet]:
        return [found for found in self.found if found.method is method and found.is_enough]

    def run(self) -> Work[None]:
        """Search, and yield the share of the work that is done."""
        self.stage = "cutting the loops"
        loops = yield from loop_cutting_sites(self._graph)
        yield from self._add(loops, Method.LOOPS)
        yield 0.02
        if (yield from self._is_enough([])):
            yield from self._add([], Method.EXHAUSTIVE)
        if self._enough_by(Method.EXHAUSTIVE):
            self.has_all_smallest = True
            return
        self.failed_up_to = 0
        done = 0.05
        if self._spec.has_whole_start:
            yield from as_part(self._try_all_sets(), done, 0.5)
            done = 0.5
        if not self._enough_by(Method.EXHAUSTIVE):
            yield from as_part(self._prune(loops), done, 1.0)

    def _is_enough(self, sites: Iterable[int]) -> Work[bool]:
        return self.trials.is_enough(sites, CONFIRMATION, self._steps, ENOUGH)

    def _measured(self, sites: Iterable[int], method: Method) -> Work[DriverSet]:
        chosen = tuple(sorted(sites))
        times = yield from self.trials.times_with(chosen, self._fresh, self._steps)
        locked = times != NEVER
        share, error = share_and_error(locked)
        self.share_equal_at_start = float(np.mean(times == 0))
        median = float(np.quantile(times[locked], 0.5, method="lower")) if locked.any() else math.nan
        return DriverSet(chosen, method, share, 0.0 if self.trials.is_deterministic else error, median)

    def _add(self, sites: Iterable[int], method: Method) -> Work[None]:
        self.found.append((yield from self._measured(sites, method)))

    # The following methods try all sets, size by size.

    def _try_all_sets(self) -> Work[None]:
        a, b = self._spec.start_states
        self.required = [site for site in self._rules.input_sites if site in self._graph and a[site] != b[site]]
        optional = [site for site in self._graph if site not in self.required]
        work_before = self.trials.work_done
        for size in range(max(len(self.required), 1), len(self._graph) + 1):
            self.failed_up_to = size - 1
            further = size - len(self.required)
            work = work_of_screening(self.trials, math.comb(len(optional), further), self._steps)
            if self.trials.work_done - work_before + work > WORK_FOR_ALL_SETS:
                return
            self.stage = f"trying all sets of {size}"
            listed = 0
            for sites in sets_that_are_enough(self.trials, self.required, combinations(optional, further), self._steps):
                share_done = (self.trials.work_done - work_before) / WORK_FOR_ALL_SETS
                # Sets that nearly succeed need full trials, which the estimate of the work cannot foresee.
                if share_done > 3 or (isinstance(sites, list) and listed == MOST_SMALLEST_SETS):
                    return
                if isinstance(sites, list):
                    yield from self._add(sites, Method.EXHAUSTIVE)
                    listed += self.found[-1].is_enough
                yield min(share_done, 1)
            if listed:
                self.has_all_smallest = True
                return
        self.failed_up_to = len(self._graph)

    # The following methods prune.

    def _prune(self, loops: list[int]) -> Work[None]:
        self.stage = "pruning"
        # The sites outside the loop cutting set come last, so they are the first to be dropped.
        every_site = loops + sorted(self._graph.keys() - loops)
        first_set = loops
        if not (self._enough_by(Method.LOOPS) and (yield from self._is_enough(loops))):
            first_set = every_site
            measured = yield from self._measured(every_site, Method.PRUNED)
            self.share_with_all_sites = measured.share
            if not (yield from self._is_enough(every_site)):
                return
        self._size_of_first_set = len(first_set)
        work_before = self.trials.work_done
        is_long = len(first_set) * self.trials.work_of(self._steps) > WORK_FOR_MORE_ORDERS / 4
        share_of_first = 1.0 if is_long else 0.2
        yield from as_part(self._prune_once(first_set, shows_progress=is_long), 0.0, share_of_first)
        for order in range(1, MOST_ORDERS):
            share_done = (self.trials.work_done - work_before) / WORK_FOR_MORE_ORDERS
            if is_long or share_done > 1:
                break
            self.stage = "pruning in other orders"
            sites = every_site if order % 2 else first_set
            shuffled = sorted(sites, key=lambda site: key_for(self._seed, "order", order, site))
            progress = share_of_first + (1 - share_of_first) * max(share_done, order / MOST_ORDERS)
            yield from as_part(self._prune_once(shuffled, shows_progress=False), progress, progress)

    def _prune_once(self, sites: list[int], shows_progress: bool) -> Work[None]:
        pruning = Pruning(self.trials, sites, self._steps)
        size_shown = len(sites)
        for share in pruning.run():
            if shows_progress and len(pruning.kept) <= SHRINKAGE_WORTH_SHOWING * size_shown:
                size_shown = len(pruning.kept)
                yield from self._offer(pruning)
            yield share
        yield from self._offer(pruning)

    def _offer(self, pruning: Pruning) -> Work[None]:
        """List the pruning's set if it is new and no larger than the best. If it is enough, larger sets go."""
        pruned = self._enough_by(Method.PRUNED)
        best = len(pruned[0].sites) if pruned else math.inf
        if len(pruning.kept) > min(best, self._size_of_first_set):
            return
        sites = tuple(sorted((yield from pruning.checked())))
        has_room = len(sites) < best or (len(sites) == best and len(pruned) < MOST_PRUNED_SETS)
        is_of_use = has_room and len(sites) <= self._size_of_first_set
        if is_of_use and all(sites != found.sites for found in self.found):
            measured = yield from self._measured(sites, Method.PRUNED)
            beaten = pruned if measured.is_enough and len(sites) < best else []
            self.found = [*(found for found in self.found if found not in beaten), measured]
