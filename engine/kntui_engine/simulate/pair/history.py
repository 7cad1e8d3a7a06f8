"""The distance D(t) of a whole run, kept in bounded memory, and snapshots of that curve.

Each of the first 4096 steps has its own bucket. After that, every doubling of t gets 2048 buckets, which keeps the same
relative resolution on linear and logarithmic axes.
"""

from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Counts, Floats, Integers
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.theory.annealed import NEGLIGIBLE

PER_OCTAVE = 2048
OCTAVES = 44
"""The number of doublings of t that have buckets. The buckets cover 2^54 steps, which no run reaches."""


@dataclass(frozen=True)
class Trace:
    """A snapshot of the measured and the predicted D(t), averaged over the steps first..last of each bucket."""

    first: Integers
    last: Integers
    distance: Floats
    predicted: Floats

    def mean_since(self, t: int) -> tuple[int, float]:
        """Return the first step of the bucket that contains t, and the mean distance from that step onwards."""
        start = min(int(np.searchsorted(self.last, t)), len(self.last) - 1)
        steps = self.last[start:] - self.first[start:] + 1
        return int(self.first[start]), float(self.distance[start:] @ steps / steps.sum())


def _bucket_starts() -> Integers:
    octaves = np.arange(PER_OCTAVE, 2 * PER_OCTAVE) << np.arange(OCTAVES - 1)[:, None]
    return np.concatenate((np.arange(PER_OCTAVE), octaves.ravel()))


STARTS = _bucket_starts()


@kernel
def _accumulate(
    counts: Counts,
    t: int,
    bucket: int,
    starts: Integers,
    coefficients: Floats,
    predicted: float,
    sums: Floats,
) -> tuple[int, float]:
    """Add the steps t + 1, t + 2, ... to their buckets, and return the last bucket and the last prediction.

    sums[0, bucket] receives the counts of differing sites. sums[1, bucket] receives the values of the annealed map, D'
    = sum over i of coefficients[i] D^i, which is iterated from `predicted`. Bucket b begins at time starts[b].
    """
    for step in range(len(counts)):
        if t + step + 1 == starts[bucket + 1]:
            bucket += 1
        following = 0.0
        for power in range(len(coefficients) - 1, -1, -1):
            following = following * predicted + coefficients[power]
        predicted = 0.0 if following <= NEGLIGIBLE else following
        sums[0, bucket] += counts[step]
        sums[1, bucket] += predicted
    return bucket, predicted


class History:
    """The measured and the predicted distance of a run, summed by bucket."""

    def __init__(self, n: int, differing: int, predicted: float) -> None:
        """Start the history at t = 0. `predicted` is NaN if there is no annealed model."""
        self.n = n
        self.t = 0
        self.predicted = predicted
        self._bucket = 0
        self._sums = np.array([[differing], [predicted]], float)

    def extend(self, counts: Counts, coefficients: Floats) -> None:
        """Append the counts of differing sites, and iterate the annealed map with these coefficients alongside."""
        needed = int(STARTS.searchsorted(self.t + len(counts), "right"))
        if needed > self._sums.shape[1]:
            self._sums = np.concatenate((self._sums, np.zeros((2, needed))), axis=1)
        self._bucket, self.predicted = _accumulate(
            counts, self.t, self._bucket, STARTS, coefficients, self.predicted, self._sums
        )
        self.t += len(counts)

    def trace(self) -> Trace:
        used = self._bucket + 1
        first = STARTS[:used]
        last = np.minimum(STARTS[1 : used + 1] - 1, self.t)
        distance, predicted = self._sums[:, :used] / (last - first + 1)
        return Trace(first, last, distance / self.n, predicted)
