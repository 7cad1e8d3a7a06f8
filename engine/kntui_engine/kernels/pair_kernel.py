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

from kntui_engine.arrays import Array, Bits, Counts, Integers, Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import inlined, inlined_method, kernel
from kntui_engine.kernels.compiler.simd import (
    CELLS,
    EACH_BYTE,
    bytes_from,
    cell_numbers,
    load_cells,
    load_words,
    popcounts,
    store_cells,
)
from kntui_engine.kernels.draws import draw, log_of_no_flip
from kntui_engine.kernels.pair_stages import (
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
                sites = load_words(target, 64 * word)
                row[0, word], row[1, word] = bytes_from(sites & EACH_BYTE, 1), bytes_from(sites, B_BIT)


@kernel
def advance_starts(network: Any, buffers: Array, key: uint64, alpha: float, t: int, steps: int, ones: Counts) -> None:
    """Take `steps` free steps from time t, x_i(t + 1) = f_i(x(t)) with probability alpha, from 32 starts.

    `buffers` is uint32[steps taken mod 2, site], and bit s belongs to start s. All starts make the same choice of the
    sites to update. After each step, ones[site] grows by the number of starts in which the site is 1. It may be empty.
    """
    sites = buffers.shape[1]
    for step in range(steps):
        source, target = buffers[step & 1], buffers[1 - (step & 1)]
        step_starts(network, source, target)
        if alpha < 1.0:
            step_key = draw(key, t + step)
            for first in range(0, sites, CHUNK):
                update_chunk(source, target, first, min(CHUNK, sites - first), draw(step_key, first), alpha)
        for at in range(0, len(ones), CELLS):
            store_cells(ones, at, load_cells(ones, at) + popcounts(load_cells(target, at)))


@kernel
def repeat_draws(first: int, now: int, key: uint64, controls: Controls, marks: Bits) -> None:
    """Repeat the noise and the updating of the step that ended at time `now`, for the chunk from site `first` on.

    `marks` starts as a row of CHUNK zeros and a row of CHUNK ones. marks[0, i] becomes non-zero if the noise flipped
    site first + i, and marks[1, i] stays 1 if that site updated.
    """
    chunk_key = draw(draw(key, now), first)
    update_chunk(marks[0], marks[1], 0, CHUNK, chunk_key, controls.alpha)
    add_noise(marks[0], None, 0, CHUNK, chunk_key, log_of_no_flip(controls.eta))
