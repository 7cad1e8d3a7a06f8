"""One pair of networks: its arrays, its clock, and the controls that can change while it runs."""

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Counts
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import Disorder, draw_bits
from kntui_engine.kernels.draws import log_no_flip
from kntui_engine.kernels.memory import aligned_zeros, padded
from kntui_engine.kernels.pair_kernel import B_BIT, B_SHIFT, CHUNK, advance_pair, mark_noise
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import Simulator

A_BIT = 1
SITES_PER_PART = 256 * CHUNK


class Pair(Simulator):
    """The arrays are laid out as `pair_kernel` says. `controls` may be replaced between steps."""

    def __init__(self, disorder: Disorder, controls: Controls, transient: int, seed: int, trail_depth: int) -> None:
        self.n = disorder.n
        self.controls = controls
        self.transient = transient
        self.t = -transient
        self._disorder = disorder
        self._seed = seed
        self._key = key_for(seed, "dynamics")

        sites = padded(disorder.n, 64)
        self.inputs = aligned_zeros((disorder.k, sites), np.uint32)
        self.tables = aligned_zeros((sites, max(1, 2**disorder.k // 32)), np.uint32)
        self.trail = aligned_zeros((trail_depth, 2, sites // 64), np.uint64)
        self._buffers = aligned_zeros((2, sites), np.uint8)
        self._scratch = aligned_zeros((2, CHUNK), np.uint32)

    def build(self) -> Iterator[None]:
        yield from self._disorder.wiring.fill(self.inputs, self.n, self._seed)
        yield from self._disorder.tables.fill_for_pair(self.tables, self._seed)
        self.tables[self.n :] = 0
        start = self._buffers[self.t & 1]
        yield from draw_bits(start, 0.5, self._seed, "start")
        start &= A_BIT | B_BIT
        start[self.n :] = 0
        self._write_trail()

    @property
    def state(self) -> NDArray[np.uint8]:
        """A in bit 0 and B in bit B_SHIFT of each site, as a view."""
        return self._buffers[self.t & 1, : self.n]

    def differing(self) -> Counts:
        differs = (self.state ^ self.state >> B_SHIFT) & A_BIT
        return np.array([np.count_nonzero(differs)], np.int32)

    def advance(self, steps: int) -> Counts:
        counts = np.zeros(steps, np.int32)
        self._run_kernel(self.controls, 0, self.n, counts)
        self.t += steps
        return counts[:, None]

    def step_in_parts(self) -> Generator[None, None, Counts]:
        """`advance(1)`, yielding often. Until it ends, the pair still shows the time before it."""
        controls = self.controls
        counts = np.zeros(1, np.int32)
        for start in range(0, self.n, SITES_PER_PART):
            yield
            self._run_kernel(controls, start, min(start + SITES_PER_PART, self.n), counts)
        self.t += 1
        return counts[:, None]

    def kicked_sites(self, count: int) -> range:
        first = (self.n - count) // 2
        return range(first, first + count)

    def kick(self, count: int) -> None:
        """Flip adjacent sites in the middle of B."""
        sites = self.kicked_sites(count)
        self.state[sites.start : sites.stop] ^= B_BIT
        self._write_trail()

    def inputs_of(self, site: int) -> list[int]:
        inputs: list[int] = self.inputs[:, site].tolist()
        return inputs

    def table_of(self, site: int) -> list[int]:
        bits = np.unpackbits(self.tables[site].view(np.uint8), bitorder="little")
        outputs: list[int] = bits[: 2 ** len(self.inputs)].tolist()
        return outputs

    def noise_struck(self, site: int, t: int, eta: float) -> bool:
        """Whether noise of this strength flipped the site in the step to time t."""
        if eta == 0:
            return False
        flipped = np.zeros(CHUNK, np.uint8)
        mark_noise(site - site % CHUNK, t, self._key, log_no_flip(eta), flipped)
        return bool(flipped[site % CHUNK])

    def _run_kernel(self, controls: Controls, start: int, stop: int, counts: Counts) -> None:
        arrays = (self.inputs, self.tables, self._buffers, self.trail, self._scratch)
        settings = (float(controls.q), controls.drive, log_no_flip(controls.eta))
        advance_pair(*arrays, start, stop, self.t, self._key, *settings, counts)

    def _write_trail(self) -> None:
        """The kernel writes the steps that it takes. This is for a state that was set from outside."""
        if not len(self.trail):
            return
        row = self.trail[self.t % len(self.trail)]
        for network, bit in enumerate((A_BIT, B_BIT)):
            packed = np.packbits(self._buffers[self.t & 1] & bit, bitorder="little")
            row[network] = packed.view(np.uint64)
