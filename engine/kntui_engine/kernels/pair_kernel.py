"""The kernel for one pair.

Layout, for N sites padded to a multiple of 64:
    inputs  uint32[K, N]              the wiring; input 0 is the most significant bit of the table index
    tables  uint32[N, max(1, 2^K/32)] bit c of a site's row is its output for neighbourhood c
    state   uint8[2, N]               A in bit 0 and B in bit 4; the buffers alternate with t
    trail   uint64[depth, 2, N / 64]  A and B of the latest steps, one bit per site, in row t mod depth
    scratch uint32[2, CHUNK]

Padding sites have tables of zeros, so they never differ.

Sites go in chunks that stay in the first-level cache. Scalar code gathers the inputs, and branch-free
vector code does the rest. Unsigned indices spare numba's wrap-around check.
"""

from typing import Any

import numpy as np
from numpy import uint8, uint32, uint64
from numpy.typing import NDArray

from kntui_engine.controls import Controls
from kntui_engine.kernels.draws import draw, log_of_no_flip, sites_to_next_flip, uniform
from kntui_engine.kernels.jit import inlined, kernel
from kntui_engine.kernels.simd import CELLS, cell_numbers, load_cells, pack_bits, store_cells

CHUNK = 2048
AHEAD = 4 * CELLS
GOLDEN_32 = 0x9E3779B9
B_SHIFT = 4
B_BIT = 1 << B_SHIFT


@inlined
def _gather(inputs: Any, j: int, count: int, source: Any, first: int, start: int, size: int, codes: Any) -> None:
    """Inputs j..j + count - 1, three or one, as a number: A's in the low bits and B's from bit 4 on."""
    x = inputs[j]
    site = uint64(first + start)
    cell = uint64(start)
    if count == 3:
        y = inputs[j + 1]
        z = inputs[j + 2]
        for i in range(uint64(size)):
            codes[cell + i] = (source[x[site + i]] * 2 + source[y[site + i]]) * 2 + source[z[site + i]]
    else:
        for i in range(uint64(size)):
            codes[cell + i] = source[x[site + i]]


@inlined
def _outputs(tables: Any, site: int, index_a: Any, index_b: Any) -> Any:
    """Of 16 sites whose tables fit one word each."""
    table = load_cells(tables, site)
    return (table >> index_a & 1) | (table >> index_b & 1) << B_SHIFT


@inlined
def _evolve(inputs: Any, tables: Any, source: Any, first: int, size: int, codes: Any, indices: Any) -> None:
    """Leave f_i of A and of B in codes[i - first], for any K."""
    k = inputs.shape[0]
    j = 0
    while j < k:
        count = 3 if k - j >= 3 else 1
        _gather(inputs, j, count, source, first, 0, size, codes)
        for i in range(0, size, CELLS):
            code = load_cells(codes, i)
            index = (code | code << 16 - B_SHIFT) & 0x70007  # A's table index, and B's from bit 16 on
            if j > 0:
                index = index | load_cells(indices, i) << count
            if j + count == k and k <= 5:
                store_cells(codes, i, _outputs(tables, first + i, index & 31, index >> 16))
            else:
                store_cells(indices, i, index)
        j += count
    if k > 5:  # a table takes several words, so each site looks up its own
        for cell in range(uint64(size)):
            site = uint64(first) + cell
            index_a = uint64(indices[cell] & 0xFFFF)
            index_b = uint64(indices[cell] >> 16)
            a = tables[site, index_a >> uint64(5)] >> (index_a & uint64(31))
            b = tables[site, index_b >> uint64(5)] >> (index_b & uint64(31))
            codes[cell] = uint32(a & 1) | uint32(b & 1) << B_SHIFT


@inlined
def _coupled(both: Any, counters: Any, salt: Any, threshold: int, a_may_copy: int) -> Any:
    """16 sites after coupling, which acts with probability threshold / 2^31."""
    x = (counters ^ counters >> 16) * 0x21F0AAAD  # a 32-bit hash: one random number per site
    x = (x ^ x >> 15 ^ salt) * 0x735A2D97
    acts = (both ^ both >> B_SHIFT) & (x >> 1 < threshold)
    return both ^ (acts << B_SHIFT) >> (x & a_may_copy)  # a random bit picks the shift, and so who copies


@inlined
def _coupling_draws(key: Any, q: float) -> tuple[Any, Any, int]:
    """The counters, the salt and the threshold that `_coupled` needs for a chunk's first sites."""
    word = draw(key, 0)
    # Rounding the threshold at random makes its mean exact, however small q is.
    threshold = int(min(q * 2.0**31 + uniform(draw(key, 1)), 2.0**31))
    return cell_numbers() * GOLDEN_32 + word, word >> uint64(32), threshold


