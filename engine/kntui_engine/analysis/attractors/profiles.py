"""The profile of an attractor says what each site does on it: whether it is off, on or changing, and its mean value."""

from typing import NamedTuple

import numpy as np

from kntui_engine.analysis.attractors.attractor import CHANGING, FoundAttractors
from kntui_engine.analysis.attractors.states import AT_ONCE, States, unpacked
from kntui_engine.arrays import Array, Bits, Floats, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import WIDTH, any_bit, load_words, store_words
from kntui_engine.kernels.given.gates import ALL_ONES, REGISTER, WideCircuit, step_wide
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.progress import Work


class Profiles(NamedTuple):
    values: Bits
    """The value of each site, indexed [attractor, site]: 0, 1 or CHANGING."""
    means: Floats | None
    """The mean value of each site, indexed [attractor, site], or None if the means were not asked for."""


class DepartureCounts(NamedTuple):
    """The arrays of `Departures`. They have a bit for each of 1024 runs, in the layout that `states` describes."""

    first: Words
    """The first state, indexed [site, word]."""
    is_counted: Words
    """A set bit for each run that is still being counted."""
    has_departed: Words
    """A set bit wherever the count is above 0, indexed [site, word]."""
    digits: Words
    """The binary digits of the counts, indexed [digit, site, word], the lowest first. There may be none."""


@kernel
def add_departures(state: Words, counts: DepartureCounts) -> None:
    """Add 1 to the count of each site at which `state` differs from the first state, in 1024 runs at once."""
    first, is_counted, has_departed, digits = counts
    for at in range(0, state.size, WIDTH):
        carry = (load_words(state, at) ^ load_words(first, at)) & load_words(is_counted, at % REGISTER)
        store_words(has_departed, at, load_words(has_departed, at) | carry)
        for place in range(at, digits.size, state.size):
            if not any_bit(carry):
                break
            digit = load_words(digits, place)
            store_words(digits, place, digit ^ carry)
            carry = carry & digit


@kernel
def _go_round(circuit: WideCircuit, counts: DepartureCounts, steps: int) -> None:
    """Take `steps` free steps, x(t + 1) = F(x(t)), and count the departures after each."""
    for _ in range(steps):
        step_wide(circuit)
        add_departures(circuit.following, counts)


class Departures:
    """The number of steps at which each site differed from its first value, in each of 1024 runs."""

    def __init__(self, first: Words, largest_count: int) -> None:
        digits = np.zeros((largest_count.bit_length(), *first.shape), np.uint64)
        self.counts = DepartureCounts(first.copy(), np.full(REGISTER, ALL_ONES), np.zeros_like(first), digits)

    def stop_counting(self, runs: int) -> None:
        """Stop counting in the first `runs` runs."""
        self.counts.is_counted[:] = np.packbits(np.arange(AT_ONCE) >= runs, bitorder="little").view(np.uint64)

    def means(self, steps: Array) -> Floats:
        """Return the mean value of each site, indexed [run, site]. Each run was counted for steps[run] steps."""
        runs = len(steps)
        counts = np.zeros((runs, len(self.counts.first)))
        for place, digit in enumerate(self.counts.digits):
            counts += unpacked(digit, runs) * 2.0**place
        ones = np.where(unpacked(self.counts.first, runs), steps[:, None] - counts, counts)
        means: Floats = ones / steps[:, None]
        return means


def profiles_of_cycles(kernel_network: KernelNetwork, found: FoundAttractors, with_means: bool) -> Work[Profiles]:
    """Go once round each cycle, and return the profiles. Yield the share of the work that is done."""
    values = found.examples.copy()
    means = found.examples.astype(float) if with_means else None
    states = States(kernel_network)
    # Cycles of similar lengths share a batch, since a batch takes as many steps as its longest cycle.
    by_length = np.argsort(found.lengths, kind="stable")
    cycles = by_length[found.lengths[by_length] > 1]
    for first in range(0, len(cycles), AT_ONCE):
        rows = cycles[first : first + AT_ONCE]
        lengths = found.lengths[rows]
        states.load(found.examples[rows])
        departures = Departures(states.words, int(lengths[-1]) if with_means else 0)
        done = 0
        for length in np.unique(lengths).tolist():
            while done < length:
                steps = min(states.steps_per_slice, length - done)
                _go_round(states.circuit, departures.counts, steps)
                done += steps
                yield (first + len(rows) * done / lengths[-1]) / len(cycles)
            departures.stop_counting(int(np.count_nonzero(lengths <= length)))
        values[rows] = np.where(unpacked(departures.counts.has_departed, len(rows)), CHANGING, values[rows])
        if means is not None:
            means[rows] = departures.means(lengths)
    return Profiles(values, means)
