"""The bit-parallel kernel for a drawn network. It steps 8 to 256 pairs that share a wiring, with a pair in each lane.

A lane is one bit position of a site. A site has W bytes of A and W bytes of B, which makes 8 W lanes, and a vector of
64 bytes holds S = 32 / W sites. The arrays have this layout, for N sites padded to a multiple of 2 S:
    wiring  uint32[N / S, K, S]             the offset in bytes of each input within a state
    tables  uint8[N / S, 2^K / 2, S, 2, T]  the rules, two coefficients at a time, with a bit for each of 8 T lanes
    state   uint8[2, N, 2, W]               indexed [t mod 2, site, network, byte]

A rule is kept as a polynomial with `and` for product and `xor` for sum (its algebraic normal form), which takes two
operations per coefficient where choosing an entry of a truth table takes three. Further lanes repeat the first 8 T
rules. The padding sites read only themselves and start equal in A and B, so they never differ.

K differs between the parts of a network, which `lane_rules` describes. The parts' arrays are laid end to end.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts, Integers, Words
from kntui_engine.kernels.compiler.jit import inlined, kernel
from kntui_engine.kernels.compiler.simd import VECTOR_BYTES, WIDTH, add_bit_counts, load_words, store_words
from kntui_engine.kernels.coupling_masks import EMPTY_ROW
from kntui_engine.kernels.drawn.lane_moves import gather, polynomial, store_differences, swapped
from kntui_engine.kernels.lane_counts import MOST_COUNTED, counted, no_counts
from kntui_engine.kernels.lane_stages import LaneControls, LaneWork, add_rare_noise, coupled, pick_masks, updated

VECTORS_PER_CHUNK = 128
CHUNKS_PER_COUNT = MOST_COUNTED // (VECTORS_PER_CHUNK // 2)
"""The number of chunks that the counters of `lane_counts` can take in before they must be emptied."""
BYTES_PER_NETWORK = VECTOR_BYTES // 2
"""The number of bytes of a vector that belong to one network. The other half belongs to the other network."""
UNROLLED = 5
"""The number of inputs whose polynomial is written out in full. A loop handles any further inputs."""
GATE = 0
"""The value of K that marks a layer of canalizing gates."""


class LaneNetwork(NamedTuple):
    n: int
    width: tuple[int, ...]
    """Any tuple of length W. A tuple's length is part of its numba type, so W is a constant of the compiled code."""
    table_width: tuple[int, ...]
    """Any tuple of length T."""
    parts: Integers
    """A row for each part: its first vector, its end, K, its places in `wiring` and in `tables`, the pairs of
    coefficients in each vector, or 0 if all share them, and the number of other parts' sites in its first vector."""
    wiring: NDArray[np.uint32]
    tables: Bits
    products: Words
    """Work space, with a vector for each product of the inputs that are not unrolled."""
    ahead: int | None
    """The number of places in `wiring` by which inputs are prefetched, or None. `wiring` has so many spare places."""

    def step_starts(self, source: Any, target: Any) -> None:
        """Apply the rules to the free starts of `pair_kernel`, for which W is 2."""
        _apply_rules(self, source.view(np.uint8), target.view(np.uint8), 0, self.parts[-1, 1])


@inlined
def _new_values(network: LaneNetwork, k: int, source: Any, first_input: int, at: int) -> Any:
    """Return f(source) for one vector of sites, whose inputs and coefficients begin at these places.

    x1 is the last input, which is the lowest digit of a table's row.
    """
    _, width, table_width, _, wiring, tables, products, ahead = network
    sites = BYTES_PER_NETWORK // len(width)
    last = first_input + (k - 1) * sites
    x1 = gather(width, source, wiring, last, ahead)
    value = polynomial(width, table_width, tables, at, (x1,))
    if k == 1:
        return value
    x2 = gather(width, source, wiring, last - sites, ahead)
    value = value ^ (x2 & polynomial(width, table_width, tables, at + 1, (x1,)))
    if k == 2:
        return value
    x3 = gather(width, source, wiring, last - 2 * sites, ahead)
    value = value ^ (x3 & polynomial(width, table_width, tables, at + 2, (x1, x2)))
    if k == 3:
        return value
    x4 = gather(width, source, wiring, last - 3 * sites, ahead)
    value = value ^ (x4 & polynomial(width, table_width, tables, at + 4, (x1, x2, x3)))
    if k == 4:
        return value
    x5 = gather(width, source, wiring, last - 4 * sites, ahead)
    value = value ^ (x5 & polynomial(width, table_width, tables, at + 8, (x1, x2, x3, x4)))
    for j in range(k - UNROLLED):
        further = gather(width, source, wiring, last - (UNROLLED + j) * sites, ahead)
        for earlier in range(1 << j):
            number = (1 << j) + earlier
            product = further & load_words(products, earlier * WIDTH) if earlier else further
            store_words(products, number * WIDTH, product)
            value = value ^ (product & polynomial(width, table_width, tables, at + 16 * number, (x1, x2, x3, x4, x5)))
    return value


