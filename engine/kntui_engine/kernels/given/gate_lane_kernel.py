"""The bit-parallel kernel for 512 pairs of a given network, in the wide registers that `gates` describes.

The lanes form 8 groups of 64, or 32 groups of 16. Each group picks its own rows of the masks, so the pairs of different
groups are independent.
"""

from typing import Any, NamedTuple

from numpy import uint16, uint64

from kntui_engine.arrays import Array, Bits, Counts, Integers, Words
from kntui_engine.kernels.compiler.jit import inlined, kernel
from kntui_engine.kernels.compiler.simd import (
    CELLS,
    VECTOR_BYTES,
    WIDTH,
    add_bit_counts,
    any_bit,
    load_cells,
    load_words,
    lowest_bit,
    pick_words,
    popcounts,
    store_cells,
    store_words,
    word_numbers,
)
from kntui_engine.kernels.given.gates import REGISTER, WideCircuit, apply_wide_rules
from kntui_engine.kernels.lane_counts import counted, no_counts
from kntui_engine.kernels.lane_stages import LaneControls, LaneWork, add_rare_noise, coupled, pick_masks, updated
from kntui_engine.kernels.simulator import MOST_LANES

SITES_PER_CHUNK = 128
SITE_BYTES = 2 * VECTOR_BYTES
PARTS = MOST_LANES // 16
WIDEST = (0,) * VECTOR_BYTES
"""The width of one network in a site, as `add_bit_counts` takes it."""


class WideNetwork(NamedTuple):
    circuit: WideCircuit
    state: Bits
    """A view of the sites' registers, indexed [site, network, byte]."""
    coupled: Words
    """A set bit for each lane in which the coupling may act on the site, indexed [site, word]."""
    is_held: Bits
    in_use: Array
    """An element for each group, with a set bit for each lane that holds a real pair."""


class Distances(NamedTuple):
    """What an ensemble measures."""

    counts: Counts
    """The Hamming distances, indexed [step, lane], which start at zero and are filled from t = 0 on."""
    apart: Counts
    """How often each site differed, indexed [site, each 16 lanes]. It has no rows if that is not wanted."""


class Locks(NamedTuple):
    """What a search for drivers measures."""

    apart: Words
    """A set bit for each lane in which A and B still differ."""
    times: Integers
    """The time at which each lane became equal."""


@inlined
def _updated_site(network: Any, site: int, a: Any, b: Any, updating: Any, rows: Any, pick: int) -> tuple[Any, Any]:
    """Apply `updated` to A and B of a site, whose groups have the masks of `updating` from rows[pick] on."""
    if updating is None:
        return a, b
    updates = pick_words(network.in_use, updating, rows, pick, 0)
    old_a = load_words(network.state, site * SITE_BYTES)
    old_b = load_words(network.state, site * SITE_BYTES + VECTOR_BYTES)
    return updated(old_a, a, updates), updated(old_b, b, updates)


@inlined
def _with_noise(network: Any, site: int, b: Any, noise: Any, rows: Any, pick: int) -> Any:
    if noise is None:
        return b
    return b if network.is_held[site] else b ^ pick_words(network.in_use, noise, rows, pick, 1)


@inlined
def _count_sites(network: WideNetwork, distances: Distances) -> None:
    parts, in_use = network.state.view(uint16), network.in_use.view(uint16)
    for site in range(len(distances.apart)):
        for part in range(0, PARTS, CELLS):
            differing = load_cells(parts, 2 * site * PARTS + part) ^ load_cells(parts, (2 * site + 1) * PARTS + part)
            so_far = load_cells(distances.apart, site * PARTS + part)
            store_cells(distances.apart, site * PARTS + part, so_far + popcounts(differing & load_cells(in_use, part)))


@inlined
def _note_locks(locks: Locks, still_apart: Any, now: int, work: Any) -> None:
    """Set the time of each lane that has just become equal. Without noise, such a lane never parts again."""
    store_words(work, 0, load_words(locks.apart, 0) ^ still_apart)
    store_words(locks.apart, 0, still_apart)
    for word in range(WIDTH):
        lanes = work[0, word]
        while lanes:
            locks.times[64 * word + lowest_bit(lanes)] = now
            lanes &= lanes - uint64(1)


@kernel
def advance_gate_lanes(
    network: WideNetwork,
    work: LaneWork,
    controls: LaneControls,
    t: int,
    stop: int,
    distances: Distances | None,
    locks: Locks | None,
) -> int:
    """Advance 512 pairs from time t until `stop`, and return the time that was reached.

    A step is x_i(t + 1) = f_i(x(t)) in A and in B with probability alpha, then coupling with each lane's own q, then
    noise with probability eta. Steps that end at t <= 0 are free.

    Give either `distances` or `locks`. With `locks` there is no noise, and the run ends once all pairs are equal.
    """
    state, following, n = network.state, network.circuit.following, len(network.state)
    in_use, groups = network.in_use, len(network.in_use)
    for step in range(stop - t):
        now = t + step + 1
        still_apart = word_numbers() & 0
        apply_wide_rules(network.circuit)
        for first in range(0, n, SITES_PER_CHUNK):
            size = min(SITES_PER_CHUNK, n - first)
            pick_masks(controls, work, now, first * groups, size * groups)
            for i in range(size):
                site, pick = first + i, i * groups
                a, b = load_words(following, site * REGISTER), load_words(following, site * REGISTER + WIDTH)
                a, b = _updated_site(network, site, a, b, controls.updating, work.updating_rows, pick)
                if now > 0:
                    lanes = load_words(network.coupled, site * WIDTH)
                    differing = (a ^ b) & lanes
                    if controls.b_always_copies:
                        b = coupled(b, differing, lanes)
                    elif any_bit(differing):
                        a = coupled(a, differing, pick_words(in_use, controls.coupling, work.coupling_rows, pick, 0))
                        b = coupled(b, differing, pick_words(in_use, controls.coupling, work.coupling_rows, pick, 1))
                    b = _with_noise(network, site, b, controls.noise, work.noise_rows, pick)
                store_words(state, site * SITE_BYTES, a)
                store_words(state, site * SITE_BYTES + VECTOR_BYTES, b)
                still_apart = still_apart | (a ^ b)
                if distances is not None:
                    store_words(work.differences, i * WIDTH, a ^ b)
            if distances is not None and now >= 0:
                digits = counted(no_counts(), work.differences, size)
                add_bit_counts(WIDEST, distances.counts, step * MOST_LANES, digits)
        if distances is not None:
            if now > 0 and controls.rare_noise > 0.0:
                add_rare_noise(state, n, MOST_LANES, network.is_held, controls, now, distances.counts[step])
            _count_sites(network, distances)
        if locks is not None:
            _note_locks(locks, still_apart, now, work.differences)
            if not any_bit(still_apart):
                return now
    return stop
