"""The laws from which each site of a Kauffman network draws its in-degree. This module does not load numpy."""

import math
from functools import lru_cache

Shares = tuple[tuple[int, float], ...]
"""Each in-degree that can occur, in rising order, with its probability."""

MOST_INPUTS = 12
MEANS = {"fixed": (1, MOST_INPUTS), "poisson": (0, 8), "power": (1, 6)}
"""The range of the mean under each law. Only the law "fixed" can have the lower end as its mean."""


def _shares_at(law: str, parameter: float) -> Shares:
    """Return a Poisson law with the rate exp(parameter), or a power law with the exponent `parameter`."""
    if law == "poisson":
        weights = {j: math.exp(parameter * j) / math.factorial(j) for j in range(MOST_INPUTS + 1)}
    else:
        weights = {j: j**parameter for j in range(1, MOST_INPUTS + 1)}
    total = sum(weights.values())
    return tuple((j, weight / total) for j, weight in weights.items())


def mean_of(shares: Shares) -> float:
    return sum(j * share for j, share in shares)


@lru_cache(maxsize=1024)
def degree_shares(law: str, mean: float) -> Shares:
    """Return the law that has this mean. It is cut off above MOST_INPUTS, so its parameter is found by bisection."""
    if law == "fixed":
        whole, rest = math.floor(mean), mean % 1
        return ((whole, 1 - rest), (whole + 1, rest)) if rest else ((whole, 1.0),)
    low, high = -750.0, 4.0
    while low < (middle := (low + high) / 2) < high and high - low > 1e-15:
        low, high = (middle, high) if mean_of(_shares_at(law, middle)) < mean else (low, middle)
    return _shares_at(law, middle)


def gates_and_table(degree: int, canalizing: int) -> tuple[int, int]:
    """Return how many of a site's inputs act through a canalizing gate, and how many through a truth table.

    The last layer of a fully nested rule copies or negates its input, so it counts as a table of one input.
    """
    gates = min(canalizing, max(degree - 1, 0))
    return gates, degree - gates
