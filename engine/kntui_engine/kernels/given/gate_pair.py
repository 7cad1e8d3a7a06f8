"""The simulator for one pair of a given network."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Integers
from kntui_engine.controls import Controls
from kntui_engine.kernels.given.gates import GateNetwork
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.pair import PairSimulator
from kntui_engine.kernels.pair_stages import A_BIT, B_BIT
from kntui_engine.rules.circuit import ONE, ZERO
from kntui_engine.rules.rules import Rule, RuleSet


class GatePair(PairSimulator):
    """One pair, and the arrays of its `GateNetwork`."""

    def __init__(
        self, kernel_network: KernelNetwork, controls: Controls, transient: int, seed: int, trail_depth: int
    ) -> None:
        super().__init__(kernel_network.rules.n, controls, transient, seed, trail_depth)
        self.inputs = np.zeros((0, self.n), np.uint32)
        self._given = kernel_network
        self._network = self._with_registers(np.uint8(A_BIT | B_BIT))

    def _with_registers(self, ones: np.uint8 | np.uint32) -> GateNetwork:
        """Return the network with new registers. `ones` is what a register holds if it is 1 in every copy."""
        circuit = self._given.circuit
        registers = np.zeros(circuit.registers, ones.dtype)
        registers[ONE] = ones
        outputs = np.full(self._buffers.shape[1], ZERO, np.uint32)
        outputs[: self.n] = circuit.outputs
        return GateNetwork(circuit.gates, outputs, registers, self._given.is_coupled, self._given.is_held)

    @cached_property
    def _network_of_starts(self) -> GateNetwork:
        return self._with_registers(~np.uint32(0))

    def advance_starts(self, starts: NDArray[np.uint32], steps: int, ones: Integers | None) -> None:
        self._given.set_held(starts, ~np.uint32(0))
        super().advance_starts(starts, steps, ones)

    def rules(self) -> RuleSet:
        return self._given.rules

    def rule_of(self, site: int) -> Rule:
        return self._given.rules.rule_of(site)

    def is_held(self, site: int) -> bool:
        return bool(self._given.is_held[site])

    def _state_was_set(self) -> None:
        self._given.set_held(self.state, A_BIT | B_BIT)
        super()._state_was_set()
