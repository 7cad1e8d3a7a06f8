"""One pair of networks: its arrays, its clock, and the controls that can change while it runs."""

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from kntui_engine.kernels.disorder import aligned_zeros, draw_bits, draw_wiring, padded
from kntui_engine.kernels.draws import log_no_flip
from kntui_engine.kernels.pair_kernel import B_BIT, B_SHIFT, CHUNK, advance_pair
from kntui_engine.kernels.seeds import key_for
from kntui_engine.spec import PairSpec

SITES_PER_PART = 256 * CHUNK


class Pair:
    """Time starts at minus the transient. `spec` may be replaced by one with another q, eta or drive."""

    def __init__(self, spec: PairSpec, seed: int, depth: int = 0) -> None:
        self.spec, self.seed = spec, seed
        self.t = -spec.transient
        sites = padded(spec.n, 64)
        self.inputs = aligned_zeros((spec.k, sites), np.uint32)
        self.tables = aligned_zeros((sites, max(1, 2**spec.k // 32)), np.uint32)
        self.trail = aligned_zeros((depth, 2, sites // 64), np.uint64)
        self._buffers = aligned_zeros((2, sites), np.uint8)
        self._scratch = aligned_zeros((2, CHUNK), np.uint32)
        self._key = key_for(seed, "dynamics")

    def build(self) -> Iterator[None]:
        """Draw the network and the start states."""
        spec = self.spec
        yield from draw_wiring(self.inputs, spec, self.seed)
        if spec.rule is None:
            yield from draw_bits(self.tables, spec.p, self.seed, "tables")
        else:
            self.tables[:] = spec.rule
        self.tables[spec.n :] = 0
        start = self._buffers[self.t & 1]
        yield from draw_bits(start, 0.5, self.seed, "start")
        start &= 1 | B_BIT
        start[spec.n :] = 0
        self._remember()

    @property
    def state(self) -> NDArray[np.uint8]:
        """A in bit 0 and B in bit B_SHIFT of each site, as a view."""
        return self._buffers[self.t & 1, : self.spec.n]

    def differing(self) -> NDArray[np.int32]:
        return np.array([np.count_nonzero((self.state ^ self.state >> B_SHIFT) & 1)], np.int32)

    def advance(self, steps: int) -> NDArray[np.int32]:
        """The number of differing sites after each step, as one column."""
        counts = np.zeros(steps, np.int32)
        self._run(self.spec, 0, self.spec.n, counts)
        self.t += steps
        return counts[:, None]

    def step_in_parts(self) -> Generator[None, None, NDArray[np.int32]]:
        """`advance(1)`, yielding often. Until it ends, the pair still shows the time before it."""
        spec, counts = self.spec, np.zeros(1, np.int32)
        for start in range(0, spec.n, SITES_PER_PART):
            yield
            self._run(spec, start, min(start + SITES_PER_PART, spec.n), counts)
        self.t += 1
        return counts[:, None]

    def kick(self, sites: int) -> None:
        """Flip adjacent sites in the middle of B."""
        first = (self.spec.n - sites) // 2
        self.state[first : first + sites] ^= B_BIT
        self._remember()

    def _run(self, spec: PairSpec, start: int, stop: int, counts: NDArray[np.int32]) -> None:
        arrays = self.inputs, self.tables, self._buffers, self.trail, self._scratch
        controls = float(spec.q), spec.drive, log_no_flip(spec.eta)
        advance_pair(*arrays, start, stop, self.t, self._key, *controls, counts)

    def _remember(self) -> None:
        if len(self.trail):
            for network in (0, 1):
                bits = np.packbits(self._buffers[self.t & 1] & 1 << network * B_SHIFT, bitorder="little")
                self.trail[self.t % len(self.trail), network] = bits.view(np.uint64)
