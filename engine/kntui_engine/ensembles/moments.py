"""Means with honest errors, from independent groups of unequal size, in constant memory."""

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Floats
from kntui_engine.ensembles.blocks import Arrays


class GroupMoments:
    """Group g adds the sum S_g of its n_g members. With m = sum S / sum n and G groups,

        sem^2 = G / (G - 1) * sum (S_g - n_g m)^2 / (sum n)^2,

    which holds however strongly the members of a group are correlated. Residuals are kept about the
    running mean, as in Welford's method, so nothing cancels.
    """

    def __init__(self, levels: int, bins: int) -> None:
        self.arrays: Arrays = {name: np.zeros((levels, 1)) for name in ("groups", "n", "n_squared")}
        self.arrays |= {name: np.zeros((levels, bins)) for name in ("sum", "residual_n", "residual_squared")}

    def add(self, levels: NDArray[np.int64], sizes: NDArray[np.int64], sums: Floats) -> None:
        """One group: sizes[i] members at levels[i], whose values add up to sums[i]."""
        kept, size = self.arrays, sizes[:, None]
        count, total, weight = kept["n"][levels], kept["sum"][levels], kept["n_squared"][levels]
        mean = (total + sums) / (count + size)
        shift, residual = mean - total / np.maximum(count, 1), sums - size * mean
        kept["residual_squared"][levels] += shift * (shift * weight - 2 * kept["residual_n"][levels]) + residual**2
        kept["residual_n"][levels] += size * residual - shift * weight
        kept["sum"][levels] += sums
        kept["groups"][levels] += 1
        kept["n"][levels] += size
        kept["n_squared"][levels] += size**2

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
        spread: Floats = np.sqrt(np.maximum(self.arrays["residual_squared"], 0) * groups / (groups - 1))
        return spread / self.count
