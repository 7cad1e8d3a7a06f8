"""The network model near D = 0: how a difference passes from site to site, and the coupling that stops it.

The eigenvalue criterion is that of Pomerance, Ott, Girvan and Losert, "The effect of network topology on the
stability of discrete state models of genetic control".
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Array, Floats, Integers
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import TableGroup
from kntui_engine.rules.rules import RuleSet
from kntui_engine.validity import MOST_INPUTS

MOST_ITERATIONS = 4096
TOLERANCE = 1e-9
MARGINAL = 1 + 1e-4
"""An eigenvalue up to this value counts as 1. Any input site, which copies its own value, gives an eigenvalue of 1."""
BISECTIONS = 14


class Links(NamedTuple):
    """A sparse matrix of influences: a difference at sources[i] passes to targets[i] with probability chances[i]."""

    sources: Integers
    targets: Integers
    chances: Floats


def _chances_of_rows(densities: Floats) -> Floats:
    """Return the probability of each truth-table row, indexed [site, row].

    The inputs are independent, and densities[site, input] is the probability that an input is 1.
    """
    chances = np.ones((len(densities), 1))
    for density in densities.T[::-1, :, None]:
        chances = np.hstack((chances * (1 - density), chances * density))
    return chances


def links_of(groups: Iterable[TableGroup], densities: Floats) -> Links:
    """Return, for every input of every site, the probability that flipping the input flips the site.

    densities[site] is the probability that a site is 1. Links with probability 0 are left out.
    """
    parts: list[tuple[Array, Array, Array]] = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    for sites, inputs, tables in groups:
        k = inputs.shape[1]
        weights = _chances_of_rows(densities[inputs])
        for j in range(k):
            flips = tables != tables[:, np.arange(2**k) ^ 1 << (k - 1 - j)]
            chances = (weights * flips).sum(axis=1)
            passes = chances > 0
            parts.append((inputs[passes, j].astype(int), sites[passes], chances[passes]))
    return Links(*map(np.concatenate, zip(*parts, strict=True)))


def sensitivity(rules: RuleSet) -> float | None:
    """Return the number of inputs that flip a site when flipped alone, averaged over all sites and all states.

    The result is None if some rule has too many inputs for a truth table.
    """
    if rules.most_inputs > MOST_INPUTS:
        return None
    total = 0.0
    for group in rules.table_groups():
        tables = group.without_repeats().tables
        for digit in range(group.inputs.shape[1]):
            if_off, if_on = tables.reshape(-1, 2, 2**digit).swapaxes(0, 1)
            total += len(tables) * float(np.mean(if_off != if_on))
    return total / rules.n


def largest_eigenvalue(links: Links, n: int) -> Work[float]:
    """Return the largest eigenvalue of the matrix `links`, yielding after each iteration.

    The method is power iteration on the matrix plus the identity, which cannot oscillate. An eigenvalue below 1 is not
    found accurately, because the iteration stops once it is clear that no difference grows.
    """
    vector = np.full(n, 1 / n)
    growth = np.zeros(MOST_ITERATIONS)
    for step in range(MOST_ITERATIONS):
        passed = np.bincount(links.targets, links.chances * vector[links.sources], n)
        growth[step] = passed.sum()
        following = (vector + passed) / (1 + growth[step])
        if np.abs(following - vector).sum() < TOLERANCE or (step > 50 and (passed <= vector).all()):
            return float(growth[step])
        vector = following
        yield None
    # If one loop feeds another that grows at the same rate, the error falls only as 1/step. Extrapolating from two
    # estimates cancels this error.
    return float(2 * growth[-1] - growth[MOST_ITERATIONS // 2 - 1])


def critical_coupling(links: Links, is_coupled: Array) -> Work[float | None]:
    """Return the smallest q at which a small difference stops growing, if all sites update together.

    The result is None if no difference grows even without coupling, and infinite if no q is large enough.
    """
    n = len(is_coupled)

    def growth_at(q: float) -> Work[float]:
        return largest_eigenvalue(links._replace(chances=links.chances * (1 - q * is_coupled[links.targets])), n)

    free = yield from growth_at(0)
    if free <= MARGINAL:
        return None
    if is_coupled.all():
        return 1 - 1 / free
    if (yield from growth_at(1)) > MARGINAL:
        return float("inf")
    low, high = 0.0, 1.0
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if (yield from growth_at(middle)) > MARGINAL else (low, middle)
    return (low + high) / 2


def with_updating(q_c: float, alpha: float) -> float:
    """Return the critical coupling at this alpha, given the critical coupling q_c of synchronous updating.

    A difference that has just reached a site is passed on only if the coupling spares it until the site's next update.
    That has the probability alpha (1 - q)/(1 - (1 - alpha)(1 - q)), which takes the place of 1 - q_c.
    """
    return alpha * q_c / (1 - (1 - alpha) * q_c)
