"""The kernels for a given network. They run its circuit of gates, so no network needs a compilation of its own.

A gate computes "if x then y else z" on every bit of its three registers, as z ^ (x & (y ^ z)). Each bit of a register
can therefore belong to a different copy of the network.

The arrays have this layout, for N sites, G gates and R = 2 + N + G registers, numbered as in `rules.circuit`:
    gates       uint32[G, 3]     the registers x, y and z that each gate reads
    outputs     uint32[N]        the register that holds each site's next value
    is_held     uint8[N]         1 for a held site
    is_coupled  uint8[N]         1 for a site on which the coupling acts; N is padded to a multiple of 64
    registers   uint8[R]         for one pair: A in bit 0 and B in bit 4, as in `pair_kernel`
                uint32[R]        for 32 free starts, with a start in each bit
                uint64[R, 2, 8]  for 512 pairs ("wide"): eight words of A and eight of B, with a pair in each bit

Each of the eight words gets its own random numbers, so the pairs of different words are independent.
"""

from typing import Any

import numpy as np
from numpy import uint8, uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts, Integers, Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import inlined, kernel
from kntui_engine.kernels.compiler.simd import WIDTH, add_bit_counts, load_words, pick_words, popcount, store_words
from kntui_engine.kernels.coupling_masks import pick_rows
from kntui_engine.kernels.drawn.lane_kernel import add_lane_noise
from kntui_engine.kernels.draws import draw, log_of_no_flip
from kntui_engine.kernels.lane_counts import counted, no_counts
from kntui_engine.kernels.pair_kernel import (
    B_SHIFT,
    CHUNK,
    Updates,
    add_noise,
    couple_chunk,
    update_at_random,
    write_trail,
)
from kntui_engine.kernels.simulator import MOST_LANES
from kntui_engine.rules.circuit import FIRST_SITE

SITES_PER_CHUNK = 128
REGISTER = 2 * WIDTH
"""The number of 64-bit words in a wide register."""


@inlined
def run_gates(gates: Any, registers: Any) -> None:
    """Evaluate every gate once, in order, on registers that are one integer each."""
    first = uint64(len(registers) - len(gates))
    for gate in range(uint64(len(gates))):
        x, y, z = registers[gates[gate, 0]], registers[gates[gate, 1]], registers[gates[gate, 2]]
        registers[first + gate] = z ^ (x & (y ^ z))


@inlined
def apply_wide_rules(gates: Any, outputs: Any, registers: Any, following: Any) -> None:
    """Apply the rules once to the state in the sites' wide registers, and write the next state to `following`.

    `following` has 16 words for each site. The sites' registers keep the old state until `set_wide_sites` is called.
    """
    first = len(registers) - len(gates)
    for gate in range(len(gates)):
        row = gates[uint64(gate)]
        at_x, at_y, at_z = np.int64(row[0]) * REGISTER, np.int64(row[1]) * REGISTER, np.int64(row[2]) * REGISTER
        for half in range(0, REGISTER, WIDTH):
            x = load_words(registers, at_x + half)
            y = load_words(registers, at_y + half)
            z = load_words(registers, at_z + half)
            store_words(registers, (first + gate) * REGISTER + half, z ^ (x & (y ^ z)))
    for site in range(len(outputs)):
        output = np.int64(outputs[uint64(site)]) * REGISTER
        for half in range(0, REGISTER, WIDTH):
            store_words(following, site * REGISTER + half, load_words(registers, output + half))


@inlined
def set_wide_sites(registers: Any, state: Any) -> None:
    """Copy `state`, which has 16 words for each site, into the sites' wide registers."""
    for at in range(0, len(state) * REGISTER, WIDTH):
        store_words(registers, FIRST_SITE * REGISTER + at, load_words(state, at))


@kernel
def advance_gate_pair(
    gates: NDArray[uint32],
    outputs: NDArray[uint32],
    is_held: Bits,
    is_coupled: Bits,
    registers: Bits,
    state: Bits,
    trail: Words,
    t: int,
    key: uint64,
    controls: Controls,
    counts: Counts,
    apart: Integers,
) -> None:
    """Advance one pair by len(counts) steps from time t, and set counts[step] to its Hamming distance.

    A step is x_i(t + 1) = f_i(x(t)) in A and in B with probability alpha, then coupling with probability q, then noise
    with probability eta. Steps that end at t <= 0 are free. The random numbers and the layout of `state` and `trail`
    are the same as in `advance_pair`. Unless `apart` is empty, apart[site] grows by 1 for each step after which the
    site differs.
    """
    n = len(outputs)
    log_no_flip = log_of_no_flip(controls.eta)
    for step in range(len(counts)):
        now = t + step + 1
        source = state[(now - 1) & 1]
        target = state[now & 1]
        for site in range(uint64(n)):
            registers[site + uint64(FIRST_SITE)] = source[site]
        run_gates(gates, registers)
        for site in range(uint64(n)):
            target[site] = registers[outputs[site]]
        update_at_random(source, target, n, draw(key, now), controls.alpha)
        for first in range(0, n if now > 0 else 0, CHUNK):
            size = min(CHUNK, n - first)
            chunk_key = draw(draw(key, now), first)
            couple_chunk(target, is_coupled, first, size, chunk_key, controls.q, controls.drive)
            if log_no_flip < 0.0:
                add_noise(first, size, chunk_key, log_no_flip, target)
        differing = 0
        for site in range(uint64(n)):
            # A held site keeps its value, even if the noise flipped it.
            if is_held[site]:
                target[site] = source[site]
            differing += (target[site] ^ target[site] >> uint8(B_SHIFT)) & uint8(1)
        counts[step] = differing
        for site in range(uint64(len(apart))):
            apart[site] += (target[site] ^ target[site] >> uint8(B_SHIFT)) & uint8(1)
        if len(counts) - step <= len(trail):
            write_trail(trail, now, target, 0, n)


