"""What ensembles need of a kernel: one or more pairs that step together."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from kntui_engine.arrays import Array, Bits, Counts, Integers

LANES = 64
"""The pairs in a word, one per bit."""
MOST_LANES = 512
"""The pairs in a vector of eight words."""


def differing_by_lane(state: Bits) -> Counts:
    """From [site, network, byte]."""
    differs = state[:, 0] ^ state[:, 1]
    return np.column_stack([(differs >> bit & 1).sum(axis=0, dtype=np.int32) for bit in range(8)]).ravel()


class Simulator(ABC):
    t: int
    """The time, which starts at minus the transient."""
    stepped: Integers | None = None
    """The pairs that `narrowed` has kept, or None for all."""

    @abstractmethod
    def build(self) -> Iterator[None]:
        """Draw the networks and the start states, yielding between short slices of the work."""

    @abstractmethod
    def set_states(self, states: Bits) -> None:
        """Put every pair in these states of A and B."""

    @property
    @abstractmethod
    def state(self) -> Array:
        """A view of all that changes with time. Setting `t`, and then this, resumes a run."""

    @abstractmethod
    def differing(self) -> Counts:
        """How many sites differ now, in each pair."""

    @abstractmethod
    def advance(self, steps: int) -> Counts:
        """Take these steps. Returns [step, pair]: how many sites differ after each, from t = 0 on."""

    def narrowed(self, pairs: Integers) -> "Simulator":
        """One that steps only these pairs, if that is faster, and gives the same counts. This one is left as it is.

        The others must have locked for good.
        """
        return self

    def advance_by_site(self, steps: int, apart: Integers) -> Counts:
        """`advance`, which also adds to apart[group, site] the steps apart. Only a given network's kernels can."""
        raise NotImplementedError
