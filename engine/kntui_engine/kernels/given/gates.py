"""How a given network applies its rules. It runs its circuit of gates, so no network needs a compilation of its own.

A gate computes "if x then y else z" on every bit of its three registers, as z ^ (x & (y ^ z)). Each bit of a register
can therefore belong to a different copy of the network.

The arrays have this layout, for N sites, G gates and R = 2 + N + G registers, numbered as in `rules.circuit`:
    gates      uint32[G, 3]   the registers x, y and z that each gate reads
    outputs    uint32[N]      the register that holds each site's next value
    registers  uint8[R]       for one pair: A in bit 0 and B in bit 4
               uint32[R]      for 32 free starts, with a start in each bit
               uint64[R, 16]  for 512 pairs ("wide"): eight words of A and eight of B, with a pair in each bit
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Bits, Words, aligned_zeros
from kntui_engine.kernels.compiler.jit import inlined, kernel
from kntui_engine.kernels.compiler.simd import WIDTH, load_cells, load_words, store_words
from kntui_engine.rules.circuit import FIRST_SITE, ONE, Circuit

REGISTER = 2 * WIDTH
"""The number of 64-bit words in a wide register."""
ALL_ONES = ~np.uint64(0)


class GateNetwork(NamedTuple):
    """A given network, with the methods that `pair_kernel` describes. `outputs` is padded with the register ZERO."""

    gates: NDArray[uint32]
    outputs: NDArray[uint32]
    registers: Array
    is_coupled: Bits
    is_held: Bits

    def begin_chunk(self, source: Any, first: int, size: int, work: Any) -> None:
        # Sites share gates, so the whole circuit runs before the first chunk.
        if first == 0:
            _run_gates(self.gates, self.registers, source)
        for i in range(uint64(size)):
            work[0, i] = self.registers[self.outputs[uint64(first) + i]]

    def new_values(self, source: Any, first: int, size: int, work: Any, i: int) -> Any:
        return load_cells(work, i)

    def step_starts(self, source: Any, target: Any) -> None:
        _run_gates(self.gates, self.registers, source)
        for site in range(uint64(len(self.is_held))):
            target[site] = self.registers[self.outputs[site]]


@inlined
def _run_gates(gates: Any, registers: Any, state: Any) -> None:
    """Copy `state` into the sites' registers, which are one integer each, and evaluate every gate in order."""
    first = uint64(len(registers) - len(gates))
    for site in range(first - uint64(FIRST_SITE)):
        registers[uint64(FIRST_SITE) + site] = state[site]
    for gate in range(uint64(len(gates))):
        x, y, z = registers[gates[gate, 0]], registers[gates[gate, 1]], registers[gates[gate, 2]]
        registers[first + gate] = z ^ (x & (y ^ z))


class WideCircuit(NamedTuple):
    """A circuit with wide registers. The state is in the sites' registers."""

    gates: NDArray[uint32]
    outputs: NDArray[uint32]
    registers: Words
    following: Words
    """The next state, indexed [site, word]."""

    @property
    def sites(self) -> Words:
        """A view of the sites' registers, indexed [site, word]."""
        return self.registers[FIRST_SITE : FIRST_SITE + len(self.outputs)]


def wide_circuit(circuit: Circuit) -> WideCircuit:
    registers = aligned_zeros((circuit.registers, REGISTER), np.uint64)
    registers[ONE] = ALL_ONES
    following = aligned_zeros((len(circuit.outputs), REGISTER), np.uint64)
    return WideCircuit(circuit.gates, circuit.outputs, registers, following)


@inlined
def apply_wide_rules(circuit: WideCircuit) -> None:
    """Apply the rules once, and write the next state to `following`. The sites' registers keep the old state."""
    gates, outputs, registers, following = circuit
    first = len(registers) - len(gates)
    for gate in range(len(gates)):
        row = gates[uint64(gate)]
        at_x, at_y, at_z = np.int64(row[0]) * REGISTER, np.int64(row[1]) * REGISTER, np.int64(row[2]) * REGISTER
        for half in range(0, REGISTER, WIDTH):
            x = load_words(registers, at_x + half)
            y = load_words(registers, at_y + half)
            z = load_words(registers, at_z + half)
            store_words(registers, (first + gate) * REGISTER + half, z ^ (x & (y ^ z)))
    for site in range(len(outputs)):
        output = np.int64(outputs[uint64(site)]) * REGISTER
        for half in range(0, REGISTER, WIDTH):
            store_words(following, site * REGISTER + half, load_words(registers, output + half))


@kernel
def step_wide(circuit: WideCircuit) -> None:
    """Take one free step, x(t + 1) = F(x(t)), and leave the new state in the sites' registers and in `following`."""
    apply_wide_rules(circuit)
    for at in range(0, circuit.following.size, WIDTH):
        store_words(circuit.registers, FIRST_SITE * REGISTER + at, load_words(circuit.following, at))
