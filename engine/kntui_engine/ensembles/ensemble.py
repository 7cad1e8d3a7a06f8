"""An ensemble: many realizations of one kind of pair at several values of q, cut into blocks.

How it is cut depends on the scenario alone, never on the machine, so the numbers do not either.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Floats
from kntui_engine.ensembles import census
from kntui_engine.ensembles.blocks import NOT_YET, Arrays, Block, Measure, bin_edges
from kntui_engine.ensembles.moments import GroupMoments
from kntui_engine.kernels.lane_kernel import LANES
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.spec import PairSpec, lanes_bytes, pair_bytes

MIN_GROUPS = 32
MAX_LANES_BYTES = 1 << 30
MAX_LANES_K = 7  # beyond, reading 2^K words a site costs more than stepping the pairs one by one


def cost_per_site(spec: PairSpec, lanes: int) -> float:
    """The time a block spends on a site in a step, roughly, in units of one pair's at K = 3."""
    return max(1.0, spec.k / 3) if lanes == 1 else 2 + 2**spec.k / 4


def suits_lanes(spec: PairSpec, lanes: int) -> bool:
    """Whether that many pairs run faster as lanes than one by one."""
    fits = spec.k <= MAX_LANES_K and lanes_bytes(spec) <= MAX_LANES_BYTES
    return fits and cost_per_site(spec, lanes) < lanes * cost_per_site(spec, 1)


def lanes_per_block(spec: PairSpec, levels: int, realizations: int) -> int:
    """As many as leave each level MIN_GROUPS wirings; 1 means the kernel for one pair."""
    lanes = min(LANES, levels * max(1, realizations // MIN_GROUPS))
    return lanes if suits_lanes(spec, lanes) else 1


class Ensemble:
    """Pairs are numbered realization by realization, with q running fastest; a block is a run of them."""

    def __init__(
        self,
        spec: PairSpec,
        couplings: Sequence[float],
        realizations: int,
        seed: int,
        measure: Measure,
        lanes: int | None = None,
    ) -> None:
        self.spec, self.couplings, self.seed, self.measure = spec, tuple(couplings), seed, measure
        self.pairs = realizations * len(couplings)
        bins = len(bin_edges(measure)) - 1
        if measure.kind == "sites":
            self.lanes, self.unit = 1, np.ones(1)
            self._moments = GroupMoments(len(couplings), len(census.SCALARS) + len(census.XI) + 2**spec.k)
        else:
            self.lanes = lanes or lanes_per_block(spec, len(couplings), realizations)
            self.unit = np.diff(bin_edges(measure)) * float(spec.n)
            self._moments = GroupMoments(len(couplings), bins)
        self.blocks = -(-self.pairs // self.lanes)
        self.arrays: Arrays = self._moments.arrays
        """All that has been measured so far; saving and restoring these resumes the ensemble."""
        self.arrays["arrivals"] = np.zeros((len(couplings), bins))

    @property
    def cost_per_step(self) -> float:
        return (self.spec.n + 64) * cost_per_site(self.spec, self.lanes)

    @property
    def block_bytes(self) -> int:
        """What a block needs while it runs: its networks, and two copies of what a leg hands over."""
        spec = self.spec
        if self.measure.kind == "sites":
            return pair_bytes(spec, census.TRAIL_DEPTH) + 48 * spec.n
        networks = pair_bytes(spec) + 2 * spec.n if self.lanes == 1 else lanes_bytes(spec) + 32 * spec.n
        return networks + 2 * self.result_bytes

    @property
    def result_bytes(self) -> int:
        return 8 * min(self.lanes, len(self.couplings)) * int(self.arrays["sum"].shape[1])

    def levels_of(self, index: int) -> NDArray[np.int64]:
        pairs = np.arange(index * self.lanes, min((index + 1) * self.lanes, self.pairs))
        return np.sort(pairs % len(self.couplings))

    def block(self, index: int) -> Block:
        levels = self.levels_of(index).tolist()
        starts = tuple(i for i, level in enumerate(levels) if i == 0 or level != levels[i - 1])
        seed = child_seed(self.seed, "block", index) if index else self.seed  # so a lone pair is the app's
        return Block(self.spec, tuple(self.couplings[level] for level in levels), starts, seed, self.measure)

    def fold(self, index: int, result: Arrays) -> None:
        """Take in a finished block. Blocks must come in order, since float sums depend on it."""
        of_lane = self.levels_of(index)
        levels, sizes = np.unique(of_lane, return_counts=True)
        self._moments.add(levels, sizes, result["sums"])
        if self.measure.kind != "each":
            return
        arrived = result["first_zero"] < NOT_YET
        bins = np.searchsorted(bin_edges(self.measure)[1:], result["first_zero"][arrived], side="right")
        np.add.at(self.arrays["arrivals"], (of_lane[arrived], bins), 1)

    @property
    def mean(self) -> Floats:
        """[level, bin]: D, or for "sites" the census statistics. NaN where nothing has arrived."""
        return self._moments.mean / self.unit

    @property
    def sem(self) -> Floats:
        return self._moments.sem / self.unit

    @property
    def synchronized(self) -> Floats:
        """[level, bin]: the share of pairs that have reached D = 0 by then, where each step is measured."""
        arrived: Floats = np.cumsum(self.arrays["arrivals"], axis=1)
        return arrived / self._moments.count
