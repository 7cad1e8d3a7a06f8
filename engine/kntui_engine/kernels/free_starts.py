"""Steps 32 free copies of one network from different starts, as the 32 bits of a word per site.

It reads the wiring and the tables in the layout of `pair_kernel`.
"""

from typing import Any

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Integers
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.jit import inlined, kernel
from kntui_engine.kernels.simd import popcount

STARTS = 32
CHUNK = 256
MOST_INPUTS_TO_SELECT = 7  # beyond, 2^K selections cost more than 32 look-ups


def random_starts(n: int, seed: int) -> NDArray[np.uint32]:
    words = np.zeros(n + n % 2, np.uint32)
    for _ in draw_bits(words, 0.5, seed, "free starts"):
        pass
    return words[:n].copy()


@inlined
def _select(inputs: Any, tables: Any, source: Any, first: int, size: int, rows: Any) -> None:
    """Leave a chunk's outputs in rows[0]. Each input in turn picks one of every two entries that are left."""
    entries = 1 << inputs.shape[0]
    start, values = uint64(first), rows[entries]
    for entry in range(entries):
        row, word, bit = rows[entry], uint64(entry >> 5), uint32(entry & 31)
        for i in range(uint64(size)):
            row[i] = uint32(0) - uint32(tables[start + i, word] >> bit & uint32(1))
    for j in range(inputs.shape[0] - 1, -1, -1):
        for i in range(uint64(size)):
            values[i] = source[inputs[j, start + i]]
        entries //= 2
        for entry in range(entries):
            row, off, on = rows[entry], rows[2 * entry], rows[2 * entry + 1]
            for i in range(uint64(size)):
                row[i] = off[i] ^ (values[i] & (off[i] ^ on[i]))


@inlined
def _look_up(inputs: Any, tables: Any, source: Any, first: int, size: int, rows: Any) -> None:
    """Leave a chunk's outputs in rows[0], by reading each start's entry in the table."""
    entries = rows[1]
    for i in range(size):
        for start in range(STARTS):
            entries[start] = 0
        for j in range(inputs.shape[0]):
            values = source[inputs[j, first + i]]
            for start in range(uint32(STARTS)):
                entries[start] = uint32(entries[start] << uint32(1)) | uint32(values >> start & uint32(1))
        outputs = 0
        for start in range(STARTS):
            outputs |= (tables[first + i, entries[start] >> 5] >> (entries[start] & 31) & 1) << start
        rows[0, i] = outputs


@kernel
def _advance(inputs: Any, tables: Any, state: Any, following: Any, rows: Any, steps: int, ones: Any) -> None:
    for _ in range(steps):
        for first in range(0, len(state), CHUNK):
            size = min(CHUNK, len(state) - first)
            if inputs.shape[0] <= MOST_INPUTS_TO_SELECT:
                _select(inputs, tables, state, first, size, rows)
            else:
                _look_up(inputs, tables, state, first, size, rows)
            for i in range(uint64(size)):
                following[uint64(first) + i] = rows[0, i]
        for site in range(uint64(len(state))):
            state[site] = following[site]
        for site in range(uint64(len(ones))):
            ones[site] += popcount(uint64(state[site]))


def advance_starts(
    inputs: NDArray[uint32], tables: NDArray[uint32], state: NDArray[uint32], steps: int, ones: Integers
) -> None:
    """Unless `ones` is empty, add to ones[site], after each step, the starts in which it is 1."""
    entries = 2 ** min(len(inputs), MOST_INPUTS_TO_SELECT)
    rows = np.empty((entries + 1, CHUNK), np.uint32)
    _advance(inputs, tables, state, np.empty_like(state), rows, steps, ones)
