"""A network whose rules are truth tables, held in three flat arrays so that it can have millions of sites."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from kntui_engine.arrays import Array, Bits, Integers
from kntui_engine.dynamics import apply_rules
from kntui_engine.rules.circuit import Circuit, TableGroup, circuit_of_tables
from kntui_engine.rules.rules import Rule, RuleSet


def _starts(lengths: Array) -> Integers:
    """Return the offset of each row when rows of these lengths are laid end to end, followed by their total length."""
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def _keeping_their_value(group: TableGroup) -> list[int]:
    """Return the sites of the group whose truth table always gives their own value."""
    reads_itself = (group.inputs == group.sites[:, None]).any(axis=1)
    if not reads_itself.any():
        return []
    sites, inputs, tables = TableGroup(*(values[reads_itself] for values in group)).without_repeats()
    k = inputs.shape[1]
    own_values = np.indices((2,) * k, np.uint8).reshape(k, -1)[(inputs == sites[:, None]).argmax(axis=1)]
    kept: list[int] = sites[(tables == own_values).all(axis=1)].tolist()
    return kept


class TableRules(RuleSet):
    """A rule set in which site i has counts[i] inputs and a truth table of 2^counts[i] entries.

    `inputs` holds the inputs of all sites end to end, and `outputs` holds their truth tables in the same way.
    """

    def __init__(self, counts: Array, inputs: Array, outputs: Array, names: Sequence[str] | None = None) -> None:
        self.n = len(counts)
        self.counts = np.array(counts, np.uint8)
        self.inputs = np.array(inputs, np.uint32)
        self.outputs = np.array(outputs, np.uint8)
        self.given_names = None if names is None else tuple(names)
        self._input_starts = _starts(self.counts)
        self._output_starts = _starts(1 << self.counts.astype(np.int64))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self.given_names or tuple(f"x{site}" for site in range(self.n))

    @cached_property
    def input_counts(self) -> list[int]:
        counts: list[int] = self.counts.tolist()
        return counts

    @cached_property
    def input_sites(self) -> list[int]:
        return sorted(site for group in self.table_groups() for site in _keeping_their_value(group))

    @cached_property
    def circuit(self) -> Circuit:
        return circuit_of_tables(self.n, self.table_groups())

    @cached_property
    def digest(self) -> bytes:
        digest = hashlib.sha256(ascii((self.n, self.given_names)).encode())
        for values in (self.counts, self.inputs, self.outputs):
            digest.update(values.data)
        return digest.digest()

    def rule_of(self, site: int) -> Rule:
        inputs = self.inputs[self._input_starts[site] : self._input_starts[site + 1]]
        table = self.outputs[self._output_starts[site] : self._output_starts[site + 1]]
        return Rule(inputs.tolist(), given_table=table.tolist())

    def inputs_by_site(self) -> list[list[int]] | Array:
        return self.groups[0].inputs if len(self.groups) == 1 else super().inputs_by_site()

    def tables_by_site(self) -> list[bytearray] | Array:
        return self.groups[0].tables if len(self.groups) == 1 else super().tables_by_site()

    def with_constants(self, values: Mapping[int, int]) -> "TableRules":
        outputs = self.outputs.copy()
        for site, value in values.items():
            outputs[self._output_starts[site] : self._output_starts[site + 1]] = value
        return TableRules(self.counts, self.inputs, outputs, self.given_names)

    def step(self, state: Bits) -> Bits:
        """Return the state that follows `state`, by looking up all sites of the same in-degree at once.

        A loop over the sites or the gates, which `FormulaRules` could share, takes over 100 times as long for 10^5
        sites.
        """
        following = np.empty(self.n, np.uint8)
        for sites, inputs, tables in self.groups:
            following[sites] = apply_rules(state, inputs, tables)
        return following

    @cached_property
    def groups(self) -> list[TableGroup]:
        return list(self.table_groups())

    def table_groups(self, most_inputs: float = math.inf) -> Iterator[TableGroup]:
        in_degrees = np.flatnonzero(np.bincount(self.counts))
        return map(self._group, in_degrees[in_degrees <= most_inputs].tolist())

    def _group(self, k: int) -> TableGroup:
        """Return the sites that have k inputs, with their inputs and truth tables."""
        sites = np.flatnonzero(self.counts == k)
        # If all sites have k inputs, views of the flat arrays are enough and nothing is copied.
        if len(sites) == self.n:
            return TableGroup(sites, self.inputs.reshape(self.n, k), self.outputs.reshape(self.n, 2**k))
        inputs = self.inputs[self._input_starts[sites, None] + np.arange(k)]
        tables = self.outputs[self._output_starts[sites, None] + np.arange(2**k)]
        return TableGroup(sites, inputs, tables)
