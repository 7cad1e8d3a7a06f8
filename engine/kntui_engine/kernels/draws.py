"""Counter-based random draws (the SplitMix64 mixing function) and the arrays filled from them."""

import math
from typing import Any

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.kernels.jit import inlined, kernel

GOLDEN = uint64(0x9E3779B97F4A7C15)
MIX_1 = uint64(0xBF58476D1CE4E5B9)
MIX_2 = uint64(0x94D049BB133111EB)
NEVER = 1 << 60


@inlined
def mix(z: Any) -> Any:
    """Scramble a word, or each word of a vector."""
    z = (z ^ (z >> uint64(30))) * MIX_1
    z = (z ^ (z >> uint64(27))) * MIX_2
    return z ^ (z >> uint64(31))


@inlined
def draw(key: Any, counter: Any) -> Any:
    """Random word number `counter` of the stream `key`."""
    return mix(key + uint64(counter) * GOLDEN)


@inlined
def uniform(word: Any) -> Any:
    """In [0, 1), from the top 53 bits: as many as a float holds."""
    return np.int64(word >> uint64(11)) * 2.0**-53


@inlined
def sites_to_next_flip(word: Any, log_no_flip: float) -> int:
    """A geometric gap, so that rare noise costs one draw per flip. `log_no_flip` is ln(1 - eta)."""
    gap = math.log(1.0 - uniform(word)) / log_no_flip
    return int(gap) if gap < NEVER else NEVER


@inlined
def log_of_no_flip(eta: float) -> float:
    return math.log1p(-eta) if eta < 1 else -math.inf


@kernel
def fill_bits(words: NDArray[uint64], start: int, stop: int, key: uint64, p: float) -> None:
    """Set each bit of words[start:stop] with probability p.

    Each bit tosses coins until the first tail; a tail at toss j picks the j-th binary digit of p.
    """
    for index in range(start, stop):
        own_key = draw(key, index)
        bits = uint64(0)
        undecided = ~uint64(0)
        rest = p  # the digits not yet used
        toss = 0
        while undecided and rest > 0.0:
            heads = draw(own_key, toss)
            rest *= 2.0
            if rest >= 1.0:
                bits |= undecided & ~heads
                rest -= 1.0
            undecided &= heads
            toss += 1
        words[index] = bits


@kernel
def fill_wiring(inputs: NDArray[np.uint32], n: int, start: int, stop: int, key: uint64, theta: float) -> None:
    """inputs[j, i] is site i + j - 1 of the ring, or with probability theta any of the n sites."""
    k = inputs.shape[0]
    for j in range(k):
        for i in range(start, stop):
            counter = 2 * (i * k + j)
            if theta >= 1.0 or uniform(draw(key, counter)) < theta:
                inputs[j, i] = int(uniform(draw(key, counter + 1)) * n)
            else:
                inputs[j, i] = (i + j - 1 + n) % n
