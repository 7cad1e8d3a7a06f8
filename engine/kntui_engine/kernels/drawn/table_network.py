"""How one pair of a drawn network applies its rules, by looking them up in truth tables.

Scalar code gathers the inputs of each site, and vector code without branches does the rest for 16 sites at a time.
"""

from typing import Any, NamedTuple

from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.kernels.compiler.jit import inlined
from kntui_engine.kernels.compiler.simd import CELLS, load_cells, store_cells
from kntui_engine.kernels.pair_stages import B_SHIFT

AHEAD = 4 * CELLS


class TableNetwork(NamedTuple):
    """A drawn network, with the methods that `pair_kernel` describes."""

    inputs: NDArray[uint32]
    """The wiring, indexed [input, site]. Input 0 gives the most significant bit of the table's row.

    A site with fewer inputs than others has the last ones. Its table repeats, so that the first ones do not matter.
    """
    tables: NDArray[uint32]
    """The truth tables, end to end, each in at least one word. Bit c of a table is its output for neighbourhood c."""
    first_words: NDArray[uint32]
    """The word at which each site's table begins, followed by the end of the last table."""
    ahead: int = AHEAD
    """The number of sites by which gathering the inputs runs ahead of the vector code at K = 3."""
    is_coupled: None = None
    is_held: None = None

    def begin_chunk(self, source: Any, first: int, size: int, work: Any) -> None:
        if len(self.inputs) == 3:
            _gather(self.inputs, 0, 3, source, first, 0, min(self.ahead, size), work[0])
        else:
            _evolve(self, source, first, size, work[0], work[1])

    def new_values(self, source: Any, first: int, size: int, work: Any, i: int) -> Any:
        """At K = 3, gather the inputs a little ahead, which keeps the scalar and the vector units busy at once."""
        codes = load_cells(work, i)
        if len(self.inputs) != 3:
            return codes
        if i + self.ahead < size:
            _gather(self.inputs, 0, 3, source, first, i + self.ahead, CELLS, work[0])
        return _outputs(self.tables, first + i, codes & 7, codes >> B_SHIFT)

    def step_starts(self, source: Any, target: Any) -> None:
        """Look up each start's output separately, at a cost that grows only as K.

        A circuit of gates is faster at K = 8, but takes twice as long at K = 12 and 18 to 34 times the memory.
        """
        for site in range(uint64(len(source))):
            outputs = uint64(0)
            last_row = 32 * (self.first_words[site + uint64(1)] - self.first_words[site]) - 1
            for start in range(32):
                row = 0
                for j in range(len(self.inputs)):
                    row = row << 1 | source[self.inputs[j, site]] >> start & 1
                outputs |= _entry(self, site, uint64(row) & uint64(last_row)) << uint64(start)
            target[site] = outputs


@inlined
def _entry(network: Any, site: Any, row: Any) -> Any:
    word = network.tables[uint64(network.first_words[site]) + (row >> uint64(5))]
    return uint64(word) >> (row & uint64(31)) & uint64(1)


@inlined
def _gather(inputs: Any, j: int, count: int, source: Any, first: int, start: int, size: int, codes: Any) -> None:
    """Read `count` inputs of each site, from input j on, as the binary digits of one number. `count` is 1 to 3.

    The number for site first + i goes to codes[i], for `size` values of i from `start` on. A's digits are in bits 0 to
    2, and B's digits are in bits 4 to 6.
    """
    x = inputs[j]
    site = uint64(first + start)
    cell = uint64(start)
    if count == 3:
        y = inputs[j + 1]
        z = inputs[j + 2]
        for i in range(uint64(size)):
            codes[cell + i] = (source[x[site + i]] * 2 + source[y[site + i]]) * 2 + source[z[site + i]]
    elif count == 2:
        y = inputs[j + 1]
        for i in range(uint64(size)):
            codes[cell + i] = source[x[site + i]] * 2 + source[y[site + i]]
    else:
        for i in range(uint64(size)):
            codes[cell + i] = source[x[site + i]]


@inlined
def _outputs(tables: Any, site: int, index_a: Any, index_b: Any) -> Any:
    """Look up the outputs of A and B for the 16 sites from `site` on. Each table must fit one word, so K <= 5."""
    table = load_cells(tables, site)
    return (table >> index_a & 1) | (table >> index_b & 1) << B_SHIFT


@inlined
def _evolve(network: Any, source: Any, first: int, size: int, codes: Any, indices: Any) -> None:
    """Apply the rules to one chunk, for any K. codes[i - first] receives f_i of A in bit 0 and f_i of B in bit 4."""
    inputs, tables = network.inputs, network.tables
    k = inputs.shape[0]
    j = 0
    while j < k:
        count = min(k - j, 3)
        _gather(inputs, j, count, source, first, 0, size, codes)
        for i in range(0, size, CELLS):
            code = load_cells(codes, i)
            # A's table index goes in the lower 16 bits, and B's table index in the upper 16 bits.
            index = (code | code << 16 - B_SHIFT) & 0x70007
            if j > 0:
                index = index | load_cells(indices, i) << count
            if j + count < k:
                store_cells(indices, i, index)
            elif k <= 5:
                store_cells(codes, i, _outputs(tables, first + i, index & 31, index >> 16))
            else:  # A site with fewer inputs than others has a shorter table, and ignores the first digits.
                words = load_cells(network.first_words, first + i + 1) - load_cells(network.first_words, first + i)
                store_cells(indices, i, index & (words * 32 - 1) * 0x10001)
        j += count
    # A table of more than 32 entries takes several words, so the sites look up their outputs one by one.
    if k > 5:
        for cell in range(uint64(size)):
            site = uint64(first) + cell
            a = _entry(network, site, uint64(indices[cell] & 0xFFFF))
            b = _entry(network, site, uint64(indices[cell] >> 16))
            codes[cell] = uint32(a) | uint32(b) << B_SHIFT
