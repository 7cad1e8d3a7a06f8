"""The profile of an attractor says what each site does on it: whether it is off, on or changing, and its mean value."""

from typing import NamedTuple

import numpy as np

from kntui_engine.analysis.attractors.attractor import CHANGING, FoundAttractors
from kntui_engine.analysis.attractors.states import AT_ONCE, States, unpacked
from kntui_engine.arrays import Array, Bits, Floats, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import WIDTH, any_bit, load_words, store_words
from kntui_engine.kernels.given.gate_kernels import REGISTER, apply_wide_rules, set_wide_sites
from kntui_engine.kernels.given.gate_lanes import ALL_ONES
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.progress import Work


class Profiles(NamedTuple):
    values: Bits
    """The value of each site, indexed [attractor, site]: 0, 1 or CHANGING."""
    means: Floats | None
    """The mean value of each site, indexed [attractor, site], or None if the means were not asked for."""


@kernel
def add_departures(state: Words, first: Words, is_counted: Words, has_departed: Words, digits: Words) -> None:
    """Add 1 to the count of each site at which `state` differs from `first`, in 1024 runs at once.

    These arrays have a bit for each run, in the layout that `states` describes:
        state, first  uint64[N, 16]         the present state and the first state
        is_counted    uint64[16]            a set bit for each run that is still being counted
        has_departed  uint64[N, 16]         a set bit wherever the count is above 0
        digits        uint64[digit, N, 16]  the binary digits of the counts, the lowest first; there may be none
    """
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
def _go_round(
    gates: Array,
    outputs: Array,
    registers: Words,
    state: Words,
    first: Words,
    is_counted: Words,
    has_departed: Words,
    digits: Words,
    steps: int,
) -> None:
    """Take `steps` free steps, x(t + 1) = F(x(t)), and call `add_departures`, which gives the layout, after each."""
    for _ in range(steps):
        apply_wide_rules(gates, outputs, registers, state)
        set_wide_sites(registers, state)
        add_departures(state, first, is_counted, has_departed, digits)


class Departures:
    """The number of steps at which each site differed from its first value, in each of 1024 runs."""

    def __init__(self, first: Words, largest_count: int) -> None:
        self._first = first.copy()
        self._is_counted = np.full(REGISTER, ALL_ONES)
        self.has_departed = np.zeros_like(first)
        self._digits = np.zeros((largest_count.bit_length(), *first.shape), np.uint64)

    @property
    def arrays(self) -> tuple[Words, Words, Words, Words]:
        """The last arguments of `add_departures`."""
        return self._first, self._is_counted, self.has_departed, self._digits

    def stop_counting(self, runs: int) -> None:
        """Stop counting in the first `runs` runs."""
        self._is_counted[:] = np.packbits(np.arange(AT_ONCE) >= runs, bitorder="little").view(np.uint64)

    def means(self, steps: Array) -> Floats:
        """Return the mean value of each site, indexed [run, site]. Each run was counted for steps[run] steps."""
        runs = len(steps)
        counts = np.zeros((runs, len(self._first)))
        for place, digit in enumerate(self._digits):
            counts += unpacked(digit, runs) * 2.0**place
        ones = np.where(unpacked(self._first, runs), steps[:, None] - counts, counts)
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
                _go_round(*states.arrays, *departures.arrays, steps)
                done += steps
                yield (first + len(rows) * done / lengths[-1]) / len(cycles)
            departures.stop_counting(int(np.count_nonzero(lengths <= length)))
        values[rows] = np.where(unpacked(departures.has_departed, len(rows)), CHANGING, values[rows])
        if means is not None:
            means[rows] = departures.means(lengths)
    return Profiles(values, means)
