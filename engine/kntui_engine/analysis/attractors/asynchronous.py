"""The sampled search under asynchronous updating, in which each site follows its rule with probability alpha.

A start is counted under its label, as `labels` describes. A label is a trap space: a pattern that the network cannot
leave, and that holds at least one attractor. A start that reaches a fixed point has settled for certain. A label with
stars may still narrow, so it counts only if it passes three tests:

    - The start kept the label during the whole second half of its run.
    - That half was long enough for the label to change, as `fewest_steps` sets out.
    - No other start lost the same label during the second half of its own run.
"""

from collections import Counter
from itertools import cycle, islice
from typing import Any

import numpy as np
from numpy import uint64

from kntui_engine.analysis.attractors.attractor import CHANGING, NO_PERIOD, fewest_steps
from kntui_engine.analysis.attractors.labels import decision_diagrams, labels_of
from kntui_engine.analysis.attractors.profiles import Profiles, add_departures, no_departures
from kntui_engine.analysis.attractors.sample import FURTHER_WORK, AttractorKey, Sample
from kntui_engine.analysis.attractors.states import AT_ONCE, States, as_bytes, unpacked
from kntui_engine.arrays import Bits
from kntui_engine.kernels.compiler.jit import inlined, kernel
from kntui_engine.kernels.compiler.simd import WIDTH, any_bit, load_words, store_words, word_numbers
from kntui_engine.kernels.draws import GOLDEN, draw, mix
from kntui_engine.kernels.given.gates import REGISTER, WideCircuit, apply_wide_rules
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.kernels.seeds import child_seed, key_for
from kntui_engine.progress import Work, as_part
from kntui_engine.rules.circuit import FIRST_SITE

COST_OF_A_STEP = 4
"""The time that an asynchronous step takes, relative to a synchronous step."""
STEPS_PER_YIELD = 1000


@inlined
def _thinned(bits: Any, alpha: float, key: uint64) -> Any:
    """Keep each set bit of a vector with probability alpha, independently, by the coin tosses of `fill_bits`."""
    kept = bits & 0
    counters = word_numbers() * GOLDEN + key
    rest = alpha
    while rest > 0.0 and any_bit(bits):
        heads = mix(counters)
        counters = counters + uint64(WIDTH) * GOLDEN
        rest *= 2.0
        if rest >= 1.0:
            kept = kept | (bits ^ (bits & heads))
            rest -= 1.0
        bits = bits & heads
    return kept


@kernel
def _advance(circuit: WideCircuit, alpha: float, key: uint64, first: int, stop: int) -> bool:
    """Take the steps from `first` up to `stop`: x_i(t + 1) is f_i(x(t)) with probability alpha, and otherwise x_i(t).

    The 1024 states are in the sites' registers, as `states` describes, and each state makes its own random choices.
    Return True, and stop early, if all of them are fixed points.
    """
    registers, following = circuit.registers, circuit.following
    for step in range(first, stop):
        apply_wide_rules(circuit)
        step_key = draw(key, step)
        all_fixed = True
        for at in range(0, following.size, WIDTH):
            now = load_words(registers, FIRST_SITE * REGISTER + at)
            would_flip = now ^ load_words(following, at)
            if any_bit(would_flip):
                all_fixed = False
                flips = _thinned(would_flip, alpha, draw(step_key, at))
                store_words(registers, FIRST_SITE * REGISTER + at, now ^ flips)
        if all_fixed:
            return True
    return False


