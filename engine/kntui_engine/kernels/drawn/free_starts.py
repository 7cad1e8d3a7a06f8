"""32 free starts of one drawn network. The state has one uint32 for each site, in which bit s belongs to start s."""

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Bits
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.drawn.lane_kernel import LaneNetwork
from kntui_engine.kernels.drawn.lane_rules import Part, lane_network, to_polynomials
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


def network_of_starts(inputs: NDArray[np.uint32], tables: Bits) -> LaneNetwork:
    """Return the network with these inputs[input, site] and tables[site, row], in the form that steps 32 starts."""
    entries = (tables * np.uint8(255)).reshape(len(tables), -1, 2, 1).repeat(SITE_WIDTH, axis=3)
    return lane_network(len(tables), SITE_WIDTH, inputs, [Part(0, len(tables), len(inputs), to_polynomials(entries))])
