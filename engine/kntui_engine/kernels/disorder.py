"""Draws a realization's quenched disorder. Each draw is a generator that yields between short slices."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Bits
from kntui_engine.kernels.draws import fill_bits, fill_wiring
from kntui_engine.kernels.seeds import key_for

SLICE = 2**17


def draw_bits(array: Array, p: float, seed: int, purpose: str) -> Iterator[None]:
    """Set each bit of `array`, a whole number of 64-bit words, with probability p."""
    words = array.reshape(-1).view(np.uint64)
    for start in range(0, words.size, SLICE):
        stop = min(start + SLICE, words.size)
        fill_bits(words, start, stop, key_for(seed, purpose), float(p))
        yield


class WiringDistribution(Protocol):
    def fill(self, inputs: NDArray[np.uint32], n: int, seed: int) -> Iterator[None]:
        """Fill the first n columns of `inputs`, which has one row for each of the K inputs."""


class TableDistribution(Protocol):
    """The layouts are given with the two kernels."""

    @property
    def shared(self) -> bool:
        """Whether all sites have the same table."""

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Iterator[None]: ...

    def fill_for_lanes(self, tables: Bits, seed: int) -> Iterator[None]: ...


@dataclass(frozen=True)
class Disorder:
    """How to draw a network of n sites with k inputs each."""

    n: int
    k: int
    wiring: WiringDistribution
    tables: TableDistribution


@dataclass(frozen=True)
class RewiredRing:
    """Each input is a neighbour on a ring, or with probability theta any site. At theta = 1 no ring is left."""

    theta: float

    def fill(self, inputs: NDArray[np.uint32], n: int, seed: int) -> Iterator[None]:
        for start in range(0, n, SLICE):
            stop = min(start + SLICE, n)
            fill_wiring(inputs, n, start, stop, key_for(seed, "wiring"), float(self.theta))
            yield


@dataclass(frozen=True)
class RandomTables:
    """Each output of each site is 1 with probability p."""

    p: float
    shared = False

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Iterator[None]:
        return draw_bits(tables, self.p, seed, "tables")

    def fill_for_lanes(self, tables: Bits, seed: int) -> Iterator[None]:
        return draw_bits(tables, self.p, seed, "tables")


@dataclass(frozen=True)
class SameTable:
    """At every site, the output for neighbourhood c is bit c of the rule's number. For up to five inputs."""

    rule: int
    shared = True

    def fill_for_pair(self, tables: NDArray[np.uint32], seed: int) -> Iterator[None]:
        tables[:] = self.rule
        yield

    def fill_for_lanes(self, tables: Bits, seed: int) -> Iterator[None]:
        for neighbourhood in range(2 * tables.shape[1]):
            if self.rule >> neighbourhood & 1:
                tables[0, neighbourhood // 2, :, neighbourhood % 2] = 255
        yield
