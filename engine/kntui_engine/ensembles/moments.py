"""Means with honest errors, from independent groups of unequal size, in constant memory."""

import numpy as np

from kntui_engine.arrays import Arrays, Floats, Integers


class GroupMoments:
    """Group g adds the sum S_g of its n_g members. With m = sum S / sum n and G groups,

        sem^2 = G / (G - 1) * sum (S_g - n_g m)^2 / (sum n)^2,

    which holds however strongly the members of a group are correlated. Residuals are kept about the
    running mean, as in Welford's method, so nothing cancels.
    """

    def __init__(self, levels: int, bins: int) -> None:
        self.arrays: Arrays = {
            "groups": np.zeros((levels, 1)),  # G
            "n": np.zeros((levels, 1)),  # sum n_g
            "n_squared": np.zeros((levels, 1)),  # sum n_g^2
            "sum": np.zeros((levels, bins)),  # sum S_g
            "residual_n": np.zeros((levels, bins)),  # sum n_g (S_g - n_g m)
            "residual_squared": np.zeros((levels, bins)),  # sum (S_g - n_g m)^2
        }

    def add(self, levels: Integers, sizes: Integers, sums: Floats) -> None:
        """Each row is a group: sizes[i] members at levels[i], whose values add up to sums[i]."""
        from kntui_engine.kernels.tally import add_groups  # late, so that `kntui theory` loads no numba

        arrays = self.arrays
        counts = (arrays["groups"], arrays["n"], arrays["n_squared"])
        add_groups(levels, sizes, sums, *counts, arrays["sum"], arrays["residual_n"], arrays["residual_squared"])

    @property
    def count(self) -> Floats:
        """Members at each level, as a column; NaN where there are none yet."""
        return np.where(self.arrays["n"] > 0, self.arrays["n"], np.nan)

    @property
    def mean(self) -> Floats:
        return self.arrays["sum"] / self.count

    @property
    def sem(self) -> Floats:
        """NaN with fewer than two groups."""
        groups = np.where(self.arrays["groups"] > 1, self.arrays["groups"], np.nan)
        squares = np.maximum(self.arrays["residual_squared"], 0)  # rounding can take it below 0
        spread: Floats = np.sqrt(squares * groups / (groups - 1))
        return spread / self.count
