"""The rule of one site, and the rules of a whole network. This module imports no numpy, so that start-up is quick."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from kntui_engine.rules.diagram import diagram_of, table_of_diagram
from kntui_engine.rules.formula import Formula, evaluate, formula_of, table_of

if TYPE_CHECKING:
    from kntui_engine.arrays import Array, Bits
    from kntui_engine.rules.circuit import Circuit, TableGroup

FEW_INPUTS = 16
"""Up to this in-degree, evaluating a formula on every row is quicker than building its decision diagram."""


@dataclass(frozen=True)
class Rule:
    """The rule of one site, given either as a truth table or as a formula.

    A row of the truth table is numbered by reading the inputs as binary digits, with the first input most significant.
    """

    inputs: list[int]
    given_table: list[int] | None = None
    given_formula: Formula = ()

    @cached_property
    def table(self) -> list[int]:
        """The truth table. It has 2^K entries, so ask for it only if the in-degree K is small."""
        if len(self.inputs) > FEW_INPUTS and (diagram := diagram_of(self.given_formula)):
            return table_of_diagram(diagram)
        return self.given_table or table_of(self.given_formula, self.inputs)

    @property
    def formula(self) -> Formula:
        return self.given_formula or formula_of(self.table, self.inputs)

    def place_value(self, position: int) -> int:
        """Return what the input at `position` adds to the row number when that input is 1."""
        return 1 << (len(self.inputs) - 1 - position)

    def outputs(self, rows: Sequence[int]) -> list[int]:
        """Return the outputs for these rows of the truth table, without building the whole table."""
        if self.given_table:
            return [self.given_table[row] for row in rows]
        columns = {}
        for position, site in enumerate(self.inputs):
            place_value = self.place_value(position)
            columns[site] = sum(1 << case for case, row in enumerate(rows) if row & place_value)
        outputs = evaluate(self.given_formula, columns, (1 << len(rows)) - 1)
        return [outputs >> case & 1 for case in range(len(rows))]


class RuleSet(ABC):
    """The sites of one network and the rule of each site. A rule set never changes."""

    n: int

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def input_counts(self) -> Sequence[int]:
        """The in-degree of each site: the number of sites that it reads."""

    @property
    @abstractmethod
    def input_sites(self) -> list[int]:
        """The sites whose rule is to keep their own value. They are the inputs of the network as a whole."""

    @property
    @abstractmethod
    def circuit(self) -> "Circuit": ...

    @property
    @abstractmethod
    def digest(self) -> bytes:
        """A hash of the names and the rules, which is the same for equal rule sets and differs otherwise."""

    @abstractmethod
    def rule_of(self, site: int) -> Rule: ...

    @abstractmethod
    def with_constants(self, values: Mapping[int, int]) -> "RuleSet":
        """Return a copy in which the rule of each of these sites always gives that site's entry in `values`."""

    @abstractmethod
    def table_groups(self, most_inputs: float = math.inf) -> Iterator["TableGroup"]:
        """Yield the sites of up to `most_inputs` inputs with their truth tables, grouped by in-degree."""

    @abstractmethod
    def step(self, state: "Bits") -> "Bits":
        """Return the state that follows `state` when all sites apply their rules at once."""

    def inputs_by_site(self) -> "list[list[int]] | Array":
        return [self.rule_of(site).inputs for site in range(self.n)]

    def tables_by_site(self) -> "list[bytearray] | Array":
        return [bytearray(self.rule_of(site).table) for site in range(self.n)]

    @cached_property
    def most_inputs(self) -> int:
        """The largest in-degree of any site."""
        return max(self.input_counts, default=0)

    @cached_property
    def site_named(self) -> dict[str, int]:
        return {name: site for site, name in enumerate(self.names)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RuleSet) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)
