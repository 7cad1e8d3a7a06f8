"""Steps 32 free copies of one drawn network from different starts, as the 32 bits of a word per site."""

from typing import Any

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Bits, Counts, Integers
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.lane_kernel import free_step
from kntui_engine.kernels.lane_moves import by_vector
from kntui_engine.kernels.simd import CELLS, load_cells, popcount, popcounts, store_cells

STARTS = 32
WIDTH = (0, 0)
"""To `lane_moves`, the 32 starts are two bytes of A and two of B."""
MOST_INPUTS_TO_SELECT = 7  # beyond, 2^K selections cost more than 32 look-ups


def random_starts(n: int, seed: int) -> NDArray[np.uint32]:
    words = np.zeros(n + n % 2, np.uint32)
    for _ in draw_bits(words, 0.5, seed, "free starts"):
        pass
    return words[:n].copy()


@kernel
def _select(arity: Any, wiring: Array, tables: Bits, state: Array, steps: int, ones: Counts) -> None:
    for step in range(steps):
        source, target = state[step & 1], state[1 - (step & 1)]
        free_step(arity, WIDTH, wiring, tables, source.view(np.uint8), target.view(np.uint8))
        for at in range(0, len(ones), CELLS):
            store_cells(ones, at, load_cells(ones, at) + popcounts(load_cells(target, at)))


@kernel
def _look_up(inputs: Array, tables: Array, state: Array, steps: int, ones: Counts) -> None:
    """With the wiring and the tables of `pair_kernel`."""
    for step in range(steps):
        source, target = state[step & 1], state[1 - (step & 1)]
        for site in range(uint64(len(source))):
            outputs = 0
            for start in range(STARTS):
                row = 0
                for j in range(len(inputs)):
                    row = row << 1 | source[inputs[j, site]] >> start & 1
                outputs |= (tables[site, uint64(row >> 5)] >> (row & 31) & 1) << start
            target[site] = outputs
        for site in range(uint64(len(ones))):
            ones[site] += popcount(uint64(target[site]))


class FreeStarts:
    def __init__(self, inputs: NDArray[uint32], tables: NDArray[uint32]) -> None:
        """From the arrays of a `TablePair`."""
        self._k, self._sites = inputs.shape
        self._network: tuple[Array, Array] = inputs, tables
        if self._k <= MOST_INPUTS_TO_SELECT:
            outputs = np.unpackbits(tables.view(np.uint8), axis=1, count=2**self._k, bitorder="little") * np.uint8(255)
            in_pairs = outputs.reshape(-1, CELLS, 2**self._k // 2, 2, 1).transpose(0, 2, 1, 3, 4)
            self._network = by_vector(inputs, len(WIDTH)), np.ascontiguousarray(in_pairs.repeat(len(WIDTH), axis=4))

    def advance(self, starts: NDArray[uint32], steps: int, ones: Integers) -> None:
        """Unless `ones` is empty, add to ones[site], after each step, the starts in which it is 1."""
        state = np.zeros((2, self._sites), uint32)
        state[0, : len(starts)] = starts
        counted = np.zeros(self._sites if len(ones) else 0, np.int32)
        if self._k <= MOST_INPUTS_TO_SELECT:
            _select((0,) * self._k, *self._network, state, steps, counted)
        else:
            _look_up(*self._network, state, steps, counted)
        starts[:] = state[steps & 1, : len(starts)]
        ones += counted[: len(ones)]
