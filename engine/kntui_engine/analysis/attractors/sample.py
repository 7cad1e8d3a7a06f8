"""The tally of the attractors that random starts reach, which synchronous and asynchronous searches share."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kntui_engine.analysis.attractors.attractor import FixedPoints, FoundAttractors, ranking
from kntui_engine.analysis.attractors.profiles import Profiles
from kntui_engine.analysis.attractors.states import AT_ONCE, States
from kntui_engine.arrays import Bits
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.progress import Work, as_part, finish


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
        self._seed = seed
        self.counts: Counter[AttractorKey] = Counter()
        """The number of random starts that reached each attractor. It is 0 for one that was found in another way."""

    @abstractmethod
    def _follow(self, states: States, count: int, seed: int) -> Work[list[AttractorKey]]:
        """Follow the first `count` states, and return the attractor of each state that reaches an attractor."""

    @abstractmethod
    def attractors_of(self, pair: Bits) -> Work[list[AttractorKey | None]]:
        """Return the attractors of the states pair[network, site], with None where the attractor is not known."""

    @abstractmethod
    def profiles(self, found: FoundAttractors, with_means: bool) -> Work[Profiles]:
        """Return what each site does on each attractor. Yield the share of the work that is done."""

    def _example(self, key: AttractorKey) -> bytes:
        """Return a state of the attractor, with eight sites in a byte."""
        return key.packed

    def run(self) -> Work[None]:
        """Follow all the random starts, and yield the share of the work that is done."""
        states = States(self._network)
        for first in range(0, self._starts, AT_ONCE):
            count = min(AT_ONCE, self._starts - first)
            seed = child_seed(self._seed, "attractors", first)
            finish(draw_bits(states.words, 0.5, seed, "start"))
            states.hold()
            end = (first + count) / self._starts
            keys = yield from as_part(self._follow(states, count, seed), first / self._starts, end)
            self.counts.update(keys)
            yield end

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
        n = self._network.rules.n
        packed = np.frombuffer(b"".join(self._example(keys[place]) for place in listed), np.uint8)
        return FoundAttractors(
            lengths[listed],
            counts[listed],
            np.unpackbits(packed.reshape(-1, (n + 7) // 8), axis=1, count=n),
            rows_of_pair,
            found=len(keys),
            starts=self._starts,
            unsettled=self._starts - int(counts.sum()),
            reached_once=int(np.count_nonzero(counts == 1)),
            fixed_points=fixed_points,
        )
