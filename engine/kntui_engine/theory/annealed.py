"""The annealed map for the distance, D' = eta + (1 - 2 eta)(1 - q)((1 - alpha) D + alpha F(D)).

F(D) = B_1 D + B_2 D^2 + ... is the distance after all sites have followed their rules.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.controls import Controls

DynamicPhase = Literal["frozen", "critical", "chaotic"]

NEGLIGIBLE = 1e-300
"""A distance at or below this value counts as 0."""
ROUNDING = 1e-15
"""A slope this close to 1 counts as 1, because a q_c such as 1/3 has no exact floating-point value."""
SEARCH_STEPS = 32
"""The number of intervals between D = 1/2 and 0 or 1 that are searched for a fixed point."""
NARROW = 1e-8
"""In an interval of this relative width, a smooth function is a straight line to within rounding."""
FIRST_STEPS = 512


class Start(NamedTuple):
    """What a theory must know about a pair that does not start from independent random states."""

    distance: float
    """The real D at t = 0."""
    densities: tuple[float, float] = (0.5, 0.5)
    """The shares of 1s in A and in B, before the transient."""
    is_damaged_copy: bool = False
    """True if B is A with random sites flipped."""


def critical_coupling(growth: float, alpha: float) -> float | None:
    """Return q_c = 1 - 1/(1 - alpha + alpha growth), for rules that multiply a small difference by `growth`.

    The result is None if the difference shrinks even without coupling.
    """
    if abs(growth - 1) < 1e-12:
        return 0.0
    gain = alpha * (growth - 1)
    return gain / (1 + gain) if growth > 1 else None


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Evaluate a polynomial at x. The coefficients run from the constant term upwards."""
    value = 0.0
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


def _bisect(function: Callable[[float], float], low: float, high: float) -> float:
    """Return the root of a falling function. Bisecting the logarithm finds even a tiny root to full precision."""
    while high - low > NARROW * low:
        middle = math.sqrt(low) * math.sqrt(high)
        if function(middle) > 0:
            low = middle
        else:
            high = middle
    above, below = function(low), function(high)
    return high + (high - low) * (below / (above - below))


@dataclass(frozen=True)
class AnnealedMap:
    """The paper's annealed model, which maps the distance D at one step to the distance at the next."""

    b: tuple[float, ...]
    """The coefficients B_1, B_2, ... of F(D)."""
    controls: Controls = field(default_factory=Controls)

    @cached_property
    def coefficients(self) -> tuple[float, ...]:
        """The coefficients of the whole map, including coupling and noise, from the constant term upwards."""
        factor = (1 - 2 * self.controls.eta) * (1 - self.controls.q)
        alpha = self.controls.alpha
        linear, *higher = (alpha * b for b in self.b)
        return (self.controls.eta, factor * (1 - alpha + linear), *(factor * b for b in higher))

    @property
    def q_c(self) -> float | None:
        return critical_coupling(self.b[0], self.controls.alpha)

    @property
    def phase(self) -> DynamicPhase:
        """The phase of the network without coupling or noise."""
        if self.q_c is None:
            return "frozen"
        return "critical" if self.q_c == 0 else "chaotic"

    def following(self, distance: float) -> float:
        """Return D(t + 1), given D(t)."""
        return _polynomial(self.coefficients, distance)

    def iterated(self, start: float, steps: int) -> Floats:
        """Return D for t = 0..steps, starting from D(0) = `start`."""
        distances = np.empty(steps + 1)
        distance = start
        for t in range(steps + 1):
            distances[t] = distance
            following = self.following(distance)
            following = following if following > NEGLIGIBLE else 0.0
            if following == distance:
                distances[t:] = distance
                break
            distance = following
        return distances

    @cached_property
    def first_steps(self) -> Floats:
        """The distance for t = 0..FIRST_STEPS, for two networks that start in independent states."""
        return self.iterated(0.5, FIRST_STEPS)

    def trajectory(self, transient: int, steps: int, start: Start | None = None) -> Floats:
        """Return D for t = 0..steps. Without a `start`, the free transient begins with independent states."""
        return self.iterated(
            start.distance if start else _after_transient(self.b, self.controls.alpha, transient), steps
        )

    @cached_property
    def fixed_point(self) -> float | None:
        """The steady distance D*, or None if the map oscillates about its fixed point for ever."""
        distance = self._root()
        return distance if self._slope(distance) > -1 else None

    @property
    def relaxation_time(self) -> float | None:
        """The number of steps in which D - D* shrinks by a factor of e. This time is infinite at q_c."""
        if self.fixed_point is None:
            return None
        slope = abs(self._slope(self.fixed_point))
        if slope > 1 - ROUNDING:
            return math.inf
        return -1 / math.log(slope) if slope else 0.0

    def _slope(self, distance: float) -> float:
        _, *terms = self.coefficients
        derivative = tuple(power * coefficient for power, coefficient in enumerate(terms, start=1))
        return _polynomial(derivative, distance)

    def _root(self) -> float:
        """Return the first fixed point in the direction in which D moves from 1/2.

        The equation solved is (D' - D)/D = 0. Dividing by D removes the root at 0, which merges with D* at q_c and
        would halve the number of correct digits.
        """
        _, linear, *higher = self.coefficients
        excess = 0.0 if abs(linear - 1) < ROUNDING else linear - 1
        eta, terms = self.controls.eta, (excess, *higher)

        def growth(distance: float) -> float:
            return eta / distance + _polynomial(terms, distance)

        if growth(0.5) == 0:
            return 0.5
        rising = growth(0.5) > 0
        step = 0.5 / SEARCH_STEPS if rising else -0.5 / SEARCH_STEPS
        for before, after in pairwise(0.5 + i * step or NEGLIGIBLE for i in range(SEARCH_STEPS + 1)):
            if (growth(after) > 0) != rising:
                return _bisect(growth, min(before, after), max(before, after))
        return 1.0 if rising else 0.0


@lru_cache
def _after_transient(b: tuple[float, ...], alpha: float, transient: int) -> float:
    """Return D after a free transient from independent states. Many pairs, and all values of q, share it."""
    return float(AnnealedMap(b, Controls(alpha=alpha)).iterated(0.5, transient)[-1])
