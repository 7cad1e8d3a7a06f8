"""32 free starts of one drawn network. The state has one uint32 for each site, in which bit s belongs to start s."""

import numpy as np
from numpy.typing import NDArray

from kntui_engine.kernels.compiler.simd import CELLS
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.drawn.lane_kernel import LaneNetwork, lane_network
from kntui_engine.kernels.drawn.lane_moves import by_vector, to_polynomials
from kntui_engine.kernels.drawn.table_network import TableNetwork
from kntui_engine.progress import finish

STARTS = 32
SITE_WIDTH = 2
"""The lane kernel sees the 32 starts as two bytes of A and two bytes of B."""
MOST_INPUTS_TO_SELECT = 7
"""The largest K at which the starts run as lanes. Above it, 2^K bitwise selections cost more than 32 table look-ups."""


def random_starts(n: int, seed: int) -> NDArray[np.uint32]:
    """Return 32 random start states of n sites, as one word per site."""
    words = np.zeros(n + n % 2, np.uint32)
    finish(draw_bits(words, 0.5, seed, "free starts"))
    return words[:n].copy()


def network_of_starts(network: TableNetwork) -> LaneNetwork | TableNetwork:
    """Return a pair's network in the form that steps 32 starts fastest."""
    k, sites = network.inputs.shape
    if k > MOST_INPUTS_TO_SELECT:
        return network
    outputs = np.unpackbits(network.tables.view(np.uint8), axis=1, count=2**k, bitorder="little") * np.uint8(255)
    in_pairs = outputs.reshape(-1, CELLS, 2**k // 2, 2, 1).transpose(0, 2, 1, 3, 4)
    tables = np.ascontiguousarray(in_pairs.repeat(SITE_WIDTH, axis=4))
    to_polynomials(tables)
    return lane_network(sites, by_vector(network.inputs, SITE_WIDTH), tables)
