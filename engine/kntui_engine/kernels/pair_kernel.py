"""The kernels for one pair and for its free starts, on any kind of network.

A network is a named tuple that applies its own rules: `TableNetwork` if it is drawn, and `GateNetwork` if it is given.
It has the fields `is_coupled` and `is_held`, which `pair_stages` describes, and these methods:
    begin_chunk(source, first, size, work)    prepares the rules of the `size` sites from `first` on
    new_values(source, first, size, work, i)  returns f(source) for 16 of those sites, from first + i on
    step_starts(source, target)               sets target = f(source), for states that have a start in each bit

All arrays of sites are padded to a multiple of 64. The rule of a padding site is 0, so it never differs.
"""

from typing import Any, NamedTuple

from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts, Integers, Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import inlined, inlined_method, kernel
from kntui_engine.kernels.compiler.simd import CELLS, cell_numbers, load_cells, pack_bits, popcounts, store_cells
from kntui_engine.kernels.draws import draw, log_of_no_flip
from kntui_engine.kernels.pair_stages import (
    A_BIT,
    B_BIT,
    CHUNK,
    add_noise,
    coupled,
    dice_for,
    differs,
    update_chunk,
    updated,
    updating_dice,
)

begin_chunk = inlined_method("begin_chunk")
new_values = inlined_method("new_values")
step_starts = inlined_method("step_starts")


class PairState(NamedTuple):
    buffers: Bits
    """The sites, indexed [t mod 2, site], with A in bit 0 and B in bit 4."""
    trail: Words
    """A and B at the latest times, indexed [t mod depth, network, word], with one bit per site."""
    work: NDArray[uint32]
    """Two rows of work space, with an element for each site of a chunk."""
    key: uint64


class Starts(NamedTuple):
    """32 free starts. They all make the same choice of the sites to update, so any two of them form a pair."""

    buffers: NDArray[uint32]
    """The sites, indexed [steps taken mod 2, site]. Bit s belongs to start s."""
    ones: Counts
    """The number of starts in which each site was 1, summed over the steps."""
    key: uint64


@inlined
def _sum_of_cells(cells: Any, work: Any) -> int:
    store_cells(work, 0, cells)
    total = 0
    for i in range(CELLS):
        total += work[0, i]
    return total


@kernel
def advance_pair(
    network: Any,
    state: PairState,
    controls: Controls,
    alpha: float | None,
    t: int,
    start: int,
    stop: int,
    counts: Counts,
    apart: Integers | None,
) -> None:
    """Advance one pair by len(counts) steps from time t, and add its Hamming distance to counts[step].

    A step is x_i(t + 1) = f_i(x(t)) in A and in B with probability alpha, then coupling with probability q, then noise
    with probability eta. Steps that end at t <= 0 are free. apart[site] grows by 1 whenever the site differs.
    `alpha` is that of `controls`, or None if it is 1, so that the synchronous kernel does no extra work.

    Only the sites from `start` up to `stop` are stepped, so a single step of a large network can be taken in several
    calls. `start` must be a multiple of CHUNK.
    """
    log_no_flip = log_of_no_flip(controls.eta)
    for step in range(len(counts)):
        now = t + step + 1
        source, target = state.buffers[(now - 1) & 1], state.buffers[now & 1]
        for first in range(start, stop, CHUNK):
            size = min(CHUNK, stop - first)
            padded = size + -size % CELLS
            key = draw(draw(state.key, now), first)
            if alpha is not None:
                updating = updating_dice(key, alpha)
            coupling = dice_for(key, controls.q if now > 0 else 0.0)
            differing = cell_numbers() & 0
            begin_chunk(network, source, first, padded, state.work)
            for i in range(0, padded, CELLS):
                both = new_values(network, source, first, padded, state.work, i)
                if alpha is not None:
                    both = updated(load_cells(source, first + i), both, updating, i)
                if coupling.threshold:
                    both = coupled(both, network.is_coupled, controls.drive, coupling, first, i)
                store_cells(target, first + i, both)
                differing = differing + differs(both)
            counts[step] += _sum_of_cells(differing, state.work)
            if now > 0 and log_no_flip < 0.0:
                counts[step] += add_noise(target, network.is_held, first, size, key, log_no_flip)
        if apart is not None:
            for site in range(uint64(len(apart))):
                apart[site] += differs(target[site])
        # Only the last steps go into the trail, because they would overwrite any earlier steps.
        if len(counts) - step <= len(state.trail):
            row = state.trail[now % len(state.trail)]
            for word in range(start // 64, (stop + 63) // 64):
                row[0, word] = pack_bits(target, 64 * word, A_BIT)
                row[1, word] = pack_bits(target, 64 * word, B_BIT)


@kernel
def advance_starts(network: Any, starts: Starts, alpha: float, t: int, steps: int, is_counted: bool) -> None:
    """Take `steps` free steps from time t, x_i(t + 1) = f_i(x(t)) with probability alpha."""
    sites = len(starts.ones)
    for step in range(steps):
        source, target = starts.buffers[step & 1], starts.buffers[1 - (step & 1)]
        step_starts(network, source, target)
        if alpha < 1.0:
            step_key = draw(starts.key, t + step)
            for first in range(0, sites, CHUNK):
                update_chunk(source, target, first, min(CHUNK, sites - first), draw(step_key, first), alpha)
        if is_counted:
            for at in range(0, sites, CELLS):
                store_cells(starts.ones, at, load_cells(starts.ones, at) + popcounts(load_cells(target, at)))


@kernel
def mark_noise(first: int, now: int, key: uint64, eta: float, flipped: Bits) -> None:
    """Repeat the noise of the step that ended at time `now`, for the chunk that begins at site `first`.

    `flipped` starts as CHUNK zeros, and flipped[i] becomes non-zero if the noise flipped site first + i.
    """
    add_noise(flipped, None, 0, CHUNK, draw(draw(key, now), first), log_of_no_flip(eta))


@kernel
def mark_updates(first: int, now: int, key: uint64, alpha: float, sites: Bits) -> None:
    """Repeat the choice of the sites that updated in the step that ended at time `now`, for one chunk.

    `sites` starts as a row of CHUNK zeros and a row of CHUNK ones. sites[1, i] stays 1 if site first + i updated.
    """
    update_chunk(sites[0], sites[1], 0, CHUNK, draw(draw(key, now), first), alpha)
