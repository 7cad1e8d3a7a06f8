"""Up to 64 pairs that share a wiring. Each has its own tables, start states and value of q."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from kntui_engine.arrays import Bits, Counts, Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import Disorder, draw_bits
from kntui_engine.kernels.draws import log_no_flip
from kntui_engine.kernels.lane_kernel import DIGITS, advance_lanes
from kntui_engine.kernels.memory import aligned_zeros, padded
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simd import WIDTH
from kntui_engine.kernels.simulator import LANES, Simulator


@lru_cache(maxsize=64)
def binary_digits(probabilities: tuple[float, ...]) -> Words:
    """Word j holds, in bit l, the j-th binary digit of probabilities[l]; 1 is written 0.111..."""
    scaled = np.zeros(LANES, np.uint64)
    scaled[: len(probabilities)] = [min(int(q * 2**DIGITS), 2**DIGITS - 1) for q in probabilities]
    shifts = np.arange(DIGITS - 1, -1, -1, dtype=np.uint64)
    digits = scaled >> shifts[:, None] & np.uint64(1)
    words: Words = np.bitwise_or.reduce(digits << np.arange(LANES, dtype=np.uint64), axis=1)
    return words


class Lanes(Simulator):
    """The arrays are laid out as `lane_kernel` says."""

    def __init__(self, disorder: Disorder, couplings: Sequence[float], controls: Controls, transient: int, seed: int):
        self.n = disorder.n
        self.pairs = len(couplings)
        self.t = -transient
        self._disorder = disorder
        self._seed = seed
        self._key = key_for(seed, "dynamics")
        self._digits = binary_digits(tuple(couplings))
        self._drive = controls.drive
        self._eta = controls.eta

        sites = padded(disorder.n, WIDTH)
        groups = 1 if disorder.tables.shared else sites // WIDTH
        self.inputs = aligned_zeros((disorder.k, sites), np.uint32)
        self.tables = aligned_zeros((groups, 2**disorder.k, WIDTH), np.uint64)
        self._buffers = aligned_zeros((2, sites, 2), np.uint64)

    def build(self) -> Iterator[None]:
        yield from self._disorder.wiring.fill(self.inputs, self.n, self._seed)
        self.inputs[:, self.n :] = np.arange(self.n, self.inputs.shape[1])
        self.inputs *= 2  # a state has two words per site
        yield from self._disorder.tables.fill_for_lanes(self.tables, self._seed)
        yield from draw_bits(self.state, 0.5, self._seed, "start")

    @property
    def state(self) -> Words:
        """The A and B words of each site, as a view."""
        return self._buffers[self.t & 1, : self.n]

    def set_states(self, states: Bits) -> None:
        self.state[:] = states.T * ~np.uint64(0)

    def differing(self) -> Counts:
        differs = self.state[:, 0] ^ self.state[:, 1]
        counts = [np.count_nonzero(differs & np.uint64(1 << lane)) for lane in range(self.pairs)]
        return np.array(counts, np.int32)

    def advance(self, steps: int) -> Counts:
        counts = np.zeros((steps, LANES), np.int32)
        arity = (0,) * self._disorder.k
        network = (arity, self.inputs, self.tables, self._buffers, self.n)
        advance_lanes(*network, self.t, self._key, self._digits, self._drive, log_no_flip(self._eta), counts)
        self.t += steps
        return np.ascontiguousarray(counts[:, : self.pairs])
