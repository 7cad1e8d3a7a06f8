"""The kernel of the network model, which computes each site's joint distribution P(a, b) from those of its inputs.

The inputs j of a site with the truth table f are taken to be independent, so that

    P(f(a) = 1, f(b) = 1) = sum over rows r, s of f(r) f(s) prod_j P_j(r_j, s_j).

The sum over s is done one input at a time, which costs K 2^K operations per site.

Sites with the same K are put together in chunks, so that the innermost loops run over sites. The data layout is:
    chunks  int64[chunk, 5]   each chunk's first index in `order`, its size, its K, and its offsets in
                              `inputs` and `tables`
    order   uint32[N]         the sites, chunk by chunk
    inputs  uint32            the input sites, as one flattened array [input, site] per chunk
    tables  uint8             the truth tables, as one flattened array [row, site] per chunk
    joint   float64[2, N, 4]  P(a, b), indexed [buffer, site, 2a + b]; time t is in buffer t % 2
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Bits, Flags, Floats, Integers
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import inlined, kernel

SITES_PER_CHUNK = 128
ROUNDING = 1e-14
"""A probability below this value is the rounding error of a subtraction, and counts as 0."""


class JointNetwork(NamedTuple):
    chunks: Integers
    order: Array
    inputs: Array
    tables: Bits
    is_coupled: Flags
    """True for each site on which the coupling acts."""
    is_free: Flags
    """True for each site that is not held, and on which the noise therefore acts."""
    entries: Floats
    """This array and the next two are the work space for one chunk of sites."""
    chances: Floats
    sums: Floats


@inlined
def _sum_over_input(old: Any, new: Any, half: Any, size: Any, chances: Any) -> None:
    """Sum over one input's value b in B: new[rest, a] = sum over b of P(a, b) old[b, rest].

    `old` and `new` are flattened arrays [row, site] for `size` sites, and chances[2a + b, site] is the input's P(a, b).
    The first binary digit of the row, b, is replaced by a last digit, a. After K calls the digits are back in order.
    """
    one, two = uint64(1), uint64(2)
    p00, p01, p10, p11 = chances[0], chances[1], chances[2], chances[3]
    # A large truth table has a chunk to itself, and then needs no loop over sites.
    if size == 1:
        for row in range(half):
            new[two * row] = p00[0] * old[row] + p01[0] * old[half + row]
            new[two * row + one] = p10[0] * old[row] + p11[0] * old[half + row]
        return
    for row in range(half):
        off, on, out = row * size, (half + row) * size, two * row * size
        for i in range(size):
            new[out + i] = p00[i] * old[off + i] + p01[i] * old[on + i]
        for i in range(size):
            new[out + size + i] = p10[i] * old[off + i] + p11[i] * old[on + i]


@inlined
def _average_over_input(values: Any, half: Any, size: Any, chances: Any) -> None:
    """Average over one input's value a in A, in place: values[rest] = sum over a of P(a) values[a, rest].

    `values` is a flattened array [row, site], and a is the first binary digit of the row. Each call halves the rows.
    """
    if size == 1:
        density = chances[2, 0] + chances[3, 0]
        for row in range(half):
            values[row] += density * (values[half + row] - values[row])
        return
    for row in range(half):
        off, on = row * size, (half + row) * size
        for i in range(size):
            values[off + i] += (chances[2, i] + chances[3, i]) * (values[on + i] - values[off + i])


@inlined
def _evolve_chunk(chunk: Any, inputs: Any, tables: Any, source: Any, work: Any, chances: Any, sums: Any) -> None:
    """Apply the rules of one chunk of sites to the joint distributions in `source`.

    The three rows of `sums` receive each site's P(a = 0, b = 1), P(a = 1, b = 1) and P(a = 1). The arrays `work` and
    `chances` are scratch space.
    """
    size, k, first_input, first_entry = uint64(chunk[1]), chunk[2], uint64(chunk[3]), uint64(chunk[4])
    rows = uint64(1 << k)
    for entry in range(rows * size):
        work[0, entry] = work[2, entry] = tables[first_entry + entry]
    for j in range(k):
        for i in range(size):
            site = inputs[first_input + uint64(j) * size + i]
            for case in range(4):
                chances[case, i] = source[site, case]
        _sum_over_input(work[j & 1], work[1 - (j & 1)], rows >> uint64(1), size, chances)
        _average_over_input(work[2], rows >> uint64(j + 1), size, chances)
    b_is_on = work[k & 1]
    for i in range(size):
        sums[0, i] = sums[1, i] = 0.0
        sums[2, i] = work[2, i]
    for row in range(rows):
        for i in range(size):
            a = tables[first_entry + row * size + i]
            sums[0, i] += (1.0 - a) * b_is_on[row * size + i]
            sums[1, i] += a * b_is_on[row * size + i]


@inlined
def _sometimes_updated(p01: float, p11: float, a_is_on: float, old: Any, alpha: float) -> tuple[float, float, float]:
    """Mix the three probabilities that the rule gives, with weight alpha, with those of the `old` P(a, b)."""
    keeps = 1.0 - alpha
    return alpha * p01 + keeps * old[1], alpha * p11 + keeps * old[3], alpha * a_is_on + keeps * (old[2] + old[3])


@inlined
def _couple_and_flip(p01: float, p11: float, a_is_on: float, q: float, to_a: float, eta: float, out: Any) -> None:
    """Apply the coupling and then the noise to one site, and write its P(a, b) to out[2a + b].

    The coupling makes a differing site equal with probability q, and then chooses the value of A with probability
    `to_a`. The noise flips b with probability eta. P(0, 0) is computed as the remainder, so the four always sum to 1.
    """
    p01 = p01 if p01 > ROUNDING else 0.0
    p10 = a_is_on - p11 if a_is_on - p11 > ROUNDING else 0.0
    p11 += q * (to_a * p10 + (1 - to_a) * p01)
    p01 *= 1 - q
    p10 *= 1 - q
    p11 = min(p11, 1 - p01 - p10) if p11 > ROUNDING else 0.0
    p00 = max(1 - p01 - p10 - p11, 0.0)
    out[0] = p00 + eta * (p01 - p00)
    out[1] = p01 + eta * (p00 - p01)
    out[2] = p10 + eta * (p11 - p10)
    out[3] = p11 + eta * (p10 - p11)


@kernel
def advance_joint(
    network: JointNetwork, joint: Floats, controls: Controls, t: int, distances: Floats, totals: Floats
) -> float:
    """Take len(distances) steps from time t, and return the largest change of any site in the last step.

    The module docstring gives the data layout and the equation. Each step writes its D to `distances` and adds the
    joint distributions to totals[site, 2a + b].
    """
    chunks, order, inputs, tables, is_coupled, is_free, entries, chances, sums = network
    # `to_a` is the probability that the coupling gives both networks the value of A.
    to_a = 1.0 if controls.drive else 0.5
    change = 0.0
    for step in range(len(distances)):
        source, target = joint[(t + step) & 1], joint[(t + step + 1) & 1]
        change = apart = 0.0
        for chunk in range(len(chunks)):
            _evolve_chunk(chunks[chunk], inputs, tables, source, entries, chances, sums)
            for i in range(uint64(chunks[chunk, 1])):
                site = order[uint64(chunks[chunk, 0]) + i]
                q = controls.q if is_coupled[site] else 0.0
                eta = controls.eta if is_free[site] else 0.0
                p01, p11, a_is_on = sums[0, i], sums[1, i], sums[2, i]
                if controls.alpha < 1.0:
                    p01, p11, a_is_on = _sometimes_updated(p01, p11, a_is_on, source[site], controls.alpha)
                _couple_and_flip(p01, p11, a_is_on, q, to_a, eta, target[site])
                apart += target[site, 1] + target[site, 2]
                moved = 0.0
                for case in range(4):
                    totals[site, case] += target[site, case]
                    moved += np.abs(target[site, case] - source[site, case])
                change = max(change, moved)
        distances[step] = apart / len(order)
    return change
