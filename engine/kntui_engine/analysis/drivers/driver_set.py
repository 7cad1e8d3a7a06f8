"""The limits and the results of a search for driver sets. This module does not load numba."""

from dataclasses import dataclass
from enum import StrEnum

MOST_SITES = 5000
MOST_GATES = 100_000
"""The largest network that a search accepts. The time of a search grows as the number of sites times that of gates."""
MOST_TABLE_ENTRIES = 250_000
"""The limit on N 2^K for a drawn network, which can be checked before the network is turned into gates."""
ENOUGH = 0.99
"""A set is enough if it makes at least this share of the pairs equal."""
MOST_SMALLEST_SETS = 200
"""The number of smallest sets up to which a result lists them all."""


class Method(StrEnum):
    EXHAUSTIVE = "exhaustive"
    PRUNED = "pruned"
    LOOPS = "loops"


class SetStatus(StrEnum):
    """What the search has shown about a set."""

    SMALLEST = "smallest"
    ENOUGH = "enough"
    NOT_ENOUGH = "not enough"


@dataclass(frozen=True)
class DriverSet:
    """A set of sites, and what it did to pairs that played no part in finding it."""

    sites: tuple[int, ...]
    method: Method
    share: float
    """The share of those pairs that were equal at the last step."""
    error: float
    median_time: float
    """The median step at which those pairs became equal, or NaN if none did."""

    @property
    def is_enough(self) -> bool:
        return self.share >= ENOUGH
