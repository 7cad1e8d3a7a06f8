"""Means and standard errors from independent groups of unequal size, computed in constant memory."""

import copy

import numpy as np

from kntui_engine.arrays import Arrays, Floats, Integers

ROUNDING = 1e-13
"""A relative error up to this size comes from rounding, and not from scatter."""


class GroupMoments:
    """The running mean and its standard error, for each level and bin.

    Group g contributes the sum S_g of its n_g members. With G groups and the mean m = sum S_g / sum n_g,

        sem^2 = G / (G - 1) * sum (S_g - n_g m)^2 / (sum n_g)^2.

    This formula holds however strongly the members of a group are correlated. The residuals are taken about the running
    mean, as in Welford's method, so no precision is lost by cancellation.
    """

    def __init__(self, levels: int, bins: int) -> None:
        self.arrays: Arrays = {
            "groups": np.zeros((levels, 1)),
            "n": np.zeros((levels, 1)),
            "n_squared": np.zeros((levels, 1)),
            "sum": np.zeros((levels, bins)),
            "residual_n": np.zeros((levels, bins)),
            "residual_squared": np.zeros((levels, bins)),
        }
        """The running sums over the groups.

        The keys stand for these quantities:
            groups            G
            n                 sum n_g
            n_squared         sum n_g^2
            sum               sum S_g
            residual_n        sum n_g (S_g - n_g m)
            residual_squared  sum (S_g - n_g m)^2
        """

    def of(self, levels: slice) -> "GroupMoments":
        """Return a view of some of the levels."""
        view = copy.copy(self)
        view.arrays = {name: sums[levels] for name, sums in self.arrays.items()}
        return view

    def add(self, levels: Integers, sizes: Integers, sums: Floats) -> None:
        """Add one group for each row i. The group has sizes[i] members at levels[i], whose values sum to sums[i]."""
        # The kernel is imported late, so that `kntui theory` does not load numba.
        from kntui_engine.kernels.tally import add_groups

        add_groups(levels, sizes, sums, tuple(self.arrays.values()))

    @property
    def count(self) -> Floats:
        """The number of members at each level, as a column. A level without members is NaN."""
        return np.where(self.arrays["n"] > 0, self.arrays["n"], np.nan)

    @property
    def mean(self) -> Floats:
        return self.arrays["sum"] / self.count

    @property
    def sem(self) -> Floats:
        """The standard error of the mean. It is NaN unless the level has groups that differ from each other.

        A sample without any scatter may have missed a rare outcome, so it cannot claim an error of 0.
        """
        groups = np.where(self.arrays["groups"] > 1, self.arrays["groups"], np.nan)
        # Rounding can make the sum of squares slightly negative.
        squares = np.maximum(self.arrays["residual_squared"], 0)
        error = np.sqrt(squares * groups / (groups - 1)) / self.count
        return np.where(error > ROUNDING * np.abs(self.mean), error, np.nan)
