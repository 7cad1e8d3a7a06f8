"""The bit-parallel kernel for a drawn network. It steps 8 to 256 pairs that share a wiring, with a pair in each lane.

A lane is one bit position of a site. A site has W bytes of A and W bytes of B, which makes 8 W lanes, and a vector of
64 bytes holds S = 32 / W sites. The arrays have this layout, for N sites padded to a multiple of 2 S:
    wiring  uint32[N / S, K, S]             the offset in bytes of each input within a state
    tables  uint8[N / S, 2^K / 2, S, 2, T]  the truth tables, two entries at a time, with a bit for each lane;
                                            T = min(W, 8), and the first axis has length 1 if all sites share a table
    state   uint8[2, N, 2, W]               indexed [t mod 2, site, network, byte]
    masks   uint8[rows, 2, W]               the table from `coupling_masks`, which carries the values of q
    updates uint8[rows, 2, W]               the table from `update_masks`, which carries alpha; None if alpha is 1

The padding sites read only themselves and start equal in A and B, so they never differ.

The arguments `arity` and `width` are any tuples of lengths K and W. A tuple's length is part of its numba type, so K
and W become constants of the compiled code.
"""

from typing import Any

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts, Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import compiles_for_avx512, inlined, kernel
from kntui_engine.kernels.compiler.simd import (
    CELLS,
    VECTOR_BYTES,
    WIDTH,
    add_bit_counts,
    cell_numbers,
    load_cells,
    load_words,
    store_cells,
    store_words,
)
from kntui_engine.kernels.coupling_masks import pick_rows
from kntui_engine.kernels.drawn.lane_moves import gather, outputs_of, prefetch_inputs, store_differences, swapped
from kntui_engine.kernels.draws import draw, log_of_no_flip, sites_to_next_flip
from kntui_engine.kernels.lane_counts import MOST_COUNTED, counted, no_counts
from kntui_engine.kernels.simulator import MOST_LANES

VECTORS_PER_CHUNK = 128
CHUNKS_PER_COUNT = MOST_COUNTED // (VECTORS_PER_CHUNK // 2)
"""The number of chunks that the counters of `lane_counts` can take in before they must be emptied."""
BYTES_PER_NETWORK = VECTOR_BYTES // 2
"""The number of bytes of a vector that belong to one network. The other half belongs to the other network."""
MOST_CACHED_BYTES = 2**17
"""The size of a state beyond which its sites are often missing from the processor's nearest caches."""
SITES_AHEAD = 8
"""The inputs of a site are prefetched this many sites before they are needed."""
USES_PREFETCH = not compiles_for_avx512()
"""Prefetching makes large sweeps faster with AVX2. With AVX-512 it gains nothing, and slows small networks down."""


@inlined
def _table_stride(tables: Any) -> Any:
    """Return the number of bytes between the truth tables of successive vectors, which is 0 if they share a table."""
    return tables.size // len(tables) if len(tables) > 1 else 0


@inlined
def _prefetch_ahead(arity: Any, width: Any, wiring: Any, source: Any, vector: int) -> None:
    """Start loading the inputs of the sites that come soon after this vector.

    Inputs lie at random addresses, which the processor cannot foresee. Prefetching them costs more than it saves if
    the state is small, or if there are fewer than 64 lanes.
    """
    sites_per_vector = BYTES_PER_NETWORK // len(width)
    later = vector + SITES_AHEAD // sites_per_vector
    stop = len(wiring) if source.size > MOST_CACHED_BYTES else 0
    if USES_PREFETCH and len(width) >= 8 and later < stop:
        prefetch_inputs(arity, width, source, wiring, later)


@inlined
def free_step(arity: Any, width: Any, wiring: Any, tables: Any, source: Any, target: Any) -> None:
    """Apply the rules once, target[i] = f_i(source), in every lane of A and of B. Both states are arrays of bytes."""
    table_stride = _table_stride(tables)
    for vector in range(len(wiring)):
        _prefetch_ahead(arity, width, wiring, source, vector)
        sites = outputs_of(arity, width, source, wiring, vector, tables, vector * table_stride)
        store_words(target, vector * VECTOR_BYTES, sites)


@inlined
def _updated(source: Any, vector: int, new: Any, mask: Any) -> Any:
    """Return a vector of sites that has the `new` values where `mask` is set, and the values in `source` elsewhere."""
    old = load_words(source, vector * VECTOR_BYTES)
    return old ^ (mask & (old ^ new))


@inlined
def _free_step_at_random(
    arity: Any, width: Any, wiring: Any, tables: Any, source: Any, target: Any, updates: Any, rows: Any, step_key: Any
) -> None:
    """Do the same as `free_step`, but only at the sites and in the lanes that a random row of `updates` marks."""
    table_stride = _table_stride(tables)
    sites_per_vector = BYTES_PER_NETWORK // len(width)
    for first in range(0, len(wiring), VECTORS_PER_CHUNK):
        size = min(VECTORS_PER_CHUNK, len(wiring) - first)
        pick_rows(step_key, first * sites_per_vector, size * sites_per_vector, rows)
        for i in range(size):
            vector = first + i
            _prefetch_ahead(arity, width, wiring, source, vector)
            sites = outputs_of(arity, width, source, wiring, vector, tables, vector * table_stride)
            mask = gather(width, updates, rows, i * sites_per_vector)
            store_words(target, vector * VECTOR_BYTES, _updated(source, vector, sites, mask))


