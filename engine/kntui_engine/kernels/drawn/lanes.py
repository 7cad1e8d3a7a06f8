"""The simulator for up to 256 pairs of drawn networks that share a wiring.

Each pair has its own start states and its own q. Any 64 adjacent pairs also have independently drawn truth tables.
Further pairs repeat those tables, at other values of q. Once most pairs have locked, the remaining lanes can be packed
into narrower arrays, which step faster.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uint64

from kntui_engine.arrays import KEEP, Array, Bits, Counts, Integers, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.disorder import Disorder, draw_bits
from kntui_engine.kernels.drawn.lane_kernel import VECTORS_PER_CHUNK, LaneNetwork, advance_lanes
from kntui_engine.kernels.drawn.lane_moves import TABLE_BYTES, by_vector, sites_per_vector
from kntui_engine.kernels.lane_stages import lane_controls, lane_work
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import MOST_LANES, Simulator, differing_by_lane
from kntui_engine.progress import Work, finish

NARROW_LANES = (8, 64)
"""The numbers of lanes that `narrowed` can go down to.

Each width steps about twice as fast as the next larger width. A width of 32 would not repay its compilation time.
"""
MOST_BYTES_TO_NARROW = 2**22
"""The largest size of the tables or the states that `narrowed` is willing to copy."""


@kernel
def _copy_bits(source: Bits, bits: Integers, target: Bits) -> None:
    """Copy bit bits[i] of each row of `source` to bit i of the same row of `target`, which must start at zero.

    Both arrays are indexed [row, byte].
    """
    for i in range(len(bits)):
        source_byte, target_byte = uint64(bits[i] >> 3), uint64(i >> 3)
        for row in range(uint64(len(source))):
            target[row, target_byte] |= (source[row, source_byte] >> (bits[i] & 7) & 1) << (i & 7)


def chosen_lanes(array: Bits, lanes: Integers, width: int) -> Bits:
    """Return a copy of `array` that has only these lanes, packed into `width` bytes along the last axis.

    Any remaining lanes of the copy are 0.
    """
    chosen = aligned_zeros((*array.shape[:-1], width), np.uint8)
    _copy_bits(np.ascontiguousarray(array).reshape(-1, array.shape[-1]), lanes, chosen.reshape(-1, width))
    return chosen


class Lanes(Simulator):
    """The arrays for `advance_lanes`, laid out as `lane_kernel` describes."""

    def __init__(
        self, disorder: Disorder, lanes: int, couplings: Sequence[float], controls: Controls, transient: int, seed: int
    ) -> None:
        """Allocate the arrays for one pair per value of q in `couplings`.

        `lanes` is a power of two that is at least the number of pairs. Each value of it needs its own compilation.
        """
        self.n = disorder.n
        self.pairs = len(couplings)
        self.t = -transient
        self._disorder = disorder
        self._seed = seed
        self._controls = controls
        self._lanes = lanes
        self._masks = lane_controls([*couplings, *[0.0] * (lanes - self.pairs)], controls, key_for(seed, "dynamics"))

        width = self._lanes // 8
        per_vector = sites_per_vector(width)
        sites = padded(disorder.n, 2 * per_vector)
        groups = 1 if disorder.tables.shared else sites // per_vector
        # The wiring stays empty until `build` draws it.
        self.wiring: Array = np.empty((0, disorder.k, per_vector), np.uint32)
        self.tables = aligned_zeros((groups, 2**disorder.k // 2, per_vector, 2, min(width, TABLE_BYTES)), np.uint8)
        self._buffers = aligned_zeros((2, sites, 2, width), np.uint8)
        self._work = lane_work(VECTORS_PER_CHUNK * per_vector, VECTORS_PER_CHUNK // 2)
        self._bit_counts = aligned_zeros((MOST_LANES,), np.int32)

    def build(self) -> Work[None]:
        sites = self._buffers.shape[1]
        inputs = np.empty((self._disorder.k, sites), np.uint32)
        inputs[:, self.n :] = np.arange(self.n, sites)
        yield from self._disorder.wiring.fill(inputs, self.n, self._seed)
        self.wiring = by_vector(inputs, self._lanes // 8)
        yield from self._disorder.tables.fill_for_lanes(self.tables, self._seed)
        start = self._buffers[self.t & 1]
        yield from draw_bits(start, 0.5, self._seed, "start")
        start[self.n :] = 0

    @property
    def state(self) -> Bits:
        """A view of the state, indexed [site, network, byte]."""
        return self._buffers[self.t & 1, : self.n]

    def set_states(self, states: Bits) -> None:
        given = states.T[:, :, None]
        np.copyto(self.state, given * np.uint8(255), where=given != KEEP)

    def differing(self) -> Counts:
        return self._by_pair(differing_by_lane(self.state))

    def advance(self, steps: int) -> Counts:
        counts = np.zeros((steps, self._lanes), np.int32)
        network = LaneNetwork(self.n, (0,) * self._disorder.k, (0,) * (self._lanes // 8), self.wiring, self.tables)
        advance_lanes(network, self._buffers, self._work, self._masks, self.t, self._bit_counts, counts)
        self.t += steps
        return self._by_pair(counts)

    def _by_pair(self, by_lane: Counts) -> Counts:
        """Rearrange counts from one per lane to one per pair. A pair that `narrowed` left out gets 0."""
        if self.stepped is None:
            return np.ascontiguousarray(by_lane[..., : self.pairs])
        counts = np.zeros((*by_lane.shape[:-1], self.pairs), np.int32)
        counts[..., self.stepped] = by_lane[..., : len(self.stepped)]
        return counts

    def narrowed(self, pairs: Integers) -> "Lanes":
        """Return a simulator with fewer lanes that steps only these pairs, or this simulator if that would not pay.

        The counts do not change, because each pair keeps its masks and the random bytes of a site do not depend on the
        width.
        """
        lanes = min((lanes for lanes in NARROW_LANES if lanes >= len(pairs)), default=self._lanes)
        if lanes >= self._lanes or max(self.tables.nbytes, self._buffers.nbytes) > MOST_BYTES_TO_NARROW:
            return self
        narrow = Lanes(self._disorder, lanes, [], self._controls, 0, self._seed)
        # Building from the same seed draws the same wiring.
        finish(narrow.build())
        narrow.t = self.t
        narrow.pairs = self.pairs
        narrow.stepped = pairs

        kept = pairs if self.stepped is None else np.searchsorted(self.stepped, pairs)
        width = lanes // 8
        masks = self._masks
        updating = None if masks.updating is None else chosen_lanes(masks.updating, kept, width)
        narrow._masks = masks._replace(updating=updating, coupling=chosen_lanes(masks.coupling, kept, width))
        narrow._buffers[:] = 0
        narrow.state[:] = chosen_lanes(self.state, kept, width)
        if not self._disorder.tables.shared:
            narrow._set_tables(chosen_lanes(self._tables_by_site(), kept % (8 * TABLE_BYTES), width))
        return narrow

    def _tables_by_site(self) -> Bits:
        """Return the truth tables, indexed [site, entry // 2, entry % 2, byte]."""
        by_site = self.tables.swapaxes(1, 2)
        return by_site.reshape(-1, *by_site.shape[2:])[: self.n]

    def _set_tables(self, by_site: Bits) -> None:
        """Set the truth tables from an array in the layout of `_tables_by_site`."""
        vectors, places = np.divmod(np.arange(self.n), self.tables.shape[2])
        self.tables[vectors, :, places] = by_site
