"""The kernel for one pair of a drawn network.

The arrays have this layout, for N sites padded to a multiple of 64:
    inputs   uint32[K, N]                 the wiring; input 0 gives the most significant bit of the table index
    tables   uint32[N, max(1, 2^K / 32)]  the truth tables; bit c of a site's row is its output for neighbourhood c
    state    uint8[2, N]                  indexed [t mod 2, site], with A in bit 0 and B in bit 4
    trail    uint64[depth, 2, N / 64]     A and B at the latest times, with one bit per site, in row t mod depth
    scratch  uint32[2, CHUNK]             work space

The padding sites have tables of zeros, so they never differ.

The sites are processed in chunks that fit the processor's first-level cache. Scalar code gathers the inputs of each
site, and vector code without branches does the rest for 16 sites at a time. The indices are unsigned, so that numba
leaves out its check for a negative index.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint8, uint32, uint64
from numpy.typing import NDArray

from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import inlined, kernel
from kntui_engine.kernels.compiler.simd import CELLS, cell_numbers, load_cells, pack_bits, store_cells
from kntui_engine.kernels.draws import draw, log_of_no_flip, sites_to_next_flip, uniform

CHUNK = 2048
AHEAD = 4 * CELLS
"""The number of sites by which gathering the inputs runs ahead of the vector code at K = 3."""
GOLDEN_32 = 0x9E3779B9
"""The increment between the random counters of successive sites, which is 2^32 divided by the golden ratio."""
B_SHIFT = 4
B_BIT = 1 << B_SHIFT


class Updates(NamedTuple):
    """The random choice of the sites that update, for a run of free starts.

    All 32 starts make the same choice, as A and B do, so any two of them form a pair.
    """

    alpha: float
    key: uint64
    t: int
    """The time at which the run begins."""


@inlined
def _gather(inputs: Any, j: int, count: int, source: Any, first: int, start: int, size: int, codes: Any) -> None:
    """Read `count` inputs of each site, from input j on, as the binary digits of one number. `count` is 3 or 1.

    The number for site first + i goes to codes[i], for `size` values of i from `start` on. A's digits are in bits 0 to
    2, and B's digits are in bits 4 to 6.
    """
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
    """Look up the outputs of A and B for the 16 sites from `site` on. Each table must fit one word, so K <= 5."""
    table = load_cells(tables, site)
    return (table >> index_a & 1) | (table >> index_b & 1) << B_SHIFT


@inlined
def _evolve(inputs: Any, tables: Any, source: Any, first: int, size: int, codes: Any, indices: Any) -> None:
    """Apply the rules to one chunk, for any K. codes[i - first] receives f_i of A in bit 0 and f_i of B in bit 4."""
    k = inputs.shape[0]
    j = 0
    while j < k:
        count = 3 if k - j >= 3 else 1
        _gather(inputs, j, count, source, first, 0, size, codes)
        for i in range(0, size, CELLS):
            code = load_cells(codes, i)
            # A's table index goes in the lower 16 bits, and B's table index in the upper 16 bits.
            index = (code | code << 16 - B_SHIFT) & 0x70007
            if j > 0:
                index = index | load_cells(indices, i) << count
            if j + count == k and k <= 5:
                store_cells(codes, i, _outputs(tables, first + i, index & 31, index >> 16))
            else:
                store_cells(indices, i, index)
        j += count
    # A table of more than 32 entries takes several words, so the sites look up their outputs one by one.
    if k > 5:
        for cell in range(uint64(size)):
            site = uint64(first) + cell
            index_a = uint64(indices[cell] & 0xFFFF)
            index_b = uint64(indices[cell] >> 16)
            a = tables[site, index_a >> uint64(5)] >> (index_a & uint64(31))
            b = tables[site, index_b >> uint64(5)] >> (index_b & uint64(31))
            codes[cell] = uint32(a & 1) | uint32(b & 1) << B_SHIFT


@inlined
def _random_cells(counters: Any, salt: Any) -> Any:
    """Return a random 32-bit number for each of 16 sites, as a hash of the sites' counters."""
    x = (counters ^ counters >> 16) * 0x21F0AAAD
    return (x ^ x >> 15 ^ salt) * 0x735A2D97


@inlined
def _updated(old: Any, new: Any, counters: Any, salt: Any, threshold: int) -> Any:
    """Return 16 sites, each of which has its new value with probability threshold / 2^31, and else its old value."""
    updates = _random_cells(counters, salt) >> 1 < threshold
    return old ^ (old ^ new) * updates


@inlined
def _coupled(both: Any, counters: Any, salt: Any, threshold: int, a_may_copy: int) -> Any:
    """Return the 16 sites in `both` after the coupling, which acts with probability threshold / 2^31.

    `a_may_copy` is B_SHIFT if either network may copy the other, and 0 if only B copies A.
    """
    x = _random_cells(counters, salt)
    acts = (both ^ both >> B_SHIFT) & (x >> 1 < threshold)
    # One random bit decides if the flip stays on B's bit or is shifted to A's bit, and so which network copies.
    return both ^ (acts << B_SHIFT) >> (x & a_may_copy)


@inlined
def _chunk_draws(key: Any, chance: float) -> tuple[Any, Any, int]:
    """Return the counters for the first 16 sites of a chunk, a salt, and the threshold for an event of this chance.

    The salt is a random number that makes the hash different in every chunk and step.
    """
    word = draw(key, 0)
    # Rounding the threshold at random makes its mean exact, however small the chance is.
    threshold = int(min(chance * 2.0**31 + uniform(draw(key, 1)), 2.0**31))
    return cell_numbers() * GOLDEN_32 + word, word >> uint64(32), threshold


