"""A given network with its held and coupled sites, in the form that the gate kernels take."""

from collections.abc import Collection, Mapping

import numpy as np

from kntui_engine.arrays import Array, padded
from kntui_engine.rules.circuit import ONE, ZERO, Circuit
from kntui_engine.rules.rules import RuleSet


class KernelNetwork:
    def __init__(self, rules: RuleSet, hold: Mapping[int, int], coupled: Collection[int] | None) -> None:
        """Prepare `rules`. `hold` maps sites to their values, and `coupled` is None to couple all sites."""
        self.rules = rules
        self.held = np.array(sorted(hold), np.int64)
        self.held_values = np.array([hold[site] for site in sorted(hold)], np.uint8)
        self.circuit = Circuit(rules.circuit.gates, rules.circuit.outputs.copy())
        """The circuit of the rules, changed so that the next value of a held site is a constant."""
        self.circuit.outputs[self.held] = np.where(self.held_values, ONE, ZERO)
        self.is_held = np.zeros(rules.n, np.uint8)
        self.is_held[self.held] = 1
        self.is_coupled = np.zeros(padded(rules.n, 64), np.uint8)
        """A flag for each site, which is 1 if the coupling acts on it. Zeros pad the array to a multiple of 64."""
        self.is_coupled[slice(rules.n) if coupled is None else list(coupled)] = 1

    def set_held(self, state: Array, ones: object) -> None:
        """Set the held sites of `state` to their values. `ones` is what state[site] holds if it is 1 in every copy."""
        state[self.held[self.held_values == 0]] = 0
        state[self.held[self.held_values == 1]] = ones
