"""The base class for one pair of networks: its state, its clock, and the controls that can change while it runs."""

import copy
from abc import abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import KEEP, Bits, Counts, Integers, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.pair_kernel import PairState, Starts, advance_pair, advance_starts, mark_noise, mark_updates
from kntui_engine.kernels.pair_stages import A_BIT, B_BIT, B_SHIFT, CHUNK
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.progress import Work
from kntui_engine.rules.rules import Rule, RuleSet


class PairSimulator(Simulator):
    """A simulator of one pair, whose state and trail are laid out as in `PairState`.

    `controls` may be replaced between steps.
    """

    inputs: NDArray[np.uint32]
    """The wiring, indexed [input, site], of a drawn network. The array has no rows for a given network."""
    _network: tuple[object, ...]
    """The network, as `advance_pair` takes it."""

    def __init__(self, n: int, controls: Controls, transient: int, seed: int, trail_depth: int) -> None:
        self.n = n
        self.controls = controls
        self.transient = transient
        self.t = -transient
        self._seed = seed
        self._key = key_for(seed, "dynamics")
        self.trail = aligned_zeros((trail_depth, 2, padded(n, 64) // 64), np.uint64)
        self._buffers = aligned_zeros((2, padded(n, 64)), np.uint8)
        work = aligned_zeros((2, min(padded(n, 64), CHUNK)), np.uint32)
        self._arrays = PairState(self._buffers, self.trail, work, self._key)

    @abstractmethod
    def rules(self) -> RuleSet:
        """Return the rules of the network. Call this only after `build` has finished."""

    @abstractmethod
    def rule_of(self, site: int) -> Rule: ...

    @property
    @abstractmethod
    def _network_of_starts(self) -> tuple[object, ...]:
        """The network, as the kernel `advance_starts` takes it."""

    def advance(self, steps: int) -> Counts:
        return self._advance(steps, None)

    def advance_by_site(self, steps: int, apart: Integers) -> Counts:
        return self._advance(steps, apart[0])

    def _advance(self, steps: int, apart: Integers | None) -> Counts:
        counts = np.zeros(steps, np.int32)
        self._run_kernel(self.controls, 0, self.n, counts, apart)
        self.t += steps
        return counts[:, None]

    def _run_kernel(self, controls: Controls, start: int, stop: int, counts: Counts, apart: Integers | None) -> None:
        alpha = None if controls.is_synchronous else controls.alpha
        advance_pair(self._network, self._arrays, controls, alpha, self.t, start, stop, counts, apart)

    def advance_starts(self, starts: NDArray[np.uint32], steps: int, ones: Integers | None) -> None:
        """Advance 32 starts of this network in place, freely, through the `steps` steps that the pair has just taken.

        Bit s of starts[site] belongs to start s. After each step, ones[site] grows by the number of starts in which the
        site is 1. The starts choose the sites to update independently of the pair.
        """
        shape = self._buffers.shape
        run = Starts(np.zeros(shape, np.uint32), np.zeros(shape[1], np.int32), key_for(self._seed, "updates of starts"))
        run.buffers[0, : self.n] = starts
        advance_starts(self._network_of_starts, run, self.controls.alpha, self.t - steps, steps, ones is not None)
        starts[:] = run.buffers[steps & 1, : self.n]
        if ones is not None:
            ones += run.ones[: self.n]

    def is_held(self, site: int) -> bool:
        return False

    def build(self) -> Work[None]:
        start = self._buffers[self.t & 1]
        yield from draw_bits(start, 0.5, self._seed, "start")
        start &= A_BIT | B_BIT
        start[self.n :] = 0
        self._state_was_set()

    @property
    def state(self) -> Bits:
        """A view of the state, with a byte for each site: A is in bit 0 and B is in bit B_SHIFT."""
        return self._buffers[self.t & 1, : self.n]

    def set_states(self, states: Bits) -> None:
        a, b = np.where(states == KEEP, [self.state & A_BIT, self.state >> B_SHIFT], states)
        self.state[:] = a | b << B_SHIFT
        self._state_was_set()

    def change_lanes(self, change: Callable[[Bits, Integers], None]) -> None:
        state = self.networks.T[:, :, None].copy()
        change(state, np.zeros(1, np.int64))
        self.set_states(state[:, :, 0].T)

    def free_copy(self, state: Bits, trail_depth: int) -> Self:
        """Return a pair that shares this network, is free and synchronous, and has A and B in `state` at t = 0."""
        other = self._on_same_network(Controls(), 0, self._seed, trail_depth)
        other.set_states(np.array([state, state]))
        return other

    def independent_copy(self, states: Bits, seed: int) -> Self:
        """Return a pair with this network, controls and time, but its own random numbers and states[network, site]."""
        other = self._on_same_network(self.controls, self.transient, seed, len(self.trail))
        other.t = self.t
        other.set_states(states)
        return other

    def _on_same_network(self, controls: Controls, transient: int, seed: int, trail_depth: int) -> Self:
        """Return a new pair that shares this pair's arrays of wiring and rules, and has its own state and clock."""
        other = copy.copy(self)
        PairSimulator.__init__(other, self.n, controls, transient, seed, trail_depth)
        return other

    @property
    def networks(self) -> Bits:
        """A copy of the states of A and B, indexed [network, site]."""
        return np.array([self.state & A_BIT, self.state >> B_SHIFT])

    def differing(self) -> Counts:
        return np.array([np.count_nonzero((self.state ^ self.state >> B_SHIFT) & A_BIT)], np.int32)

    def step_in_parts(self) -> Work[Counts]:
        """Do the same as `advance(1)`, but yield as often as the kernel allows.

        The pair keeps its old time and state until the generator has finished.
        """
        yield None
        return self.advance(1)

    def kicked_sites(self, count: int) -> range:
        """Return the `count` adjacent sites in the middle of the network, which a kick of that size flips."""
        first = (self.n - count) // 2
        return range(first, first + count)

    def kick(self, count: int) -> None:
        """Flip `count` adjacent sites in the middle of B."""
        sites = self.kicked_sites(count)
        self.state[sites.start : sites.stop] ^= B_BIT
        self._state_was_set()

    def noise_struck(self, site: int, t: int, eta: float) -> bool:
        """Return True if noise of strength eta flipped the site in the step that ended at time t."""
        if eta == 0 or self.is_held(site):
            return False
        flipped = np.zeros(CHUNK, np.uint8)
        mark_noise(site - site % CHUNK, t, self._key, eta, flipped)
        return bool(flipped[site % CHUNK])

    def site_updated(self, site: int, t: int, alpha: float) -> bool:
        """Return True if the site followed its rule in the step that ended at time t, which had this alpha."""
        if alpha == 1:
            return True
        sites = np.array([np.zeros(CHUNK), np.ones(CHUNK)], np.uint8)
        mark_updates(site - site % CHUNK, t, self._key, alpha, sites)
        return bool(sites[1, site % CHUNK])

    def _state_was_set(self) -> None:
        """Write a state that was set from outside to the trail. The kernel records only the steps that it takes."""
        if not len(self.trail):
            return
        row = self.trail[self.t % len(self.trail)]
        for network, bit in enumerate((A_BIT, B_BIT)):
            packed = np.packbits(self._buffers[self.t & 1] & bit, bitorder="little")
            row[network] = packed.view(np.uint64)
