"""The label of a state is a word of 0, 1 and * that covers every state which the network can reach from it.

A label starts as the state itself, and * means "either value". Each site whose rule can give the other value within the
label becomes *. This is repeated until nothing changes. No rule can then change a site that is still 0 or 1, in
whatever order the sites update.

The rules are evaluated in three-valued logic. On a formula, that logic is too cautious: it takes `x or not x` for *. On
a decision diagram it is exact, because no path through a diagram reads a site twice.

Along a run a label can lose stars but never gain any. All states of one attractor therefore have the same label, and a
label without stars is a fixed point.
"""

import numpy as np
from numpy import uint64

from kntui_engine.analysis.attractors.attractor import MOST_INPUTS_OF_AN_EXACT_RULE, NO_PERIOD
from kntui_engine.analysis.attractors.sample import AttractorKey
from kntui_engine.analysis.attractors.states import GATES_PER_SLICE, States, as_bytes
from kntui_engine.arrays import Array, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.given.gates import ALL_ONES, REGISTER
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import FIRST_SITE, ONE, ZERO, Circuit, TableGroup, circuit_of_tables


def decision_diagrams(network: KernelNetwork) -> Circuit:
    """Return the network's rules as decision diagrams. A rule with too many inputs for that keeps its own gates."""
    rules = network.rules
    groups = map(TableGroup.without_repeats, rules.table_groups(MOST_INPUTS_OF_AN_EXACT_RULE))
    has_larger_rules = rules.most_inputs > MOST_INPUTS_OF_AN_EXACT_RULE
    circuit = circuit_of_tables(rules.n, groups, network.circuit if has_larger_rules else None)
    circuit.outputs[network.held] = network.circuit.outputs[network.held]
    return circuit


@kernel
def _spread_stars(gates: Array, outputs: Array, may_be_on: Words, may_be_off: Words, rounds: int) -> bool:
    """Widen 1024 labels by up to `rounds` rounds of L_i = L_i united with f_i(L). Return True once nothing changes.

    `may_be_on` and `may_be_off` are registers, uint64[R, 16], with a bit for each label. A * has its bit set in both.
    """
    first = len(may_be_on) - len(gates)
    for _ in range(rounds):
        for gate in range(len(gates)):
            x, y, z = gates[gate, 0], gates[gate, 1], gates[gate, 2]
            for word in range(REGISTER):
                takes_y, takes_z = may_be_on[x, word], may_be_off[x, word]
                may_be_on[first + gate, word] = takes_y & may_be_on[y, word] | takes_z & may_be_on[z, word]
                may_be_off[first + gate, word] = takes_y & may_be_off[y, word] | takes_z & may_be_off[z, word]
        new_stars = uint64(0)
        for site in range(len(outputs)):
            own, output = FIRST_SITE + site, outputs[site]
            for word in range(REGISTER):
                new_stars |= may_be_on[output, word] & ~may_be_on[own, word]
                new_stars |= may_be_off[output, word] & ~may_be_off[own, word]
                may_be_on[own, word] |= may_be_on[output, word]
                may_be_off[own, word] |= may_be_off[output, word]
        if not new_stars:
            return True
    return False


def labels_of(states: States, count: int, diagrams: Circuit, progress: float) -> Work[list[AttractorKey]]:
    """Return the labels of the first `count` states, as keys of attractors. Yield `progress` between slices of work."""
    sites = slice(FIRST_SITE, FIRST_SITE + len(states.words))
    may_be_on, may_be_off = np.zeros((2, diagrams.registers, REGISTER), np.uint64)
    may_be_on[ONE] = may_be_off[ZERO] = ALL_ONES
    may_be_on[sites] = states.words
    may_be_off[sites] = ~states.words
    rounds = max(GATES_PER_SLICE // (4 * diagrams.registers), 1)
    while not _spread_stars(diagrams.gates, diagrams.outputs, may_be_on, may_be_off, rounds):
        yield progress
    ones = as_bytes(~may_be_off[sites], count)
    stars = as_bytes(may_be_on[sites] & may_be_off[sites], count)
    labels = zip(ones, stars, strict=True)
    return [AttractorKey(NO_PERIOD, on + star) if any(star) else AttractorKey(1, on) for on, star in labels]
