"""The measure for site statistics: the density, the deviations xi, the stable core and neighbourhood frequencies.

A site's xi is the deviation of its time average from the density. The stable core consists of the sites that keep the
same constant value from every start. The paper defines both over all initial conditions, but a pair has only two.
Therefore 32 further starts of the same network run beside the pair, without coupling or noise.

The kernels are imported late, so that `kntui theory` does not load numba.
"""

from typing import TYPE_CHECKING, cast

import numpy as np

from kntui_engine.arrays import Arrays, Counts, Floats
from kntui_engine.controls import Controls
from kntui_engine.ensembles.measures import TimeMean
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.models.model import Model

if TYPE_CHECKING:
    from kntui_engine.kernels.pair import PairSimulator

SCALARS = ("density", "stable_core", "D", "D_from_xi", "frozen", "xi_squared")
XI = np.arange(-20, 21) / 20
"""The centres of the bins of the histogram of xi."""
HISTOGRAM = slice(len(SCALARS), len(SCALARS) + len(XI))
NEIGHBOURHOODS = slice(HISTOGRAM.stop, None)


def _share_constant(means: Floats) -> float:
    """Return the share of sites whose mean value is exactly 0 or 1."""
    return float(np.mean((means == 0) | (means == 1)))


def _histogram(xi: Floats) -> Floats:
    nearest_bin = np.rint((xi + 1) * (len(XI) // 2)).astype(int)
    return np.bincount(nearest_bin, minlength=len(XI)) / len(xi)


class SiteStatistics(TimeMean):
    """A measure whose result lists the SCALARS, the share of sites in each bin of XI, and neighbourhood frequencies."""

    # `count_sites` can take at most this many steps at once.
    trail_depth = 32

    def units(self, model: Model) -> Floats:
        return np.ones(HISTOGRAM.stop + model.neighbourhoods)

    def tally_bytes(self, model: Model) -> int:
        return 100 * model.n

    def empty_tally(self, model: Model, seed: int, groups: int) -> Arrays:
        from kntui_engine.kernels.free_starts import random_starts

        return {
            "ones": np.zeros((2, model.n), np.int32),
            "neighbourhoods": np.zeros(max(model.neighbourhoods, 1), np.int64),
            "starts": random_starts(model.n, seed),
            "ones_of_starts": np.zeros(model.n, np.int64),
        }

    def advance(self, simulator: Simulator, steps: int, tally: Arrays) -> Counts:
        from kntui_engine.kernels.site_counts import count_sites

        # A measure that needs a trail always runs on a single pair, never on lanes.
        pair = cast("PairSimulator", simulator)
        counts = pair.advance(steps)
        measuring = pair.t >= self.first
        pair.advance_starts(tally["starts"], steps, tally["ones_of_starts"] if measuring else np.zeros(0, np.int64))
        if measuring:
            count_sites(pair, steps, tally["ones"], tally["neighbourhoods"])
        return counts

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:
        from kntui_engine.kernels.free_starts import STARTS

        del tally["starts"]
        steps = self.last - self.first + 1
        means_a, means_b = tally.pop("ones") / steps
        means_of_starts = tally.pop("ones_of_starts") / (steps * STARTS)
        neighbourhoods = tally.pop("neighbourhoods")

        means_of_pair = (means_a + means_b) / 2
        density = means_of_pair.mean()
        # The deviation in A is multiplied by the deviation in B. Squaring the deviation of one network would count the
        # correlation of that network's cycle with itself.
        xi_squared = np.mean((means_a - density) * (means_b - density))
        scalars = {
            "density": density,
            "stable_core": _share_constant(means_of_starts),
            "D": tally["sums"][0, 0] / (steps * model.n),
            "D_from_xi": 2 * density * (1 - density) - 2 * xi_squared,
            "frozen": _share_constant(means_a),
            "xi_squared": xi_squared,
        }
        # Coupling and noise change which states are visited, so the free starts can be used only when both are off.
        means = means_of_starts if controls.q == controls.eta == 0 else means_of_pair
        histogram = _histogram(means - means.mean())
        frequencies = neighbourhoods[: model.neighbourhoods] / neighbourhoods.sum()
        tally["sums"] = np.concatenate(([scalars[name] for name in SCALARS], histogram, frequencies))[None]
