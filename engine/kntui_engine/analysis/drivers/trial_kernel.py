"""The kernel that tries sets of coupled sites, on 512 pairs of one given network at once.

It differs from `advance_gate_lanes` in two ways, which a search needs. Each pair can have its own set of coupled sites.
And the kernel counts no Hamming distances: it only notes when each pair becomes equal, and stops when all have.
"""

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Bits, Integers, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import WIDTH, any_bit, load_words, pick_words, store_words, word_numbers
from kntui_engine.kernels.coupling_masks import pick_rows
from kntui_engine.kernels.draws import draw
from kntui_engine.kernels.given.gate_kernels import REGISTER, SITES_PER_CHUNK, apply_wide_rules, update_wide_at_random
from kntui_engine.rules.circuit import FIRST_SITE


@kernel
def advance_trial(
    gates: NDArray[uint32],
    outputs: NDArray[uint32],
    registers: Words,
    following: Words,
    rows: NDArray[np.uint16],
    masks: Bits,
    updates: Bits | None,
    coupled: Words,
    key: uint64,
    t: int,
    stop: int,
    apart: Words,
    lock_times: Integers,
) -> int:
    """Advance 512 pairs from time t until `stop`, or until all are equal, and return the time that was reached.

    A step is x_i(t + 1) = f_i(x(t)) in A and in B with probability alpha, and then the coupling. There is no noise.
    The first seven arrays are those of `advance_gate_lanes`, except that `masks` is empty if B always copies A. The
    other arrays are:

        coupled     uint64[N, 8]  a set bit for each lane in which the coupling acts on the site
        apart       uint64[8]     a set bit for each lane in which A and B still differ
        lock_times  int64[512]    receives the time at which a lane's bit in `apart` is cleared
    """
    n = len(outputs)
    now = t
    while now < stop and any_bit(load_words(apart, 0)):
        now += 1
        apply_wide_rules(gates, outputs, registers, following)
        if updates is not None:
            update_wide_at_random(registers, following, updates, rows, draw(~key, now))
        differing = word_numbers() & 0
        for first in range(0, n, SITES_PER_CHUNK):
            size = min(SITES_PER_CHUNK, n - first)
            if len(masks):
                pick_rows(draw(key, now), first * WIDTH, size * WIDTH, rows)
            for i in range(size):
                at = (first + i) * REGISTER
                a, b = load_words(following, at), load_words(following, at + WIDTH)
                # Flipping a bit where A and B differ is the same as copying the other network.
                flips = (a ^ b) & load_words(coupled, (first + i) * WIDTH)
                if len(masks) and any_bit(flips):
                    a = a ^ (flips & pick_words(masks, rows, i * WIDTH, 0))
                    flips = flips & pick_words(masks, rows, i * WIDTH, 1)
                b = b ^ flips
                store_words(registers, FIRST_SITE * REGISTER + at, a)
                store_words(registers, FIRST_SITE * REGISTER + at + WIDTH, b)
                differing = differing | (a ^ b)
        if any_bit(load_words(apart, 0) ^ differing):
            store_words(apart, 0, differing)
            for lane in range(len(lock_times)):
                if lock_times[lane] > now and not apart[lane >> 6] >> uint64(lane & 63) & uint64(1):
                    lock_times[lane] = now
    return now
