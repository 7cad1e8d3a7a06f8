"""The simulator for up to 256 pairs of drawn networks that share a wiring.

Each pair has its own start states, its own controls and its own kind of rules. Any 64 adjacent pairs also have
independently drawn truth tables. If all pairs have the same kind of rules, further pairs repeat those tables, under
other controls. Once most pairs have locked, the remaining lanes can be packed into narrower arrays, which step faster.
"""

from collections.abc import Collection, Sequence

import numpy as np

from kntui_engine.arrays import KEEP, Bits, Counts, Integers, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import Disorder, TableDistribution, draw_bits, draw_damage
from kntui_engine.kernels.drawn.lane_kernel import VECTORS_PER_CHUNK, advance_lanes
from kntui_engine.kernels.drawn.lane_moves import sites_per_vector
from kntui_engine.kernels.drawn.lane_rules import draw_parts, lane_network
from kntui_engine.kernels.lane_stages import lane_controls, lane_work
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import Simulator, differing_by_lane
from kntui_engine.progress import Work, finish

REPEATED_TABLES = 64
NARROW_LANES = (8, 64)
"""The numbers of lanes that `narrowed` can go down to.

Each width steps about twice as fast as the next larger width. A width of 32 would not repay its compilation time.
"""
MOST_BYTES_TO_NARROW = 2**22
"""The largest size of the tables or the states that `narrowed` is willing to copy."""


def chosen_lanes(array: Bits, lanes: Integers, width: int) -> Bits:
    """Return a copy of `array` that has only these lanes, packed into `width` bytes along the last axis.

    Any remaining lanes of the copy are 0.
    """
    chosen = aligned_zeros((*array.shape[:-1], width), np.uint8)
    for place, lane in enumerate(lanes.tolist()):
        chosen[..., place // 8] |= (array[..., lane // 8] >> lane % 8 & 1) << place % 8
    return chosen


class Lanes(Simulator):
    """The arrays for `advance_lanes`, laid out as `lane_kernel` describes."""

    def __init__(
        self,
        disorder: Disorder,
        lanes: int,
        rules: Sequence[TableDistribution],
        controls: Sequence[Controls],
        transient: int,
        seed: int,
    ) -> None:
        """Allocate the arrays for pairs that have the wiring of `disorder`, and each their own rules and controls.

        `lanes` is a power of two that is at least the number of pairs. Each value of it needs its own compilation.
        """
        self.n = disorder.n
        self.pairs = len(controls)
        self.t = -transient
        self._disorder = disorder
        self._seed = seed
        self._lanes = lanes
        spare = lanes - self.pairs
        self._masks = lane_controls([*controls, *[controls[0].free()] * spare], key_for(seed, "dynamics"))
        self._rules = [*rules, *[rules[0]] * spare][: REPEATED_TABLES if rules.count(rules[0]) == len(rules) else lanes]

        width = self._lanes // 8
        per_vector = sites_per_vector(width)
        sites = padded(disorder.n, 2 * per_vector)
        self._buffers = aligned_zeros((2, sites, 2, width), np.uint8)
        self._work = lane_work(VECTORS_PER_CHUNK * per_vector, VECTORS_PER_CHUNK // 2)

    def _draw_network(self, of_lanes: Sequence[TableDistribution], kept: Integers | None = None) -> Work[None]:
        """Draw the network of this seed, with rules for these lanes. If `kept` is given, keep only those of them."""
        sites, width = self._buffers.shape[1], self._lanes // 8
        degrees = self._degrees = yield from self._disorder.in_degrees(self._seed)
        inputs = np.empty((max(int(degrees.max()), 1), sites), np.uint32)
        inputs[:, self.n :] = np.arange(self.n, sites)
        yield from self._disorder.wiring.fill(inputs, self.n, self._seed)
        parts = yield from draw_parts(self._disorder, degrees, of_lanes, self._seed)
        if kept is not None:
            parts = [part._replace(coefficients=chosen_lanes(part.coefficients, kept, width)) for part in parts]
        self.network = lane_network(self.n, width, inputs, parts)

    def build(self) -> Work[None]:
        yield from self._draw_network(self._rules)
        start = self._buffers[self.t & 1]
        yield from draw_bits(start, 0.5, self._seed, "start")
        start[self.n :] = 0

    @property
    def state(self) -> Bits:
        """A view of the state, indexed [site, network, byte]."""
        return self._buffers[self.t & 1, : self.n]

    def set_states(self, states: Bits) -> None:
        given = states.T[self._degrees.argsort(kind="stable"), :, None]
        np.copyto(self.state, given * np.uint8(255), where=given != KEEP)

    def damage(self, counts: Sequence[int], held: Collection[int], seed: int) -> None:
        draw_damage(self.state, np.arange(self.pairs), counts, held, seed)

    def differing(self) -> Counts:
        return self._by_pair(differing_by_lane(self.state))

    def advance(self, steps: int, apart: Integers | None = None) -> Counts:
        assert apart is None
        counts = np.zeros((steps, self._lanes), np.int32)
        advance_lanes(self.network, self._buffers, self._work, self._masks, self.t, counts)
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
        if lanes >= self._lanes or max(self.network.tables.nbytes, self._buffers.nbytes) > MOST_BYTES_TO_NARROW:
            return self
        narrow = Lanes(self._disorder, lanes, self._rules[:1], [Controls()], 0, self._seed)
        narrow._rules = self._rules
        finish(narrow._draw_network(self._rules, pairs % len(self._rules)))
        narrow.t = self.t
        narrow.pairs = self.pairs
        narrow.stepped = pairs

        kept = pairs if self.stepped is None else np.searchsorted(self.stepped, pairs)
        width = lanes // 8
        masks = self._masks
        updating = None if masks.updating is None else chosen_lanes(masks.updating, kept, width)
        narrow._masks = masks._replace(updating=updating, coupling=chosen_lanes(masks.coupling, kept, width))
        narrow.state[:] = chosen_lanes(self.state, kept, width)
        return narrow
