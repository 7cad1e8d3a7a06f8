"""The label of a state is a word of 0, 1 and * that covers every state which the network can reach from it.

A label starts as the state itself. The rules are evaluated in three-valued logic, where * means "either value", and
each site whose result may differ becomes *. This is repeated until nothing changes. No rule can then change a site that
is still 0 or 1, in whatever order the sites update.

Along a run a label can lose stars but never gain any. All states of one attractor therefore have the same label, and a
label without stars is a fixed point.
"""

import numpy as np
from numpy import uint64

from kntui_engine.analysis.attractors.attractor import CHANGING, NO_PERIOD
from kntui_engine.analysis.attractors.sample import AttractorKey
from kntui_engine.analysis.attractors.states import States, as_bytes, unpacked
from kntui_engine.arrays import Array, Bits, Words
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.given.gate_kernels import REGISTER
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import FIRST_SITE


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


class Labels:
    """The labels of 1024 states. Both arrays are indexed [site, word], as `states` describes."""

    def __init__(self, on: Words, stars: Words) -> None:
        self._on = on
        self._stars = stars

    def keys(self, count: int) -> list[AttractorKey]:
        """Return the keys of the attractors that the first `count` labels would stand for."""
        labels = zip(as_bytes(self._on, count), as_bytes(self._stars, count), strict=True)
        return [AttractorKey(NO_PERIOD, on + stars) if any(stars) else AttractorKey(1, on) for on, stars in labels]

    def values(self, count: int) -> Bits:
        """Return the first `count` labels, indexed [state, site], with CHANGING for a *."""
        return np.where(unpacked(self._stars, count), np.uint8(CHANGING), unpacked(self._on, count))


def labels_of(states: States, progress: float) -> Work[Labels]:
    """Return the labels of the states. Yield `progress` after each slice of the work."""
    circuit = states.kernel_network.circuit
    may_be_on, may_be_off = states.registers.copy(), ~states.registers
    rounds = max(states.steps_per_slice // 4, 1)
    while not _spread_stars(circuit.gates, circuit.outputs, may_be_on, may_be_off, rounds):
        yield progress
    sites = slice(FIRST_SITE, FIRST_SITE + len(states.words))
    return Labels(~may_be_off[sites], may_be_on[sites] & may_be_off[sites])
