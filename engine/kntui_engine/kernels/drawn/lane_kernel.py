"""The bit-parallel kernel for a drawn network. It steps 8 to 256 pairs that share a wiring, with a pair in each lane.

A lane is one bit position of a site. A site has W bytes of A and W bytes of B, which makes 8 W lanes, and a vector of
64 bytes holds S = 32 / W sites. The arrays have this layout, for N sites padded to a multiple of 2 S:
    wiring  uint32[N / S, K, S]             the offset in bytes of each input within a state
    tables  uint8[N / S, 2^K / 2, S, 2, T]  the truth tables, two entries at a time, with a bit for each lane;
                                            T = min(W, 8), and the first axis has length 1 if all sites share a table
    state   uint8[2, N, 2, W]               indexed [t mod 2, site, network, byte]

The padding sites read only themselves and start equal in A and B, so they never differ.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts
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
from kntui_engine.kernels.drawn.lane_moves import gather, outputs_of, prefetch_inputs, store_differences, swapped
from kntui_engine.kernels.lane_counts import MOST_COUNTED, counted, no_counts
from kntui_engine.kernels.lane_stages import (
    LaneControls,
    LaneWork,
    add_noise,
    coupled,
    pick_coupling,
    pick_updating,
    updated,
)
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


class LaneNetwork(NamedTuple):
    n: int
    arity: tuple[int, ...]
    """Any tuple of length K. A tuple's length is part of its numba type, so K is a constant of the compiled code."""
    width: tuple[int, ...]
    """Any tuple of length W."""
    wiring: NDArray[np.uint32]
    tables: Bits

    def step_starts(self, source: Any, target: Any) -> None:
        """Apply the rules to the free starts of `pair_kernel`, for which W is 2."""
        source_bytes, target_bytes = source.view(np.uint8), target.view(np.uint8)
        for vector in range(len(self.wiring)):
            store_words(target_bytes, vector * VECTOR_BYTES, _new_values(self, source_bytes, vector))


@inlined
def _new_values(network: LaneNetwork, source: Any, vector: int) -> Any:
    """Return f(source) for one vector of sites, and start loading the inputs of the sites that come soon after it.

    Inputs lie at random addresses, which the processor cannot foresee. Prefetching them costs more than it saves if
    the state is small, or if there are fewer than 64 lanes.
    """
    _, arity, width, wiring, tables = network
    later = vector + SITES_AHEAD // (BYTES_PER_NETWORK // len(width))
    stop = len(wiring) if source.size > MOST_CACHED_BYTES else 0
    if USES_PREFETCH and len(width) >= 8 and later < stop:
        prefetch_inputs(arity, width, source, wiring, later)
    table_stride = tables.strides[0] if len(tables) > 1 else 0
    return outputs_of(arity, width, source, wiring, vector, tables, vector * table_stride)


@inlined
def _updated_vector(width: Any, source: Any, vector: int, new: Any, updating: Any, rows: Any, pick: int) -> Any:
    """Apply `updated` to one vector of sites, whose masks are the rows[pick], rows[pick + 1], ... of `updating`."""
    if updating is None:
        return new
    return updated(load_words(source, vector * VECTOR_BYTES), new, gather(width, updating, rows, pick))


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


@kernel
def advance_lanes(
    network: LaneNetwork,
    state: Bits,
    work: LaneWork,
    controls: LaneControls,
    t: int,
    bit_counts: Counts,
    counts: Counts,
) -> None:
    """Advance all pairs by len(counts) steps from time t, and put their Hamming distances in counts[step, lane].

    A step is x_i(t + 1) = f_i(x_j1(t), ..., x_jK(t)) in A and in B with probability alpha, then coupling with each
    lane's own q, then noise with probability eta. Steps that end at t <= 0 are free. `counts` must start at zero, and
    is filled from t = 0 on. `bit_counts` is work space, with a zero for each of a vector's 512 bits.
    """
    width, vectors = network.width, len(network.wiring)
    lanes = 8 * len(width)
    per_vector = BYTES_PER_NETWORK // len(width)
    for step in range(len(counts)):
        now = t + step + 1
        source, target = state[(now - 1) & 1], state[now & 1]
        digits = no_counts()
        for first in range(0, vectors, VECTORS_PER_CHUNK):
            size = min(VECTORS_PER_CHUNK, vectors - first)
            pick_updating(
                controls.updating, controls.key, now, first * per_vector, size * per_vector, work.updating_rows
            )
            if now > 0:
                pick_coupling(controls.key, now, first * per_vector, size * per_vector, work.coupling_rows)
            for i in range(size):
                vector, pick = first + i, i * per_vector
                sites = _new_values(network, source, vector)
                sites = _updated_vector(width, source, vector, sites, controls.updating, work.updating_rows, pick)
                # The step that ends at t = 0 is counted but not coupled.
                if now >= 0:
                    if now > 0:
                        copies = gather(width, controls.coupling, work.coupling_rows, pick)
                        sites = coupled(sites, sites ^ swapped(width, sites), copies)
                    store_differences(width, work.differences, i * WIDTH // 2, sites)
                store_words(target, vector * VECTOR_BYTES, sites)
            if now >= 0:
                digits = counted(digits, work.differences, size // 2)
                if first + size == vectors or (first // VECTORS_PER_CHUNK + 1) % CHUNKS_PER_COUNT == 0:
                    add_bit_counts(bit_counts, 0, digits)
                    digits = no_counts()
        if now >= 0:
            _add_by_lane(bit_counts, lanes, counts[step])
        if now > 0 and controls.eta > 0.0:
            add_noise(target, network.n, lanes, None, controls, now, counts[step])
