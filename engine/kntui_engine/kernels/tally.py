"""Adds up counts of differing sites: a simulator's into the bins of a measure, and those into an ensemble's moments."""

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Counts, Floats, Integers
from kntui_engine.kernels.jit import kernel


@kernel
def add_to_bins(
    counts: Counts, t: int, edges: Integers, bin_: int, starts: Integers, run: Integers, sums: Floats
) -> None:
    """counts[0] belongs to time t, which lies in that bin. sums[i] takes the pairs from starts[i] up to starts[i + 1].

    Summing each pair over a bin's times first, in `run`, spares most of the work.
    """
    for step in range(len(counts)):
        for pair in range(uint64(len(run))):
            run[pair] += counts[step, pair]
        if t + step + 1 == edges[bin_ + 1] or step == len(counts) - 1:
            for row in range(len(starts) - 1):
                total = 0
                for pair in range(uint64(starts[row]), uint64(starts[row + 1])):
                    total += run[pair]
                    run[pair] = 0
                sums[row, bin_] += total
            bin_ += 1


@kernel
def note_first_zeros(counts: Counts, t: int, first_zero: Integers) -> None:
    """Lower first_zero[pair] to any time at which its count is 0."""
    for step in range(len(counts)):
        for pair in range(uint64(len(first_zero))):
            now = np.int64(t + step) if counts[step, pair] == 0 else first_zero[pair]
            first_zero[pair] = min(first_zero[pair], now)


@kernel
def add_groups(
    levels: Integers,
    sizes: Integers,
    sums: Floats,
    groups: Floats,
    n: Floats,
    n_squared: Floats,
    total: Floats,
    residual_n: Floats,
    residual_squared: Floats,
) -> None:
    """Update the arrays of `GroupMoments` with each row in turn."""
    for row in range(len(levels)):
        level, size = levels[row], sizes[row]
        old_n, old_n_squared = n[level, 0], n_squared[level, 0]
        for bin_ in range(uint64(sums.shape[1])):
            old_mean = total[level, bin_] / max(old_n, 1)
            total[level, bin_] += sums[row, bin_]
            mean = total[level, bin_] / (old_n + size)
            shift = mean - old_mean
            residual = sums[row, bin_] - size * mean
            # The earlier groups' residuals move to the new mean, and this group's is added.
            residual_squared[level, bin_] += shift * (shift * old_n_squared - 2 * residual_n[level, bin_]) + residual**2
            residual_n[level, bin_] += size * residual - shift * old_n_squared
        groups[level, 0] += 1
        n[level, 0] += size
        n_squared[level, 0] += size**2
