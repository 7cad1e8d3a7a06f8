"""A given network as its kernels take it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Array, Bits, Integers, padded
from kntui_engine.networks.circuit import ONE, ZERO, Circuit
from kntui_engine.networks.rules import RuleSet


@dataclass(frozen=True, eq=False)
class KernelNetwork:
    rules: RuleSet
    circuit: Circuit
    """In it, a held site's next value is a constant."""
    held: Integers
    held_values: Bits
    is_held: Bits
    is_coupled: Bits

    def set_held(self, state: Array, ones: object) -> None:
        """`ones` is what a site's row of the state holds when it is 1 in every network."""
        state[self.held[self.held_values == 0]] = 0
        state[self.held[self.held_values == 1]] = ones


def kernel_network_of(rules: RuleSet, hold: Mapping[int, int], coupled: Collection[int] | None) -> KernelNetwork:
    """`coupled` is None for all sites."""
    held = np.array(sorted(hold), np.int64)
    values = np.array([hold[site] for site in sorted(hold)], np.uint8)
    outputs = rules.circuit.outputs.copy()
    outputs[held] = np.where(values, ONE, ZERO)
    is_held = np.zeros(rules.n, np.uint8)
    is_coupled = np.zeros(padded(rules.n, 64), np.uint8)
    is_held[held] = 1
    is_coupled[slice(rules.n) if coupled is None else list(coupled)] = 1
    return KernelNetwork(rules, Circuit(rules.circuit.gates, outputs), held, values, is_held, is_coupled)
