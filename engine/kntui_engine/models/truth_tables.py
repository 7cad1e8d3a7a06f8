"""What the models share whose sites all have K inputs and a truth table: their kernels and their costs."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.models.model import MAX_LANES_BYTES, Model

if TYPE_CHECKING:
    from kntui_engine.kernels.disorder import Disorder
    from kntui_engine.kernels.pair import Pair
    from kntui_engine.kernels.simulator import Simulator

MAX_LANES_K = 7  # beyond, reading 2^K words per site costs more than stepping the pairs one by one


class TruthTableModel(Model):
    @abstractmethod
    def disorder(self) -> "Disorder":
        """How a realization's wiring and tables are drawn."""

    def pair(self, controls: Controls, transient: int, seed: int, trail_depth: int = 0) -> "Pair":
        from kntui_engine.kernels.table_pair import TablePair

        return TablePair(self.disorder(), controls, transient, seed, trail_depth)

    def lanes(self, groups: Sequence[Sequence[float]], controls: Controls, transient: int, seed: int) -> "Simulator":
        from kntui_engine.kernels.lanes import Lanes

        return Lanes(self.disorder(), groups[0], controls, transient, seed)

    def suits_lanes(self, count: int) -> bool:
        if self.inputs_per_site > MAX_LANES_K or self.lanes_bytes() > MAX_LANES_BYTES:
            return False
        return self.cost_per_site(count) < count * self.cost_per_site(1)

    def cost_per_site(self, lanes: int) -> float:
        k = self.inputs_per_site
        return max(1.0, k / 3) if lanes == 1 else 2 + 2**k / 4

    def pair_bytes(self, trail_depth: int = 0) -> int:
        k = self.inputs_per_site
        wiring = 4 * k
        table = max(4, 2**k // 8)
        states = 2
        trail = self.n * trail_depth // 4  # two bits per site and step
        return self.n * (wiring + table + states) + trail

    def lanes_bytes(self) -> int:
        k = self.inputs_per_site
        wiring = 4 * k
        tables = 0 if self.sites_are_alike else 8 * 2**k
        states = 32
        return self.n * (wiring + tables + states)
