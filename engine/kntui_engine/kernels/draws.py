"""Counter-based random numbers, made with the SplitMix64 mixing function, and the kernels that fill arrays with them.

A key names a stream of random 64-bit words. Any word of the stream can be computed directly from its counter.
"""

import math
from typing import Any

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Integers
from kntui_engine.kernels.compiler.jit import inlined, kernel

GOLDEN = uint64(0x9E3779B97F4A7C15)
"""The increment between successive counters, which is 2^64 divided by the golden ratio."""
MIX_1 = uint64(0xBF58476D1CE4E5B9)
MIX_2 = uint64(0x94D049BB133111EB)
NEVER = 1 << 60
"""A gap between two flips that is longer than any network."""


@inlined
def mix(z: Any) -> Any:
    """Scramble a 64-bit word, or each word of a vector, with the SplitMix64 mixing function."""
    z = (z ^ (z >> uint64(30))) * MIX_1
    z = (z ^ (z >> uint64(27))) * MIX_2
    return z ^ (z >> uint64(31))


@inlined
def draw(key: Any, counter: Any) -> Any:
    """Return word number `counter` of the random stream `key`."""
    return mix(key + uint64(counter) * GOLDEN)


@inlined
def uniform(word: Any) -> Any:
    """Turn a random word into a uniform number in [0, 1), using its top 53 bits because a float holds no more."""
    return np.int64(word >> uint64(11)) * 2.0**-53


@inlined
def sites_to_next_flip(word: Any, log_no_flip: float) -> int:
    """Return how many sites the noise skips before its next flip. `log_no_flip` is ln(1 - eta).

    The gap is floor(ln u / ln(1 - eta)) for a uniform u in (0, 1], which has a geometric distribution. Weak noise
    therefore costs one random number per flip instead of one per site.
    """
    gap = math.log(1.0 - uniform(word)) / log_no_flip
    return int(gap) if gap < NEVER else NEVER


@inlined
def log_of_no_flip(eta: float) -> float:
    """Return ln(1 - eta), the logarithm of the probability that the noise leaves a site alone."""
    return math.log1p(-eta) if eta < 1 else -math.inf


@kernel
def fill_bits(words: NDArray[uint64], start: int, stop: int, key: uint64, digits: NDArray[uint64]) -> None:
    """Set each bit of words[start:stop] to 1 with its own probability p, and otherwise to 0.

    digits[j, i mod len] holds the j-th binary digit of p for each bit of word i. Each bit tosses a coin until the first
    tail. A first tail at toss j has probability 2^-j, and gives the bit the value of that digit. These probabilities
    add up to p. One random word tosses the coins of 64 bits.
    """
    for index in range(start, stop):
        own_key, column = draw(key, index), index & (digits.shape[1] - 1)
        bits = uint64(0)
        undecided = ~uint64(0)
        for toss in range(len(digits)):
            heads = draw(own_key, toss)
            bits |= undecided & ~heads & digits[toss, column]
            undecided &= heads
            if not undecided:
                break
        words[index] = bits


@kernel
def fill_wiring(inputs: NDArray[np.uint32], n: int, start: int, stop: int, key: uint64, theta: float) -> None:
    """Draw the inputs of the sites from `start` up to `stop`, into inputs[input, site].

    Input j of site i is site i + j - 1 on a ring of n sites. It is replaced, with probability theta, by a site that is
    drawn uniformly from all n.
    """
    k = inputs.shape[0]
    for j in range(k):
        for i in range(start, stop):
            counter = 2 * (i * k + j)
            if theta >= 1.0 or uniform(draw(key, counter)) < theta:
                inputs[j, i] = int(uniform(draw(key, counter + 1)) * n)
            else:
                inputs[j, i] = (i + j - 1 + n) % n


@kernel
def flip_sites(state: Bits, lanes: Integers, counts: Integers, free: Integers, key: uint64) -> None:
    """Flip B at counts[i] distinct sites among `free` in the lane lanes[i], in which A and B must be equal.

    `state` is indexed [site, network, byte]. Floyd's method makes every set of sites equally likely: each draw is among
    one more site than the last, and takes that newest site if it hits one that is already flipped.
    """
    for pair in range(len(lanes)):
        byte, bit = lanes[pair] >> 3, 1 << (lanes[pair] & 7)
        for newest in range(len(free) - counts[pair], len(free)):
            site = free[int(uniform(draw(draw(key, pair), newest)) * (newest + 1))]
            if (state[site, 0, byte] ^ state[site, 1, byte]) & bit:
                site = free[newest]
            state[site, 1, byte] ^= bit
