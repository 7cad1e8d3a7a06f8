"""Counts how often each of 512 bits is set in a run of vectors. The counts are binary digits, a vector for each."""

from typing import Any

from kntui_engine.kernels.jit import inlined
from kntui_engine.kernels.simd import WIDTH, load_words, store_words, word_numbers

MOST_COUNTED = 255
"""What eight digits hold."""
SPARE_VECTORS = 3


@inlined
def no_counts() -> Any:
    zero = word_numbers() & 0
    return zero, zero, zero, zero, zero, zero, zero, zero


@inlined
def _add_three(x: Any, y: Any, z: Any) -> tuple[Any, Any]:
    """The low and the high digit of x + y + z, at every bit."""
    return x ^ y ^ z, (x & y) | (z & (x | y))


@inlined
def counted(digits: Any, vectors: Any, size: int) -> Any:
    """The digits after taking in vectors[:size], four at a time. The array needs SPARE_VECTORS more."""
    d1, d2, d4, d8, d16, d32, d64, d128 = digits
    for spare in range(size, size + SPARE_VECTORS):
        store_words(vectors, spare * WIDTH, d1 & 0)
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
    return d1, d2, d4, d8, d16, d32, d64, d128