@inlined
def _apply_tables(network: LaneNetwork, k: int, source: Any, target: Any, run: Any) -> None:
    vector, stop, first_input, at, pairs = run
    while vector < stop:  # numba's `range` makes slower code here.
        store_words(target, vector * VECTOR_BYTES, _new_values(network, k, source, first_input, at))
        vector, first_input, at = vector + 1, first_input + k * (BYTES_PER_NETWORK // len(network.width)), at + pairs


@inlined
def _apply_gates(network: LaneNetwork, source: Any, target: Any, run: Any) -> None:
    """Replace the values in `target` by the gates' outputs, in the lanes in which a gate's input has its trigger."""
    _, width, table_width, _, wiring, tables, _, ahead = network
    vector, stop, first_input, at, pairs = run
    while vector < stop:
        x = gather(width, source, wiring, first_input, ahead)
        is_triggered = polynomial(width, table_width, tables, at, (x,))
        output = polynomial(width, table_width, tables, at + 1, ())
        inner = load_words(target, vector * VECTOR_BYTES)
        store_words(target, vector * VECTOR_BYTES, updated(inner, output, is_triggered))
        vector, first_input, at = vector + 1, first_input + BYTES_PER_NETWORK // len(width), at + pairs


@inlined
def _apply_rules(network: LaneNetwork, source: Any, target: Any, first_vector: int, stop_vector: int) -> None:
    """Set these vectors of sites in `target` to f(source).

    A small K is passed as a constant, so that the compiler makes a tight loop for each. A `run` is the first and the
    end of a part's vectors, the places of the first one's inputs and coefficients, and the pairs in each vector.
    """
    for part in network.parts:
        start, k, pairs = part[0], part[2], part[5]
        first, stop = max(first_vector, start), min(stop_vector, part[1])
        if first >= stop:
            continue
        first_input = part[3] + (first - start) * (k or 1) * (BYTES_PER_NETWORK // len(network.width))
        run = (first, stop, first_input, part[4] + (first - start) * pairs, pairs)
        before = load_words(target, first * VECTOR_BYTES)
        if k == GATE:
            _apply_gates(network, source, target, run)
        elif k == 1:
            _apply_tables(network, 1, source, target, run)
        elif k == 2:
            _apply_tables(network, 2, source, target, run)
        elif k == 3:
            _apply_tables(network, 3, source, target, run)
        elif k == 4:
            _apply_tables(network, 4, source, target, run)
        elif k == 5:
            _apply_tables(network, 5, source, target, run)
        else:
            _apply_tables(network, k, source, target, run)
        # Parts can share a vector. Each gives 0 at the sites of the others, so their values add up.
        if k != GATE and part[6] and first == start:
            store_words(target, first * VECTOR_BYTES, before ^ load_words(target, first * VECTOR_BYTES))


@inlined
def _update(width: Any, source: Any, target: Any, first: int, size: int, updating: Any, rows: Any) -> None:
    """Apply `updated` to `size` vectors of sites from `first` on, whose masks are these `rows` of `updating`."""
    if updating is not None:
        for i in range(size):
            at = (first + i) * VECTOR_BYTES
            updates = gather(width, updating, rows, i * (BYTES_PER_NETWORK // len(width)), None)
            store_words(target, at, updated(load_words(source, at), load_words(target, at), updates))


@inlined
def _with_noise(width: Any, sites: Any, noise: Any, rows: Any, pick: int) -> Any:
    if noise is None:
        return sites
    return sites ^ gather(width, noise, rows, pick, None)


@kernel
def advance_lanes(
    network: LaneNetwork, state: Bits, work: LaneWork, controls: LaneControls, t: int, counts: Counts
) -> None:
    """Advance all pairs by len(counts) steps from time t, and put their Hamming distances in counts[step, lane].

    A step is x_i(t + 1) = f_i(x_j1(t), ..., x_jK(t)) in A and in B with probability alpha, then coupling with
    probability q, then noise with probability eta. Steps that end at t <= 0 are free. Each lane has its own alpha, q
    and eta. `counts` must start at zero, and is filled from t = 0 on.
    """
    width, vectors = network.width, state[0].size // VECTOR_BYTES
    lanes = 8 * len(width)
    per_vector = BYTES_PER_NETWORK // len(width)
    for step in range(len(counts)):
        now = t + step + 1
        source, target = state[(now - 1) & 1], state[now & 1]
        digits = no_counts()
        for first in range(0, vectors, VECTORS_PER_CHUNK):
            size = min(VECTORS_PER_CHUNK, vectors - first)
            first_site, sites = first * per_vector, size * per_vector
            _apply_rules(network, source, target, first, first + size)
            pick_masks(controls, work, now, first_site, sites)
            _update(width, source, target, first, size, controls.updating, work.updating_rows)
            if now < 0:
                continue
            for padding in range(network.n - first_site, sites):
                work.noise_rows[padding] = EMPTY_ROW
            for i in range(size):
                both = load_words(target, (first + i) * VECTOR_BYTES)
                # The step that ends at t = 0 is counted but not coupled.
                if now > 0:
                    copies = gather(width, controls.coupling, work.coupling_rows, i * per_vector, None)
                    both = coupled(both, both ^ swapped(width, both), copies)
                    both = _with_noise(width, both, controls.noise, work.noise_rows, i * per_vector)
                    store_words(target, (first + i) * VECTOR_BYTES, both)
                store_differences(width, work.differences, i * WIDTH // 2, both)
            digits = counted(digits, work.differences, size // 2)
            if first + size == vectors or (first // VECTORS_PER_CHUNK + 1) % CHUNKS_PER_COUNT == 0:
                add_bit_counts(width, counts, step * lanes, digits)
                digits = no_counts()
        if now > 0 and controls.rare_noise > 0.0:
            add_rare_noise(target, network.n, lanes, None, controls, now, counts[step])
