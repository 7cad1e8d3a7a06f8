"""The measure for site statistics: density, the deviations xi, the stable core, neighbourhood frequencies."""

from typing import TYPE_CHECKING

import numpy as np

from kntui_engine.arrays import Arrays, Floats
from kntui_engine.ensembles.measures import TimeMean
from kntui_engine.models.model import Model

if TYPE_CHECKING:
    from kntui_engine.kernels.simulator import Simulator

SCALARS = ("density", "stable_core", "D", "D_from_xi")
XI = np.arange(-20, 21) / 20
"""The centres of the histogram's bins."""
HISTOGRAM = slice(len(SCALARS), len(SCALARS) + len(XI))
NEIGHBOURHOODS = slice(HISTOGRAM.stop, None)


class SiteStatistics(TimeMean):
    """Gives SCALARS, then the share of sites in each bin of XI, then the frequency of each neighbourhood."""

    trail_depth = 64

    def units(self, model: Model) -> Floats:
        return np.ones(HISTOGRAM.stop + 2**model.inputs_per_site)

    def tally_bytes(self, model: Model) -> int:
        return 46 * model.n

    def empty_tally(self, model: Model) -> Arrays:
        return {
            "ones": np.zeros((2, model.n), np.int32),
            "neighbourhoods": np.zeros(2**model.inputs_per_site, np.int64),
        }

    def observe(self, simulator: "Simulator", steps: int, tally: Arrays) -> None:
        from kntui_engine.kernels.site_counts import count_sites  # late, so that `kntui theory` loads no numba

        count_sites(simulator, steps, tally["ones"], tally["neighbourhoods"])

    def finish(self, model: Model, tally: Arrays) -> None:
        ones = tally.pop("ones")
        neighbourhoods = tally.pop("neighbourhoods")
        steps = self.last - self.first + 1
        distance = tally["sums"][0, 0] / (steps * model.n)

        site_means = ones.mean(axis=0) / steps
        density = site_means.mean()
        xi = site_means - density
        stable_core = np.mean((ones[0] == 0) | (ones[0] == steps))
        distance_from_xi = 2 * density * (1 - density) - 2 * np.mean(xi**2)

        nearest_bin = np.rint((xi + 1) * (len(XI) // 2)).astype(int)
        histogram = np.bincount(nearest_bin, minlength=len(XI)) / len(xi)
        frequencies = neighbourhoods / neighbourhoods.sum()
        scalars = [density, stable_core, distance, distance_from_xi]
        tally["sums"] = np.concatenate((scalars, histogram, frequencies))[None]
