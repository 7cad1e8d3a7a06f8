"""The quenched disorder of a drawn network: how its wiring and its truth tables are drawn at random.

Each draw is a generator that yields between short slices of the work, so that the caller can pause or cancel it.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Bits, Integers, Words
from kntui_engine.degrees import Shares
from kntui_engine.kernels.draws import fill_bits, fill_wiring, flip_sites
from kntui_engine.kernels.seeds import key_for
from kntui_engine.progress import Work

SLICE = 2**17
"""The number of words or sites that are drawn between two yields."""


@lru_cache(maxsize=64)
def _binary_digits(chances: tuple[float, ...]) -> Words:
    """Return the digits for `fill_bits`, up to the last that is not 0. The chances repeat from bit to bit."""
    fractions = np.array([min(int(p * 2**64), 2**64 - 1) for p in chances], np.uint64)
    digits = np.resize(fractions, max(len(chances), 64)) >> np.arange(64, dtype=np.uint64)[::-1, None] & np.uint64(1)
    used = np.flatnonzero(digits.any(axis=1)).max(initial=0) + 1
    return np.packbits(digits[:used].astype(np.uint8), axis=1, bitorder="little").view(np.uint64)


def draw_bits(array: Array, p: float | tuple[float, ...], seed: int, purpose: str) -> Work[None]:
    """Set each bit of `array` to 1 with probability p. The array must fill a whole number of 64-bit words.

    p can also have a value for each lane. The number of lanes must then be a power of two.
    """
    words = array.reshape(-1).view(np.uint64)
    digits = _binary_digits(p if isinstance(p, tuple) else (p,))
    for start in range(0, words.size, SLICE):
        fill_bits(words, start, min(start + SLICE, words.size), key_for(seed, purpose), digits)
        yield None


def draw_damage(state: Bits, lanes: Integers, counts: Sequence[int], held: Collection[int], seed: int) -> None:
    """Make B a copy of A in state[site, network, byte], and flip counts[i] sites that are not held in lanes[i]."""
    state[:, 1] = state[:, 0]
    free = np.delete(np.arange(len(state)), list(held))
    flip_sites(state, lanes, np.array(counts, np.int64), free, key_for(seed, "flips"))


@dataclass(frozen=True)
class RewiredRing:
    """Wiring in which each input is a neighbour on a ring or, with probability theta, a random site.

    The value theta = 1 gives fully random wiring.
    """

    theta: float

    def fill(self, inputs: NDArray[np.uint32], n: int, seed: int) -> Work[None]:
        """Fill the first n columns of `inputs`, which has one row for each of the K inputs."""
        for start in range(0, n, SLICE):
            stop = min(start + SLICE, n)
            fill_wiring(inputs, n, start, stop, key_for(seed, "wiring"), float(self.theta))
            yield None


@dataclass(frozen=True)
class RandomTables:
    """Truth tables in which each entry is 1 with probability p, independently of all others."""

    p: float
    shared = False

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Work[None]:
        return draw_bits(tables, self.p, seed, "tables")

    @staticmethod
    def fill_for_lanes(of_lanes: Sequence[Any], tables: Bits, seed: int) -> Work[None]:
        return draw_bits(tables, tuple(lane.p for lane in of_lanes), seed, "tables")


@dataclass(frozen=True)
class SameTable:
    """All sites have the same truth table: the output for neighbourhood c is bit c of `rule`. K may be at most 5."""

    rule: int
    shared = True

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Work[None]:
        tables[:] = self.rule
        yield None

    @staticmethod
    def fill_for_lanes(of_lanes: Sequence[Any], tables: Bits, seed: int) -> Work[None]:
        rows = np.arange(2 * tables.shape[1]).reshape(-1, 2, 1)
        tables[:] = np.packbits(np.array([lane.rule for lane in of_lanes]) >> rows & 1, axis=-1, bitorder="little")
        yield None


TableDistribution = RandomTables | SameTable
"""A way to draw the truth table of every site. `shared` is True if all sites get the same table.

`fill_for_pair` fills tables in the layout of `TableNetwork`. `fill_for_lanes` fills tables[site, entry // 2, entry % 2,
byte], for lanes that each have their own distribution of the same kind.
"""


@dataclass(frozen=True)
class Disorder:
    """The recipe for drawing a network of n sites."""

    n: int
    shares: Shares
    wiring: RewiredRing
    tables: TableDistribution
    canalizing: int = 0

    def in_degrees(self, seed: int) -> Work[Bits]:
        """Draw the in-degree of each site."""
        degrees, shares = zip(*self.shares, strict=True)
        if len(degrees) == 1:
            return np.full(self.n, degrees[0], np.uint8)
        words = np.zeros(self.n, np.uint64)
        yield from draw_bits(words, 0.5, seed, "in-degrees")
        return np.array(degrees, np.uint8)[np.searchsorted(np.cumsum(shares[:-1]), words / 2.0**64)]
