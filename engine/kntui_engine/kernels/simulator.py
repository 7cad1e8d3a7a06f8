"""What ensembles need of a kernel: one or more pairs that step together."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from kntui_engine.arrays import Array, Counts

LANES = 64
"""The most pairs that step together: one per bit of a word."""


class Simulator(ABC):
    t: int
    """The time, which starts at minus the transient."""

    @abstractmethod
    def build(self) -> Iterator[None]:
        """Draw the networks and the start states, yielding between short slices of the work."""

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
