"""Steps 1024 free states of one network at once, in the registers of `gate_kernels`: a state is a bit of 16 words."""

from collections.abc import Iterator

import numpy as np

from kntui_engine.arrays import Array, Bits, Words
from kntui_engine.kernels.gate_kernels import REGISTER, apply_wide_rules, set_wide_sites
from kntui_engine.kernels.gate_lanes import ALL_ONES, wide_registers
from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.kernel_network import KernelNetwork
from kntui_engine.networks.circuit import FIRST_SITE

AT_ONCE = 64 * REGISTER


@kernel
def _step(gates: Array, outputs: Array, registers: Words, following: Words) -> None:
    apply_wide_rules(gates, outputs, registers, following)
    set_wide_sites(registers, following)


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
