"""The share of the time for which each site of a watched pair has differed, since the pair settled."""

import numpy as np

from kntui_engine.arrays import Floats, Words
from kntui_engine.simulate.pair.course import unpacked

STEPS_TO_SETTLE = 20
"""The number of steps from the start of the coupling, or from a change, until counting begins."""


class TimeApart:
    """A count, for each site, of the steps at which the site differed.

    Each call of `shares` counts the new steps that are still in the trail. When the pair runs fast, some steps leave
    the trail between two calls, so the counted steps are only a sample.
    """

    def __init__(self, n: int) -> None:
        self.first = STEPS_TO_SETTLE
        self.steps = 0
        self._counted_until = 0
        self._n = n
        self._counts = np.zeros(0, np.int64)

    def shares(self, recent: list[Words], t: int, last_change: int) -> Floats | None:
        """Count the new steps, and return each site's share of differing steps, or None if no step is counted yet.

        `recent` holds the steps up to time t. The count starts again whenever `last_change`, a time, takes a new value.
        """
        if self.first != last_change + STEPS_TO_SETTLE or not len(self._counts):
            self.first = last_change + STEPS_TO_SETTLE
            self.steps = 0
            self._counted_until = self.first - 1
            self._counts = np.zeros(self._n, np.int64)
        if t > self._counted_until:
            new = np.array([a ^ b for a, b in recent[self._counted_until - t :]])
            self._counts += unpacked(new, self._n).sum(axis=0, dtype=np.uint8)
            self.steps += len(new)
            self._counted_until = t
        return self._counts / self.steps if self.steps else None
