"""A given network with its held and coupled sites, in the form that the gate kernels take."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Array, Bits, Integers, padded
from kntui_engine.rules.circuit import ONE, ZERO, Circuit
from kntui_engine.rules.rules import RuleSet


@dataclass(frozen=True, eq=False)
class KernelNetwork:
    rules: RuleSet
    circuit: Circuit
    """The circuit of the rules, changed so that the next value of a held site is a constant."""
    held: Integers
    """The numbers of the held sites, in increasing order."""
    held_values: Bits
    """The value of each site in `held`."""
    is_held: Bits
    """A flag for each site, which is 1 if the site is held."""
    is_coupled: Bits
    """A flag for each site, which is 1 if the coupling acts on it. Zeros pad the array to a multiple of 64."""

    def set_held(self, state: Array, ones: object) -> None:
        """Set the held sites of `state` to their values. `ones` is what state[site] holds if it is 1 in every copy."""
        state[self.held[self.held_values == 0]] = 0
        state[self.held[self.held_values == 1]] = ones


def kernel_network_of(rules: RuleSet, hold: Mapping[int, int], coupled: Collection[int] | None) -> KernelNetwork:
    """Prepare `rules` for the kernels. `hold` maps sites to their values, and `coupled` is None to couple all sites."""
    held = np.array(sorted(hold), np.int64)
    values = np.array([hold[site] for site in sorted(hold)], np.uint8)
    outputs = rules.circuit.outputs.copy()
    outputs[held] = np.where(values, ONE, ZERO)
    is_held = np.zeros(rules.n, np.uint8)
    is_coupled = np.zeros(padded(rules.n, 64), np.uint8)
    is_held[held] = 1
    is_coupled[slice(rules.n) if coupled is None else list(coupled)] = 1
    return KernelNetwork(rules, Circuit(rules.circuit.gates, outputs), held, values, is_held, is_coupled)
