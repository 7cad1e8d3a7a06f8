"""The network model near D = 0: how a difference passes from site to site, and the coupling that stops it.

The eigenvalue criterion is that of Pomerance, Ott, Girvan and Losert, "The effect of network topology on the
stability of discrete state models of genetic control".
"""

from collections.abc import Generator, Iterable
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Array, Floats, Integers
from kntui_engine.networks.circuit import TableGroup

MOST_ITERATIONS = 4096
TOLERANCE = 1e-9
MARGINAL = 1 + 1e-4
"""An eigenvalue up to this counts as 1, which is what every input gives."""
BISECTIONS = 14


class Links(NamedTuple):
    """A sparse matrix: a difference at `sources` passes to `targets` with these chances."""

    sources: Integers
    targets: Integers
    chances: Floats


def without_repeats(group: TableGroup) -> TableGroup:
    """An input that a site reads twice is one input. Its table then reads the first, and ignores the other."""
    sites, inputs, tables = group
    k = inputs.shape[1]
    rows = np.arange(2**k)
    tables = tables.copy()
    for later in range(k):
        for earlier in range(later):
            repeats = np.flatnonzero(inputs[:, earlier] == inputs[:, later])
            if len(repeats):
                digit = rows >> (k - 1 - earlier) & 1
                place = k - 1 - later
                tables[repeats] = tables[repeats][:, rows & ~(1 << place) | digit << place]
    return TableGroup(sites, inputs, tables)


def _chances_of_rows(densities: Floats) -> Floats:
    """[site, row], from the densities [site, input] of independent inputs."""
    chances = np.ones((len(densities), 1))
    for density in densities.T[::-1, :, None]:
        chances = np.hstack((chances * (1 - density), chances * density))
    return chances


def links_of(groups: Iterable[TableGroup], densities: Floats) -> Links:
    """The chance that flipping one input flips the site, where the sites are 1 with these chances."""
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


def largest_eigenvalue(links: Links, n: int) -> Generator[None, None, float]:
    """By powers of the matrix plus the identity, which cannot oscillate. It is exact only from 1 up."""
    vector = np.full(n, 1 / n)
    growth = np.zeros(MOST_ITERATIONS)
    for step in range(MOST_ITERATIONS):
        passed = np.bincount(links.targets, links.chances * vector[links.sources], n)
        growth[step] = passed.sum()
        following = (vector + passed) / (1 + growth[step])
        if np.abs(following - vector).sum() < TOLERANCE or (step > 50 and (passed <= vector).all()):
            return float(growth[step])
        vector = following
        yield
    # Loops that feed each other at the same rate leave an error like 1/step, which two values cancel.
    return float(2 * growth[-1] - growth[MOST_ITERATIONS // 2 - 1])


def critical_coupling(links: Links, is_coupled: Array) -> Generator[None, None, float | None]:
    """The least q at which a small difference stops growing. None if none grows; infinite if no q is enough."""
    n = len(is_coupled)

    def growth_at(q: float) -> Generator[None, None, float]:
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
