"""Bit-parallel free steps of 1024 states of one network, in the wide registers of `gates`.

The states are an array uint64[site, 16], and state s is bit s mod 64 of word s // 64. There are no pairs here, so the
words that would hold A and B all hold independent states.
"""

from collections.abc import Iterator

import numpy as np

from kntui_engine.arrays import Bits, Words
from kntui_engine.kernels.given.gates import REGISTER, step_wide, wide_circuit
from kntui_engine.kernels.given.kernel_network import KernelNetwork

AT_ONCE = 64 * REGISTER
"""The number of states that step together."""
GATES_PER_SLICE = 2**22
SITES_AT_ONCE = 2**13


def unpacked(words: Words, count: int = AT_ONCE) -> Bits:
    """Unpack the first `count` states from words[site, word] into zeros and ones, indexed [state, site]."""
    return np.unpackbits(words.view(np.uint8), axis=1, count=count, bitorder="little").T


def as_bytes(words: Words, count: int) -> list[bytes]:
    """Return the first `count` states in words[site, word], with eight sites in a byte and the first site highest."""
    parts = (words[first : first + SITES_AT_ONCE] for first in range(0, len(words), SITES_AT_ONCE))
    packed = np.hstack([np.packbits(unpacked(part, count), axis=1) for part in parts])
    return [state.tobytes() for state in packed]


class States:
    """The registers that hold 1024 states of one network."""

    def __init__(self, kernel_network: KernelNetwork) -> None:
        self.circuit = wide_circuit(kernel_network.circuit)
        self.words = self.circuit.sites
        """A view of the sites' registers, indexed [site, word]."""
        self.steps_per_slice = max(GATES_PER_SLICE // (kernel_network.circuit.registers + 2 * len(self.words)), 1)

    def load(self, starts: Bits) -> None:
        """Set the first states to starts[state, site]. The other states have no meaning afterwards."""
        packed = np.packbits(starts.T, axis=1, bitorder="little")
        self.words.view(np.uint8)[:, : packed.shape[1]] = packed

    def orbits(self, starts: Bits, steps: int) -> Iterator[Bits]:
        """Yield `starts` and then the states that follow them: `steps` arrays in all, each indexed [state, site]."""
        self.load(starts)
        for _ in range(steps):
            yield unpacked(self.words, len(starts))
            step_wide(self.circuit)
