"""The simulator for one pair of a given network."""

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Counts, Integers
from kntui_engine.controls import Controls
from kntui_engine.kernels.given.gate_kernels import advance_gate_pair, advance_gate_starts
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.pair import A_BIT, PairSimulator
from kntui_engine.kernels.pair_kernel import B_BIT
from kntui_engine.rules.circuit import ONE
from kntui_engine.rules.rules import Rule, RuleSet


class GatePair(PairSimulator):
    """The arrays for `advance_gate_pair`, laid out as `gate_kernels` describes."""

    def __init__(
        self, kernel_network: KernelNetwork, controls: Controls, transient: int, seed: int, trail_depth: int
    ) -> None:
        super().__init__(kernel_network.rules.n, controls, transient, seed, trail_depth)
        self.inputs = np.zeros((0, self.n), np.uint32)
        self._network = kernel_network
        self._registers = np.zeros(kernel_network.circuit.registers, np.uint8)
        self._registers[ONE] = A_BIT | B_BIT

    def advance(self, steps: int) -> Counts:
        return self.advance_by_site(steps, np.zeros((1, 0), np.int64))

    def advance_by_site(self, steps: int, apart: Integers) -> Counts:
        counts = np.zeros(steps, np.int32)
        arrays = (self._registers, self._buffers, self.trail)
        advance_gate_pair(*self._network.arrays, *arrays, self.t, self._key, self.controls, counts, apart[0])
        self.t += steps
        return counts[:, None]

    def advance_starts(self, starts: NDArray[np.uint32], steps: int, ones: Integers) -> None:
        circuit = self._network.circuit
        registers = np.zeros(circuit.registers, np.uint32)
        registers[ONE] = ~np.uint32(0)
        self._network.set_held(starts, registers[ONE])
        state = np.zeros(self._buffers.shape, np.uint32)
        state[0, : self.n] = starts
        updates = self._updates_of_starts(steps)
        advance_gate_starts(circuit.gates, circuit.outputs, registers, state, steps, updates, ones)
        starts[:] = state[steps & 1, : self.n]

    def rules(self) -> RuleSet:
        return self._network.rules

    def rule_of(self, site: int) -> Rule:
        return self._network.rules.rule_of(site)

    def is_held(self, site: int) -> bool:
        return bool(self._network.is_held[site])

    def _state_was_set(self) -> None:
        self._network.set_held(self.state, A_BIT | B_BIT)
        super()._state_was_set()
