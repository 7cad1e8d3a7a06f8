"""The simulator for up to 512 pairs of one given network. Each pair has its own start states and its own controls."""

from collections.abc import Collection, Sequence

import numpy as np

from kntui_engine.arrays import KEEP, Bits, Counts, Integers, Words, aligned_zeros
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.simd import WIDTH
from kntui_engine.kernels.disorder import draw_bits, draw_damage
from kntui_engine.kernels.given.gate_lane_kernel import (
    PARTS,
    SITES_PER_CHUNK,
    Distances,
    Locks,
    WideNetwork,
    advance_gate_lanes,
)
from kntui_engine.kernels.given.gates import ALL_ONES, wide_circuit
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.lane_stages import lane_controls, lane_work
from kntui_engine.kernels.seeds import key_for
from kntui_engine.kernels.simulator import LANES, MOST_LANES, Simulator, differing_by_lane
from kntui_engine.progress import Work


class GateLanes(Simulator):
    """The arrays for `advance_gate_lanes`.

    `groups` lists the controls of each pair, in up to 8 groups of up to 64 pairs, or up to 32 groups of up to 16.
    """

    def __init__(self, kernel_network: KernelNetwork, groups: Sequence[Sequence[Controls]], transient: int, seed: int):
        self.n = kernel_network.rules.n
        self.t = -transient
        self._network = kernel_network
        self._seed = seed

        size = LANES if len(groups) <= WIDTH else MOST_LANES // PARTS
        controls = [groups[0][0].free()._replace(drive=groups[0][0].drive)] * MOST_LANES
        is_used = np.zeros(MOST_LANES, bool)
        for number, group in enumerate(groups):
            controls[size * number : size * number + len(group)] = group
            is_used[size * number : size * number + len(group)] = True
        in_use = np.packbits(is_used, bitorder="little").view(f"u{size // 8}")
        self._lanes = np.flatnonzero(is_used)
        self._masks = lane_controls(controls, key_for(seed, "dynamics"))
        self._work = lane_work(SITES_PER_CHUNK * len(in_use), SITES_PER_CHUNK)
        circuit = wide_circuit(kernel_network.circuit)
        coupled = aligned_zeros((self.n, WIDTH), np.uint64)
        coupled[kernel_network.is_coupled[: self.n] == 1] = ALL_ONES
        state = circuit.sites.view(np.uint8).reshape(self.n, 2, -1)
        self._wide = WideNetwork(circuit, state, coupled, kernel_network.is_held, in_use)

    def build(self) -> Work[None]:
        yield from draw_bits(self.state, 0.5, self._seed, "start")
        self._network.set_held(self.state, ALL_ONES)

    @property
    def state(self) -> Words:
        """A view of the state, indexed [site, network, word]."""
        return self._wide.state.view(np.uint64)

    def set_states(self, states: Bits) -> None:
        given = states.T[:, :, None]
        np.copyto(self.state, given * ALL_ONES, where=given != KEEP)
        self._network.set_held(self.state, ALL_ONES)

    def damage(self, counts: Sequence[int], held: Collection[int], seed: int) -> None:
        draw_damage(self._wide.state, self._lanes, counts, held, seed)

    def differing(self) -> Counts:
        return differing_by_lane(self._wide.state)[self._lanes]

    def advance(self, steps: int, apart: Integers | None = None) -> Counts:
        counts = np.zeros((steps, MOST_LANES), np.int32)
        distances = Distances(counts, np.zeros((0 if apart is None else self.n, PARTS), np.int32))
        self.t = advance_gate_lanes(self._wide, self._work, self._masks, self.t, self.t + steps, distances, None)
        if apart is not None:
            apart += distances.apart.reshape(self.n, len(self._wide.in_use), -1).sum(axis=2).T[: len(apart)]
        return counts if len(self._lanes) == MOST_LANES else counts.take(self._lanes, axis=1)

    def restart(self, state: Words, coupled: Words, key: np.uint64) -> None:
        """Go back to t = 0 with this state and this random stream, and couple the lanes in coupled[site, word]."""
        self.t = 0
        self.state[:] = state
        self._wide.coupled[:] = coupled
        self._masks = self._masks._replace(key=key)

    def advance_until_equal(self, stop: int, locks: Locks) -> None:
        """Advance without noise until time `stop`, or until all pairs are equal, and note when each became so."""
        self.t = advance_gate_lanes(self._wide, self._work, self._masks, self.t, stop, None, locks)
