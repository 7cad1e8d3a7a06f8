"""The paper's annealed model for an elementary rule on a random wiring, as derived in the paper's appendix."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import TypeVar

import numpy as np
from numpy.polynomial import Polynomial

Density = TypeVar("Density", float, Polynomial)

NEIGHBOURHOODS = range(8)
"""The states of a site's three inputs, each read as a binary number."""


def rule_output(rule: int, neighbourhood: int) -> int:
    return (rule >> neighbourhood) & 1


def frequencies(density: Density, k: int = 3) -> list[Density]:
    """Return the frequency of each neighbourhood, if its sites are independent and have this density."""
    counts_of_ones = [neighbourhood.bit_count() for neighbourhood in range(2**k)]
    return [density**ones * (1 - density) ** (k - ones) for ones in counts_of_ones]


@cache
def density_map(rule: int) -> Polynomial:
    """Return the density d' after one step, as a polynomial in the density d."""
    terms = (term for inputs, term in enumerate(frequencies(Polynomial([0, 1]))) if rule_output(rule, inputs))
    return sum(terms, Polynomial([0]))


def is_stable(slope: float, alpha: float, margin: float = 0.0) -> bool:
    """Return True if a fixed point of the density map attracts, given the map's slope there.

    A step moves the density only a share alpha of the way, which turns the slope into 1 - alpha + alpha slope. That
    damps an oscillation, but cannot hold back a density that runs away in one direction.
    """
    return slope < 1 - margin and 1 - alpha + alpha * slope > margin - 1


@lru_cache(maxsize=4096)
def stable_densities(rule: int, alpha: float = 1.0) -> list[float]:
    """Return the stable fixed points of the density map that lie strictly between 0 and 1."""
    update = density_map(rule)
    change = update - Polynomial([0, 1])
    roots = np.asarray(change.trim().roots())
    real = [float(root.real) for root in roots if abs(root.imag) < 1e-9]
    # The margin is needed because rounding moves a multiple root at 0 or 1 slightly.
    interior = [d for d in real if 1e-4 < d < 1 - 1e-4]
    slope = update.deriv()
    return [d for d in interior if is_stable(slope(d), alpha, margin=1e-6)]


@dataclass(frozen=True)
class Appendix:
    """The quantities from which the paper's appendix derives the annealed map of one rule."""

    density: float
    frequencies: tuple[float, ...]
    a: tuple[float, ...]
    """The values A_1..A_3. A_l is the probability of equal outputs from neighbourhoods that differ in l inputs."""

    @property
    def b(self) -> tuple[float, ...]:
        """The coefficients B_1..B_3 of the annealed map for the distance."""
        a1, a2, a3 = self.a
        b1 = 3 * (1 - a1)
        b2 = 3 * (2 * a1 - a2 - 1)
        b3 = -3 * a1 + 3 * a2 - a3 + 1
        return b1, b2, b3


def _chance_of_same_output(rule: int, p: list[float], differing: int) -> float:
    """Return the probability that two neighbourhoods that differ in `differing` inputs give the same output.

    Each pair of neighbourhoods (i, j) is weighted by the product of their frequencies, p[i] p[j].
    """
    pairs = [(i, j) for i, j in product(NEIGHBOURHOODS, repeat=2) if (i ^ j).bit_count() == differing]
    agreeing = [(i, j) for i, j in pairs if rule_output(rule, i) == rule_output(rule, j)]
    return sum(p[i] * p[j] for i, j in agreeing) / sum(p[i] * p[j] for i, j in pairs)


@lru_cache(maxsize=4096)
def appendix(rule: int, alpha: float = 1.0) -> Appendix | None:
    """Return the appendix's quantities for this rule, or None if the paper's model is undefined for it.

    The paper's model is undefined if the density has no stable value strictly between 0 and 1.
    """
    densities = stable_densities(rule, alpha)
    if not densities:
        return None
    density = densities[0]
    p = frequencies(density)
    a = tuple(_chance_of_same_output(rule, p, differing) for differing in (1, 2, 3))
    return Appendix(density, tuple(p), a)
