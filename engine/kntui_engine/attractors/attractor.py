"""What a search for attractors finds."""

from dataclasses import dataclass, field

import numpy as np

from kntui_engine.arrays import Array, Bits, Floats, Integers

MOST_SITES = 26
"""For an exact search. Held sites do not count."""
MOST_LISTED = 100_000


@dataclass(frozen=True)
class FoundAttractors:
    """The largest basin first. Of equal ones the shortest cycle, and then the least state."""

    lengths: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    starts_in_basin: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    least_states: Bits = field(default_factory=lambda: np.zeros((0, 0), np.uint8))
    """[attractor, site]: the state of each that comes first as a string of digits."""
    found: int = 0
    """How many there are, which can be more than are listed."""
    starts: int = 0
    unclosed: int = 0
    """The starts that closed no cycle in the steps allowed."""
    exact: bool = False

    @property
    def basins(self) -> Floats:
        return self.starts_in_basin / max(self.starts, 1)

    @property
    def errors(self) -> Floats:
        """Binomial, with one start added on either side, so that a sample never claims an error of 0."""
        if self.exact:
            return np.zeros(len(self.lengths))
        share = (self.starts_in_basin + 1) / (self.starts + 2)
        return np.sqrt(share * (1 - share) / max(self.starts, 1))


def ranking(starts_in_basin: Array, lengths: Array, order_of_states: Array) -> Integers:
    """The places of those that are listed, in their order."""
    places = np.arange(len(lengths))
    if len(places) > MOST_LISTED:
        least = np.partition(starts_in_basin, -MOST_LISTED)[-MOST_LISTED]
        tied = np.flatnonzero(starts_in_basin == least)[:MOST_LISTED]
        places = np.concatenate((np.flatnonzero(starts_in_basin > least), tied))
    keys = (order_of_states[places], lengths[places], -starts_in_basin[places].astype(np.int64))
    return places[np.lexsort(keys)][:MOST_LISTED]
