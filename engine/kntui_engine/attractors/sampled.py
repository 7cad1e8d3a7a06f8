"""The sampled search, which follows random starts to their attractors, 1024 starts at a time.

Cycles are detected by Brent's method, whose memory does not grow with the length of a cycle. The steps are divided into
ever longer rounds. The state at the beginning of a round is kept, and a start has closed its cycle when it returns to
that state. A cycle is identified by its least state, with states ordered as strings of binary digits.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Integers, Words
from kntui_engine.attractors.attractor import FoundAttractors, ranking
from kntui_engine.attractors.states import AT_ONCE, States, unpacked
from kntui_engine.kernels.disorder import draw_bits
from kntui_engine.kernels.gate_kernels import REGISTER, apply_wide_rules, set_wide_sites
from kntui_engine.kernels.gate_lanes import ALL_ONES
from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.kernel_network import KernelNetwork
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.kernels.simd import WIDTH, any_bit, load_words, store_words

FIRST_ROUND = 16
"""The number of steps in the first round."""
GATES_PER_SLICE = 2**22
SITES_AT_ONCE = 2**13


@kernel
def _follow(
    gates: Array,
    outputs: Array,
    registers: Words,
    state: Words,
    kept: Words,
    least: Words,
    is_open: Words,
    first: int,
    stop: int,
    lengths: Integers,
) -> None:
    """Take the free steps first + 1 to `stop` of a round, x(t + 1) = F(x(t)), for 1024 starts.

    These arrays have a bit for each start, in the layout that `states` describes:
        state    uint64[N, 16]  the state after the latest step
        kept     uint64[N, 16]  the state at the beginning of the round
        least    uint64[N, 16]  the least state since the beginning of the round
        is_open  uint64[16]     a set bit for each start that has not closed a cycle yet

    When a start first returns to `kept`, its bit in `is_open` is cleared and lengths[start] becomes the cycle's length.
    """
    for step in range(first + 1, stop + 1):
        apply_wide_rules(gates, outputs, registers, state)
        set_wide_sites(registers, state)
        for half in range(0, REGISTER, WIDTH):
            still_open = load_words(is_open, half)
            moved = is_less = differs = still_open & 0
            for at in range(half, len(outputs) * REGISTER, REGISTER):
                now, best = load_words(state, at), load_words(least, at)
                moved = moved | (now ^ load_words(kept, at))
                first_difference = (now ^ best) & (differs ^ ~uint64(0))
                # The first site at which two states differ decides which state is less.
                is_less = is_less | (first_difference & best)
                differs = differs | first_difference
                store_words(least, at, best ^ (is_less & (now ^ best)))
            if any_bit(still_open ^ (still_open & moved)):
                store_words(is_open, half, still_open & moved)
                for start in range(64 * half, 64 * (half + WIDTH)):
                    if lengths[start] == 0 and not is_open[start >> 6] >> uint64(start & 63) & uint64(1):
                        lengths[start] = step


def _rounds(steps: int) -> Iterator[int]:
    """Yield the length of each round. The last round begins after exactly `steps` steps, and is `steps` steps long."""
    done = 0
    while done < steps:
        length = min(max(done, FIRST_ROUND), steps - done)
        yield length
        done += length
    yield steps


def _close_cycles(states: States, steps: int, lengths: Integers, least: Words) -> Iterator[float]:
    """Fill in `lengths` and `least` for each start that closes a cycle. Yield the share of the work that is done."""
    is_open = np.full(REGISTER, ALL_ONES)
    per_slice = max(GATES_PER_SLICE // (len(states.registers) + 2 * len(least)), 1)
    done = 0
    for length in _rounds(steps):
        kept = states.words.copy()
        # The starts that are still open begin the round with their current state as the least state.
        least ^= is_open & (least ^ kept)
        for first in range(0, length, per_slice):
            _follow(*states.arrays, kept, least, is_open, first, min(first + per_slice, length), lengths)
            if lengths.all():
                return
            yield (done + first) / (2 * steps)
        done += length


class Sample:
    """A tally of the attractors that random starts lead to."""

    def __init__(self, kernel_network: KernelNetwork, starts: int, steps: int, seed: int) -> None:
        """Prepare to follow `starts` random starts.

        A start finds its attractor if it is on the cycle after `steps` steps, and the cycle is no longer than `steps`.
        """
        self._network = kernel_network
        self._wanted = starts
        self._steps = steps
        self._seed = seed
        self.starts = 0
        self._counts: Counter[tuple[int, bytes]] = Counter()

    def run(self) -> Iterator[float]:
        """Follow all the starts, and yield the share of the work that is done."""
        states = States(self._network)
        for first in range(0, self._wanted, AT_ONCE):
            count = min(AT_ONCE, self._wanted - first)
            for _ in draw_bits(states.words, 0.5, child_seed(self._seed, "attractors", first), "start"):
                pass
            states.hold()
            lengths, least = np.zeros(AT_ONCE, np.int64), np.zeros_like(states.words)
            for share in _close_cycles(states, self._steps, lengths, least):
                yield (first + count * share) / self._wanted
            self._add(lengths, least, count)
            yield self.starts / self._wanted

    def _add(self, lengths: Integers, least: Words, count: int) -> None:
        """Add the cycles of the first `count` starts of a batch to the tally."""
        parts = (least[first : first + SITES_AT_ONCE] for first in range(0, len(least), SITES_AT_ONCE))
        packed = np.hstack([np.packbits(unpacked(part, count), axis=1) for part in parts])
        self._counts.update((int(lengths[start]), packed[start].tobytes()) for start in np.flatnonzero(lengths[:count]))
        self.starts += count

    def so_far(self) -> FoundAttractors:
        """Return the attractors of the starts that have been followed so far."""
        cycles = sorted(self._counts)
        lengths = np.array([length for length, _ in cycles], np.int64)
        counts = np.array([self._counts[cycle] for cycle in cycles], np.int64)
        listed = ranking(counts, lengths, np.arange(len(cycles)))
        n = self._network.rules.n
        packed = np.frombuffer(b"".join(cycles[place][1] for place in listed), np.uint8).reshape(-1, (n + 7) // 8)
        least_states = np.unpackbits(packed, axis=1, count=n)
        unclosed = self.starts - int(counts.sum())
        return FoundAttractors(lengths[listed], counts[listed], least_states, len(cycles), self.starts, unclosed)
