"""The model of a given network, such as a published gene network.

Its realizations differ only in their start states and in the random draws of the coupling and the noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.models.model import MAX_LANES_BYTES, Lane, Model
from kntui_engine.rules.rules import RuleSet

if TYPE_CHECKING:
    from kntui_engine.kernels.given.kernel_network import KernelNetwork
    from kntui_engine.kernels.pair import PairSimulator
    from kntui_engine.kernels.simulator import Simulator

MOST_NAMES_LISTED = 8
REGISTER_BYTES = 128
"""The bytes that one register of the circuit takes for all 512 lanes of A and B."""
LANES_COST = 8
"""The cost of stepping all 512 lanes, relative to the cost of stepping one pair."""


def listed(names: Sequence[str], most: int = MOST_NAMES_LISTED) -> str:
    """Return the names separated by commas. Any names after the first `most` are only counted."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


@dataclass(frozen=True)
class GivenNetwork(Model):
    name = "network"
    implied_by = "network"
    how_to_choose = "give a network file"
    n: int = field(init=False)
    network: RuleSet
    hold: tuple[tuple[str, int], ...] = ()
    """The name and the value of each held site, which keeps that value in A and B despite its rule and the noise."""
    coupled: tuple[str, ...] | None = None
    """The names of the sites on which the coupling acts, or None if it acts on all sites."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", self.network.n)

    @property
    def most_inputs(self) -> int:
        return self.network.most_inputs

    @property
    def mean_inputs(self) -> float:
        return sum(self.network.input_counts) / self.n

    @property
    def names(self) -> Sequence[str]:
        return self.network.names

    @property
    def held_sites(self) -> dict[int, int]:
        return {self.network.site_named[name]: value for name, value in self.hold}

    @property
    def coupled_sites(self) -> set[int] | None:
        return None if self.coupled is None else {self.network.site_named[name] for name in self.coupled}

    @property
    def free_inputs(self) -> list[str]:
        """The names of the sites that keep whatever value they start with."""
        held = self.held_sites
        return [self.names[site] for site in self.network.input_sites if site not in held]

    @lru_cache(maxsize=2)  # noqa: B019 (The cache is small, and equal models should share its entries.)
    def kernel_network(self) -> "KernelNetwork":
        """Return the network, with its held and coupled sites, as the arrays that the kernels read."""
        from kntui_engine.kernels.given.kernel_network import KernelNetwork

        return KernelNetwork(self.network, self.held_sites, self.coupled_sites)

    def pair(self, controls: Controls, transient: int, seed: int, trail_depth: int = 0) -> "PairSimulator":
        from kntui_engine.kernels.given.gate_pair import GatePair

        return GatePair(self.kernel_network(), controls, transient, seed, trail_depth)

    def lanes(self, groups: Sequence[Sequence[Lane]], transient: int, seed: int) -> "Simulator":
        from kntui_engine.kernels.given.gate_lanes import GateLanes

        return GateLanes(
            self.kernel_network(), [[lane.controls for lane in group] for group in groups], transient, seed
        )

    def groups_per_block(self, group_size: int) -> int:
        return 32 if group_size <= 16 else 8

    def realization(self, seed: int) -> RuleSet:
        return self.network

    def suits_lanes(self, count: int) -> bool:
        return count >= LANES_COST and self.lanes_bytes(count) <= MAX_LANES_BYTES

    def cost_per_site(self, lanes: int) -> float:
        return self.network.circuit.registers / self.n * (1 if lanes == 1 else LANES_COST)

    @property
    def reads_per_step(self) -> int:
        return 3 * self.network.circuit.registers

    def pair_bytes(self, trail_depth: int = 0) -> int:
        """Return the bytes that one pair needs, not counting the shared network."""
        return self.n * (16 + trail_depth // 4)

    def lanes_bytes(self, count: int) -> int:
        # Each site also has its next state, and a register's worth of coupled lanes and counts.
        return REGISTER_BYTES * (self.network.circuit.registers + 2 * self.n)

    def remarks(self, controls: Controls) -> list[str]:
        if not self.free_inputs:
            return []
        names = listed(self.free_inputs)
        return [f"These inputs are not held, so A and B can start with different values of them: {names}."]
