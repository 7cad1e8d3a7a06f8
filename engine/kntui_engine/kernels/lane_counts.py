"""Counts the differing sites of 512 pairs at once."""

from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.kernels.jit import inlined
from kntui_engine.kernels.simd import WIDTH, add_bit_counts, load_words, store_words, word_numbers

VECTORS_PER_COUNT = 248
"""A multiple of four whose count fits a byte."""


@inlined
def _add_three(x: Any, y: Any, z: Any) -> tuple[Any, Any]:
    """The low and the high digit of x + y + z, at every bit."""
    return x ^ y ^ z, (x & y) | (z & (x | y))


@inlined
def count_bits(vectors: Any, size: int, counts: Any, first: int) -> None:
    """counts[first + i] += in how many of vectors[:size] bit i is set. The array needs three rows to spare.

    The counts are kept as binary digits, a vector for each, and take in four vectors at a time.
    """
    zero = word_numbers() & 0
    for spare in range(size, size + 3):
        store_words(vectors, spare * WIDTH, zero)
    d1 = d2 = d4 = d8 = d16 = d32 = d64 = d128 = zero
    for at in range(0, size * WIDTH, 4 * WIDTH):
        d1, two = _add_three(d1, load_words(vectors, at), load_words(vectors, at + WIDTH))
        d1, another_two = _add_three(d1, load_words(vectors, at + 2 * WIDTH), load_words(vectors, at + 3 * WIDTH))
        d2, carry = _add_three(d2, two, another_two)
        d4, carry = d4 ^ carry, d4 & carry
        d8, carry = d8 ^ carry, d8 & carry
        d16, carry = d16 ^ carry, d16 & carry
        d32, carry = d32 ^ carry, d32 & carry
        d64, carry = d64 ^ carry, d64 & carry
        d128 = d128 ^ carry
    add_bit_counts(counts, first, (d1, d2, d4, d8, d16, d32, d64, d128))


@inlined
def flip_b(state: Any, site: Any, word: Any, bit: Any) -> int:
    """In state[site, network, word]. Returns the change in the number of sites that differ."""
    differed = uint64(state[site, 0, word] ^ state[site, 1, word]) >> bit & uint64(1)
    state[site, 1, word] ^= uint64(1) << bit
    return 1 - 2 * np.int64(differed)  # type: ignore[return-value]
