"""Decides in which of many pairs the coupling acts on a site, with one random byte and one look-up.

A pair is one bit (a "lane") of a mask, and has its own q. A row holds two masks: the lanes in which A takes the value
of B, and those in which B takes that of A. The byte picks one of 256 rows. Its upper seven bits are a number from 0 to
127, and a lane is coupled for floor(128 q) of the first 127 numbers, in places of its own. The number 127 passes the
choice on to the next page of rows, which does the same for what is left of q. So each lane's chance is q, to 56 binary
digits, independently at every site and step. The byte's last bit says which network copies the other.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Bits, aligned_zeros
from kntui_engine.kernels.draws import GOLDEN, draw, mix
from kntui_engine.kernels.jit import inlined
from kntui_engine.kernels.simd import VECTOR_BYTES, WIDTH, bytes_from, popcount, store_bytes_widened, word_numbers
from kntui_engine.kernels.simulator import MOST_LANES

PAGES = 8
ROWS = 256
NUMBERS = ROWS // 2
PASS_ON = NUMBERS - 1


@cache
def _places() -> tuple[Array, Array]:
    """[number, lane]: the numbers in a random order with 127 last, and a coin for each. They serve all seeds."""
    random = mix(np.arange(1, NUMBERS * MOST_LANES + 1, dtype=uint64) * GOLDEN).reshape(NUMBERS, MOST_LANES)
    order = np.vstack((np.argsort(random[:PASS_ON], axis=0), np.full(MOST_LANES, PASS_ON)))
    return order.astype(np.uint8), random & uint64(1) == 1


def _packed(bits: Array) -> Bits:
    return np.packbits(bits, axis=-1, bitorder="little")


@lru_cache(maxsize=64)
def coupling_masks(couplings: tuple[float, ...], drive: bool) -> Bits:
    """[page and row, network, byte], for the q of each lane. Their number is a multiple of 8."""
    order, coins = (values[:, : len(couplings)] for values in _places())
    masks = aligned_zeros((PAGES, NUMBERS, 2, 2, len(couplings) // 8), np.uint8)
    left = np.array(couplings, float)
    for page in range(PAGES):
        left *= NUMBERS
        count = np.minimum(left, NUMBERS if page == PAGES - 1 else PASS_ON).astype(np.uint8)
        left -= count
        acts = _packed(order < count)
        for last_bit, a_copies in enumerate((coins, ~coins)):
            masks[page, :, last_bit, 0] = 0 if drive else acts & _packed(a_copies)
            masks[page, :, last_bit, 1] = acts ^ masks[page, :, last_bit, 0]
    return masks.reshape(PAGES * ROWS, 2, -1)


@inlined
def _later_row(key: Any, number: Any) -> Any:
    """For a pick whose first byte passed the choice on."""
    random_bytes = draw(~key, number)
    for page in range(1, PAGES):
        row = uint64(page * ROWS) + (random_bytes & uint64(255))
        if random_bytes & uint64(254) != 254:
            break
        random_bytes >>= uint64(8)
    return row


@inlined
def pick_rows(key: Any, first: int, count: int, rows: Any) -> None:
    """Put this key's picks from number `first` on in rows[:count]. `first` and len(rows) are multiples of 64."""
    counters = (word_numbers() + first // 8) * GOLDEN + key
    for at in range(0, count, VECTOR_BYTES):
        random_bytes = mix(counters)
        counters = counters + GOLDEN * uint64(WIDTH)
        store_bytes_widened(rows, at, random_bytes)
        passing_on = bytes_from(random_bytes, 2 * PASS_ON)
        while passing_on:
            pick = at + popcount(~passing_on & (passing_on - uint64(1)))  # at the lowest bit
            rows[uint64(pick)] = _later_row(key, first + pick)
            passing_on &= passing_on - uint64(1)
