"""Decides in which of 512 pairs the coupling acts on a site, with one random byte and one look-up per word.

A pair is one bit (a "lane") of a mask, and has its own q. There are 256 masks, and the byte picks one. Among the first
255, a lane has floor(256 q) ones, in places of its own. The last mask is drawn afresh whenever it is picked, with
the chance that is left over. So each lane's chance is exactly q, independently at every site and step.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Words
from kntui_engine.kernels.draws import GOLDEN, mix
from kntui_engine.kernels.jit import inlined
from kntui_engine.kernels.memory import aligned_zeros
from kntui_engine.kernels.simd import WIDTH, any_bit, load_words, store_words, word_numbers
from kntui_engine.kernels.simulator import MOST_LANES

MASKS = 256
FRESH = MASKS - 1
DIGITS = 52
"""After the masks come the binary digits of each lane's left-over chance, a row for each."""


@cache
def _places() -> Array:
    """[mask, lane]: in each lane, the numbers 0..254 in a random order. One order serves all seeds."""
    shuffled = mix(np.arange(1, FRESH * MOST_LANES + 1, dtype=uint64) * GOLDEN).reshape(FRESH, MOST_LANES)
    return np.argsort(shuffled, axis=0).astype(np.uint8)


@lru_cache(maxsize=64)
def _rows(couplings: tuple[float, ...]) -> Words:
    scaled = np.array(couplings) * MASKS
    ones = np.minimum(scaled, FRESH).astype(np.uint8)
    left_over = np.minimum(((scaled - ones) * 2**DIGITS).astype(uint64), 2**DIGITS - 1)  # 1 is written 0.111...
    shifts = np.arange(DIGITS - 1, -1, -1, dtype=uint64)[:, None]
    bits = np.vstack((_places() < ones, np.zeros(MOST_LANES, bool), left_over >> shifts & uint64(1) == 1))
    return np.packbits(bits, axis=1, bitorder="little").view(uint64)


def coupling_masks(couplings: Sequence[float]) -> Words:
    """[row, word] for the q of each of the 512 lanes. A kernel writes to it, so each needs its own."""
    masks = aligned_zeros((MASKS + DIGITS, WIDTH), uint64)
    masks[:] = _rows(tuple(couplings))
    return masks


@inlined
def draw_fresh_mask(masks: Words, key: Any) -> None:
    """Each lane tosses coins until its first tail. A tail at toss j picks the j-th digit of its chance."""
    counters = word_numbers() * GOLDEN + key
    mask = counters & 0
    undecided = mask | ~uint64(0)
    for digit in range(DIGITS):
        counters = counters + GOLDEN * uint64(WIDTH)
        tails = mix(counters) & undecided
        mask = mask | (tails & load_words(masks, (MASKS + digit) * WIDTH))
        undecided = undecided ^ tails
        if not any_bit(undecided):
            break
    store_words(masks, FRESH * WIDTH, mask)


@inlined
def picks_fresh_mask(random_bytes: Any) -> Any:
    """Whether any of the eight bytes is 255: only then does adding 1 to it carry out of its top bit."""
    low_bits = uint64(0x7F7F7F7F7F7F7F7F)
    return ((random_bytes & low_bits) + uint64(0x0101010101010101)) & random_bytes & ~low_bits != 0
