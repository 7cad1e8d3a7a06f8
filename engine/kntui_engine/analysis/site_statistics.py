"""The measure for site statistics: the density, the deviations xi, the stable core and neighbourhood frequencies.

Let m_i be the mean state of site i over time and over all starts of one network. The density d is the mean of m_i over
the sites, and xi_i = m_i - d. The stable core consists of the sites that keep the same constant value from every start.

A pair has only two starts, so 32 free starts of the same network run beside it, without coupling or noise. Coupling and
noise change which states are visited. If either is on, a second pair of the same network runs too, with the same
controls but with its own starts and random numbers.

The square of an estimate of xi_i would be too large by the variance of that estimate. The product of two independent
estimates has no such bias, so every square below is taken as such a product.

The kernels are imported late, so that `kntui theory` does not load numba.
"""

from typing import TYPE_CHECKING, cast

import numpy as np

from kntui_engine.arrays import Arrays, Counts, Floats
from kntui_engine.controls import Controls
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import TimeMean

if TYPE_CHECKING:
    from kntui_engine.kernels.pair import PairSimulator

SCALARS = ("density", "stable_core", "D", "D_from_xi", "frozen", "xi_squared")
XI = np.arange(-20, 21) / 20
"""The centres of the bins of the histogram of xi."""
HISTOGRAM = slice(len(SCALARS), len(SCALARS) + len(XI))
NEIGHBOURHOODS = slice(HISTOGRAM.stop, None)


def is_free(controls: Controls) -> bool:
    """Return True if there is neither coupling nor noise, so that A and B evolve as the free starts do."""
    return controls.q == controls.eta == 0


def pooled_sites(model: Model) -> int:
    """Return the number of sites whose means can be pooled over the realizations, which needs a shared network."""
    return model.n if isinstance(model, GivenNetwork) else 0


def _share_constant(means: Floats) -> float:
    """Return the share of sites whose mean value is exactly 0 or 1."""
    return float(np.mean((means == 0) | (means == 1)))


