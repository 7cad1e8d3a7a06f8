"""Counts, over a pair's latest steps, how often each site is 1 and how often each neighbourhood occurs."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Counts, Integers, Words
from kntui_engine.kernels.jit import inlined, kernel
from kntui_engine.kernels.pair import Pair


@inlined
def _bit(words: Words, site: uint64) -> uint64:
    bit: uint64 = words[site >> uint64(6)] >> (site & uint64(63)) & uint64(1)
    return bit


@kernel
def _count(
    inputs: NDArray[np.uint32], trail: Words, first: int, last: int, ones: Counts, neighbourhoods: Integers
) -> None:
    for t in range(first, last + 1):
        a = trail[t % len(trail), 0]
        b = trail[t % len(trail), 1]
        for site in range(uint64(ones.shape[1])):
            ones[0, site] += _bit(a, uint64(site))
            ones[1, site] += _bit(b, uint64(site))
            neighbourhood = uint64(0)
            for j in range(inputs.shape[0]):
                neighbourhood = neighbourhood << uint64(1) | _bit(a, uint64(inputs[j, site]))
            neighbourhoods[neighbourhood] += 1


def count_sites(pair: Pair, steps: int, ones: Counts, neighbourhoods: Integers) -> None:
    """Add the last `steps` steps to ones[network, site], and to A's neighbourhoods."""
    _count(pair.inputs, pair.trail, pair.t - steps + 1, pair.t, ones, neighbourhoods)
