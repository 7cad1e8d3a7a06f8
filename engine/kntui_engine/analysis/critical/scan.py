"""Decay curves D(t) on a grid of q. Sums are also kept by independent group, so that fits can be jackknifed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kntui_engine.arrays import Arrays, Floats
from kntui_engine.kernels.simulator import LANES
from kntui_engine.models.model import Model
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import LogBins
from kntui_engine.spec import PairSpec

GROUPS = 24
"""The number of groups into which the jackknife divides the blocks of a scan."""


@dataclass(frozen=True)
class Decays:
    """The mean distance D against time, for each level of q."""

    q: Floats
    t: Floats
    """The centres of the logarithmic time bins."""
    distance: Floats
    """The mean distance D, indexed [level, bin]."""
    scatter: Floats
    """The variance of D between pairs divided by D^2, indexed [level, bin]."""

    @property
    def slope_times(self) -> Floats:
        """The times to which `slopes` belong: the geometric means of neighbouring bin centres."""
        return np.sqrt(self.t[1:] * self.t[:-1])

    @property
    def slopes(self) -> Floats:
        """The local decay exponents -d ln D / d ln t between neighbouring bins. A slope is NaN where D is 0."""
        logs = np.log(np.where(self.distance > 0, self.distance, np.nan))
        slopes: Floats = -np.diff(logs, axis=1) / np.diff(np.log(self.t))
        return slopes

    def at(self, q: float) -> Floats:
        """Return D(t) at a coupling q that lies between the levels.

        Where D is positive at every level, ln D is interpolated by a parabola in q. The other times take the value of
        the nearest level.
        """
        distance: Floats = self.distance[np.argmin(np.abs(self.q - q))].copy()
        alive = (self.distance > 0).all(axis=0)
        if alive.any():
            offsets = (self.q - q) / (self.q[-1] - self.q[0])
            distance[alive] = np.exp(np.polyfit(offsets, np.log(self.distance[:, alive]), 2)[-1])
        return distance

    def mean_slope(self, start: float, end: float) -> Floats:
        """Return the mean slope of each level between two times. The slope is infinite if D reaches 0."""
        times = self.slope_times
        slopes: Floats = self.slopes[:, (times >= start) & (times <= end)].mean(axis=1)
        return np.nan_to_num(slopes, nan=np.inf)


def lanes_per_scan_block(model: Model) -> int:
    return LANES if model.suits_lanes(LANES) else 1


class Scan(Ensemble):
    """An ensemble that measures D in logarithmic time bins, and keeps separate sums for the jackknife."""

    def __init__(self, spec: PairSpec, couplings: Sequence[float], realizations: int, seed: int, steps: int) -> None:
        super().__init__(spec, couplings, realizations, seed, LogBins(1, steps), lanes_per_scan_block(spec.model))
        levels, bins = self.arrays["sum"].shape
        self.arrays["group_sum"] = np.zeros((GROUPS, levels, bins))
        self.arrays["group_n"] = np.zeros((GROUPS, levels, 1))

    def fold(self, index: int, result: Arrays) -> None:
        super().fold(index, result)
        placed = self.layout(index)
        levels, sizes = placed.level_of_row, placed.row_sizes
        # The jackknife groups take turns, and each turn is long enough to give its group all the levels.
        pairs_per_turn = max(self.lanes, len(self.couplings))
        group = index * self.lanes // pairs_per_turn % GROUPS
        self.arrays["group_sum"][group, levels] += result["sums"]
        self.arrays["group_n"][group, levels, 0] += sizes

    def curves(self) -> Decays:
        edges = self.measure.edges
        centres = np.sqrt(edges[:-1] * (edges[1:] - 1.0))
        variance = np.nan_to_num(self.sem) ** 2 * self.arrays["n"]
        scatter = variance / np.where(self.mean > 0, self.mean, np.nan) ** 2
        return Decays(np.array(self.couplings), centres, self.mean, scatter)

    def leave_one_out(self) -> Iterator[Decays]:
        """Yield the jackknife samples: the mean curves with each group left out in turn."""
        for group_sums, group_sizes in zip(self.arrays["group_sum"], self.arrays["group_n"], strict=True):
            if group_sizes.any():
                sums = self.arrays["sum"] - group_sums
                sizes = np.maximum(self.arrays["n"] - group_sizes, 1)
                yield replace(self.curves(), distance=sums / sizes / self.units)


def jackknife_error(values: Sequence[float] | Sequence[Floats] | Floats) -> Floats:
    """Return the standard error from estimates, along the first axis, that each leave one group out."""
    error: Floats = np.sqrt((len(values) - 1) * np.var(values, axis=0))
    return error
