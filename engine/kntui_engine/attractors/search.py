"""The search for the attractors of one network. It is exact for a small network, and uses a sample otherwise."""

from collections.abc import Iterator

import numpy as np

from kntui_engine.attractors.attractor import MOST_SITES, FoundAttractors
from kntui_engine.attractors.exact import all_attractors
from kntui_engine.attractors.sampled import Sample
from kntui_engine.attractors.states import AT_ONCE, States
from kntui_engine.models.given import GivenNetwork


class AttractorSearch:
    def __init__(self, model: GivenNetwork, starts: int, steps: int, seed: int) -> None:
        self.n = model.n
        self.attractors = FoundAttractors()
        """The attractors that have been found so far."""
        self._model = model
        self._free_sites = model.n - len(model.hold)
        self._sample = Sample(model.kernel_network(), starts, steps, seed) if self._free_sites > MOST_SITES else None

    @property
    def bytes_needed(self) -> int:
        return 3 * self._model.lanes_bytes(AT_ONCE) + (0 if self._sample else 4 << self._free_sites)

    def run(self) -> Iterator[float]:
        """Search for the attractors, and yield the share of the work that is done."""
        if self._sample is None:
            self.attractors = yield from all_attractors(self._model.kernel_network())
            return
        for share in self._sample.run():
            # Ranking the attractors is costly, so it is repeated only after the number of starts has doubled.
            if self._sample.starts >= 2 * self.attractors.starts + AT_ONCE:
                self.attractors = self._sample.so_far()
            yield share
        self.attractors = self._sample.so_far()

    def states_as_text(self, most_states: int) -> list[str]:
        """Return the states of each cycle as strings of digits, in order of time and beginning with the least state.

        The text of a cycle with more than `most_states` states is cut short and ends in dots.
        """
        states = States(self._model.kernel_network())
        texts = []
        for first in range(0, len(self.attractors.lengths), AT_ONCE):
            lengths = self.attractors.lengths[first : first + AT_ONCE].tolist()
            starts = self.attractors.least_states[first : first + AT_ONCE]
            digits = np.stack(list(states.orbits(starts, min(max(lengths), most_states))), axis=1) + np.uint8(ord("0"))
            spaced = np.pad(digits, ((0, 0), (0, 0), (0, 1)), constant_values=ord(" "))
            for orbit, length in zip(spaced, lengths, strict=True):
                text = orbit[:length].tobytes().decode()
                texts.append(text + "..." if length > most_states else text.rstrip())
        return texts
