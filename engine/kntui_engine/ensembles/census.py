"""Site statistics of one pair: density, the deviations xi, the stable core, neighbourhood frequencies."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.pair import Pair

SCALARS = ("density", "stable_core", "D", "D_from_xi")
XI = np.arange(-20, 21) / 20
"""The centres of the histogram's bins."""
TRAIL_DEPTH = 64


@kernel
def _count(
    inputs: NDArray[np.uint32],
    trail: NDArray[uint64],
    first: int,
    last: int,
    ones: NDArray[np.int32],
    neighbourhoods: NDArray[np.int64],
) -> None:
    """Over times first..last, count each site's ones in A and B, and A's neighbourhoods."""
    for t in range(first, last + 1):
        a, b = trail[t % len(trail), 0], trail[t % len(trail), 1]
        for site in range(uint64(ones.shape[1])):
            word, bit = site >> uint64(6), site & uint64(63)
            ones[0, site] += a[word] >> bit & uint64(1)
            ones[1, site] += b[word] >> bit & uint64(1)
            code = uint64(0)
            for j in range(inputs.shape[0]):
                source = uint64(inputs[j, site])
                code = code + code + (a[source >> uint64(6)] >> (source & uint64(63)) & uint64(1))
            neighbourhoods[code] += 1


def count_steps(pair: Pair, steps: int, ones: NDArray[np.int32], neighbourhoods: NDArray[np.int64]) -> None:
    """Take in the pair's last `steps` steps, at most TRAIL_DEPTH."""
    _count(pair.inputs, pair.trail, pair.t - steps + 1, pair.t, ones, neighbourhoods)


def statistics(
    ones: NDArray[np.int32], neighbourhoods: NDArray[np.int64], distance: float, steps: int
) -> NDArray[np.float64]:
    """SCALARS, then the share of sites in each bin of XI, then the neighbourhood frequencies."""
    means = ones.mean(axis=0) / steps
    density = means.mean()
    xi = means - density
    core = np.mean((ones[0] == 0) | (ones[0] == steps))
    from_xi = 2 * density * (1 - density) - 2 * np.mean(xi**2)
    histogram = np.bincount(np.rint((xi + 1) * (len(XI) // 2)).astype(int), minlength=len(XI)) / len(xi)
    frequencies = neighbourhoods / neighbourhoods.sum()
    return np.concatenate(([density, core, distance, from_xi], histogram, frequencies))
