"""The simulator for one pair of a drawn network, in which every site has a truth table."""

from functools import cached_property

import numpy as np

from kntui_engine.arrays import Array, Bits, Counts, Integers, aligned_zeros, padded
from kntui_engine.controls import Controls
from kntui_engine.degrees import MOST_INPUTS
from kntui_engine.kernels.disorder import Disorder, draw_bits
from kntui_engine.kernels.drawn.free_starts import MOST_INPUTS_TO_SELECT, network_of_starts
from kntui_engine.kernels.drawn.table_network import AHEAD, TableNetwork
from kntui_engine.kernels.pair import PairSimulator
from kntui_engine.kernels.pair_stages import CHUNK
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.progress import Work
from kntui_engine.rules.rules import Rule
from kntui_engine.rules.table_rules import TableRules

SITES_PER_PART = 256 * CHUNK
"""The number of sites that `step_in_parts` updates between two yields."""
MOST_CACHED = 2**18
"""With more sites, most inputs come from slow memory, and a loop that only gathers them awaits more at once."""
ENTRIES_PER_PART = 2**21
WORDS_OF_A_TABLE = np.maximum(2 ** np.arange(MOST_INPUTS + 1, dtype=np.uint32) // 32, 1)


def _canalize(tables: Bits, layers: int, triggers: Array, outputs: Array) -> None:
    """Give tables[site, row] these layers. Bit i of a site's trigger and output belongs to its input i."""
    if (
        2**layers == tables.shape[1] > 1
    ):  # A fully nested rule that nothing triggers gives the opposite of its last layer.
        tables[:] = 1 - (outputs[:, None] >> layers - 1 & 1)
    rows = np.arange(tables.shape[1])
    for layer in reversed(range(layers)):
        is_triggered = (rows // (len(rows) >> (layer + 1)) & 1) == (triggers[:, None] >> layer & 1)
        np.copyto(tables, outputs[:, None] >> layer & 1, "unsafe", is_triggered)


class TablePair(PairSimulator):
    """One pair, and the arrays of its `TableNetwork`."""

    def __init__(self, disorder: Disorder, controls: Controls, transient: int, seed: int, trail_depth: int) -> None:
        super().__init__(disorder.n, controls, transient, seed, trail_depth)
        self._disorder = disorder
        # The arrays stay empty until `build` has drawn the in-degrees, which give their sizes.
        self._network: TableNetwork = TableNetwork(np.zeros((1, 0), np.uint32), *np.zeros((2, 0), np.uint32))

    def build(self) -> Work[None]:
        disorder, sites = self._disorder, padded(self.n, 64)
        self._degrees = yield from disorder.in_degrees(self._seed)
        self.inputs = aligned_zeros((max(int(self._degrees.max()), 1), sites), np.uint32)
        yield from disorder.wiring.fill(self.inputs, self.n, self._seed)

        first_words = np.ones(sites + 1, np.uint32)
        first_words[0], first_words[1 : self.n + 1] = 0, WORDS_OF_A_TABLE[self._degrees]
        first_words.cumsum(out=first_words)
        tables = aligned_zeros((padded(int(first_words[-1]), 2),), np.uint32)
        self._network = TableNetwork(self.inputs, tables, first_words, AHEAD if sites <= MOST_CACHED else CHUNK)
        yield from disorder.tables.fill_for_pair(tables, self._seed)
        tables[first_words[self.n] :] = 0
        if len(disorder.shares) > 1 or disorder.canalizing:
            yield from self._shape_tables()
        yield from super().build()

    def _shape_tables(self) -> Work[None]:
        """Write the canalizing layers into the random tables, and repeat each small table until it fills its word."""
        triggers, outputs = np.zeros((2, padded(self.n, 2)), np.uint32)
        yield from draw_bits(triggers, 0.5, self._seed, "triggers")
        yield from self._disorder.tables.fill_for_pair(outputs, child_seed(self._seed, "layers"))
        for degree, _ in self._disorder.shares:
            of_degree = np.flatnonzero(self._degrees == degree)
            for sites in np.array_split(of_degree, (len(of_degree) << degree) // ENTRIES_PER_PART + 1):
                tables = self._tables_of(sites, degree)
                _canalize(tables, min(self._disorder.canalizing, degree), triggers[sites], outputs[sites])
                words = np.packbits(np.tile(tables, max(32 >> degree, 1)), axis=1, bitorder="little").view(np.uint32)
                self._network.tables[self._words_of(sites, degree)] = words
                yield None

    def _words_of(self, sites: Integers, degree: int) -> Integers:
        """Return the places of the words of these sites' tables, repeated as if each site had this in-degree."""
        first, following = self._network.first_words[sites, None], self._network.first_words[sites + 1, None]
        return np.asarray(first + np.arange(WORDS_OF_A_TABLE[degree]) % (following - first))

    def _tables_of(self, sites: Integers, degree: int) -> Bits:
        words = self._network.tables[self._words_of(sites, degree)]
        return np.unpackbits(words.view(np.uint8), axis=1, count=2**degree, bitorder="little")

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
        k = len(self.inputs)
        if k > MOST_INPUTS_TO_SELECT:
            return self._network
        return network_of_starts(self.inputs, self._tables_of(np.arange(self.inputs.shape[1]), k))

    def rules(self) -> TableRules:
        k, first_words = len(self.inputs), self._network.first_words
        inputs = self.inputs[:, : self.n].T[np.arange(k, 0, -1) <= self._degrees[:, None]]
        # Only the first 2^degree bits of a word count.
        bits_used = np.minimum(2 ** self._degrees.astype(int), 32).repeat(np.diff(first_words[: self.n + 1]))
        words = self._network.tables[: len(bits_used), None].view(np.uint8)
        width = min(2**k, 32)
        bits = np.unpackbits(words, axis=1, count=width, bitorder="little")
        return TableRules(self._degrees, inputs, bits[np.arange(width) < bits_used[:, None]])

    def rule_of(self, site: int) -> Rule:
        degree = int(self._degrees[site])
        inputs = self.inputs[len(self.inputs) - degree :, site]
        return Rule(inputs.tolist(), given_table=self._tables_of(np.array([site]), degree)[0].tolist())
