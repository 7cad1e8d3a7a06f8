"""The paper's annealed model for an elementary rule on random wiring, as in its appendix."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Polynomial


def frequencies(density: float, k: int = 3) -> list[float]:
    """How often each neighbourhood occurs if its sites are independent."""
    return [density ** i.bit_count() * (1 - density) ** (k - i.bit_count()) for i in range(2**k)]


def density_map(rule: int) -> Polynomial:
    """d' as a polynomial in d."""
    d = Polynomial([0, 1])
    terms = (d ** i.bit_count() * (1 - d) ** (3 - i.bit_count()) for i in range(8) if rule >> i & 1)
    return sum(terms, Polynomial([0]))


def stable_densities(rule: int) -> list[float]:
    """The fixed points of the density map inside (0, 1) that attract."""
    update = density_map(rule)
    roots = np.asarray((update - Polynomial([0, 1])).trim().roots())
    interior = [float(root.real) for root in roots if abs(root.imag) < 1e-9 and 1e-4 < root.real < 1 - 1e-4]
    return [d for d in interior if abs(update.deriv()(d)) < 1 - 1e-6]


@dataclass(frozen=True)
class Appendix:
    density: float
    frequencies: tuple[float, ...]
    a: tuple[float, ...]
    """A_1..A_3: the chance of equal outputs from neighbourhoods that differ in l inputs."""

    @property
    def b(self) -> tuple[float, ...]:
        """B_1..B_3 of the distance map."""
        a1, a2, a3 = self.a
        return 3 * (1 - a1), 3 * (2 * a1 - a2 - 1), -3 * a1 + 3 * a2 - a3 + 1


@cache
def appendix(rule: int) -> Appendix | None:
    """None where the model is undefined: the density has no stable value strictly between 0 and 1."""
    densities = stable_densities(rule)
    if not densities:
        return None
    p = frequencies(densities[0])

    def same_output(differing: int) -> float:
        pairs = [(i, j) for i in range(8) for j in range(8) if (i ^ j).bit_count() == differing]
        agreeing = sum(p[i] * p[j] for i, j in pairs if rule >> i & 1 == rule >> j & 1)
        return agreeing / sum(p[i] * p[j] for i, j in pairs)

    return Appendix(densities[0], tuple(p), tuple(same_output(differing) for differing in (1, 2, 3)))
