"""The kernels that add up Hamming distances: first into a measure's time bins, and then into an ensemble's moments."""

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Counts, Floats, Integers
from kntui_engine.kernels.compiler.jit import kernel


@kernel
def add_to_bins(
    counts: Counts, t: int, edges: Integers, bin_: int, starts: Integers, run: Integers, sums: Floats
) -> None:
    """Add the Hamming distances counts[step, pair] to sums[row, bin].

    counts[0] belongs to time t, which lies in the bin `bin_`. Bin b covers the times from edges[b] up to edges[b + 1],
    and row i covers the pairs from starts[i] up to starts[i + 1].

    `run` is work space with a zero for each pair. Each pair is first summed there over the times of a bin, which saves
    most of the work.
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
def count_apart(counts: Counts, t: int, starts: Integers, apart: Floats) -> None:
    """Set apart[row, t + step] to the number of the row's pairs whose distance counts[step, pair] is above 0."""
    for step in range(len(counts)):
        for row in range(len(starts) - 1):
            total = 0
            for pair in range(uint64(starts[row]), uint64(starts[row + 1])):
                total += counts[step, pair] > 0
            apart[row, t + step] = total


@kernel
def note_first_zeros(counts: Counts, t: int, first_zero: Integers) -> None:
    """Lower first_zero[pair] to the first time at which counts[step, pair] is 0. counts[0] belongs to time t."""
    for step in range(len(counts)):
        for pair in range(uint64(len(first_zero))):
            now = np.int64(t + step) if counts[step, pair] == 0 else first_zero[pair]
            first_zero[pair] = min(first_zero[pair], now)


@kernel
def add_groups(levels: Integers, sizes: Integers, sums: Floats, moments: tuple[Floats, ...]) -> None:
    """Add groups to the running moments of `GroupMoments`, one row at a time, as in Welford's method.

    Row g is a group of n_g = sizes[g] members at levels[g], whose values add up to S_g = sums[g, bin]. `moments` has
    the arrays of `GroupMoments`, in their order.
    """
    groups, n, n_squared, total, residual_n, residual_squared = moments
    for row in range(len(levels)):
        level, size = levels[row], sizes[row]
        old_n, old_n_squared = n[level, 0], n_squared[level, 0]
        for bin_ in range(uint64(sums.shape[1])):
            old_mean = total[level, bin_] / (old_n or 1.0)
            total[level, bin_] += sums[row, bin_]
            mean = total[level, bin_] / (old_n + size)
            shift = mean - old_mean
            residual = sums[row, bin_] - size * mean
            # The residuals of the earlier groups are moved to the new mean, and this group's residual is added.
            moved = shift * (shift * old_n_squared - 2 * residual_n[level, bin_])
            residual_squared[level, bin_] += moved + residual * residual
            residual_n[level, bin_] += size * residual - shift * old_n_squared
        groups[level, 0] += 1
        n[level, 0] += size
        n_squared[level, 0] += size * size
