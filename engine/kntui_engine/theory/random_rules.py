"""The annealed model's F(D) for random rules, which is the chance that the outputs of A and B differ."""

import math
from functools import lru_cache

import numpy as np

from kntui_engine.arrays import Floats
from kntui_engine.degrees import Shares, gates_and_table


@lru_cache(maxsize=4096)
def _rule(degree: int, canalizing: int, p: float) -> tuple[Floats, float]:
    """Return the coefficients of D, D^2, ... in F(D) for sites of one in-degree, and the chance that a rule gives 1."""
    gates, table = gates_and_table(degree, canalizing)
    differ, ones = np.zeros(degree), p
    if canalizing >= degree > 0:  # The last layer copies or negates its input.
        differ[0], ones = 1, 0.5
    else:  # A random table gives 2p(1 - p)(1 - (1 - D)^table).
        differ[:table] = [2 * p * (1 - p) * math.comb(table, i) * (-1) ** (i + 1) for i in range(1, table + 1)]
    for _ in range(gates):
        # If a gate's input is equal in A and B, it lets the inner rule through in half of the cases. If it differs, one
        # network takes the gate's output and the other takes the inner rule's.
        differ = (differ - np.append(0, differ[:-1])) / 2
        differ[0] += p * (1 - ones) + (1 - p) * ones
        ones = (p + ones) / 2
    return differ, ones


@lru_cache(maxsize=4096)
def mean_rule(shares: Shares, canalizing: int, p: float) -> tuple[tuple[float, ...], float]:
    """Return the coefficients B_1, B_2, ... of F(D) and the density of 1s, as means over the in-degrees."""
    coefficients, density = np.zeros(shares[-1][0]), 0.0
    for degree, share in shares:
        differ, ones = _rule(degree, canalizing, p)
        coefficients[:degree] += share * differ
        density += share * ones
    return tuple(coefficients.tolist()), density
