"""What all given networks can say about themselves. Free of numpy, so that start-up can import it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from kntui_engine.networks.rule import Rule

if TYPE_CHECKING:
    from kntui_engine.arrays import Bits
    from kntui_engine.networks.circuit import Circuit, TableGroup


class RuleSet(ABC):
    """The sites of one network and the rule of each. It never changes."""

    n: int

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def input_counts(self) -> Sequence[int]:
        """How many sites each site reads."""

    @property
    @abstractmethod
    def input_sites(self) -> list[int]:
        """The inputs of the network as a whole: the sites that just keep their value."""

    @property
    @abstractmethod
    def circuit(self) -> "Circuit": ...

    @property
    @abstractmethod
    def digest(self) -> bytes:
        """The same for equal networks, and else not."""

    @abstractmethod
    def rule_of(self, site: int) -> Rule: ...

    @abstractmethod
    def table_groups(self) -> Iterator["TableGroup"]:
        """All sites, by their number of inputs. Ask only where that is small."""

    @abstractmethod
    def step(self, state: "Bits") -> "Bits": ...

    @cached_property
    def most_inputs(self) -> int:
        return max(self.input_counts, default=0)

    @cached_property
    def site_named(self) -> dict[str, int]:
        return {name: site for site, name in enumerate(self.names)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RuleSet) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)