class LabelSample(Sample):
    """Each start runs for `steps` steps, and is counted under the label on which it has settled."""

    def __init__(self, kernel_network: KernelNetwork, starts: int, steps: int, seed: int, alpha: float) -> None:
        super().__init__(kernel_network, starts, steps, seed)
        self._alpha = alpha
        self._diagrams = decision_diagrams(kernel_network)
        self._examples: dict[AttractorKey, list[bytes]] = {}
        """The last states of up to 1024 of the runs that ended in each trap space."""
        self._transients: Counter[AttractorKey] = Counter()
        """The number of starts that lost each label during the second half of their runs."""

    def _run(self, states: States, key: uint64, first: int, stop: int, steps: int) -> Work[None]:
        """Take the steps from `first` up to `stop`, and yield the share that is done of a run of `steps` steps."""
        per_slice = max(states.steps_per_slice // COST_OF_A_STEP, 1)
        for step in range(first, stop, per_slice):
            if _advance(states.circuit, self._alpha, key, step, min(step + per_slice, stop)):
                return
            yield step / steps

    def _follow(self, states: States, count: int, steps: int, seed: int) -> Work[list[AttractorKey | None]]:
        halfway = steps // 2
        key = key_for(seed, "updates")
        yield from self._run(states, key, 0, halfway, steps)
        earlier_labels = yield from labels_of(states, count, self._diagrams, halfway / steps)
        yield from self._run(states, key, halfway, steps, steps)
        last_labels = yield from labels_of(states, count, self._diagrams, 1.0)

        is_long_enough = steps >= fewest_steps(self._alpha)
        ends: list[AttractorKey | None] = []
        for earlier, last, state in zip(earlier_labels, last_labels, as_bytes(states.words, count), strict=True):
            if earlier != last:
                self._transients[earlier] += 1
            has_lasted = earlier == last and is_long_enough
            ends.append(last if last.length != NO_PERIOD or has_lasted else None)
            if last.length == NO_PERIOD and has_lasted and len(self._examples.setdefault(last, [])) < AT_ONCE:
                self._examples[last].append(state)
        return ends

    def _is_settled(self, key: AttractorKey | None) -> bool:
        return key is not None and key not in self._transients

    def _follow_further(self, states: States) -> Work[None]:
        """Do nothing if so many starts would stay in a long transient that no basin could be given anyway.

        Starts escape from such a transient by chance, at the steady rate that the second half of their runs showed.
        They are given up only if even twice that rate would leave more of them than the largest error of a basin.
        """
        lingering = sum(self.counts[label] for label in self._transients)
        escapes = self._transients.total() * FURTHER_WORK / self._work_of(lingering or 1, max(self._steps // 2, 1))
        if lingering - 2 * escapes <= self._starts**0.5 / 2:
            yield from super()._follow_further(states)

    def attractors_of(self, pair: Bits) -> Work[list[AttractorKey | None]]:
        """Return the attractor of each state if 1024 runs from it all end there, and otherwise None.

        The state's own label proves nothing, since a transient can have the same wide label as an attractor.
        """
        states = States(self._network)
        fates: list[AttractorKey | None] = []
        for network, state in enumerate(pair):
            states.load(np.broadcast_to(state, (AT_ONCE, len(state))))
            run = self._follow(states, AT_ONCE, self._longest_run, child_seed(self._seed, "attractor of", network))
            ends = yield from as_part(run, network / len(pair), (network + 1) / len(pair))
            is_certain = len(set(ends)) == 1 and self._is_settled(ends[0])
            fates.append(ends[0] if is_certain else None)
        return fates

    def _example(self, key: AttractorKey) -> bytes:
        return self._examples[key][0] if key.length == NO_PERIOD else key.packed

    def profiles(self, examples: Bits, batch: int, with_means: bool) -> Work[Profiles]:
        """Return the profiles of the trap spaces that hold `examples`, from as many runs in each as fit into a batch.

        The runs begin where different starts ended, since one trap space can hold several attractors. A site with a *
        in the label need not really change.
        """
        ends_beside = {ends[0]: ends for ends in self._examples.values()}
        all_ends = [ends_beside[np.packbits(example).tobytes()] for example in examples]
        copies = AT_ONCE // len(examples)
        runs = copies * len(examples)
        states = States(self._network)
        states.load(self._unpacked(end for ends in all_ends for end in islice(cycle(ends), copies)))
        key = key_for(self._seed, "time averages", batch)
        # Some runs may start equal, so the first half of the steps only lets them spread over the attractor.
        halfway = self._steps // 2
        yield from self._run(states, key, 0, halfway + 1, self._steps)
        first_values = unpacked(states.words, runs).reshape(len(examples), copies, -1)
        departures = no_departures(states.words, self._steps if with_means else 0)
        per_slice = min(max(states.steps_per_slice // COST_OF_A_STEP, 1), STEPS_PER_YIELD)
        for step in range(halfway + 1, self._steps):
            _advance(states.circuit, self._alpha, key, step, step + 1)
            add_departures(states.words, departures)
            if step % per_slice == 0:
                yield step / self._steps
        has_departed = unpacked(departures.has_departed, runs).reshape(first_values.shape)
        is_changing = has_departed.any(axis=1) | (np.ptp(first_values, axis=1) > 0)
        values = np.where(is_changing, CHANGING, first_values[:, 0])
        if not with_means:
            return Profiles(values, None)
        means = departures.means(np.full(runs, self._steps - halfway))
        return Profiles(values, means.reshape(first_values.shape).mean(axis=1))