@inlined
def couple_chunk(state: Any, is_coupled: Any, first: int, size: int, key: Any, q: float, drive: bool) -> None:
    """Apply the coupling to one chunk of `state` in place, at the sites for which `is_coupled` is 1."""
    counters, salt, threshold = _chunk_draws(key, q)
    for site in range(first, first + size, CELLS):
        both = load_cells(state, site)
        change = both ^ _coupled(both, counters, salt, threshold, 0 if drive else B_SHIFT)
        store_cells(state, site, both ^ change * load_cells(is_coupled, site))
        counters = counters + CELLS * GOLDEN_32


@inlined
def _update_chunk(source: Any, target: Any, first: int, size: int, key: Any, alpha: float) -> None:
    """Set each site in one chunk of `target` back to its value in `source`, with probability 1 - alpha."""
    # Inverting the chunk's key gives random numbers that are independent of the coupling and the noise.
    counters, salt, threshold = _chunk_draws(~key, alpha)
    for site in range(first, first + size, CELLS):
        store_cells(
            target, site, _updated(load_cells(source, site), load_cells(target, site), counters, salt, threshold)
        )
        counters = counters + CELLS * GOLDEN_32


@inlined
def update_at_random(source: Any, target: Any, n: int, step_key: Any, alpha: float) -> None:
    """Turn a synchronous step from `source` to `target` into a step in which a site updates with probability alpha.

    Both arrays have one element for each site, and are padded to a multiple of 16 sites.
    """
    for first in range(0, n if alpha < 1.0 else 0, CHUNK):
        _update_chunk(source, target, first, min(CHUNK, n - first), draw(step_key, first), alpha)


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
    alpha: float | None,
) -> int:
    """Evolve and couple one chunk from `source` into `target`, and return the number of its sites that differ.

    When K = 3, the inputs are gathered a little ahead in the same loop, which keeps the processor's scalar and vector
    units busy at the same time.
    """
    codes = scratch[0]
    overlapped = inputs.shape[0] == 3
    if overlapped:
        _gather(inputs, 0, 3, source, first, 0, min(AHEAD, size), codes)
    else:
        _evolve(inputs, tables, source, first, size, codes, scratch[1])
    counters, salt, threshold = _chunk_draws(key, q)
    if alpha is not None:
        update_counters, update_salt, update_threshold = _chunk_draws(~key, alpha)
    # The 16 running counts start as a vector of zeros.
    differing = cell_numbers() & 0
    for i in range(0, size, CELLS):
        both = load_cells(codes, i)
        if overlapped:
            if i + AHEAD < size:
                _gather(inputs, 0, 3, source, first, i + AHEAD, CELLS, codes)
            both = _outputs(tables, first + i, both & 7, both >> B_SHIFT)
        if alpha is not None:
            both = _updated(load_cells(source, first + i), both, update_counters, update_salt, update_threshold)
            update_counters = update_counters + CELLS * GOLDEN_32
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
    """Flip each site of B in one chunk with probability eta, and return the change in the Hamming distance."""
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
    """Pack A and B of the sites from `start` up to `stop` into the trail's row for time `now`."""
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
    alpha: float | None,
    counts: NDArray[np.int32],
) -> None:
    """Advance one pair by len(counts) steps from time t, and add its Hamming distance to counts[step].

    A step is x_i(t + 1) = f_i(x_j1(t), ..., x_jK(t)) in A and in B, then coupling with probability q, then noise with
    probability eta. Steps that end at t <= 0 are free. The module's docstring gives the layout of the arrays.

    `alpha` is the probability that a site follows its rule, or None if every site does. numba compiles the two cases
    separately, so the synchronous kernel does no extra work.

    Only the sites from `start` up to `stop` are updated, so a single step of a large network can be taken in several
    calls. `start` must be a multiple of CHUNK.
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
            # The vector code needs a whole number of vectors.
            padded = size + -size % CELLS
            q = controls.q if now > 0 else 0.0
            counts[step] += _step(
                inputs, tables, source, target, scratch, first, padded, chunk_key, q, controls.drive, alpha
            )
            if now > 0 and log_no_flip < 0.0:
                counts[step] += add_noise(first, size, chunk_key, log_no_flip, target)
        # Only the last steps go into the trail, because they would overwrite any earlier steps.
        if len(counts) - step <= len(trail):
            write_trail(trail, now, target, start, stop)


@kernel
def mark_noise(first: int, now: int, key: uint64, eta: float, flipped: NDArray[uint8]) -> None:
    """Repeat the noise of the step that ended at time `now`, for the chunk that begins at site `first`.

    `flipped` starts as CHUNK zeros, and flipped[i] becomes non-zero if the noise flipped site first + i.
    """
    add_noise(0, CHUNK, draw(draw(key, now), first), log_of_no_flip(eta), flipped)


@kernel
def mark_updates(first: int, now: int, key: uint64, alpha: float, sites: NDArray[uint8]) -> None:
    """Repeat the choice of the sites that updated in the step that ended at time `now`, for one chunk.

    `sites` starts as a row of CHUNK zeros and a row of CHUNK ones. sites[1, i] stays 1 if site first + i updated.
    """
    _update_chunk(sites[0], sites[1], 0, CHUNK, draw(draw(key, now), first), alpha)
