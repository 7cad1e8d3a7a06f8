"""Random bit masks that say in which lanes the coupling acts on a site, at the cost of one random byte and one look-up.

Each pair is one bit (a lane) of a mask and has its own q. The masks are prepared in a table. A row of the table holds
two masks: the lanes in which A copies B, and the lanes in which B copies A.

A random byte picks one of the 256 rows of a page. The byte's upper seven bits form a number from 0 to 127. A lane is
coupled for floor(128 q) of the numbers 0 to 126, and each lane has its own random choice of these numbers. The number
127 passes the decision on to the next page, which treats the remainder of 128 q in the same way. Eight pages therefore
couple each lane with probability q, exact to 56 binary digits, independently at every site and step. The byte's lowest
bit decides which network copies the other.

Asynchronous updating and strong noise use tables of the same kind, with alpha or eta in place of q, and with random
bytes of their own.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Bits, aligned_zeros
from kntui_engine.kernels.compiler.jit import inlined
from kntui_engine.kernels.compiler.simd import (
    VECTOR_BYTES,
    WIDTH,
    bytes_from,
    lowest_bit,
    store_bytes_widened,
    word_numbers,
)
from kntui_engine.kernels.draws import GOLDEN, draw, mix
from kntui_engine.kernels.simulator import MOST_LANES

PAGES = 8
ROWS = 256
NUMBERS = ROWS // 2
PASS_ON = NUMBERS - 1
"""The number that passes the decision on to the next page."""
EMPTY_ROW = PAGES * ROWS
"""An extra row without any set bit, which no random byte picks."""


@cache
def _places() -> tuple[Array, Array]:
    """Return a random rank and a random coin for each number in each lane, as two arrays [number, lane].

    A lane is coupled for the numbers of lowest rank, and the number 127 always ranks last. The coin and the byte's
    lowest bit together decide which network copies. All seeds share these two arrays.
    """
    random = mix(np.arange(1, NUMBERS * MOST_LANES + 1, dtype=uint64) * GOLDEN).reshape(NUMBERS, MOST_LANES)
    order = np.vstack((np.argsort(random[:PASS_ON], axis=0), np.full(MOST_LANES, PASS_ON)))
    return order.astype(np.uint8), random & uint64(1) == 1


def _packed(bits: Array) -> Bits:
    return np.packbits(bits, axis=-1, bitorder="little")


@lru_cache(maxsize=64)
def coupling_masks(couplings: tuple[float, ...], drive: bool) -> Bits:
    """Return the table of masks, uint8[row, network, byte], for lanes with these values of q.

    The number of lanes must be a multiple of 8. A set bit means that this network copies the other in that lane.
    """
    order, coins = (values[:, : len(couplings)] for values in _places())
    table = aligned_zeros((EMPTY_ROW + 1, 2, len(couplings) // 8), np.uint8)
    masks = table[:EMPTY_ROW].reshape(PAGES, NUMBERS, 2, 2, -1)
    left = np.array(couplings, float)
    for page in range(PAGES):
        left *= NUMBERS
        count = np.minimum(left, NUMBERS if page == PAGES - 1 else PASS_ON).astype(np.uint8)
        left -= count
        acts = _packed(order < count)
        for last_bit, a_copies in enumerate((coins, ~coins)):
            masks[page, :, last_bit, 0] = 0 if drive else acts & _packed(a_copies)
            masks[page, :, last_bit, 1] = acts ^ masks[page, :, last_bit, 0]
    return table


@lru_cache(maxsize=64)
def update_masks(alphas: tuple[float, ...]) -> Bits | None:
    """Return the table of masks in which a set bit means that the site updates, or None if every site always does.

    The table is laid out like that of `coupling_masks`. A and B have the same mask in every row.
    """
    if min(alphas) == 1:
        return None
    b_copies = coupling_masks(alphas, drive=True)[:, 1:]
    masks = aligned_zeros((EMPTY_ROW + 1, 2, len(alphas) // 8), np.uint8)
    masks[:] = b_copies
    return masks


@inlined
def _later_row(key: Any, number: Any) -> Any:
    """Return the row for pick `number`, whose first byte passed the decision on. Each later page uses a new byte."""
    random_bytes = draw(~key, number)
    for page in range(1, PAGES):
        row = uint64(page * ROWS) + (random_bytes & uint64(255))
        if random_bytes & uint64(254) != 254:
            break
        random_bytes >>= uint64(8)
    return row


@inlined
def pick_rows(table: Any, key: Any, first: int, count: int, rows: Any) -> None:
    """Fill rows[:count] with random row numbers: the picks first, first + 1, ... of the random stream `key`.

    The picks are drawn 64 at a time, so `first` and len(rows) must be multiples of 64. Nothing is drawn for a `table`
    that is None.
    """
    if table is None:
        return
    counters = (word_numbers() + first // 8) * GOLDEN + key
    for at in range(0, count, VECTOR_BYTES):
        random_bytes = mix(counters)
        counters = counters + GOLDEN * uint64(WIDTH)
        store_bytes_widened(rows, at, random_bytes)
        passing_on = bytes_from(random_bytes, 2 * PASS_ON)
        while passing_on:
            pick = at + lowest_bit(passing_on)
            rows[uint64(pick)] = _later_row(key, first + pick)
            passing_on &= passing_on - uint64(1)
