"""Steps 1024 free states of one network at once, in the registers of `gate_kernels`: a state is a bit of 16 words."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Array, Bits, Words
from kntui_engine.kernels.gate_kernels import REGISTER, run_wide_gates
from kntui_engine.kernels.gate_lanes import ALL_ONES, wide_registers
from kntui_engine.kernels.jit import inlined, kernel
from kntui_engine.kernels.kernel_network import KernelNetwork
from kntui_engine.kernels.simd import WIDTH, load_words, store_words
from kntui_engine.networks.circuit import FIRST_SITE

AT_ONCE = 64 * REGISTER


@inlined
def step_states(gates: Any, outputs: Any, registers: Any, following: Any) -> None:
    """Leaves the new states in the registers of the sites, and in `following` too."""
    run_wide_gates(gates, registers)
    for site in range(len(outputs)):
        for half in range(0, REGISTER, WIDTH):
            words = load_words(registers, np.int64(outputs[uint64(site)]) * REGISTER + half)
            store_words(following, site * REGISTER + half, words)
    for at in range(0, len(outputs) * REGISTER, WIDTH):
        store_words(registers, FIRST_SITE * REGISTER + at, load_words(following, at))


@kernel
def _step(gates: Array, outputs: Array, registers: Words, following: Words) -> None:
    step_states(gates, outputs, registers, following)


def unpacked(words: Words, count: int = AT_ONCE) -> Bits:
    """[state, site] from [site, word]."""
    return np.unpackbits(words.view(np.uint8), axis=1, count=count, bitorder="little").T


class States:
    def __init__(self, kernel_network: KernelNetwork) -> None:
        self.kernel_network = kernel_network
        self.registers = wide_registers(kernel_network.circuit.registers).reshape(-1, REGISTER)
        self.words = self.registers[FIRST_SITE : FIRST_SITE + kernel_network.rules.n]
        """[site, word], as a view."""
        self.following = np.zeros_like(self.words)

    @property
    def arrays(self) -> tuple[Array, Array, Words, Words]:
        """The arguments of `step_states`."""
        return self.kernel_network.circuit.gates, self.kernel_network.circuit.outputs, self.registers, self.following

    def hold(self) -> None:
        self.kernel_network.set_held(self.words, ALL_ONES)

    def orbits(self, starts: Bits, steps: int) -> Iterator[Bits]:
        """These states, [state, site], and then those that follow: `steps` arrays in all."""
        packed = np.packbits(starts.T, axis=1, bitorder="little")
        self.words.view(np.uint8)[:, : packed.shape[1]] = packed
        for _ in range(steps):
            yield unpacked(self.words, len(starts))
            _step(*self.arrays)
