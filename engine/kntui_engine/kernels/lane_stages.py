"""The updating, the coupling and the noise of lanes. They follow the rules in this order, as in `dynamics.step`.

A lane is one bit position of a site, and holds one pair. The stages act on vectors of 512 bits, under masks
from the tables of `coupling_masks`: in each step, each site picks a random row of each table.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Floats, Words, aligned_zeros
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import inlined
from kntui_engine.kernels.compiler.simd import WIDTH
from kntui_engine.kernels.coupling_masks import coupling_masks, pick_rows, update_masks
from kntui_engine.kernels.draws import draw, log_of_no_flip, sites_to_next_flip, uniform
from kntui_engine.kernels.lane_counts import SPARE_VECTORS

LEAST_DENSE_NOISE = 0.003
"""From this eta on, masks flip the sites faster than a jump from one flip to the next does."""


class LaneControls(NamedTuple):
    updating: Bits | None
    """The table from `update_masks`, which carries each lane's alpha, or None if every site always updates."""
    coupling: Bits
    """The table from `coupling_masks`, which carries each lane's q."""
    b_always_copies: bool
    """True if q is 1 in every lane and A drives B, so that the coupling needs no random numbers."""
    noise: Bits | None
    """The table of masks that flip B, which carries each lane's eta, or None if the noise is rare."""
    rare_noise: float
    """The largest eta of any lane if the noise is rare, and otherwise 0."""
    log_no_flip: float
    """The value of ln(1 - rare_noise)."""
    etas: Floats
    key: uint64


def lane_controls(of_lanes: Sequence[Controls], key: uint64) -> LaneControls:
    """Return the tables for lanes with these controls. They share a direction, and their number is a multiple of 8."""
    couplings, etas, drives, alphas = zip(*of_lanes, strict=True)
    coupling, b_always_copies = coupling_masks(couplings, drives[0]), bool(drives[0] and min(couplings) == 1)
    noise = coupling_masks(etas, True) if max(etas) >= LEAST_DENSE_NOISE else None
    rare_noise = max(etas) if noise is None else 0.0
    updating, log_no_flip = update_masks(alphas), log_of_no_flip(rare_noise)
    return LaneControls(updating, coupling, b_always_copies, noise, rare_noise, log_no_flip, np.array(etas), key)


class LaneWork(NamedTuple):
    """The work space for one chunk of sites."""

    updating_rows: NDArray[np.uint16]
    coupling_rows: NDArray[np.uint16]
    noise_rows: NDArray[np.uint16]
    differences: Words
    """The vectors of A xor B, which `lane_counts` adds up."""


def lane_work(picks: int, vectors: int) -> LaneWork:
    """Return the work space for a chunk that picks this many rows of a table, and has this many vectors of A xor B."""
    updating, coupling, noise = aligned_zeros((3, picks), np.uint16)
    return LaneWork(updating, coupling, noise, aligned_zeros((vectors + SPARE_VECTORS, WIDTH), np.uint64))


@inlined
def pick_masks(controls: LaneControls, work: LaneWork, now: int, first: int, count: int) -> None:
    """Pick `count` rows of each table, from pick number `first` on, for the step that ends at time `now`.

    Each table has a random stream of its own. If B always copies, the coupling's rows stay 0, and row 0 says just that.
    """
    pick_rows(controls.updating, draw(~controls.key, now), first, count, work.updating_rows)
    if now > 0 and not controls.b_always_copies:
        pick_rows(controls.coupling, draw(controls.key, 2 * now), first, count, work.coupling_rows)
    if now > 0:
        pick_rows(controls.noise, draw(controls.key, 2 * now + 1), first, count, work.noise_rows)


@inlined
def updated(old: Any, new: Any, updates: Any) -> Any:
    """Return the new values in the lanes of the mask `updates`, and the old values in the other lanes."""
    return old ^ (updates & (old ^ new))


@inlined
def coupled(own: Any, differing: Any, copies: Any) -> Any:
    """Return a network's values after it has copied the other network in the lanes of the mask `copies`."""
    # Flipping a bit where A and B differ is the same as copying the other network.
    return own ^ (copies & differing)


@inlined
def add_rare_noise(state: Any, n: int, lanes: int, is_held: Any, controls: LaneControls, now: int, counts: Any) -> None:
    """Flip each bit of B with its lane's probability eta, and correct the Hamming distances in counts[lane].

    `state` is indexed [site, network, byte]. The loop jumps from one flip to the next by geometric gaps, through all
    lanes of all sites. `is_held` marks the sites to leave alone, or is None.
    """
    key, log_no_flip = draw(controls.key, 2 * now + 1), controls.log_no_flip
    flips = 0
    position = sites_to_next_flip(draw(key, 0), log_no_flip)
    while position < n * lanes:
        site, lane = uint64(position) // uint64(lanes), uint64(position) % uint64(lanes)
        # A lane with a lower eta than the others takes only its share of the flips.
        is_taken = uniform(draw(~key, flips)) * controls.rare_noise < controls.etas[lane]
        if is_taken and (is_held is None or not is_held[site]):
            byte, bit = lane >> uint64(3), np.uint8(lane & uint64(7))
            counts[lane] += 1 - 2 * np.int64((state[site, 0, byte] ^ state[site, 1, byte]) >> bit & 1)
            state[site, 1, byte] ^= 1 << bit
        flips += 1
        position += 1 + sites_to_next_flip(draw(key, flips), log_no_flip)
