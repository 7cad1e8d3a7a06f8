"""The tally of the attractors that random starts reach, which synchronous and asynchronous searches share."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from kntui_engine.analysis.attractors.attractor import NO_PERIOD, FixedPoints, FoundAttractors, ranking
from kntui_engine.analysis.attractors.states import AT_ONCE, States, as_bytes
from kntui_engine.arrays import Bits
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.given.gates import ALL_ONES
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.progress import Work, as_part, finish

FURTHER_WORK = 12 * 10**8
"""The work that unsettled starts may get, in steps of one register for 1024 starts. It takes a few seconds."""
SHARE_IF_NONE_SETTLED = 0.1
"""The share of that work which is spent if no start has settled at all, as in a large chaotic network."""


class AttractorKey(NamedTuple):
    """The identity of an attractor."""

    length: int
    """The period of the attractor, or NO_PERIOD."""
    packed: bytes
    """The least state of a cycle, or the label of an attractor that has no period, with eight sites in a byte."""


class Sample(ABC):
    def __init__(self, kernel_network: KernelNetwork, starts: int, steps: int, seed: int) -> None:
        self._network = kernel_network
        self._starts = starts
        self._steps = steps
        self._longest_run = steps
        self._seed = seed
        self._open: list[tuple[AttractorKey | None, bytes]] = []
        """The outcome and the last state of the starts that are not known to be on a cycle or a fixed point."""
        self.counts: Counter[AttractorKey] = Counter()
        """The number of random starts that reached each attractor. It is 0 for one that was found in another way."""

    @abstractmethod
    def _follow(self, states: States, count: int, steps: int, seed: int) -> Work[list[AttractorKey | None]]:
        """Follow the first `count` states, and return the attractor of each, or None if it has reached none."""

    def _is_settled(self, key: AttractorKey | None) -> bool:
        return key is not None

    @abstractmethod
    def attractors_of(self, pair: Bits) -> Work[list[AttractorKey | None]]:
        """Return the attractors of the states pair[network, site], with None where the attractor is not known."""

    def _example(self, key: AttractorKey) -> bytes:
        """Return a state of the attractor, with eight sites in a byte."""
        return key.packed

    def _work_of(self, starts: int, steps: int) -> int:
        return -(-starts // AT_ONCE) * 2 * steps * (self._network.circuit.registers + 2 * self._network.rules.n)

    def _tally(self, states: States, count: int, seed: int) -> Work[None]:
        keys = yield from self._follow(states, count, self._longest_run, seed)
        self.counts.update(filter(None, keys))
        is_open = [key is None or key.length == NO_PERIOD for key in keys]
        # No more states are kept than could be followed further.
        if any(is_open) and (not self._open or self._work_of(len(self._open), self._steps) < FURTHER_WORK):
            self._open += compress(zip(keys, as_bytes(states.words, count), strict=True), is_open)

    def run(self) -> Work[None]:
        """Follow all the random starts, and yield the share of the work that is done."""
        states = States(self._network)
        for first in range(0, self._starts, AT_ONCE):
            count = min(AT_ONCE, self._starts - first)
            seed = child_seed(self._seed, "attractors", first)
            finish(draw_bits(states.words, 0.5, seed, "start"))
            self._network.set_held(states.words, ALL_ONES)
            end = (first + count) / self._starts
            yield from as_part(self._tally(states, count, seed), 0.5 * first / self._starts, 0.5 * end)
            yield 0.5 * end
        yield from as_part(self._follow_further(states), 0.5, 1)
        self.counts = Counter({key: count for key, count in self.counts.items() if self._is_settled(key)})

    def _follow_further(self, states: States) -> Work[None]:
        """Follow the unsettled starts in rounds, each twice as long as the one before, until the work runs out."""
        work = 0
        while unsettled := [state for key, state in self._open if not self._is_settled(key)]:
            work += self._work_of(len(unsettled), 2 * self._longest_run)
            if work > FURTHER_WORK * (1 if self.counts else SHARE_IF_NONE_SETTLED):
                return
            self._longest_run *= 2
            self._open = [(key, state) for key, state in self._open if self._is_settled(key)]
            for first in range(0, len(unsettled), AT_ONCE):
                some = self._unpacked(unsettled[first : first + AT_ONCE])
                states.load(some)
                seed = child_seed(self._seed, "further", self._longest_run, first)
                yield from as_part(self._tally(states, len(some), seed), work / FURTHER_WORK, work / FURTHER_WORK)

    def _unpacked(self, states: Iterable[bytes]) -> Bits:
        n = self._network.rules.n
        return np.unpackbits(np.frombuffer(b"".join(states), np.uint8).reshape(-1, (n + 7) // 8), axis=1, count=n)

    def include(self, key: AttractorKey) -> None:
        """List the attractor even if no random start reached it."""
        self.counts.setdefault(key, 0)

    def found(self, of_pair: Sequence[AttractorKey | None], fixed_points: FixedPoints) -> FoundAttractors:
        """Return the attractors in the tally. `of_pair` holds the attractors of A and B, which must be in the tally."""
        keys = sorted(self.counts)
        lengths = np.array([key.length for key in keys], np.int64)
        counts = np.array([self.counts[key] for key in keys], np.int64)
        places_of_pair = [None if key is None else keys.index(key) for key in of_pair]
        listed, rows_of_pair = ranking(counts, lengths, np.arange(len(keys)), places_of_pair)
        return FoundAttractors(
            lengths[listed],
            counts[listed],
            self._unpacked(self._example(keys[place]) for place in listed),
            rows_of_pair,
            found=len(keys),
            starts=self._starts,
            unsettled=self._starts - int(counts.sum()),
            reached_once=int(np.count_nonzero(counts == 1)),
            fixed_points=fixed_points,
            steps=self._longest_run,
        )
