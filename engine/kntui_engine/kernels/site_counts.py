"""Counts, over a pair's latest steps, how often each site is 1 and how often each neighbourhood occurs."""

from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Counts, Integers, Words
from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.pair import PairSimulator
from kntui_engine.kernels.simd import CELLS, cell_numbers, popcount, store_cells


@kernel
def _fill_histories(trail: Words, first: int, steps: int, histories: Array) -> None:
    """histories[network, site] gets a bit for each of the steps from time `first` on."""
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
    """`arity` is any tuple of length K, which makes K a constant of the compiled code."""
    k = len(arity)
    for site in range(uint64(n)):
        if 1 << k <= steps:  # for each neighbourhood, all steps at once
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


def count_sites(pair: PairSimulator, steps: int, ones: Counts, neighbourhoods: Integers) -> None:
    """Add the last `steps` steps, at most 32, to ones[network, site], and to A's neighbourhoods."""
    histories = np.empty((2, 64 * pair.trail.shape[2]), np.uint32)
    _fill_histories(pair.trail, pair.t - steps + 1, steps, histories)
    ones += np.bitwise_count(histories[:, : pair.n])
    _count_neighbourhoods((0,) * len(pair.inputs), pair.inputs, histories[0], pair.n, steps, neighbourhoods)
