"""A pair's latest steps, and the ways of reading them.

A step is an array [network, word] with one bit per site.
"""

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Flags, Floats, Integers, Words
from kntui_engine.simulate.pair.watched_pair import WatchedPair


def bits_at(steps: Words, sites: Integers) -> Flags:
    """Return the values of A, B and their difference at `sites`, from words indexed [network, ..., word]."""
    words = steps[..., sites >> 6]
    a, b = (words >> (sites & 63).astype(uint64) & uint64(1)).astype(bool)
    return np.array([a, b, a ^ b])


class Trail:
    """A watched pair's remembered steps up to one time, which its readers treat as the present."""

    def __init__(self, watch: WatchedPair, t: int | None = None) -> None:
        """End the trail at time t, or at the nearest remembered time. By default it ends at the pair's own time."""
        pair = self._pair = watch.pair
        self.watch = watch
        self.model = watch.model
        self.n = watch.model.n
        # A step in progress writes to one row of the trail, so that row is left out.
        remembered = len(pair.trail) - 1
        self._earliest = max(pair.t - remembered + 1, -pair.transient)
        self.t = pair.t if t is None else min(max(t, self._earliest), pair.t)

    def recent(self, steps: int) -> list[Words]:
        """Return the latest `steps` steps, oldest first, or all the remembered steps if there are fewer."""
        rows = self._pair.trail
        return [rows[t % len(rows)] for t in range(max(self.t - steps + 1, self._earliest), self.t + 1)]

    def values(self, sites: range, steps: int) -> Flags:
        """Return the latest values of the sites, indexed [A, B or their difference; step; site]."""
        first_word = sites.start // 64
        words = np.stack([step[:, first_word : sites[-1] // 64 + 1] for step in self.recent(steps)], axis=1)
        return bits_at(words, np.arange(sites.start, sites.stop) - 64 * first_word)

    def times_of(self, words: Words, network: int) -> list[int]:
        """Return the remembered times at which the network (0 for A, 1 for B) was in the state `words`."""
        rows = self._pair.trail[:, network]
        times = np.arange(self._earliest, self.t + 1)
        # Most rows already differ in their first words, so comparing those words first saves time.
        for part in (slice(1), slice(16), slice(None)):
            times = times[(rows[times % len(rows), part] == words[part]).all(axis=1)]
        found: list[int] = times.tolist()
        return found

    def time_apart(self) -> Floats | None:
        """Return each site's share of the steps at which it differed, or None if the pair has not settled yet."""
        last_change = self.watch.changes[-1].t if self.watch.changes else 0
        return self.watch.time_apart.shares(self.recent(len(self._pair.trail)), self.t, last_change)

    @property
    def now(self) -> Words:
        return self.recent(1)[0]
