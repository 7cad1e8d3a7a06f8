"""The curve D(t) of a watched pair, as it stands at one moment."""

from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Floats, Integers


@dataclass(frozen=True)
class Trace:
    """Means over the steps first..last of each bucket."""

    first: Integers
    last: Integers
    distance: Floats
    predicted: Floats

    def mean_since(self, t: int) -> tuple[int, float]:
        """The mean distance from the bucket that holds t on, and where that bucket starts."""
        start = min(int(np.searchsorted(self.last, t)), len(self.last) - 1)
        steps = self.last[start:] - self.first[start:] + 1
        return int(self.first[start]), float(np.average(self.distance[start:], weights=steps))
