"""Counts over a pair's latest steps: how often each site is 1, and how often each neighbourhood occurs.

A neighbourhood is the combination of values that a site reads, written as a row number of its truth table.
"""

from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Counts, Integers, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import CELLS, cell_numbers, popcount, store_cells
from kntui_engine.kernels.pair import PairSimulator


@kernel
def _fill_histories(trail: Words, first: int, steps: int, histories: Array) -> None:
    """Transpose the trail from a bit per site into a bit per step, for the `steps` times from `first` on.

    `trail` is laid out as in `PairState`. `histories` is uint32[network, site], and the latest of the times
    ends up in bit 0.
    """
    for network in range(2):
        for site in range(0, histories.shape[1], CELLS):
            bits = cell_numbers() & 0
            row = first % len(trail)
            for _ in range(steps):
                word = trail[uint64(row), network, uint64(site >> 6)] >> uint64(site & 63)
                bits = bits << 1 | ((cell_numbers() & 0) | word) >> cell_numbers() & 1
                row = row + 1 if row + 1 < len(trail) else 0
            store_cells(histories[network], site, bits)


@kernel
def _count_neighbourhoods(arity: Any, inputs: Array, histories: Array, n: int, steps: int, counts: Integers) -> None:
    """Add to counts[c] the number of sites and steps at which the inputs of the site form neighbourhood c.

    `inputs` is indexed [input, site], and histories[site] has a bit for each step. `arity` is any tuple of length K,
    which makes K a constant of the compiled code.
    """
    k = len(arity)
    for site in range(uint64(n)):
        # If there are few neighbourhoods, it is faster to test each of them against all steps at once.
        if 1 << k <= steps:
            for row in range(1 << k):
                alike = (1 << steps) - 1
                for j in range(k):
                    alike &= histories[inputs[j, site]] ^ ((row >> (k - 1 - j) & 1) - 1)
                counts[row] += popcount(uint64(alike))
        else:
            for step in range(steps):
                row = 0
                for j in range(k):
                    row = row << 1 | histories[inputs[j, site]] >> step & 1
                counts[uint64(row)] += 1


def count_ones(pair: PairSimulator, steps: int, ones: Counts) -> Array:
    """Add to ones[network, site] the number of the last `steps` steps, at most 32, at which the site was 1.

    Return the values that were counted, as uint32[network, site] with a bit for each step.
    """
    histories = np.empty((2, 64 * pair.trail.shape[2]), np.uint32)
    _fill_histories(pair.trail, pair.t - steps + 1, steps, histories)
    ones += np.bitwise_count(histories[:, : pair.n])
    return histories


def count_sites(pair: PairSimulator, steps: int, ones: Counts, neighbourhoods: Integers) -> None:
    """Count the last `steps` steps of the pair, of which there may be at most 32.

    ones[network, site] grows by the number of steps at which the site was 1, and neighbourhoods[c] grows by the number
    of times that neighbourhood c occurred in A.
    """
    histories = count_ones(pair, steps, ones)
    k = len(neighbourhoods).bit_length() - 1  # It is 0 if the sites have no common in-degree.
    _count_neighbourhoods((0,) * k, pair.inputs, histories[0], pair.n, steps, neighbourhoods)
