"""The rule of one site, and the rules of a whole network. This module imports no numpy, so that start-up is quick."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from kntui_engine.networks.formula import Formula, evaluate, formula_of, table_of

if TYPE_CHECKING:
    from kntui_engine.arrays import Bits
    from kntui_engine.networks.circuit import Circuit, TableGroup


@dataclass(frozen=True)
class Rule:
    """Given as a table or as a formula. A row is the number whose binary digits are the inputs, the first leading."""

    inputs: list[int]
    given_table: list[int] | None = None
    given_formula: Formula = ()

    @cached_property
    def table(self) -> list[int]:
        """It has 2^K entries, so ask only where K is small."""
        return self.given_table or table_of(self.given_formula, self.inputs)

    @property
    def formula(self) -> Formula:
        return self.given_formula or formula_of(self.table, self.inputs)

    def place_value(self, position: int) -> int:
        """Of that input, in a row."""
        return 1 << (len(self.inputs) - 1 - position)

    def outputs(self, rows: Sequence[int]) -> list[int]:
        if self.given_table:
            return [self.given_table[row] for row in rows]
        columns = {}
        for position, site in enumerate(self.inputs):
            place_value = self.place_value(position)
            columns[site] = sum(1 << case for case, row in enumerate(rows) if row & place_value)
        outputs = evaluate(self.given_formula, columns, (1 << len(rows)) - 1)
        return [outputs >> case & 1 for case in range(len(rows))]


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