@inlined
def couple_chunk(state: Any, is_coupled: Any, first: int, size: int, key: Any, q: float, drive: bool) -> None:
    """The coupling alone, on those sites for which `is_coupled` is 1."""
    counters, salt, threshold = _coupling_draws(key, q)
    for site in range(first, first + size, CELLS):
        both = load_cells(state, site)
        change = both ^ _coupled(both, counters, salt, threshold, 0 if drive else B_SHIFT)
        store_cells(state, site, both ^ change * load_cells(is_coupled, site))
        counters = counters + CELLS * GOLDEN_32


@inlined
def _step(
    inputs: Any,
    tables: Any,
    source: Any,
    target: Any,
    scratch: Any,
    first: int,
    size: int,
    key: Any,
    q: float,
    drive: bool,
) -> int:
    """Evolve and couple one chunk. Returns how many of its sites differ.

    At K = 3 the gather runs a little ahead in the same loop, which keeps the scalar and the vector units
    busy at once.
    """
    codes = scratch[0]
    overlapped = inputs.shape[0] == 3
    if overlapped:
        _gather(inputs, 0, 3, source, first, 0, min(AHEAD, size), codes)
    else:
        _evolve(inputs, tables, source, first, size, codes, scratch[1])
    counters, salt, threshold = _coupling_draws(key, q)
    differing = cell_numbers() & 0  # a vector of zeros
    for i in range(0, size, CELLS):
        both = load_cells(codes, i)
        if overlapped:
            if i + AHEAD < size:
                _gather(inputs, 0, 3, source, first, i + AHEAD, CELLS, codes)
            both = _outputs(tables, first + i, both & 7, both >> B_SHIFT)
        if threshold:
            both = _coupled(both, counters, salt, threshold, 0 if drive else B_SHIFT)
            counters = counters + CELLS * GOLDEN_32
        store_cells(target, first + i, both)
        differing = differing + ((both ^ both >> B_SHIFT) & 1)
    store_cells(codes, 0, differing)
    total = 0
    for i in range(CELLS):
        total += codes[i]
    return total


@inlined
def add_noise(first: int, size: int, key: Any, log_no_flip: float, target: NDArray[uint8]) -> int:
    """Flip sites of B. Returns the change in the number that differ."""
    change = 0
    flips = 0
    i = sites_to_next_flip(draw(key, 2), log_no_flip)
    while i < size:
        both = target[first + i]
        target[first + i] = both ^ B_BIT
        change += 1 - 2 * ((both ^ both >> B_SHIFT) & 1)
        flips += 1
        i += 1 + sites_to_next_flip(draw(key, 2 + flips), log_no_flip)
    return change


@inlined
def write_trail(trail: Any, now: int, state: Any, start: int, stop: int) -> None:
    row = trail[now % len(trail)]
    for word in range(start // 64, (stop + 63) // 64):
        row[0, word] = pack_bits(state, 64 * word, 1)
        row[1, word] = pack_bits(state, 64 * word, B_BIT)


@kernel
def advance_pair(
    inputs: NDArray[uint32],
    tables: NDArray[uint32],
    state: NDArray[uint8],
    trail: NDArray[uint64],
    scratch: NDArray[uint32],
    start: int,
    stop: int,
    t: int,
    key: uint64,
    controls: Controls,
    counts: NDArray[np.int32],
) -> None:
    """Take len(counts) steps from time t, and add the number of differing sites to counts[step].

    A step is evolution, then coupling, then noise; steps that end at t <= 0 only evolve.
    One long step can be taken in parts, as sites start..stop, with `start` a multiple of CHUNK.
    """
    log_no_flip = log_of_no_flip(controls.eta)
    for step in range(len(counts)):
        now = t + step + 1
        source = state[(now - 1) & 1]
        target = state[now & 1]
        step_key = draw(key, now)
        for first in range(start, stop, CHUNK):
            size = min(CHUNK, stop - first)
            chunk_key = draw(step_key, first)
            padded = size + -size % CELLS  # up to a whole number of vectors
            q = controls.q if now > 0 else 0.0
            counts[step] += _step(inputs, tables, source, target, scratch, first, padded, chunk_key, q, controls.drive)
            if now > 0 and log_no_flip < 0.0:
                counts[step] += add_noise(first, size, chunk_key, log_no_flip, target)
        if len(counts) - step <= len(trail):  # earlier steps would be overwritten
            write_trail(trail, now, target, start, stop)


@kernel
def mark_noise(first: int, now: int, key: uint64, eta: float, flipped: NDArray[uint8]) -> None:
    """Draw again the noise of the step to time `now`, for the chunk that begins at site `first`."""
    add_noise(0, CHUNK, draw(draw(key, now), first), log_of_no_flip(eta), flipped)
