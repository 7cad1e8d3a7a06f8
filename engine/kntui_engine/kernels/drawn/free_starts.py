"""Free evolution of one drawn network from 32 start states at once.

The state has one uint32 for each site, and bit s of that word belongs to start s. There is no coupling or noise.
"""

from typing import Any

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Bits, Counts, Integers
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import CELLS, load_cells, popcount, popcounts, store_cells
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.drawn.lane_kernel import free_step
from kntui_engine.kernels.drawn.lane_moves import by_vector
from kntui_engine.kernels.draws import draw
from kntui_engine.kernels.pair_kernel import Updates, update_at_random
from kntui_engine.progress import finish

STARTS = 32
SITE_WIDTH = (0, 0)
"""The site width for the lane kernel, which sees the 32 starts as two bytes of A and two bytes of B."""
MOST_INPUTS_TO_SELECT = 7
"""The largest K for `_select`. Above it, 2^K bitwise selections cost more than 32 table look-ups."""


def random_starts(n: int, seed: int) -> NDArray[np.uint32]:
    """Return 32 random start states of n sites, as one word per site."""
    words = np.zeros(n + n % 2, np.uint32)
    finish(draw_bits(words, 0.5, seed, "free starts"))
    return words[:n].copy()


@kernel
def _select(arity: Any, wiring: Array, tables: Bits, state: Array, steps: int, updates: Updates, ones: Counts) -> None:
    """Take `steps` free steps, x_i(t + 1) = f_i(inputs of i at t), with the bit-parallel step of the lane kernel.

    `arity`, `wiring` and `tables` are laid out as `lane_kernel` describes. `state` is uint32[2, N]: the run starts in
    row 0, and the rows alternate. After each step, ones[site] grows by the number of starts in which the site is 1,
    unless `ones` is empty.
    """
    for step in range(steps):
        source, target = state[step & 1], state[1 - (step & 1)]
        free_step(arity, SITE_WIDTH, wiring, tables, source.view(np.uint8), target.view(np.uint8))
        update_at_random(source, target, len(source), draw(updates.key, updates.t + step), updates.alpha)
        for at in range(0, len(ones), CELLS):
            store_cells(ones, at, load_cells(ones, at) + popcounts(load_cells(target, at)))


@kernel
def _look_up(inputs: Array, tables: Array, state: Array, steps: int, updates: Updates, ones: Counts) -> None:
    """Take the same steps as `_select`, but look up each start's output in the truth table separately.

    `inputs` and `tables` are laid out as `pair_kernel` describes. The cost per site grows as K, whereas the cost of a
    circuit of gates grows almost as 2^K. Running the network as a circuit with `advance_gate_starts` is faster
    at K = 8, but takes twice as long at K = 12 and needs 18 to 34 times the memory of the tables.
    """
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
        update_at_random(source, target, len(source), draw(updates.key, updates.t + step), updates.alpha)
        for site in range(uint64(len(ones))):
            ones[site] += popcount(uint64(target[site]))


class FreeStarts:
    """A drawn network, arranged for stepping 32 starts at once."""

    def __init__(self, inputs: NDArray[uint32], tables: NDArray[uint32]) -> None:
        """Take the wiring and the truth tables of a `TablePair`, and rearrange them if `_select` will run them."""
        self._k, self._sites = inputs.shape
        self._network: tuple[Array, Array] = inputs, tables
        if self._k <= MOST_INPUTS_TO_SELECT:
            outputs = np.unpackbits(tables.view(np.uint8), axis=1, count=2**self._k, bitorder="little") * np.uint8(255)
            in_pairs = outputs.reshape(-1, CELLS, 2**self._k // 2, 2, 1).transpose(0, 2, 1, 3, 4)
            self._network = (
                by_vector(inputs, len(SITE_WIDTH)),
                np.ascontiguousarray(in_pairs.repeat(len(SITE_WIDTH), axis=4)),
            )

    def advance(self, starts: NDArray[uint32], steps: int, updates: Updates, ones: Integers) -> None:
        """Advance `starts` in place by `steps` free steps.

        After each step, ones[site] grows by the number of starts in which the site is 1, unless `ones` is empty.
        """
        state = np.zeros((2, self._sites), uint32)
        state[0, : len(starts)] = starts
        counted = np.zeros(self._sites if len(ones) else 0, np.int32)
        if self._k <= MOST_INPUTS_TO_SELECT:
            _select((0,) * self._k, *self._network, state, steps, updates, counted)
        else:
            _look_up(*self._network, state, steps, updates, counted)
        starts[:] = state[steps & 1, : len(starts)]
        ones += counted[: len(ones)]
