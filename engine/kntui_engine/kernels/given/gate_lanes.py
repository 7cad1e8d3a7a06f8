"""The simulator for up to 512 pairs of one given network. Each pair has its own start states and its own q."""

from collections.abc import Sequence

import numpy as np

from kntui_engine.arrays import KEEP, Bits, Counts, Integers, Words, aligned_zeros
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.simd import WIDTH
from kntui_engine.kernels.coupling_masks import coupling_masks, update_masks
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.given.gate_kernels import SITES_PER_CHUNK, advance_gate_lanes
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.lane_counts import SPARE_VECTORS
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import LANES, MOST_LANES, Simulator, differing_by_lane
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import FIRST_SITE, ONE

ALL_ONES = ~np.uint64(0)


def wide_registers(count: int) -> Words:
    """Return `count` wide registers, uint64[count, 2, 8], with the constants 0 and 1 in place."""
    registers = aligned_zeros((count, 2, WIDTH), np.uint64)
    registers[ONE] = ALL_ONES
    return registers


class GateLanes(Simulator):
    """The arrays for `advance_gate_lanes`, laid out as `gate_kernels` describes.

    `groups` lists the q of each pair, in up to 8 groups of up to 64 pairs. Each group has a 64-bit word to itself.
    """

    def __init__(
        self,
        kernel_network: KernelNetwork,
        groups: Sequence[Sequence[float]],
        controls: Controls,
        transient: int,
        seed: int,
    ):
        self.n = kernel_network.rules.n
        self.t = -transient
        self._network = kernel_network
        self._controls = controls
        self._seed = seed
        self._key = key_for(seed, "dynamics")

        couplings = [0.0] * MOST_LANES
        self._in_use = np.zeros(WIDTH, np.uint64)
        for word, group in enumerate(groups):
            couplings[LANES * word : LANES * word + len(group)] = group
            self._in_use[word] = 2 ** len(group) - 1
        self._lanes = np.flatnonzero(np.unpackbits(self._in_use.view(np.uint8), bitorder="little"))
        self._masks = coupling_masks(tuple(couplings), controls.drive)
        self._updates = update_masks(controls.alpha, MOST_LANES)
        self._registers = wide_registers(kernel_network.circuit.registers)
        self._following = aligned_zeros((self.n, 2, WIDTH), np.uint64)
        picks = SITES_PER_CHUNK * WIDTH
        self._scratch = (
            aligned_zeros((picks,), np.uint16),
            aligned_zeros((SITES_PER_CHUNK + SPARE_VECTORS, WIDTH), np.uint64),
        )

    def build(self) -> Work[None]:
        yield from draw_bits(self.state, 0.5, self._seed, "start")
        self._network.set_held(self.state, ALL_ONES)

    @property
    def state(self) -> Words:
        """A view of the state, indexed [site, network, word]."""
        return self._registers[FIRST_SITE : FIRST_SITE + self.n]

    def set_states(self, states: Bits) -> None:
        given = states.T[:, :, None]
        np.copyto(self.state, given * ALL_ONES, where=given != KEEP)
        self._network.set_held(self.state, ALL_ONES)

    def differing(self) -> Counts:
        return differing_by_lane(self.state.view(np.uint8))[self._lanes]

    def advance(self, steps: int) -> Counts:
        return self._advance(steps, np.zeros((0, WIDTH), np.int64))

    def advance_by_site(self, steps: int, apart: Integers) -> Counts:
        by_word = np.zeros((self.n, WIDTH), np.int64)
        counts = self._advance(steps, by_word)
        apart += by_word.T[: len(apart)]
        return counts

    def _advance(self, steps: int, apart: Integers) -> Counts:
        counts = np.empty((steps, MOST_LANES), np.int32)
        arrays = (self._registers, self._following, *self._scratch)
        settings = (self._masks, self._updates, self._controls)
        advance_gate_lanes(*self._network.arrays, *arrays, self.t, self._key, *settings, counts, self._in_use, apart)
        self.t += steps
        return counts if len(self._lanes) == MOST_LANES else counts.take(self._lanes, axis=1)