@inlined
def _add_by_lane(bit_counts: Any, lanes: int, counts: Any) -> None:
    """Sum the counts of a vector's 512 bits into counts[lane], which starts at zero, and clear `bit_counts`.

    A vector holds several sites, so bit b belongs to lane b mod `lanes`.
    """
    for first in range(0, max(lanes, CELLS), CELLS):
        total = cell_numbers() & 0
        for at in range(first, MOST_LANES, max(lanes, CELLS)):
            total = total + load_cells(bit_counts, at)
            store_cells(bit_counts, at, total & 0)
        if lanes >= CELLS:
            store_cells(counts, first, total)
        else:
            store_cells(bit_counts, 0, total)
            for bit in range(CELLS):
                counts[bit % lanes] += bit_counts[bit]
                bit_counts[bit] = 0


@inlined
def add_lane_noise(state: Any, n: int, width: int, is_held: Any, key: Any, log_no_flip: float, counts: Any) -> None:
    """Flip each bit of B with probability eta, and correct the Hamming distances in counts[lane].

    `state` is indexed [site, network, byte] and has `width` lanes. The loop jumps from one flip to the next by
    geometric gaps, through all lanes of all sites. `is_held` marks the sites to leave alone, and may be empty.
    """
    lanes = uint64(width)
    flips = 0
    position = sites_to_next_flip(draw(key, 0), log_no_flip)
    while position < n * np.int64(lanes):
        site, lane = uint64(position) // lanes, uint64(position) & (lanes - uint64(1))
        if not (len(is_held) and is_held[site]):
            byte, bit = lane >> uint64(3), np.uint8(lane & uint64(7))
            counts[lane] += 1 - 2 * np.int64((state[site, 0, byte] ^ state[site, 1, byte]) >> bit & 1)
            state[site, 1, byte] ^= 1 << bit
        flips += 1
        position += 1 + sites_to_next_flip(draw(key, flips), log_no_flip)


@kernel
def advance_lanes(
    arity: tuple[int, ...],
    width: tuple[int, ...],
    wiring: NDArray[np.uint32],
    tables: Bits,
    state: Bits,
    rows: NDArray[np.uint16],
    update_rows: NDArray[np.uint16],
    differences: Words,
    bit_counts: Counts,
    n: int,
    t: int,
    key: uint64,
    masks: Bits,
    updates: Bits | None,
    controls: Controls,
    counts: Counts,
) -> None:
    """Advance all pairs by len(counts) steps from time t, and put their Hamming distances in counts[step, lane].

    A step is x_i(t + 1) = f_i(x_j1(t), ..., x_jK(t)) in A and in B with probability alpha, then coupling with each
    lane's own q, then noise with probability eta. Steps that end at t <= 0 are free. `counts` must start at zero, and
    is filled from t = 0 on.

    The module's docstring gives the layout of the network and the state. Four more arrays are work space: `rows` and
    `update_rows` for the rows of `masks` and of `updates` that each site of a chunk picks, `differences` for A xor B in
    that chunk, and `bit_counts` for the counts of a vector's 512 bits. numba compiles a separate kernel when `updates`
    is None, so synchronous updating does no extra work.
    """
    log_no_flip = log_of_no_flip(controls.eta)
    lanes = 8 * len(width)
    sites_per_vector = BYTES_PER_NETWORK // len(width)
    vectors = len(wiring)
    # A kernel cannot allocate an array, so an empty slice of `masks` stands for "no held sites".
    none_held = masks[0, 0, :0]
    table_stride = _table_stride(tables)
    for step in range(len(counts)):
        now = t + step + 1
        source = state[(now - 1) & 1]
        target = state[now & 1]
        if now < 0:
            if updates is None:
                free_step(arity, width, wiring, tables, source, target)
            else:
                _free_step_at_random(
                    arity, width, wiring, tables, source, target, updates, update_rows, draw(~key, now)
                )
            continue
        digits = no_counts()
        for first in range(0, vectors, VECTORS_PER_CHUNK):
            size = min(VECTORS_PER_CHUNK, vectors - first)
            pick_rows(draw(key, 2 * now), first * sites_per_vector, size * sites_per_vector, rows)
            if updates is not None:
                pick_rows(draw(~key, now), first * sites_per_vector, size * sites_per_vector, update_rows)
            # The step that ends at t = 0 is counted but not coupled.
            is_on = ~uint64(0) if now > 0 else uint64(0)
            for i in range(size):
                vector = first + i
                _prefetch_ahead(arity, width, wiring, source, vector)
                sites = outputs_of(arity, width, source, wiring, vector, tables, vector * table_stride)
                if updates is not None:
                    sites = _updated(source, vector, sites, gather(width, updates, update_rows, i * sites_per_vector))
                copies = gather(width, masks, rows, i * sites_per_vector) & is_on
                # Flipping a bit where A and B differ is the same as copying the other network.
                sites = sites ^ (copies & (sites ^ swapped(width, sites)))
                store_words(target, vector * VECTOR_BYTES, sites)
                store_differences(width, differences, i * WIDTH // 2, sites)
            digits = counted(digits, differences, size // 2)
            if first + size == vectors or (first // VECTORS_PER_CHUNK + 1) % CHUNKS_PER_COUNT == 0:
                add_bit_counts(bit_counts, 0, digits)
                digits = no_counts()
        _add_by_lane(bit_counts, lanes, counts[step])
        if now > 0 and log_no_flip < 0.0:
            add_lane_noise(target, n, lanes, none_held, draw(key, 2 * now + 1), log_no_flip, counts[step])
