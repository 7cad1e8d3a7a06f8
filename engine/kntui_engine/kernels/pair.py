"""The base class for one pair of networks: its state, its clock, and the controls that can change while it runs."""

import copy
from abc import abstractmethod
from collections.abc import Collection, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import KEEP, Bits, Counts, Integers, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import draw_bits, draw_damage
from kntui_engine.kernels.pair_kernel import PairState, advance_pair, advance_starts, repeat_draws
from kntui_engine.kernels.pair_stages import A_BIT, B_BIT, B_SHIFT, CHUNK
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.progress import Work
from kntui_engine.rules.rules import Rule, RuleSet

BITS_OF_A_AND_B = np.array([[A_BIT], [B_BIT]], np.uint8)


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
        self.trail = aligned_zeros((trail_depth, 2, padded(n, 64) // 64), np.uint64)
        self._buffers = aligned_zeros((2, padded(n, 64)), np.uint8)
        work = aligned_zeros((2, min(padded(n, 64), CHUNK)), np.uint32)
        self._arrays = PairState(self._buffers, self.trail, work, key_for(seed, "dynamics"))

    @abstractmethod
    def rules(self) -> RuleSet:
        """Return the rules of the network. Call this only after `build` has finished."""

    @abstractmethod
    def rule_of(self, site: int) -> Rule: ...

    @property
    @abstractmethod
    def _network_of_starts(self) -> tuple[object, ...]:
        """The network, as the kernel `advance_starts` takes it."""

    def advance(self, steps: int, apart: Integers | None = None) -> Counts:
        counts = np.zeros(steps, np.int32)
        self._run_kernel(self.controls, 0, self.n, counts, None if apart is None else apart[0])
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
        buffers = np.zeros(self._buffers.shape, np.uint32)
        buffers[0, : self.n] = starts
        counted = np.zeros(0 if ones is None else len(buffers[0]), np.int32)
        key = key_for(self._seed, "updates of starts")
        advance_starts(self._network_of_starts, buffers, key, self.controls.alpha, self.t - steps, steps, counted)
        starts[:] = buffers[steps & 1, : self.n]
        if ones is not None:
            ones += counted[: self.n]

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

    def damage(self, counts: Sequence[int], held: Collection[int], seed: int) -> None:
        state = self.networks.T[:, :, None].copy()
        draw_damage(state, np.zeros(1, np.int64), counts, held, seed)
        self.set_states(state[:, :, 0].T)

    def on_same_network(self, controls: Controls, t: int, seed: int, trail_depth: int) -> Self:
        """Return a new pair at time t, which shares this pair's wiring and rules. Its states are still to be set."""
        other = copy.copy(self)
        PairSimulator.__init__(other, self.n, controls, -t, seed, trail_depth)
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

    def draws_at(self, site: int, t: int, controls: Controls) -> tuple[bool, bool]:
        """Return whether the site followed its rule, and whether noise flipped it, in the step that ended at time t."""
        marks = np.array([np.zeros(CHUNK), np.ones(CHUNK)], np.uint8)
        if controls.eta or not controls.is_synchronous:
            repeat_draws(site - site % CHUNK, t, self._arrays.key, controls, marks)
        is_flipped, has_updated = marks[:, site % CHUNK]
        return bool(has_updated), bool(is_flipped) and not self.is_held(site)

    def _state_was_set(self) -> None:
        """Write a state that was set from outside to the trail. The kernel records only the steps that it takes."""
        if len(self.trail):
            bits = self._buffers[self.t & 1] & BITS_OF_A_AND_B
            self.trail[self.t % len(self.trail)] = np.packbits(bits, axis=1, bitorder="little").view(np.uint64)
