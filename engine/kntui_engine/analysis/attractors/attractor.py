"""The limits and the result of a search for attractors. This module does not load numba."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from kntui_engine.analysis.fits import binomial_error
from kntui_engine.arrays import Array, Bits, Floats, Integers

MOST_SITES = 26
"""The largest number of sites, not counting held sites, for which the search is exact."""
MOST_LISTED = 100_000
"""The largest number of attractors that a result lists for the size of their basins."""
MOST_FIXED_POINTS = 1000
"""The number of fixed points up to which a result lists them all, however small their basins are."""
MOST_INPUTS_OF_AN_EXACT_RULE = 14
"""The in-degree up to which the label of an asynchronous attractor depends only on a rule's truth table."""
NO_PERIOD = 0
"""The length of a trap space, which stands for an asynchronous attractor that is not a fixed point."""
CHANGING = 2
"""The value of a site that is neither always 0 nor always 1 on an attractor."""
CHANCES_TO_LEAVE = 50
"""The mean number of times that each site must update, and must skip an update, while a label with stars lasts."""
LONGEST_WAIT = 10**18
"""A limit on `fewest_steps`, which keeps it finite for the smallest values of alpha."""


def fewest_steps(alpha: float) -> int:
    """Return the shortest run in which a label with stars can count as an attractor.

    A site updates once in 1/alpha steps. It skips an update once in 1/(1 - alpha) steps, and only a skipped update can
    take the network off a synchronous cycle. The slower of these two events sets the time scale.
    """
    steps = min(2 * CHANCES_TO_LEAVE / min(alpha, 1 - alpha), LONGEST_WAIT)
    return math.ceil(round(steps, 6))


class FixedPoints(Enum):
    """What is known about the fixed points that a list leaves out."""

    ALL_LISTED = auto()
    MORE_EXIST = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class FoundAttractors:
    """A list of attractors, ordered by decreasing basin, then by the length of the cycle, then by its least state."""

    lengths: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    """The number of states in each cycle, or NO_PERIOD."""
    starts_in_basin: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    """The number of start states that lead to each attractor."""
    examples: Bits = field(default_factory=lambda: np.zeros((0, 0), np.uint8))
    """A state of each attractor, indexed [attractor, site]. A cycle gives its least state, as a string of digits."""
    rows_of_pair: tuple[int | None, ...] = (None, None)
    """The places in this list of the attractors that the start states of A and B lead to, where they are known."""
    found: int = 0
    """The number of attractors that were found, which can be more than are listed."""
    starts: int = 0
    """The number of start states that were followed."""
    unsettled: int = 0
    """The number of starts that were not seen to reach an attractor within the steps allowed."""
    reached_once: int = 0
    """The number of attractors that exactly one random start reached."""
    exact: bool = False
    """True if every possible state was followed, and False for a random sample."""
    fixed_points: FixedPoints = FixedPoints.ALL_LISTED
    steps: int = 0
    """The number of steps for which the slowest random starts were followed."""

    def basins_of(self, reached: Integers) -> tuple[Floats, Floats]:
        """Return the basins that these numbers of starts reached, and their standard errors.

        A basin is NaN if only one random start reached it, since it may then be far smaller than that start suggests.
        It is also NaN if the unsettled starts, which may all belong to it, outweigh its error.
        """
        shares = reached / max(self.starts, 1)
        if self.exact:
            return shares, np.zeros(len(reached))
        errors = binomial_error(reached, self.starts)
        is_unknown = (reached == 1) | (self.unsettled > errors * self.starts)
        return np.where(is_unknown, np.nan, shares), np.where(is_unknown, np.nan, errors)

    @property
    def share_missed(self) -> float:
        """The estimated share of all states that lead to an attractor which no start reached.

        This is the estimate of Good and Turing: the share of the starts whose attractor was reached only once.
        """
        return self.reached_once / max(self.starts, 1)


def ranking(
    starts_in_basin: Array, lengths: Array, order_of_states: Array, of_pair: Sequence[int | None]
) -> tuple[Integers, tuple[int | None, ...]]:
    """Return the indices of the attractors to list, in the order of `FoundAttractors`, and the rows of A and B.

    The list has the MOST_LISTED largest basins, the first MOST_FIXED_POINTS fixed points, and the attractors of A and
    B, whose indices are in `of_pair`.
    """

    def in_order(places: Integers) -> Integers:
        keys = (order_of_states[places], lengths[places], -starts_in_basin[places].astype(np.int64))
        return places[np.lexsort(keys)]

    if len(lengths) <= MOST_LISTED:
        listed = in_order(np.arange(len(lengths)))
    else:
        least = np.partition(starts_in_basin, -MOST_LISTED)[-MOST_LISTED]
        tied = np.flatnonzero(starts_in_basin == least)[:MOST_LISTED]
        largest = in_order(np.concatenate((np.flatnonzero(starts_in_basin > least), tied)))[:MOST_LISTED]
        fixed_points = np.flatnonzero(lengths == 1)[:MOST_FIXED_POINTS]
        known = np.array([place for place in of_pair if place is not None], np.int64)
        listed = in_order(np.unique(np.concatenate((largest, fixed_points, known))))
    return listed, tuple(None if place is None else int(np.argmax(listed == place)) for place in of_pair)
