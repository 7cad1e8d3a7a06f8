"""The annealed map for the distance, D' = eta + (1 - 2 eta)(1 - q)(B_1 D + B_2 D^2 + ...)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

NEGLIGIBLE = 1e-300
ROUNDING = 1e-15  # a slope this close to 1 is 1: no float is exactly 1/3


def kauffman_coefficients(k: int, p: float) -> tuple[float, ...]:
    """B_1..B_K of 2p(1 - p)(1 - (1 - D)^K)."""
    return tuple(2 * p * (1 - p) * math.comb(k, power) * (-1) ** (power + 1) for power in range(1, k + 1))


def critical_coupling(growth: float) -> float | None:
    """q_c for damage that grows by this factor in a free step. None if it shrinks anyway."""
    if abs(growth - 1) < 1e-12:
        return 0.0
    return (growth - 1) / growth if growth > 1 else None


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    value = 0.0
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


@dataclass(frozen=True)
class AnnealedMap:
    b: tuple[float, ...]
    q: float = 0.0
    eta: float = 0.0

    @cached_property
    def coefficients(self) -> tuple[float, ...]:
        """Of the whole map, from the constant term up."""
        return (self.eta, *((1 - 2 * self.eta) * (1 - self.q) * b for b in self.b))

    @property
    def q_c(self) -> float | None:
        return critical_coupling(self.b[0])

    @property
    def phase(self) -> str:
        """Of the free network."""
        return "frozen" if self.q_c is None else "critical" if self.q_c == 0 else "chaotic"

    def trajectory(self, start: float, steps: int) -> NDArray[np.float64]:
        """D(0..steps) from D(0) = start."""
        distances, distance = np.empty(steps + 1), start
        for t in range(steps + 1):
            distances[t] = distance
            following = _polynomial(self.coefficients, distance)
            following = following if following > NEGLIGIBLE else 0.0
            if following == distance:
                distances[t:] = distance
                break
            distance = following
        return distances

    def after_transient(self, steps: int) -> float:
        """D(0): two independent states, D = 1/2, after the free transient."""
        return float(replace(self, q=0.0, eta=0.0).trajectory(0.5, steps)[-1])

    @cached_property
    def fixed_point(self) -> float | None:
        """D*, or None if the map oscillates about it for ever."""
        distance = self._root()
        return distance if self._slope(distance) > -1 else None

    @property
    def relaxation_time(self) -> float | None:
        """The steps in which D - D* shrinks by a factor e; infinite at q_c."""
        if self.fixed_point is None:
            return None
        slope = abs(self._slope(self.fixed_point))
        if slope > 1 - ROUNDING:
            return math.inf
        return -1 / math.log(slope) if slope else 0.0

    def _slope(self, distance: float) -> float:
        return _polynomial(tuple(i * c for i, c in enumerate(self.coefficients))[1:], distance)

    def _root(self) -> float:
        """The first fixed point in the direction in which D moves from 1/2.

        Solving (D' - D)/D = 0 removes the root at 0, which merges with D* at q_c and would cost half
        the digits.
        """
        _, linear, *higher = self.coefficients
        excess = 0.0 if abs(linear - 1) < ROUNDING else linear - 1

        def growth(distance: float) -> float:
            return self.eta / distance + _polynomial((excess, *higher), distance)

        if growth(0.5) == 0:
            return 0.5
        rising = growth(0.5) > 0
        grid = [max(0.5 + (i if rising else -i) / 64, NEGLIGIBLE) for i in range(33)]
        crossing = next((i for i, distance in enumerate(grid) if (growth(distance) > 0) != rising), None)
        if crossing is None:
            return float(rising)
        low, high = sorted(grid[crossing - 1 : crossing + 1])
        for _ in range(64):
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (middle, high) if growth(middle) > 0 else (low, middle)
        return high
