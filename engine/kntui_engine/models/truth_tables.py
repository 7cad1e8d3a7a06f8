"""The kernels and the costs that are shared by all models in which the inputs and the truth tables are drawn."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

from kntui_engine.controls import Controls
from kntui_engine.degrees import Shares, gates_and_table, mean_of
from kntui_engine.models.model import MAX_LANES_BYTES, Lane, Model

if TYPE_CHECKING:
    from kntui_engine.kernels.disorder import Disorder
    from kntui_engine.kernels.pair import PairSimulator
    from kntui_engine.kernels.simulator import Simulator

MOST_LANE_ENTRIES = 2**10
"""The largest mean size of a table for lanes. Reading more words per site costs more than stepping single pairs."""
ENTRIES_OF_A_GATE = 4
MOST_WIDE_SITES = 2**15
"""The largest N for groups of more than 64 pairs. The states of a larger network would not stay in cache."""
WIDTH_COSTS = {8: (0.25, 0.015), 32: (0.28, 0.05), 64: (0.3, 0.1), 256: (0.7, 0.2)}
"""The cost of a site per input and per entry of its truth table, for each number of lanes that the kernel offers."""


def _width(lanes: int) -> int:
    """Return the smallest number of lanes that the kernel offers and that holds `lanes` pairs."""
    return min(width for width in WIDTH_COSTS if width >= lanes)


class TruthTableModel(Model):
    @property
    @abstractmethod
    def in_degrees(self) -> Shares: ...

    @property
    def has_one_in_degree(self) -> bool:
        return len(self.in_degrees) == 1

    @property
    def most_inputs(self) -> int:
        return self.in_degrees[-1][0]

    @property
    def mean_inputs(self) -> float:
        return mean_of(self.in_degrees)

    @property
    def reads_per_step(self) -> int:
        """A single pair reads as many inputs at every site as its best connected site has."""
        return self.n * self.most_inputs

    @property
    def drawn_entries(self) -> int:
        return round(self.n * sum(share * 2**j for j, share in self.in_degrees))

    @property
    def _lane_entries(self) -> float:
        """The mean number of coefficients of a site's rule in the bit-parallel kernel."""
        splits = [(share, *gates_and_table(j, self._disorder.canalizing)) for j, share in self.in_degrees]
        return sum(share * (ENTRIES_OF_A_GATE * gates + 2**table) for share, gates, table in splits)

    @abstractmethod
    def disorder(self) -> "Disorder":
        """Return the description of how a realization's wiring and truth tables are drawn."""

    @cached_property
    def _disorder(self) -> "Disorder":
        return self.disorder()

    def pair(self, controls: Controls, transient: int, seed: int, trail_depth: int = 0) -> "PairSimulator":
        from kntui_engine.kernels.drawn.table_pair import TablePair

        return TablePair(self._disorder, controls, transient, seed, trail_depth)

    def lanes(self, groups: Sequence[Sequence[Lane]], transient: int, seed: int) -> "Simulator":
        from kntui_engine.kernels.drawn.lanes import Lanes

        (group,) = groups
        rules = [model._disorder.tables for model in cast(list[TruthTableModel], [lane.model for lane in group])]
        controls = [lane.controls for lane in group]
        return Lanes(self._disorder, _width(len(group)), rules, controls, transient, seed)

    @property
    def wiring(self) -> Hashable:
        disorder = self._disorder
        return type(self), disorder.n, disorder.shares, disorder.canalizing, disorder.wiring

    def group_size(self, most: int) -> int:
        """Return the most efficient number of pairs to step as one group, which is at most `most`.

        The widest kernel pays off only if enough of its lanes are filled and the states stay in the processor's caches.
        """
        widest = min(most, max(WIDTH_COSTS))
        narrower = min(most, 64)
        is_better = self.cost_per_site(widest) / widest < self.cost_per_site(narrower) / narrower
        return widest if is_better and self.n <= MOST_WIDE_SITES else narrower

    def suits_lanes(self, count: int) -> bool:
        if self._lane_entries > MOST_LANE_ENTRIES or self.lanes_bytes(count) > MAX_LANES_BYTES:
            return False
        return self.cost_per_site(count) < count * self.cost_per_site(1)

    def cost_per_site(self, lanes: int) -> float:
        if lanes == 1:
            return max(1.0, self.most_inputs / 3)
        gathering, selecting = WIDTH_COSTS[_width(lanes)]
        return gathering * (self.mean_inputs + 1) + selecting * self._lane_entries

    def pair_bytes(self, trail_depth: int = 0) -> int:
        wiring = 4 * self.most_inputs + 5
        states = 2
        # The trail takes two bits for each site and step.
        trail = self.n * trail_depth // 4
        return self.n * (wiring + states) + max(4 * self.n, self.drawn_entries // 8) + trail

    def lanes_bytes(self, count: int) -> int:
        width = _width(count) // 8
        wiring = 8 * self.most_inputs
        # The rules are held twice while they are being arranged for the kernel.
        tables = 0 if self.sites_are_alike else 2 * width * self._lane_entries
        states = 4 * width
        return round(self.n * (wiring + tables + states))
