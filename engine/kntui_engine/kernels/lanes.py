"""Up to 64 pairs that share a wiring. Each has its own tables, start states and value of q."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kntui_engine.kernels.disorder import aligned_zeros, draw_bits, draw_wiring, padded
from kntui_engine.kernels.draws import log_no_flip
from kntui_engine.kernels.lane_kernel import DIGITS, LANES, advance_lanes
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simd import WIDTH
from kntui_engine.spec import PairSpec


@lru_cache(maxsize=64)
def binary_digits(probabilities: tuple[float, ...]) -> NDArray[np.uint64]:
    """Word j holds, in bit l, the j-th binary digit of probabilities[l]; 1 is written 0.111..."""
    scaled = np.zeros(LANES, np.uint64)
    scaled[: len(probabilities)] = [min(int(q * 2**DIGITS), 2**DIGITS - 1) for q in probabilities]
    bits = scaled >> np.arange(DIGITS - 1, -1, -1, dtype=np.uint64)[:, None] & np.uint64(1)
    words: NDArray[np.uint64] = np.bitwise_or.reduce(bits << np.arange(LANES, dtype=np.uint64), axis=1)
    return words


class Lanes:
    def __init__(self, spec: PairSpec, couplings: Sequence[float], seed: int) -> None:
        self.spec, self.seed, self.width = spec, seed, len(couplings)
        self.t = -spec.transient
        sites = padded(spec.n, WIDTH)
        groups = sites // WIDTH if spec.rule is None else 1
        self.inputs = aligned_zeros((spec.k, sites), np.uint32)
        self.tables = aligned_zeros((groups, 2**spec.k, WIDTH), np.uint64)
        self._buffers = aligned_zeros((2, sites, 2), np.uint64)
        self._digits = binary_digits(tuple(couplings))
        self._key = key_for(seed, "dynamics")

    def build(self) -> Iterator[None]:
        """Draw the networks and the start states."""
        spec = self.spec
        yield from draw_wiring(self.inputs, spec, self.seed)
        self.inputs[:, spec.n :] = np.arange(spec.n, self.inputs.shape[1])
        self.inputs *= 2
        if spec.rule is None:
            yield from draw_bits(self.tables, spec.p, self.seed, "tables")
        else:
            self.tables[0, [entry for entry in range(8) if spec.rule >> entry & 1]] = ~np.uint64(0)
        yield from draw_bits(self.state, 0.5, self.seed, "start")

    @property
    def state(self) -> NDArray[np.uint64]:
        """The A and B words of each site, as a view."""
        return self._buffers[self.t & 1, : self.spec.n]

    def differing(self) -> NDArray[np.int32]:
        """How many sites differ now, in each lane."""
        words = self.state[:, 0] ^ self.state[:, 1]
        return np.array([np.count_nonzero(words & np.uint64(1 << i)) for i in range(self.width)], np.int32)

    def advance(self, steps: int) -> NDArray[np.int32]:
        """The number of differing sites after each step, by lane; 0 during the transient."""
        spec, counts = self.spec, np.zeros((steps, LANES), np.int32)
        network = (0,) * spec.k, self.inputs, self.tables, self._buffers, spec.n
        advance_lanes(*network, self.t, self._key, self._digits, spec.drive, log_no_flip(spec.eta), counts)
        self.t += steps
        return counts[:, : self.width]
