"""One pair of networks: its state, its clock, and the controls that can change while it runs."""

import copy
from abc import abstractmethod
from collections.abc import Generator, Iterator
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts, Integers, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.pair_kernel import B_BIT, B_SHIFT, CHUNK, mark_noise
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.networks.rules import Rule, RuleSet

A_BIT = 1


class PairSimulator(Simulator):
    """The state and the trail are laid out as `pair_kernel` says. `controls` may be replaced between steps."""

    inputs: NDArray[np.uint32]
    """[input, site], where all sites have equally many. Otherwise it has no rows."""

    def __init__(self, n: int, controls: Controls, transient: int, seed: int, trail_depth: int) -> None:
        self.n = n
        self.controls = controls
        self.transient = transient
        self.t = -transient
        self._seed = seed
        self._key = key_for(seed, "dynamics")
        self.trail = aligned_zeros((trail_depth, 2, padded(n, 64) // 64), np.uint64)
        self._buffers = aligned_zeros((2, padded(n, 64)), np.uint8)

    @abstractmethod
    def rules(self) -> RuleSet:
        """The network, once it is built."""

    @abstractmethod
    def rule_of(self, site: int) -> Rule: ...

    @abstractmethod
    def advance_starts(self, starts: NDArray[np.uint32], steps: int, ones: Integers) -> None:
        """Step 32 free starts of this network, one per bit. Unless it is empty, ones[site] counts their ones."""

    def is_held(self, site: int) -> bool:
        return False

    def build(self) -> Iterator[None]:
        start = self._buffers[self.t & 1]
        yield from draw_bits(start, 0.5, self._seed, "start")
        start &= A_BIT | B_BIT
        start[self.n :] = 0
        self._state_was_set()

    @property
    def state(self) -> Bits:
        """A in bit 0 and B in bit B_SHIFT of each site, as a view."""
        return self._buffers[self.t & 1, : self.n]

    def set_states(self, states: Bits) -> None:
        self.state[:] = states[0] | states[1] << B_SHIFT
        self._state_was_set()

    def free_copy(self, state: Bits, trail_depth: int) -> Self:
        """A pair that shares this one's network, with no coupling or noise, and both A and B in `state` at t = 0."""
        other = copy.copy(self)
        PairSimulator.__init__(other, self.n, Controls(), 0, self._seed, trail_depth)
        other.set_states(np.array([state, state]))
        return other

    @property
    def networks(self) -> Bits:
        """The states of A and of B, as a copy."""
        return np.array([self.state & A_BIT, self.state >> B_SHIFT])

    def differing(self) -> Counts:
        differs = (self.state ^ self.state >> B_SHIFT) & A_BIT
        return np.array([np.count_nonzero(differs)], np.int32)

    def step_in_parts(self) -> Generator[None, None, Counts]:
        """`advance(1)`, yielding as often as its kernel allows. Until it ends, the pair shows the time before it."""
        yield
        return self.advance(1)

    def kicked_sites(self, count: int) -> range:
        first = (self.n - count) // 2
        return range(first, first + count)

    def kick(self, count: int) -> None:
        """Flip adjacent sites in the middle of B."""
        sites = self.kicked_sites(count)
        self.state[sites.start : sites.stop] ^= B_BIT
        self._state_was_set()

    def noise_struck(self, site: int, t: int, eta: float) -> bool:
        """Whether noise of this strength flipped the site in the step to time t."""
        if eta == 0 or self.is_held(site):
            return False
        flipped = np.zeros(CHUNK, np.uint8)
        mark_noise(site - site % CHUNK, t, self._key, eta, flipped)
        return bool(flipped[site % CHUNK])

    def _state_was_set(self) -> None:
        """The kernel writes the trail of the steps that it takes. This is for a state that was set from outside."""
        if not len(self.trail):
            return
        row = self.trail[self.t % len(self.trail)]
        for network, bit in enumerate((A_BIT, B_BIT)):
            packed = np.packbits(self._buffers[self.t & 1] & bit, bitorder="little")
            row[network] = packed.view(np.uint64)
