"""The simulator for one pair of a drawn network, in which every site has K inputs and a truth table."""

from functools import cached_property

import numpy as np

from kntui_engine.arrays import Array, Bits, Counts, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.kernels.disorder import Disorder
from kntui_engine.kernels.drawn.free_starts import network_of_starts
from kntui_engine.kernels.drawn.table_network import TableNetwork
from kntui_engine.kernels.pair import PairSimulator
from kntui_engine.kernels.pair_stages import CHUNK
from kntui_engine.progress import Work
from kntui_engine.rules.rules import Rule
from kntui_engine.rules.table_rules import TableRules

SITES_PER_PART = 256 * CHUNK
"""The number of sites that `step_in_parts` updates between two yields."""


class TablePair(PairSimulator):
    """One pair, and the arrays of its `TableNetwork`."""

    def __init__(self, disorder: Disorder, controls: Controls, transient: int, seed: int, trail_depth: int) -> None:
        super().__init__(disorder.n, controls, transient, seed, trail_depth)
        self._disorder = disorder
        sites = padded(disorder.n, 64)
        self.inputs = aligned_zeros((disorder.k, sites), np.uint32)
        self.tables = aligned_zeros((sites, max(1, 2**disorder.k // 32)), np.uint32)
        self._network = TableNetwork(self.inputs, self.tables)

    def build(self) -> Work[None]:
        yield from self._disorder.wiring.fill(self.inputs, self.n, self._seed)
        yield from self._disorder.tables.fill_for_pair(self.tables, self._seed)
        self.tables[self.n :] = 0
        yield from super().build()

    def step_in_parts(self) -> Work[Counts]:
        controls = self.controls
        counts = np.zeros(1, np.int32)
        for start in range(0, self.n, SITES_PER_PART):
            yield None
            self._run_kernel(controls, start, min(start + SITES_PER_PART, self.n), counts, None)
        self.t += 1
        return counts[:, None]

    @cached_property
    def _network_of_starts(self) -> tuple[object, ...]:
        return network_of_starts(TableNetwork(self.inputs, self.tables))

    def rules(self) -> TableRules:
        counts = np.full(self.n, self._disorder.k, np.uint8)
        return TableRules(counts, self.inputs[:, : self.n].T.ravel(), self._unpacked(self.tables[: self.n]).ravel())

    def rule_of(self, site: int) -> Rule:
        return Rule(self.inputs[:, site].tolist(), given_table=self._unpacked(self.tables[site]).tolist())

    def _unpacked(self, tables: Array) -> Bits:
        """Unpack truth tables from one bit per entry to one byte per entry."""
        return np.unpackbits(tables.view(np.uint8), axis=-1, count=2**self._disorder.k, bitorder="little")
