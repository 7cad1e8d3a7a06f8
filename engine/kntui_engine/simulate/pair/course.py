"""The course of a small pair: the values of all its sites over a whole run, in bounded memory."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Bits, Integers, Words

WHOLE_STEPS = 128
"""After a change, every step is kept for twice this long. The gaps then grow in proportion to the time since."""
LAST_FREE_STEPS = 8
"""The number of steps at the end of the transient that are all kept."""
MOST_STEPS = 4096
FLIPS_OF_A_RESPONSE = 4
"""A site that flips more often than this after a change is taken to oscillate, so its further flips are no news."""


def unpacked(words: Words, n: int) -> Bits:
    return np.unpackbits(words.view(np.uint8), axis=-1, count=n, bitorder="little")


class Course(NamedTuple):
    times: tuple[int, ...]
    steps: tuple[Words, ...]
    """The states at these times, each indexed [network, word]."""
    last_news: int = 0
    """The time of the latest flip that belongs to the response to a change."""

    def between(self, start: float, end: float) -> tuple[Integers, Words]:
        """Return the times and the steps from `start` to `end`, or the nearest step if there is none."""
        stop = max(bisect_right(self.times, end), 1)
        part = slice(min(bisect_left(self.times, start), stop - 1), stop)
        return np.array(self.times[part]), np.array(self.steps[part])


class CourseRecorder:
    def __init__(self, n: int, earlier: Sequence[Words] = ()) -> None:
        """`earlier` holds the steps just before t = 0, if the run continues another."""
        self._times = list(range(-len(earlier), 0))
        self._steps = list(earlier)
        self._flips = np.zeros((2, n), np.int64)
        self._changed_at = self._last_news = self.due = 0
        """`due` is the time of the next step to keep."""

    def keep(self, t: int, step: Words, is_change: bool) -> None:
        """Keep the step, if it is due or if the pair has just been started or changed."""
        if is_change:
            self._changed_at = self._last_news = t
            self._flips[:] = 0
            if self._times and self._times[-1] == t:
                del self._times[-1], self._steps[-1]
        elif t < self.due:
            return
        else:
            flipped = unpacked(step ^ self._steps[-1], self._flips.shape[1]) == 1
            self._flips += flipped
            if (self._flips[flipped] <= FLIPS_OF_A_RESPONSE).any():
                self._last_news = t
        self._times.append(t)
        self._steps.append(step.copy())
        del self._times[:-MOST_STEPS], self._steps[:-MOST_STEPS]
        self.due = t + max((t - self._changed_at) // WHOLE_STEPS, 1)
        if t < 0:
            self.due = min(self.due, max(t + 1, -LAST_FREE_STEPS))

    def course(self) -> Course:
        return Course(tuple(self._times), tuple(self._steps), self._last_news)