def _histogram(means: Floats) -> Floats:
    """Return the share of sites in each bin of XI, given the mean state of each site."""
    xi = means - means.mean()
    nearest_bin = np.rint((xi + 1) * (len(XI) // 2)).astype(int)
    return np.bincount(nearest_bin, minlength=len(XI)) / len(xi)


def _xi_squared(first: Floats, second: Floats) -> float:
    """Return an unbiased estimate of <xi^2> from two independent estimates of the sites' mean states."""
    return float(np.mean((first - first.mean()) * (second - second.mean())))


def _distance_from_xi(first: Floats, second: Floats) -> float:
    """Return an unbiased estimate of 2d(1 - d) - 2<xi^2> from two independent estimates of the sites' mean states.

    The expression equals the mean over the sites of 2 m_i (1 - m_i).
    """
    return float(np.mean(first * (1 - second) + second * (1 - first)))


class SiteStatistics(TimeMean):
    """A measure whose sums list the SCALARS, the share of sites in each bin of XI, and neighbourhood frequencies.

    A given network adds two numbers for each site, which `estimates` pools: first every site's mean over the free
    starts, and then every site's mean under the pair's controls.
    """

    # `count_sites` can take at most this many steps at once.
    trail_depth = 32

    def units(self, model: Model) -> Floats:
        return np.ones(HISTOGRAM.stop + model.neighbourhoods + 2 * pooled_sites(model))

    def tally_bytes(self, model: Model) -> int:
        return 160 * model.n

    def empty_tally(self, model: Model, seed: int, groups: int) -> Arrays:
        from kntui_engine.kernels.drawn.free_starts import random_starts

        return {
            "ones": np.zeros((2, model.n), np.int32),
            "neighbourhoods": np.zeros(max(model.neighbourhoods, 1), np.int64),
            "starts": random_starts(model.n, seed),
            "ones_of_starts": np.zeros(model.n, np.int64),
            "second_seed": np.array(child_seed(seed, "second pair"), np.uint64),
            "second_states": np.zeros((2, model.n), np.uint8),
            "ones_of_second": np.zeros((2, model.n), np.int32),
        }

    def advance(self, simulator: Simulator, steps: int, tally: Arrays) -> Counts:
        from kntui_engine.kernels.site_counts import count_sites

        # A measure that needs a trail always runs on a single pair, never on lanes.
        pair = cast("PairSimulator", simulator)
        if pair.t >= 0 and not is_free(pair.controls):
            self._advance_second_pair(pair, steps, tally)
        counts = pair.advance(steps)
        measuring = pair.t >= self.first
        pair.advance_starts(tally["starts"], steps, tally["ones_of_starts"] if measuring else np.zeros(0, np.int64))
        if measuring:
            count_sites(pair, steps, tally["ones"], tally["neighbourhoods"])
        return counts

    def _advance_second_pair(self, pair: "PairSimulator", steps: int, tally: Arrays) -> None:
        """Take the steps that `pair` is about to take, in the second pair."""
        from kntui_engine.kernels.site_counts import count_ones

        if pair.t == 0:
            # Two of the free starts become the second pair, since they have been through the transient already.
            tally["second_states"][:] = tally["starts"] & 1, tally["starts"] >> 1 & 1
        second = pair.independent_copy(tally["second_states"], int(tally["second_seed"]))
        second.advance(steps)
        tally["second_states"][:] = second.networks
        if second.t >= self.first:
            count_ones(second, steps, tally["ones_of_second"])

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:
        from kntui_engine.kernels.drawn.free_starts import STARTS

        del tally["starts"], tally["second_seed"], tally["second_states"]
        steps = self.last - self.first + 1
        means_a, means_b = tally.pop("ones") / steps
        means_of_pair = (means_a + means_b) / 2
        means_of_second = tally.pop("ones_of_second").mean(axis=0) / steps
        means_of_starts = tally.pop("ones_of_starts") / (steps * STARTS)
        neighbourhoods = tally.pop("neighbourhoods")

        if is_free(controls):
            means = means_of_starts
            xi_squared = _xi_squared(means_of_pair, means_of_starts)
            # Using A and B makes the scatter cancel in a comparison with their own D. They are independent only if
            # they do not share a random choice of the sites to update.
            independent = (means_a, means_b) if controls.is_synchronous else (means_of_pair, means_of_starts)
            distance_from_xi = _distance_from_xi(*independent)
        else:
            means = means_of_pair
            xi_squared = _xi_squared(means_of_pair, means_of_second)
            distance_from_xi = _distance_from_xi(means_of_pair, means_of_second)
        scalars = {
            "density": means_of_pair.mean(),
            "stable_core": _share_constant(means_of_starts),
            "D": tally["sums"][0, 0] / (steps * model.n),
            "D_from_xi": distance_from_xi,
            "frozen": _share_constant(means_a),
            "xi_squared": xi_squared,
        }
        frequencies = neighbourhoods[: model.neighbourhoods] / neighbourhoods.sum()
        sums = [np.array([scalars[name] for name in SCALARS]), _histogram(means), frequencies]
        if pooled_sites(model):
            sums += [means_of_starts, means]
        tally["sums"] = np.concatenate(sums)[None]


def estimates(ensemble: Ensemble) -> tuple[Floats, Floats]:
    """Return the statistics of an ensemble of `SiteStatistics` and their standard errors, indexed [level, quantity].

    All realizations of a given network share that network, so its stable core and its histogram are taken from all
    their starts together. Each is then a single result, which has no standard error.
    """
    model = ensemble.spec.model
    quantities = HISTOGRAM.stop + model.neighbourhoods
    values, means_by_site = np.hsplit(ensemble.mean, [quantities])
    errors = ensemble.sem[:, :quantities]
    core = SCALARS.index("stable_core")

    if pooled_sites(model):
        errors[:, core] = errors[:, HISTOGRAM] = np.nan
        for level in np.flatnonzero(np.isfinite(values[:, core])).tolist():
            means_of_starts, means = np.split(means_by_site[level], 2)
            values[level, core] = _share_constant(means_of_starts)
            values[level, HISTOGRAM] = _histogram(means)

    # A pair that always has the same start says nothing about the mean over all starts.
    if ensemble.spec.start:
        unknown = np.zeros(values.shape, bool)
        unknown[:, [SCALARS.index("D_from_xi"), SCALARS.index("xi_squared")]] = True
        for level, q in enumerate(ensemble.couplings):
            unknown[level, HISTOGRAM] = not is_free(ensemble.spec.controls.with_q(q))
        values[unknown] = errors[unknown] = np.nan
    return values, errors
