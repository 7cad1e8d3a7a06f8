"""The profile of an attractor says what each site does on it: whether it is off, on or changing, and its mean value."""

from typing import NamedTuple

import numpy as np

from kntui_engine.analysis.attractors.attractor import CHANGING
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


class Departures(NamedTuple):
    """The number of steps at which each site differed from its first value, in each of 1024 runs.

    The arrays have a bit for each run, in the layout that `states` describes.
    """

    first: Words
    """The first state, indexed [site, word]."""
    is_counted: Words
    """A set bit for each run that is still being counted."""
    has_departed: Words
    """A set bit wherever the count is above 0, indexed [site, word]."""
    digits: Words
    """The binary digits of the counts, indexed [digit, site, word], the lowest first. There may be none."""

    def means(self, steps: Array) -> Floats:
        """Return the mean value of each site, indexed [run, site]. Each run was counted for steps[run] steps."""
        runs = len(steps)
        counts = np.zeros((runs, len(self.first)))
        for place, digit in enumerate(self.digits):
            counts += unpacked(digit, runs) * 2.0**place
        ones = np.where(unpacked(self.first, runs), steps[:, None] - counts, counts)
        means: Floats = ones / steps[:, None]
        return means


def no_departures(first: Words, largest_count: int) -> Departures:
    """Return counts of 0 for the runs that begin in the states `first`."""
    digits = np.zeros((largest_count.bit_length(), *first.shape), np.uint64)
    return Departures(first.copy(), np.full(REGISTER, ALL_ONES), np.zeros_like(first), digits)


@kernel
def add_departures(state: Words, counts: Departures) -> None:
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
def _go_round(circuit: WideCircuit, counts: Departures, steps: int) -> None:
    """Take `steps` free steps, x(t + 1) = F(x(t)), and count the departures after each."""
    for _ in range(steps):
        step_wide(circuit)
        add_departures(circuit.following, counts)


def profiles_of_cycles(network: KernelNetwork, examples: Bits, lengths: Array, with_means: bool) -> Work[Profiles]:
    """Go once round each of up to 1024 cycles, and return their profiles. The lengths must be in rising order."""
    states = States(network)
    states.load(examples)
    departures = no_departures(states.words, int(lengths[-1]) if with_means else 0)
    done = 0
    for length in np.unique(lengths).tolist():
        while done < length:
            steps = min(states.steps_per_slice, length - done)
            _go_round(states.circuit, departures, steps)
            done += steps
            yield done / lengths[-1]
        is_unfinished = np.arange(AT_ONCE) >= np.count_nonzero(lengths <= length)
        departures.is_counted[:] = np.packbits(is_unfinished, bitorder="little").view(np.uint64)
    values = np.where(unpacked(departures.has_departed, len(lengths)), CHANGING, examples)
    return Profiles(values, departures.means(lengths) if with_means else None)
