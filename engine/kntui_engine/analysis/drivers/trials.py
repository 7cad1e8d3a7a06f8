"""Trials of sets of coupled sites, on samples of pairs that are independent of each other.

The pairs of a trial are stepped 512 at a time. The methods are generators, which yield between short slices of work.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Integers, Words
from kntui_engine.kernels.compiler.simd import WIDTH
from kntui_engine.kernels.given.gate_lane_kernel import Locks
from kntui_engine.kernels.given.gate_lanes import GateLanes
from kntui_engine.kernels.given.gates import ALL_ONES
from kntui_engine.kernels.seeds import child_seed, key_for
from kntui_engine.kernels.simulator import LANES, MOST_LANES
from kntui_engine.models.given import GivenNetwork
from kntui_engine.progress import Work
from kntui_engine.spec import PairSpec

NEVER = np.iinfo(np.int64).max
"""The lock time of a pair that was still apart at the last step."""
WORK_PER_SLICE = 2**23
MOST_STEPS_PER_SLICE = 4096
STEP_OVERHEAD = 20
TRIAL_OVERHEAD = 20_000
"""The fixed costs of a step and of a trial. The unit of work is one step of one register, for all 512 pairs."""
MOST_BYTES_KEPT = 2**26
"""The memory for start states that are kept, so that their transients need not be run again."""


class PairSample(NamedTuple):
    """A number of pairs. Samples with different names have independent start states and random numbers."""

    name: str
    pairs: int


class Trials:
    def __init__(self, spec: PairSpec, seed: int) -> None:
        """Prepare trials on the given network of `spec`, under its coupling and its alpha."""
        assert isinstance(spec.model, GivenNetwork)
        controls = spec.controls
        always_copies = controls.q == 1 and controls.drive
        self.n = spec.n
        self.is_deterministic = spec.has_whole_start and controls.is_synchronous and always_copies
        """True if all pairs are the same, so that one pair tells all."""
        self.work_done = 0
        self._spec = spec
        self._seed = seed
        network = spec.model.kernel_network()
        self._lanes = GateLanes(network, [[controls._replace(eta=0.0)] * LANES] * WIDTH, 0, seed)
        self._starts: dict[tuple[str, int], Words] = {}
        self._work_per_step = network.circuit.registers + STEP_OVERHEAD
        if not always_copies or not controls.is_synchronous:
            self._work_per_step += 2 * self.n
        self._steps_per_slice = min(max(WORK_PER_SLICE // self._work_per_step, 1), MOST_STEPS_PER_SLICE)

    def work_of(self, steps: int) -> int:
        """Return the work of following 512 pairs for this many steps."""
        return TRIAL_OVERHEAD + steps * self._work_per_step

    def start_states(self, sample_name: str, number: int) -> Work[Words]:
        """Return the states at t = 0 of a sample's 512 pairs with this number, indexed [site, network, word]."""
        if (sample_name, number) in self._starts:
            return self._starts[sample_name, number]
        spec = self._spec
        seed = child_seed(self._seed, "drivers", sample_name, number)
        lanes = spec.model.lanes([[spec] * LANES] * WIDTH, spec.transient, seed)
        yield from lanes.build()
        if spec.start:
            lanes.set_states(spec.start_states)
        while lanes.t < 0:
            lanes.advance(min(-lanes.t, self._steps_per_slice))
            yield None
        states: Words = lanes.state.copy()
        if len(self._starts) * states.nbytes < MOST_BYTES_KEPT:
            self._starts[sample_name, number] = states
        return states

    def lock_times(self, coupled: Words, sample_name: str, number: int, steps: int) -> Work[Integers]:
        """Return the step at which each of 512 pairs becomes equal, or NEVER.

        `coupled` is indexed [site, word], with a set bit for each pair in which the site is coupled.
        """
        states = yield from self.start_states(sample_name, number)
        self._lanes.restart(states, coupled, key_for(self._seed, "drivers", sample_name, number, "dynamics"))
        apart = np.bitwise_or.reduce(states[:, 0] ^ states[:, 1])
        locks = Locks(apart, np.where(np.unpackbits(apart.view(np.uint8), bitorder="little"), NEVER, 0))
        while self._lanes.t < steps and apart.any():
            self._lanes.advance_until_equal(min(self._lanes.t + self._steps_per_slice, steps), locks)
            yield None
        self.work_done += self.work_of(self._lanes.t)
        return locks.times

    def times_with(
        self, sites: Iterable[int], sample: PairSample, steps: int, most_failures: float = np.inf
    ) -> Work[Integers]:
        """Return the lock times of a sample's pairs with these sites coupled.

        The remaining pairs are left out as soon as more than `most_failures` pairs have stayed apart.
        """
        coupled = np.zeros((self.n, WIDTH), np.uint64)
        coupled[list(sites)] = ALL_ONES
        pairs = 1 if self.is_deterministic else sample.pairs
        parts = []
        for number, first in enumerate(range(0, pairs, MOST_LANES)):
            times = yield from self.lock_times(coupled, sample.name, number, steps)
            parts.append(times[: pairs - first])
            most_failures -= np.count_nonzero(parts[-1] == NEVER)
            if most_failures < 0:
                break
        return np.concatenate(parts)

    def is_enough(self, sites: Iterable[int], sample: PairSample, steps: int, share: float) -> Work[bool]:
        """Return True if coupling these sites makes at least this share of the sample's pairs equal."""
        most_failures = 0 if self.is_deterministic else (1 - share) * sample.pairs
        times = yield from self.times_with(sites, sample, steps, most_failures)
        return bool(np.count_nonzero(times == NEVER) <= most_failures)
