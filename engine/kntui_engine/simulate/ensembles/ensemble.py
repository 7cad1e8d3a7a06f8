"""An ensemble, which is many realizations of several kinds of pair that share a wiring, and its division into blocks.

Each kind of pair is called a level. A block's layout says which of its pairs has which level. The division into
blocks depends on the scenario alone and never on the machine, so the results do not depend on the machine either.
"""

import copy
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Arrays, Floats, Integers
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.kernels.simulator import LANES
from kntui_engine.models.model import Model
from kntui_engine.simulate.ensembles.blocks import Block
from kntui_engine.simulate.ensembles.measures import Measure
from kntui_engine.simulate.ensembles.moments import GroupMoments
from kntui_engine.spec import PairSpec

MIN_GROUPS = 32
"""The number of independent groups that each level should have, since their scatter gives the standard error."""


class BlockLayout(NamedTuple):
    """The assignment of a block's pairs to levels and rows.

    A row consists of the pairs of one group that have the same level. These pairs are adjacent and are summed together.
    """

    level_of_pair: Integers
    level_of_row: Integers
    row_starts: Integers
    """The first pair of each row, followed by the end of the last row."""
    row_sizes: Integers


@lru_cache(maxsize=256)
def layout(levels: int, first_level: int, pairs: int, group_size: int) -> BlockLayout:
    """Return the layout of a block. The pairs take the levels in turn, and each group is then sorted by level."""
    numbers = np.arange(pairs)
    places = np.sort(numbers // group_size * levels + (first_level + numbers) % levels)
    rows, starts, sizes = np.unique(places, return_index=True, return_counts=True)
    return BlockLayout(places % levels, rows % levels, np.append(starts, pairs), sizes)


def pairs_per_group(model: Model, levels: int, realizations: int) -> int:
    """Return the number of pairs in a group, or 0 if the pairs run faster one at a time.

    A group is as large as the model finds efficient, within two limits: each level should get at least MIN_GROUPS
    groups, and a group has at most 64 pairs per level.
    """
    size = model.group_size(levels * min(max(1, realizations // MIN_GROUPS), LANES))
    return size if model.suits_lanes(min(size * model.groups_per_block(size), levels * realizations)) else 0


class Ensemble:
    """Many pairs at several levels, with the means of what has been measured on them.

    The pairs are numbered realization by realization, with the level running fastest. A group consists of consecutive
    pairs that may share a wiring and random numbers. A block consists of one or more groups.
    """

    def __init__(
        self,
        spec: PairSpec,
        couplings: Sequence[float],
        realizations: int,
        seed: int,
        measure: Measure,
        lanes: int | None = None,
        others: Sequence[PairSpec] = (),
    ) -> None:
        """Divide the pairs into blocks. `lanes` sets the size of a group, and 1 selects the single-pair kernel.

        There is a level for `spec` at each of the couplings, and then for each of the `others` at each of them.
        """
        self._specs = (spec, *others)
        self.spec = spec
        self.couplings = tuple(couplings)
        self.seed = seed
        self.measure = measure
        self.units = measure.units(spec.model)

        levels = self.levels = len(couplings) * len(self._specs)
        self.pairs = realizations * levels
        size = lanes or pairs_per_group(spec.model, levels, realizations)
        if lanes == 1 or measure.looks_at_sites:
            size = 0
        self.group_size = size or 1
        self.lanes = size * spec.model.groups_per_block(size) or 1
        """The number of pairs in a block."""
        self.blocks = (self.pairs + self.lanes - 1) // self.lanes

        self._moments = GroupMoments(levels, len(self.units))
        self._apart = GroupMoments(levels, len(self.units) * measure.counts_pairs_apart)
        of_pairs_apart = {f"apart {name}": sums for name, sums in self._apart.arrays.items()}
        self.arrays: Arrays = self._moments.arrays | of_pairs_apart
        """Everything that has been measured so far. Saving and restoring these arrays resumes the ensemble."""
        self.arrays["equal_at_start"] = np.zeros(levels)

    @cached_property
    def _spec_of_level(self) -> list[PairSpec]:
        return [replace(spec, controls=spec.controls.with_q(q)) for spec in self._specs for q in self.couplings]

    def by_spec(self) -> list["Ensemble"]:
        """Return a view for each spec, whose means and errors cover only its own levels. A view cannot be run."""
        views = []
        for number, spec in enumerate(self._specs):
            levels = slice(number * len(self.couplings), (number + 1) * len(self.couplings))
            view = copy.copy(self)
            view.spec, view._moments, view._apart = spec, self._moments.of(levels), self._apart.of(levels)
            view.arrays = {name: sums[levels] for name, sums in self.arrays.items()}
            views.append(view)
        return views

    @property
    def cost_per_step(self) -> float:
        return (self.spec.n + 64) * self.spec.model.cost_per_site(self.lanes)

    @property
    def block_bytes(self) -> int:
        """The bytes that a running block needs: its networks, its tallies and two copies of what a leg returns."""
        model = self.spec.model
        if self.lanes == 1:
            networks = model.pair_bytes(self.measure.trail_depth)
            state = model.n
        else:
            networks = model.lanes_bytes(self.lanes)
            state = model.n * max(self.lanes, LANES * model.groups_per_block(LANES)) // 4
        return networks + self.measure.tally_bytes(model) + 2 * (state + self.result_bytes)

    @property
    def result_bytes(self) -> int:
        rows = min(self.group_size, self.levels) * self.lanes // self.group_size
        return 8 * rows * len(self.units) * (1 + self.measure.counts_pairs_apart)

    def layout(self, index: int) -> BlockLayout:
        first = index * self.lanes
        count = min(self.lanes, self.pairs - first)
        return layout(self.levels, first % self.levels, count, self.group_size)

    def block(self, index: int) -> Block:
        placed = self.layout(index)
        # The first block keeps the ensemble's seed, so that an ensemble of one pair runs the pair that the app shows.
        seed = child_seed(self.seed, "block", index) if index else self.seed
        pairs = [self._spec_of_level[level] for level in placed.level_of_pair.tolist()]
        groups = tuple(tuple(pairs[first : first + self.group_size]) for first in range(0, len(pairs), self.group_size))
        return Block(groups, placed.row_starts, seed, self.measure)

    def fold(self, index: int, result: Arrays) -> None:
        """Add a finished block to the sums. Blocks must come in order, since the order affects the rounding."""
        placed = self.layout(index)
        sums = self.measure.row_sums(result, placed.row_starts)
        self._moments.add(placed.level_of_row, placed.row_sizes, sums)
        self.arrays["equal_at_start"] += np.bincount(placed.level_of_pair, result["first_zero"] == 0, self.levels)
        if self.measure.counts_pairs_apart:
            self._apart.add(placed.level_of_row, placed.row_sizes, result["pairs_apart"])

    @property
    def mean(self) -> Floats:
        """The mean of the measured quantity, such as D, indexed [level, bin]. A level without results is NaN."""
        return self._moments.mean / self.units

    @property
    def sem(self) -> Floats:
        """The standard error of `mean`, indexed [level, bin]."""
        return self._error_of(self._moments) / self.units

    def _error_of(self, moments: GroupMoments) -> Floats:
        """Return standard errors that are 0 only where A and B are certain to be equal, or have just been flipped."""
        couples_all = self.spec.model.coupled_sites is None and not self.spec.is_noisy
        is_certain = np.array([[self.spec.stays_equal or (couples_all and q == 1)] for q in self.couplings])
        is_certain = is_certain & (moments.mean == 0)
        is_certain[:, 0] |= self.spec.flip > 0 and self.measure.counts_pairs_apart
        return np.where(is_certain & (self.arrays["groups"] > 1), 0, moments.sem)

    @property
    def synchronized(self) -> Floats:
        """The share of the pairs that are equal at each time, indexed [level, time], if the measure counts them."""
        return (self._apart.count - self._apart.arrays["sum"]) / self._apart.count

    @property
    def synchronized_sem(self) -> Floats:
        return self._error_of(self._apart)

    @property
    def share_equal_at_start(self) -> float:
        """The share of the finished pairs in which A and B were already equal at t = 0.

        The share is given as 0 when there is noise, because noise would separate such pairs again.
        """
        pairs = self.arrays["n"].sum()
        return float(self.arrays["equal_at_start"].sum() / pairs) if pairs and self.spec.controls.eta == 0 else 0.0


def shared_ensembles(
    cases: Sequence[tuple[PairSpec, int]], couplings: Sequence[float], seed: int, measure: Measure
) -> tuple[list[Ensemble], list[Ensemble]]:
    """Return the ensembles that measure these specs with their numbers of realizations, and a view for each case.

    Cases that differ only in their rules, controls or flips share an ensemble, so that they fill its lanes together.
    """
    sharing = defaultdict(list)
    for number, (spec, realizations) in enumerate(cases):
        sharing[number if measure.looks_at_sites else spec.model.wiring, realizations].append(number)
    ensembles = []
    views: dict[int, Ensemble] = {}
    for (_, realizations), numbers in sharing.items():
        first, *others = (cases[number][0] for number in numbers)
        ensembles.append(Ensemble(first, couplings, realizations, seed, measure, others=others))
        views.update(zip(numbers, ensembles[-1].by_spec(), strict=True))
    return ensembles, [views[number] for number in range(len(cases))]
