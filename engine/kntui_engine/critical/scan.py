"""Decay curves D(t) on a grid of q, kept by independent group so that fits can be jackknifed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Arrays, Floats
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import LogBins
from kntui_engine.kernels.simulator import LANES
from kntui_engine.models.model import Model
from kntui_engine.spec import PairSpec

GROUPS = 24


@dataclass(frozen=True)
class Curves:
    q: Floats
    t: Floats
    """The centres of the logarithmic time bins."""
    distance: Floats
    """[level, bin]"""
    scatter: Floats
    """[level, bin]: the variance of D between pairs, over D^2."""

    @property
    def slope_times(self) -> Floats:
        return np.sqrt(self.t[1:] * self.t[:-1])

    @property
    def slopes(self) -> Floats:
        """-d ln D / d ln t between neighbouring bins; NaN once D is 0."""
        logs = np.log(np.where(self.distance > 0, self.distance, np.nan))
        slopes: Floats = -np.diff(logs, axis=1) / np.diff(np.log(self.t))
        return slopes

    def at(self, q: float) -> Floats:
        """D(t) between the levels, from a parabola in q through ln D where every level is alive."""
        distance: Floats = self.distance[np.argmin(np.abs(self.q - q))].copy()
        alive = (self.distance > 0).all(axis=0)
        if alive.any():
            offsets = (self.q - q) / (self.q[-1] - self.q[0])
            distance[alive] = np.exp(np.polyfit(offsets, np.log(self.distance[:, alive]), 2)[-1])
        return distance

    def mean_slope(self, start: float, end: float) -> Floats:
        """For each level, between two times; infinite if D reaches 0."""
        times = self.slope_times
        slopes: Floats = self.slopes[:, (times >= start) & (times <= end)].mean(axis=1)
        return np.nan_to_num(slopes, nan=np.inf)


def lanes_per_scan_block(model: Model) -> int:
    return LANES if model.suits_lanes(LANES) else 1


class Scan(Ensemble):
    def __init__(self, spec: PairSpec, couplings: Sequence[float], realizations: int, seed: int, steps: int) -> None:
        super().__init__(spec, couplings, realizations, seed, LogBins(1, steps), lanes_per_scan_block(spec.model))
        levels, bins = self.arrays["sum"].shape
        self.arrays["group_sum"] = np.zeros((GROUPS, levels, bins))
        self.arrays["group_n"] = np.zeros((GROUPS, levels, 1))

    def fold(self, index: int, result: Arrays) -> None:
        super().fold(index, result)
        placed = self.layout(index)
        levels, sizes = placed.level_of_row, np.diff(placed.row_starts)
        pairs_per_turn = max(self.lanes, len(self.couplings))  # so that every group gets all the levels
        group = index * self.lanes // pairs_per_turn % GROUPS
        self.arrays["group_sum"][group, levels] += result["sums"]
        self.arrays["group_n"][group, levels, 0] += sizes

    def _curves(self, distance: Floats) -> Curves:
        edges = self.measure.edges
        centres = np.sqrt(edges[:-1] * (edges[1:] - 1.0))
        variance = self.sem**2 * self.arrays["n"]
        scatter = variance / np.where(self.mean > 0, self.mean, np.nan) ** 2
        return Curves(np.array(self.couplings), centres, distance, scatter)

    def curves(self) -> Curves:
        return self._curves(self.mean)

    def leave_one_out(self) -> Iterator[Curves]:
        """The curves without each group in turn."""
        for group_sums, group_sizes in zip(self.arrays["group_sum"], self.arrays["group_n"], strict=True):
            if group_sizes.any():
                sums = self.arrays["sum"] - group_sums
                sizes = np.maximum(self.arrays["n"] - group_sizes, 1)
                yield self._curves(sums / sizes / self.units)


def jackknife_error(values: Sequence[float] | Sequence[Floats] | Floats) -> Floats:
    """The standard error, from the estimates (first axis) that each leave one group out."""
    error: Floats = np.sqrt((len(values) - 1) * np.var(values, axis=0))
    return error
