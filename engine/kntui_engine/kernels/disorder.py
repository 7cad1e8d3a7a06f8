"""The quenched disorder of a drawn network: how its wiring and its truth tables are drawn at random.

Each draw is a generator that yields between short slices of the work, so that the caller can pause or cancel it.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Bits
from kntui_engine.kernels.draws import fill_bits, fill_wiring
from kntui_engine.kernels.seeds import key_for
from kntui_engine.progress import Work

SLICE = 2**17
"""The number of words or sites that are drawn between two yields."""


def draw_bits(array: Array, p: float, seed: int, purpose: str) -> Work[None]:
    """Set each bit of `array` to 1 with probability p. The array must fill a whole number of 64-bit words."""
    words = array.reshape(-1).view(np.uint64)
    for start in range(0, words.size, SLICE):
        stop = min(start + SLICE, words.size)
        fill_bits(words, start, stop, key_for(seed, purpose), float(p))
        yield None


class TableDistribution(Protocol):
    """A way to draw the truth table of every site."""

    @property
    def shared(self) -> bool:
        """True if all sites have the same truth table."""

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Work[None]:
        """Fill `tables` in the layout of `TableNetwork`."""

    def fill_for_lanes(self, tables: Bits, seed: int) -> Work[None]:
        """Fill `tables` in the layout that `lane_kernel` describes."""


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

    def fill_for_lanes(self, tables: Bits, seed: int) -> Work[None]:
        return draw_bits(tables, self.p, seed, "tables")


@dataclass(frozen=True)
class SameTable:
    """All sites have the same truth table: the output for neighbourhood c is bit c of `rule`. K may be at most 5."""

    rule: int
    shared = True

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Work[None]:
        tables[:] = self.rule
        yield None

    def fill_for_lanes(self, tables: Bits, seed: int) -> Work[None]:
        for neighbourhood in range(2 * tables.shape[1]):
            if self.rule >> neighbourhood & 1:
                tables[0, neighbourhood // 2, :, neighbourhood % 2] = 255
        yield None


@dataclass(frozen=True)
class Disorder:
    """The recipe for drawing a network of n sites with k inputs each."""

    n: int
    k: int
    wiring: RewiredRing
    tables: TableDistribution
