"""The search for the attractors of one network.

The search is exact for a small network under synchronous updating. Otherwise it follows a sample of random starts, and
a SAT solver adds the fixed points that the sample missed.
"""

from collections.abc import Iterator

import numpy as np

from kntui_engine.analysis.attractors.asynchronous import LabelSample
from kntui_engine.analysis.attractors.attractor import MOST_SITES, NO_PERIOD, FoundAttractors
from kntui_engine.analysis.attractors.exact import all_attractors
from kntui_engine.analysis.attractors.fixed_points import add_fixed_points
from kntui_engine.analysis.attractors.profiles import Profiles, profiles_of_cycles
from kntui_engine.analysis.attractors.sample import AttractorKey, Sample
from kntui_engine.analysis.attractors.states import AT_ONCE, States
from kntui_engine.analysis.attractors.synchronous import CycleSample
from kntui_engine.arrays import Bits
from kntui_engine.models.given import GivenNetwork
from kntui_engine.progress import Work, as_part, finish
from kntui_engine.spec import PairSpec

SYMBOLS = np.frombuffer(b"01*", np.uint8)
"""The characters for a site that is off, on or changing."""


class AttractorSearch:
    def __init__(self, spec: PairSpec, starts: int, steps: int, seed: int) -> None:
        """Prepare the search on `spec.model`, which must be a given network."""
        assert isinstance(spec.model, GivenNetwork)
        self.model = spec.model
        self._spec = spec
        self._seed = seed
        self._network = spec.model.kernel_network()
        self._free_sites = spec.n - len(spec.model.hold)
        self._sample: Sample | None = None
        if not spec.controls.is_synchronous:
            self._sample = LabelSample(self._network, starts, steps, seed, spec.controls.alpha)
        elif self._free_sites > MOST_SITES:
            self._sample = CycleSample(self._network, starts, steps, seed)

    @property
    def bytes_needed(self) -> int:
        sets_of_registers = 3 if self._spec.controls.is_synchronous else 5
        return sets_of_registers * self.model.lanes_bytes(AT_ONCE) + (0 if self._sample else 4 << self._free_sites)

    def run(self) -> Work[FoundAttractors]:
        """Return the attractors, and yield the share of the work that is done."""
        pair, sample = self._pair(), self._sample
        if sample is None:
            return (yield from all_attractors(self._network, pair))
        yield from as_part(sample.run(), 0, 0.7)
        of_pair: list[AttractorKey | None] = [None, None]
        if pair is not None:
            of_pair = yield from as_part(sample.attractors_of(pair), 0.7, 0.8)
        for key in filter(None, of_pair):
            sample.include(key)
        fixed_points = yield from as_part(add_fixed_points(self._network.circuit, sample), 0.8, 1)
        return sample.found(of_pair, fixed_points)

    def _pair(self) -> Bits | None:
        """Return the start states of A and B, indexed [network, site], or None if the spec gives no start.

        A site that the start leaves open is drawn as it is for the watched pair of the same seed.
        """
        if not self._spec.start:
            return None
        pair = self.model.pair(self._spec.controls, 0, self._seed)
        finish(pair.build())
        pair.set_states(self._spec.start_states)
        return pair.networks

    def profiles(self, found: FoundAttractors, with_means: bool) -> Work[Profiles]:
        """Return what each site does on each attractor. Yield the share of the work that is done."""
        values = found.examples.copy()
        means = found.examples.astype(float) if with_means else None
        # Cycles of similar lengths share a batch, since a batch takes as many steps as its longest cycle.
        by_length = np.argsort(found.lengths, kind="stable")
        moving = by_length[found.lengths[by_length] != 1]
        for first in range(0, len(moving), AT_ONCE):
            rows = moving[first : first + AT_ONCE]
            if isinstance(self._sample, LabelSample):
                work = self._sample.profiles(found.examples[rows], first, with_means)
            else:
                work = profiles_of_cycles(self._network, found.examples[rows], found.lengths[rows], with_means)
            values[rows], seen_means = yield from as_part(work, first / len(moving), (first + len(rows)) / len(moving))
            if means is not None:
                means[rows] = seen_means
        return Profiles(values, means)

    def states_as_text(self, found: FoundAttractors, values: Bits, most_states: int) -> Iterator[list[str]]:
        """Yield the text of each attractor, in batches. `values` are the values from the attractors' profiles.

        A cycle gives its states as strings of digits, in order of time and beginning with the least state. The text of
        a cycle with more than `most_states` states is cut short and ends in dots. An attractor with no period gives
        one word, with a * for each site that changes.
        """
        states = States(self._network)
        for first in range(0, len(found.lengths), AT_ONCE):
            rows = slice(first, first + AT_ONCE)
            lengths = found.lengths[rows].tolist()
            steps = int(np.clip(max(lengths), 1, most_states))
            digits = np.stack(list(states.orbits(found.examples[rows], steps)), axis=1) + np.uint8(ord("0"))
            spaced = np.pad(digits, ((0, 0), (0, 0), (0, 1)), constant_values=ord(" "))
            texts = []
            for orbit, length, label in zip(spaced, lengths, values[rows], strict=True):
                text = (SYMBOLS[label] if length == NO_PERIOD else orbit[:length]).tobytes().decode()
                texts.append(text + "..." if length > most_states else text.rstrip())
            yield texts
