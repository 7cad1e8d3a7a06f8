"""Drawing the rules of many lanes, and arranging them for `lane_kernel`.

The sites are sorted by in-degree, which only renames them, since their inputs are random. The rules then fall into a
few parts that each cover a run of sites: the tables of each in-degree, and then each layer of canalizing gates.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, aligned_zeros, padded
from kntui_engine.degrees import MOST_INPUTS, gates_and_table
from kntui_engine.kernels.compiler.jit import compiles_for_avx512
from kntui_engine.kernels.compiler.simd import WIDTH
from kntui_engine.kernels.disorder import Disorder, TableDistribution, draw_bits
from kntui_engine.kernels.drawn.lane_kernel import GATE, UNROLLED, LaneNetwork
from kntui_engine.kernels.drawn.lane_moves import sites_per_vector
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.progress import Work

INPUTS_AHEAD = 24
MOST_CACHED_BYTES = 2**17
"""The size of a state beyond which its sites are often missing from the processor's nearest caches."""

# The GNU C library keeps freed memory up to twice the largest array that it has freed. Without this one, it would
# return the tables of each large block to the system, and the next block would lose a tenth of its time to page faults.
np.empty(2**24, np.uint8)


class Part(NamedTuple):
    first: int
    stop: int
    k: int
    """The number of inputs of the sites' polynomials, or GATE."""
    coefficients: Bits
    """They are indexed [site, number // 2, number % 2, byte]. The first axis has length 1 if the sites share them."""
    first_input: int = 0


def to_polynomials(tables: Bits) -> Bits:
    """Turn tables[site, row // 2, row % 2, byte] into the coefficients of their polynomials, in place.

    Coefficient c multiplies the inputs that are 1 in row c. It is the xor of the rows whose 1s lie within those of c.
    """
    entries = tables.view(f"u{min(tables.shape[-1], 8)}")
    for digit in range(tables.shape[1].bit_length()):
        halves = entries.reshape(-1, 2, entries.shape[-1] << digit)
        without, term = halves[:, 0].T, halves[:, 1].T
        # numpy is slow if its innermost loop is short, so that loop runs along whichever axis is long.
        np.bitwise_xor(term, without, out=term, order="C" if len(term) < 16 else "K")
    return tables


def draw_parts(disorder: Disorder, degrees: Bits, rules: Sequence[TableDistribution], seed: int) -> Work[list[Part]]:
    """Draw the rules of sites with these in-degrees, once they are sorted. Each lane has its own kind of rules."""

    def drawn(sites: int, pairs: int, is_fair: bool, *purpose: object) -> Work[Bits]:
        bits = aligned_zeros((padded(sites, 4), pairs, 2, len(rules) // 8), np.uint8)
        own_seed = child_seed(seed, *purpose)
        yield from draw_bits(bits, 0.5, own_seed, "") if is_fair else rules[0].fill_for_lanes(rules, bits, own_seed)
        return bits[:sites]

    parts = []
    first_with = [0, *accumulate(np.bincount(degrees, minlength=MOST_INPUTS + 1).tolist())]
    for degree, _ in disorder.shares:
        first, stop = first_with[degree : degree + 2]
        k = max(gates_and_table(degree, disorder.canalizing)[1], 1)
        is_nested = disorder.canalizing >= degree > 0
        sites = 1 if disorder.tables.shared else stop - first
        polynomials = to_polynomials((yield from drawn(sites, 2**k // 2, is_nested, "tables", degree)))
        if is_nested or not degree:  # The innermost layer copies or negates its input, and a constant ignores it.
            polynomials[:, 0, 1] = 255 * is_nested
        parts.append(Part(first, stop, k, polynomials))
    most = first_with.index(disorder.n) - 1
    for layer in range(gates_and_table(most, disorder.canalizing)[0]):
        first = first_with[layer + 2]
        gates = yield from drawn(disorder.n - first, 2, False, "outputs", layer)
        gates[:, :1] = yield from drawn(len(gates), 1, True, "triggers", layer)
        gates[:, 0, 1] = 255
        parts.append(Part(first, disorder.n, GATE, gates, most - 1 - layer))
    return [part for part in parts if part.stop > part.first]


def lane_network(n: int, width: int, inputs: NDArray[np.uint32], parts: list[Part]) -> LaneNetwork:
    """Arrange the parts for sites of `width` bytes. A part is filled up to whole vectors with coefficients of 0."""
    per_vector = sites_per_vector(width)
    table_width = parts[0].coefficients.shape[-1]
    is_shared = len(parts[0].coefficients) < parts[0].stop - parts[0].first
    spans = [range(part.first // per_vector, padded(part.stop, per_vector) // per_vector) for part in parts]
    vectors = [1 if is_shared else len(span) for span in spans]
    size = sum(count * part.coefficients.shape[1] for part, count in zip(parts, vectors, strict=True))
    tables = aligned_zeros((size, per_vector, 2, table_width), np.uint8)
    # Moving each pair of coefficients as one element is several times faster than moving its bytes.
    pairs = tables.reshape(size, -1).view(f"V{2 * table_width}")
    wiring, layout, wiring_at, tables_at = [], [], 0, 0
    for (first, _, k, coefficients, first_input), span, count in zip(parts, spans, vectors, strict=True):
        own = coefficients.reshape(len(coefficients), -1).view(pairs.dtype)
        skipped, stride = first % per_vector, own.shape[1]
        by_vector = pairs[tables_at : tables_at + count * stride].reshape(count, stride, per_vector)
        for site in range(per_vector):  # The sites that have the same place in their vectors are moved together.
            vector, place = divmod(skipped + site, per_vector)
            alike = own if is_shared else own[site::per_vector]
            by_vector[vector : vector + len(alike), :, place] = alike
        read = inputs[first_input:][: k or 1, span.start * per_vector : span.stop * per_vector]
        wiring.append(read.view(f"V{4 * per_vector}").T.ravel().view(np.uint32))
        layout.append((span.start, span.stop, k, wiring_at, tables_at, 0 if is_shared else stride, skipped))
        wiring_at, tables_at = wiring_at + read.size, tables_at + count * stride
    offsets = np.concatenate([*wiring, np.zeros(INPUTS_AHEAD, np.uint32)])
    offsets *= 2 * width
    products = aligned_zeros((2 ** max(len(inputs) - UNROLLED, 0), WIDTH), np.uint64)
    # Prefetching the random inputs costs more than it saves in a small state, with under 64 lanes, or with AVX-512.
    ahead = INPUTS_AHEAD if 2 * width * n > MOST_CACHED_BYTES and width >= 8 and not compiles_for_avx512() else None
    return LaneNetwork(n, (0,) * width, (0,) * table_width, np.array(layout), offsets, tables, products, ahead)
