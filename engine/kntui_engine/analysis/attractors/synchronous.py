"""The sampled search under synchronous updating, which follows random starts to their cycles, 1024 starts at a time.

Cycles are detected by Brent's method, whose memory does not grow with the length of a cycle. The steps are divided into
ever longer rounds. The state at the beginning of a round is kept, and a start has closed its cycle when it returns to
that state. A cycle is identified by its least state, with states ordered as strings of binary digits.
"""

from collections.abc import Iterator

import numpy as np
from numpy import uint64

from kntui_engine.analysis.attractors.sample import AttractorKey, Sample
from kntui_engine.analysis.attractors.states import AT_ONCE, States, as_bytes
from kntui_engine.arrays import Bits, Integers, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import WIDTH, any_bit, load_words, store_words
from kntui_engine.kernels.given.gates import ALL_ONES, REGISTER, WideCircuit, step_wide
from kntui_engine.progress import Work

FIRST_ROUND = 16
"""The number of steps in the first round."""


@kernel
def _seek_returns(
    circuit: WideCircuit, kept: Words, least: Words, is_open: Words, first: int, stop: int, lengths: Integers
) -> None:
    """Take the free steps first + 1 to `stop` of a round, x(t + 1) = F(x(t)), for 1024 starts.

    These arrays have a bit for each start, in the layout that `states` describes:
        kept     uint64[N, 16]  the state at the beginning of the round
        least    uint64[N, 16]  the least state since the beginning of the round
        is_open  uint64[16]     a set bit for each start that has not closed a cycle yet

    When a start first returns to `kept`, its bit in `is_open` is cleared and lengths[start] becomes the cycle's length.
    """
    for step in range(first + 1, stop + 1):
        step_wide(circuit)
        for half in range(0, REGISTER, WIDTH):
            still_open = load_words(is_open, half)
            moved = is_less = differs = still_open & 0
            for at in range(half, kept.size, REGISTER):
                now, best = load_words(circuit.following, at), load_words(least, at)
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


class CycleSample(Sample):
    """A start finds its attractor if it is on the cycle after `steps` steps, and the cycle is no longer than that."""

    def _follow(self, states: States, count: int, steps: int, seed: int) -> Work[list[AttractorKey | None]]:
        lengths, least = np.zeros(AT_ONCE, np.int64), np.zeros_like(states.words)
        is_open = np.full(REGISTER, ALL_ONES)
        done = 0
        for length in _rounds(steps):
            kept = states.words.copy()
            # The starts that are still open begin the round with their current state as the least state.
            least ^= is_open & (least ^ kept)
            first = 0
            while first < length and not lengths[:count].all():
                stop = min(first + states.steps_per_slice, length)
                _seek_returns(states.circuit, kept, least, is_open, first, stop, lengths)
                first = stop
                yield (done + stop) / (2 * steps)
            done += length
        cycles = zip(lengths[:count].tolist(), as_bytes(least, count), strict=True)
        return [AttractorKey(length, state) if length else None for length, state in cycles]

    def attractors_of(self, pair: Bits) -> Work[list[AttractorKey | None]]:
        states = States(self._network)
        states.load(pair)
        return self._follow(states, len(pair), self._longest_run, self._seed)
