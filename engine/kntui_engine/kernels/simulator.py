"""The interface through which an ensemble runs a kernel."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

import numpy as np

from kntui_engine.arrays import Array, Bits, Counts, Integers
from kntui_engine.progress import Work

LANES = 64
"""The number of pairs in a 64-bit word, with one pair in each bit."""
MOST_LANES = 512
"""The number of pairs in a vector of eight words."""


def differing_by_lane(state: Bits) -> Counts:
    """Return the Hamming distance in each lane of a state that is indexed [site, network, byte]."""
    differs = state[:, 0] ^ state[:, 1]
    return np.column_stack([(differs >> bit & 1).sum(axis=0, dtype=np.int32) for bit in range(8)]).ravel()


class Simulator(ABC):
    """A set of one or more pairs that step together."""

    t: int
    """The time, which starts at minus the transient."""
    stepped: Integers | None = None
    """The numbers of the pairs that `narrowed` has kept, or None if all pairs are stepped."""

    @abstractmethod
    def build(self) -> Work[None]:
        """Draw the networks and the start states, yielding between short slices of the work."""

    @abstractmethod
    def set_states(self, states: Bits) -> None:
        """Set A and B of every pair to states[network, site]. A site that is given as KEEP is left as it is."""

    @abstractmethod
    def damage(self, counts: Sequence[int], held: Collection[int], seed: int) -> None:
        """Make B a copy of A in each pair, and flip counts[pair] of its sites, drawn from those that are not held."""

    @property
    @abstractmethod
    def state(self) -> Array:
        """A view of everything that changes with time. To resume a run, set `t` first and then fill this view."""

    @abstractmethod
    def differing(self) -> Counts:
        """Return the current Hamming distance of each pair: the number of sites at which A and B differ."""

    @abstractmethod
    def advance(self, steps: int, apart: Integers | None = None) -> Counts:
        """Take `steps` steps, and return the Hamming distance after each, indexed [step, pair].

        The distances are valid only from t = 0 on. apart[group, site] grows by the number of times that the site
        differed in the group's pairs. The lanes of a drawn network do not support `apart`.
        """

    def narrowed(self, pairs: Integers) -> "Simulator":
        """Return a faster simulator that steps only these pairs, or this simulator if there is no faster one.

        The counts stay the same, provided that all other pairs have locked permanently. This simulator is not changed.
        """
        return self
