"""The baseline of the speed benchmark is a plain compiled loop that takes one site and one random number at a time."""

import numpy as np
from numba import njit


@njit
def plain_pair(seed, n, k, q, eta, transient, steps):
    """Return the number of differing sites, summed over the coupled steps, for one Kauffman pair with p = 1/2."""
    np.random.seed(seed)
    wiring = np.random.randint(0, n, (n, k)).astype(np.int32)
    outputs = np.random.randint(0, 2, (n, 2**k)).astype(np.uint8)
    now = np.random.randint(0, 2, (2, n)).astype(np.uint8)
    following, total = np.empty_like(now), 0
    for step in range(transient + steps):
        for site in range(n):
            index_a = index_b = 0
            for j in range(k):
                index_a = index_a << 1 | now[0, wiring[site, j]]
                index_b = index_b << 1 | now[1, wiring[site, j]]
            a, b = outputs[site, index_a], outputs[site, index_b]
            if step >= transient:
                if a != b and np.random.random() < q:
                    a = b = a if np.random.random() < 0.5 else b
                if np.random.random() < eta:
                    b = np.uint8(1 - b)
                total += a != b
            following[0, site], following[1, site] = a, b
        now, following = following, now
    return total


@njit
def plain_given_pair(seed, input_starts, inputs, table_starts, tables, q, eta, transient, steps):
    """Return the number of differing sites, summed over the coupled steps, for one pair of a given network.

    The inputs of all sites lie end to end in `inputs`, and those of site i begin at `input_starts[i]`. The truth tables
    lie in `tables` in the same way.
    """
    np.random.seed(seed)
    n = len(input_starts) - 1
    now = np.random.randint(0, 2, (2, n)).astype(np.uint8)
    following, total = np.empty_like(now), 0
    for step in range(transient + steps):
        for site in range(n):
            index_a = index_b = 0
            for j in range(input_starts[site], input_starts[site + 1]):
                index_a = index_a << 1 | now[0, inputs[j]]
                index_b = index_b << 1 | now[1, inputs[j]]
            a, b = tables[table_starts[site] + index_a], tables[table_starts[site] + index_b]
            if step >= transient:
                if a != b and np.random.random() < q:
                    a = b = a if np.random.random() < 0.5 else b
                if np.random.random() < eta:
                    b = np.uint8(1 - b)
                total += a != b
            following[0, site], following[1, site] = a, b
        now, following = following, now
    return total
