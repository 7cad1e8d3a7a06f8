"""Bit-parallel counters, which count how often each of the 512 bits is set in a sequence of vectors.

The 512 counts are stored in binary as eight vectors: vector d holds the digit of value 2^d of every count. Adding a
vector to the counts then takes a few bitwise operations, as in the adder circuit of a processor.
"""

from typing import Any

from kntui_engine.kernels.compiler.jit import inlined
from kntui_engine.kernels.compiler.simd import WIDTH, load_words, store_words, word_numbers

MOST_COUNTED = 255
"""The largest count that eight binary digits hold."""
SPARE_VECTORS = 3
"""The number of extra vectors that `counted` needs at the end of its array, and overwrites with zeros."""


@inlined
def no_counts() -> Any:
    """Return the eight digits of 512 counts that are all zero."""
    zero = word_numbers() & 0
    return zero, zero, zero, zero, zero, zero, zero, zero


@inlined
def _add_three(x: Any, y: Any, z: Any) -> tuple[Any, Any]:
    """Return the low and the high binary digit of x + y + z, separately at every bit. This is a full adder."""
    return x ^ y ^ z, (x & y) | (z & (x | y))


@inlined
def counted(digits: Any, vectors: Any, size: int) -> Any:
    """Return `digits` with the bits of vectors[:size] added to the counts.

    The vectors are added four at a time, so the array must have room for SPARE_VECTORS more.
    """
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