@kernel
def advance_gate_starts(
    gates: NDArray[uint32],
    outputs: NDArray[uint32],
    registers: NDArray[uint32],
    state: NDArray[uint32],
    steps: int,
    updates: Updates,
    ones: Integers,
) -> None:
    """Advance 32 starts by `steps` free steps, x_i(t + 1) = f_i(x(t)) with probability alpha.

    `state` is uint32[2, N], padded to a multiple of 16 sites: the run starts in row 0, and the rows alternate. Bit s of
    a word belongs to start s. After each step, ones[site] grows by the number of starts in which the site is 1, unless
    `ones` is empty.

    This kernel shares only `run_gates` with `advance_gate_pair`. A helper that also copied the sites into and out of
    the registers would slow that kernel by about 5 %.
    """
    n = len(outputs)
    for step in range(steps):
        source, target = state[step & 1], state[1 - (step & 1)]
        for site in range(n):
            registers[FIRST_SITE + site] = source[site]
        run_gates(gates, registers)
        for site in range(n):
            target[site] = registers[outputs[site]]
        update_at_random(source, target, n, draw(updates.key, updates.t + step), updates.alpha)
        for site in range(len(ones)):
            ones[site] += popcount(uint64(target[site]))


@inlined
def update_wide_at_random(registers: Any, following: Any, masks: Any, rows: Any, step_key: Any) -> None:
    """Set the sites of `following` back to their old values in the lanes in which they do not update.

    `masks` is the table from `update_masks`, and `rows` is work space as in `advance_gate_lanes`.
    """
    for first in range(0, len(following), SITES_PER_CHUNK):
        size = min(SITES_PER_CHUNK, len(following) - first)
        pick_rows(step_key, first * WIDTH, size * WIDTH, rows)
        for i in range(size):
            updates = pick_words(masks, rows, i * WIDTH, 0)
            for at in range((first + i) * REGISTER, (first + i + 1) * REGISTER, WIDTH):
                old = load_words(registers, FIRST_SITE * REGISTER + at)
                store_words(following, at, old ^ (updates & (old ^ load_words(following, at))))


@kernel
def advance_gate_lanes(
    gates: NDArray[uint32],
    outputs: NDArray[uint32],
    is_held: Bits,
    is_coupled: Bits,
    registers: Words,
    following: Words,
    rows: NDArray[np.uint16],
    differences: Words,
    t: int,
    key: uint64,
    masks: Bits,
    updates: Bits | None,
    controls: Controls,
    counts: Counts,
    in_use: Words,
    apart: Integers,
) -> None:
    """Advance 512 pairs by len(counts) steps from time t, and set counts[step, lane] to their Hamming distances.

    A step is x_i(t + 1) = f_i(x(t)) in A and in B with probability alpha, then coupling with each lane's own q, then
    noise with probability eta. Steps that end at t <= 0 are free, and `counts` is filled only from t = 0 on.

    The state is in the sites' registers. The other arrays are:
        following    uint64[N, 2, 8]     work space for the next state
        rows         uint16[8 * 128]     work space for the row of `masks` that each word of a chunk of sites picks
        differences  uint64[128 + 3, 8]  work space for A xor B in that chunk
        masks        uint8[rows, 2, 64]  the table from `coupling_masks`, which carries the values of q
        updates      uint8[rows, 2, 64]  the table from `update_masks`, which carries alpha; None if alpha is 1
        in_use       uint64[8]           a set bit for each lane that holds a real pair
        apart        int64[N, 8]         grows at each step by the number of lanes in use in which the site differs,
                                         word by word; it may be empty
    """
    n = len(outputs)
    log_no_flip = log_of_no_flip(controls.eta)
    for step in range(len(counts)):
        now = t + step + 1
        apply_wide_rules(gates, outputs, registers, following)
        if updates is not None:
            update_wide_at_random(registers, following, updates, rows, draw(~key, now))
        for lane in range(MOST_LANES if now >= 0 else 0):
            counts[step, lane] = 0
        for first in range(0, n, SITES_PER_CHUNK):
            size = min(SITES_PER_CHUNK, n - first)
            if now > 0:
                pick_rows(draw(key, 2 * now), first * WIDTH, size * WIDTH, rows)
            for i in range(size):
                site = first + i
                a, b = load_words(following, site * REGISTER), load_words(following, site * REGISTER + WIDTH)
                if now > 0 and is_coupled[uint64(site)]:
                    a_copies, b_copies = pick_words(masks, rows, i * WIDTH, 0), pick_words(masks, rows, i * WIDTH, 1)
                    # Flipping a bit where A and B differ is the same as copying the other network.
                    a, b = a ^ (a_copies & (a ^ b)), b ^ (b_copies & (a ^ b))
                    store_words(following, site * REGISTER, a)
                    store_words(following, site * REGISTER + WIDTH, b)
                store_words(differences, i * WIDTH, a ^ b)
            if now >= 0:
                add_bit_counts(counts, step * MOST_LANES, counted(no_counts(), differences, size))
        if now > 0 and log_no_flip < 0.0:
            add_lane_noise(
                following.view(uint8), n, MOST_LANES, is_held, draw(key, 2 * now + 1), log_no_flip, counts[step]
            )
        set_wide_sites(registers, following)
        for site in range(uint64(len(apart))):
            for word in range(uint64(WIDTH)):
                apart[site, word] += popcount((following[site, 0, word] ^ following[site, 1, word]) & in_use[word])
