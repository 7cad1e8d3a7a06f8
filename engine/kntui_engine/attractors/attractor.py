"""The result of a search for attractors."""

from dataclasses import dataclass, field

import numpy as np

from kntui_engine.arrays import Array, Bits, Floats, Integers

MOST_SITES = 26
"""The largest number of sites, not counting held sites, for which the search is exact."""
MOST_LISTED = 100_000
"""The largest number of attractors that a result lists."""


@dataclass(frozen=True)
class FoundAttractors:
    """A list of attractors, ordered by decreasing basin, then by the length of the cycle, then by its least state."""

    lengths: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    """The number of states in each cycle."""
    starts_in_basin: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    """The number of start states that lead to each attractor."""
    least_states: Bits = field(default_factory=lambda: np.zeros((0, 0), np.uint8))
    """The least state of each cycle, indexed [attractor, site]. States are ordered as strings of binary digits."""
    found: int = 0
    """The number of attractors that were found, which can be more than are listed."""
    starts: int = 0
    """The number of start states that were followed."""
    unclosed: int = 0
    """The number of starts that closed no cycle within the steps allowed."""
    exact: bool = False
    """True if every possible state was followed, and False for a random sample."""

    @property
    def basins(self) -> Floats:
        """The share of the starts that lead to each attractor."""
        return self.starts_in_basin / max(self.starts, 1)

    @property
    def errors(self) -> Floats:
        """The binomial standard error of each share in `basins`, which is 0 for an exact search.

        The estimate adds one start inside the basin and one outside it, so that a sample never claims an error of 0.
        """
        if self.exact:
            return np.zeros(len(self.lengths))
        share = (self.starts_in_basin + 1) / (self.starts + 2)
        return np.sqrt(share * (1 - share) / max(self.starts, 1))

    @property
    def share_missed(self) -> float:
        """The estimated share of all states that lead to an attractor which was not found.

        This is the estimate of Good and Turing: the share of the starts whose attractor was reached only once.
        """
        if self.exact or not self.starts:
            return 0.0
        return (self.found - np.count_nonzero(self.starts_in_basin > 1)) / self.starts


def ranking(starts_in_basin: Array, lengths: Array, order_of_states: Array) -> Integers:
    """Return the indices of the attractors to list, at most MOST_LISTED, in the order of `FoundAttractors`."""
    places = np.arange(len(lengths))
    if len(places) > MOST_LISTED:
        least = np.partition(starts_in_basin, -MOST_LISTED)[-MOST_LISTED]
        tied = np.flatnonzero(starts_in_basin == least)[:MOST_LISTED]
        places = np.concatenate((np.flatnonzero(starts_in_basin > least), tied))
    keys = (order_of_states[places], lengths[places], -starts_in_basin[places].astype(np.int64))
    return places[np.lexsort(keys)][:MOST_LISTED]
