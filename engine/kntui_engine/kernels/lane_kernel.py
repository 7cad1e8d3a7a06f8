"""The ensemble kernel: 64 pairs on one wiring, as the 64 bits ("lanes") of a word.

Layout, for N sites padded to a multiple of 8:
    inputs  uint32[K, N]            the wiring, shared by all lanes, as offsets into a state: twice the site
    tables  uint64[N / 8, 2^K, 8]   each lane's outputs; automata have one group that serves all sites
    state   uint64[2, N, 2]         the A and B words of each site; the buffers alternate with t
    digits  uint64[60]              the binary digits of each lane's q
Padding sites read only themselves and start equal, so they never differ.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.kernels.draws import GOLDEN, draw, mix, sites_to_next_flip
from kntui_engine.kernels.jit import inlined, intrinsic, kernel
from kntui_engine.kernels.simd import (
    I32,
    I64,
    VECTOR,
    WIDTH,
    Words,
    add_lane_counts,
    any_bit,
    pointer,
    prefetch,
    shuffle,
    store_interleaved,
    word_numbers,
)
from kntui_engine.kernels.simulator import LANES

DIGITS = 60
DIGITS_PER_ROUND = 12
CACHED_SITES = 1 << 16  # larger states fall out of the caches, and are worth prefetching
SITES_AHEAD = 4 * WIDTH
COUNTER_CAPACITY = 31  # what five binary digits hold


@intrinsic
def _evolve(typing: Any, arity: Any, inputs: Any, site: Any, tables: Any, table: Any, source: Any) -> Any:
    """f_i of A and of B for eight sites: gather the inputs, then a tree of 2^K - 1 bitwise selections."""
    k = len(arity)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        row_length = builder.extract_value(context.make_array(inputs)(context, builder, args[1]).shape, 1)

        def both_words(j: int, offset: int) -> Any:
            """A and B of input j of site + offset."""
            index = builder.add(builder.mul(row_length, I64(j)), builder.add(args[2], I64(offset)))
            wired_to = builder.load(pointer(context, builder, inputs, args[1], index, I32))
            word = builder.zext(wired_to, I64)
            return builder.load(pointer(context, builder, source, args[5], word, ir.VectorType(I64, 2)))

        def gather(j: int) -> list[Any]:
            """Input j of the eight sites: a vector for A and one for B."""
            halves = []
            for parity in (0, 1):
                parts = [both_words(j, offset) for offset in range(parity, WIDTH, 2)]
                low = shuffle(builder, parts[0], parts[1], range(4))
                high = shuffle(builder, parts[2], parts[3], range(4))
                halves.append(shuffle(builder, low, high, range(WIDTH)))
            order = [i - i % 2 + WIDTH * (i % 2) for i in range(WIDTH)]
            return [shuffle(builder, halves[0], halves[1], (i + network for i in order)) for network in (0, 1)]

        gathered = [gather(j) for j in range(k)]

        def select(j: int, entry: int) -> list[Any]:
            """The outputs of A and B, given that the inputs before j spell the binary number `entry`."""
            if j == k:
                index = builder.add(args[4], I64(entry * WIDTH))
                return [builder.load(pointer(context, builder, tables, args[3], index, VECTOR), align=8)] * 2
            branches = zip(gathered[j], select(j + 1, 2 * entry), select(j + 1, 2 * entry + 1), strict=True)
            return [builder.xor(off, builder.and_(bit, builder.xor(off, on))) for bit, off, on in branches]

        return context.make_tuple(builder, signature.return_type, select(0, 0))

    return types.UniTuple(Words, 2)(arity, inputs, types.int64, tables, types.int64, source), generate


@inlined
def _outputs(arity: Any, inputs: Any, tables: Any, source: Any, group: int, n: int) -> Any:
    """The new A and B words of one group of eight sites."""
    site = group * WIDTH
    if n > CACHED_SITES and site + SITES_AHEAD < inputs.shape[1]:
        for j in range(len(arity)):
            for offset in range(WIDTH):
                prefetch(source, np.int64(inputs[j, uint64(site + SITES_AHEAD + offset)]))
    table_stride = tables.shape[1] * WIDTH if tables.shape[0] > 1 else 0
    return _evolve(arity, inputs, site, tables, group * table_stride, source)


@inlined
def _rotated(words: Any, by: int) -> Any:
    return (words >> uint64(by)) | (words << uint64(-by & 63))


@inlined
def _first_tail(coins: Any, digits: NDArray[uint64], first: int) -> Any:
    """In each lane, digit first + j, where j is the first tail among the next twelve tosses."""
    chosen = (coins & 0) | digits[uint64(first + DIGITS_PER_ROUND - 1)]
    for j in range(DIGITS_PER_ROUND - 2, -1, -1):
        digit = digits[uint64(first + j)]
        chosen = ((chosen ^ digit) & _rotated(coins, j)) ^ digit
    return chosen


@inlined
def _all_heads(coins: Any) -> Any:
    """The lanes whose next twelve tosses hold no tail."""
    three = coins & _rotated(coins, 1) & _rotated(coins, 2)
    six = three & _rotated(three, 3)
    return six & _rotated(six, 6)


@inlined
def _coupled(differing: Any, coins: Any, digits: NDArray[uint64]) -> Any:
    """Those differing bits on which the coupling acts, each with its lane's probability q.

    Lane l reads bits l, l + 1, ... of the site's random word as coin tosses. Its first tail, at toss j,
    picks the j-th binary digit of q, which is 1 with probability exactly q.
    """
    chosen = _first_tail(coins, digits, 0)
    undecided = differing & _all_heads(coins)
    for first in range(DIGITS_PER_ROUND, DIGITS, DIGITS_PER_ROUND):
        if not any_bit(undecided):
            break
        coins = _rotated(coins, DIGITS_PER_ROUND)
        chosen = chosen ^ (undecided & (chosen ^ _first_tail(coins, digits, first)))
        undecided = undecided & _all_heads(coins)
    return chosen & differing


@inlined
def _counted(tally: Any, bits: Any) -> Any:
    """Add one to a five-digit binary counter in each position where `bits` is set."""
    ones, twos, fours, eights, sixteens = tally
    carry_2 = ones & bits
    carry_4 = twos & carry_2
    carry_8 = fours & carry_4
    return ones ^ bits, twos ^ carry_2, fours ^ carry_4, eights ^ carry_8, sixteens ^ (eights & carry_8)


@inlined
def _add_noise(target: Any, n: int, key: Any, log_no_flip: float, counts: Any) -> None:
    """Flip bits of B, at geometric gaps through all sites and lanes, and correct the counts."""
    flips = 0
    position = sites_to_next_flip(draw(key, 0), log_no_flip)
    while position < n * LANES:
        site = uint64(position >> 6)
        lane = uint64(position & 63)
        counts[lane] += 1 - 2 * np.int64((target[site, 0] ^ target[site, 1]) >> lane & uint64(1))
        target[site, 1] ^= uint64(1) << lane
        flips += 1
        position += 1 + sites_to_next_flip(draw(key, flips), log_no_flip)


@kernel
def advance_lanes(
    arity: tuple[int, ...],
    inputs: NDArray[np.uint32],
    tables: NDArray[uint64],
    state: NDArray[uint64],
    n: int,
    t: int,
    key: uint64,
    digits: NDArray[uint64],
    drive: bool,
    log_no_flip: float,
    counts: NDArray[np.int32],
) -> None:
    """Take len(counts) steps from time t, and add each lane's differing sites to counts[step, lane].

    A step is evolution, then coupling, then noise; steps that end at t <= 0 only evolve.
    `arity` is any tuple of length K: it makes K a constant of the compiled code.
    """
    groups = inputs.shape[1] // WIDTH
    a_may_copy = uint64(0) if drive else ~uint64(0)
    zero = word_numbers() & 0
    for step in range(len(counts)):
        now = t + step + 1
        source = state[(now - 1) & 1]
        target = state[now & 1]
        if now < 0:
            for group in range(groups):
                a, b = _outputs(arity, inputs, tables, source, group, n)
                store_interleaved(target, 2 * WIDTH * group, a, b)
            continue
        draw_counters = word_numbers() * GOLDEN + draw(key, 2 * now)
        coins = mix(draw_counters)
        for first in range(0, groups, COUNTER_CAPACITY):
            tally = (zero, zero, zero, zero, zero)
            for group in range(first, min(first + COUNTER_CAPACITY, groups)):
                a, b = _outputs(arity, inputs, tables, source, group, n)
                if now > 0:
                    coupled = _coupled(a ^ b, coins, digits)
                    a_copies = coupled & _rotated(coins, DIGITS) & a_may_copy  # a toss that is left over
                    a = a ^ a_copies
                    b = b ^ coupled ^ a_copies
                    draw_counters = draw_counters + GOLDEN * uint64(WIDTH)
                    coins = mix(draw_counters)  # for the next group, so that the multiplications overlap its gather
                store_interleaved(target, 2 * WIDTH * group, a, b)
                tally = _counted(tally, a ^ b)
            add_lane_counts(counts, step * LANES, tally)
        if now > 0 and log_no_flip < 0.0:
            _add_noise(target, n, draw(key, 2 * now + 1), log_no_flip, counts[step])
