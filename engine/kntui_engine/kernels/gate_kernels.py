"""The kernels for a given network. They run its circuit, so no network needs a compilation of its own.

Layout, for N sites, G gates and R = 2 + N + G registers, numbered as `networks.circuit` says:
    gates      uint32[G, 3]     the registers that each gate reads
    outputs    uint32[N]        the register of each site's next value
    registers  uint8[R]         for one pair: A in bit 0 and B in bit 4, as in `pair_kernel`
               uint64[R, 2, 8]  for 512 pairs: eight words of A and eight of B, with a pair in each bit ("lane")

The eight words draw their own random numbers, so they are independent of each other.
"""

from typing import Any

import numpy as np
from numpy import uint8, uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Counts, Integers, Words
from kntui_engine.controls import Controls
from kntui_engine.kernels.coupling_masks import pick_rows
from kntui_engine.kernels.draws import draw, log_of_no_flip
from kntui_engine.kernels.jit import inlined, kernel
from kntui_engine.kernels.lane_counts import counted, no_counts
from kntui_engine.kernels.lane_kernel import add_lane_noise
from kntui_engine.kernels.pair_kernel import B_SHIFT, CHUNK, add_noise, couple_chunk, write_trail
from kntui_engine.kernels.simd import WIDTH, add_bit_counts, load_words, pick_words, popcount, store_words
from kntui_engine.kernels.simulator import MOST_LANES
from kntui_engine.networks.circuit import FIRST_SITE

SITES_PER_CHUNK = 128
REGISTER = 2 * WIDTH
"""Words in a register of the kernel for 512 pairs."""


@inlined
def apply_rules(gates: Any, outputs: Any, registers: Any, source: Any, target: Any) -> None:
    n = uint64(len(outputs))
    for site in range(n):
        registers[site + uint64(FIRST_SITE)] = source[site]
    first = uint64(len(registers) - len(gates))
    for gate in range(uint64(len(gates))):
        x, y, z = registers[gates[gate, 0]], registers[gates[gate, 1]], registers[gates[gate, 2]]
        registers[first + gate] = z ^ (x & (y ^ z))
    for site in range(n):
        target[site] = registers[outputs[site]]


@inlined
def apply_wide_rules(gates: Any, outputs: Any, registers: Any, following: Any) -> None:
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
    """As `advance_pair`, with the same random numbers. Unless it is empty, apart[site] counts the steps apart."""
    n = len(outputs)
    log_no_flip = log_of_no_flip(controls.eta)
    for step in range(len(counts)):
        now = t + step + 1
        source = state[(now - 1) & 1]
        target = state[now & 1]
        apply_rules(gates, outputs, registers, source, target)
        for first in range(0, n if now > 0 else 0, CHUNK):
            size = min(CHUNK, n - first)
            chunk_key = draw(draw(key, now), first)
            couple_chunk(target, is_coupled, first, size, chunk_key, controls.q, controls.drive)
            if log_no_flip < 0.0:
                add_noise(first, size, chunk_key, log_no_flip, target)
        differing = 0
        for site in range(uint64(n)):
            if is_held[site]:  # noise does not move it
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
    ones: Integers,
) -> None:
    """Step 32 free starts, one in each bit. Unless it is empty, ones[site] counts those in which it is 1."""
    for _ in range(steps):
        apply_rules(gates, outputs, registers, state, state)
        for site in range(len(ones)):
            ones[site] += popcount(uint64(state[site]))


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
    controls: Controls,
    counts: Counts,
    in_use: Words,
    apart: Integers,
) -> None:
    """Take len(counts) steps from time t, and from t = 0 on put each lane's differing sites in counts[step, lane].

    Unless it is empty, apart[site, word] counts the steps apart of those lanes that `in_use[word]` marks.
    """
    n = len(outputs)
    log_no_flip = log_of_no_flip(controls.eta)
    for step in range(len(counts)):
        now = t + step + 1
        apply_wide_rules(gates, outputs, registers, following)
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
