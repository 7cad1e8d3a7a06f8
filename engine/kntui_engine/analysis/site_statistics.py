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

from statistics import NormalDist
from typing import TYPE_CHECKING, cast

import numpy as np

from kntui_engine.arrays import Arrays, Counts, Floats, Integers
from kntui_engine.controls import Controls
from kntui_engine.kernels.seeds import child_seed
from kntui_engine.kernels.simulator import Simulator
from kntui_engine.models.given import GivenNetwork
from kntui_engine.models.model import Model
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import TimeMean

if TYPE_CHECKING:
    from kntui_engine.kernels.pair import PairSimulator

SCALARS = ("density", "stable_core_at_most", "D", "D_from_xi", "frozen", "xi_squared")
XI = np.arange(-20, 21) / 20
"""The centres of the bins of the histogram of xi."""
HISTOGRAM = slice(len(SCALARS), len(SCALARS) + len(XI))
NEIGHBOURHOODS = slice(HISTOGRAM.stop, None)


QUANTILES = np.array([NormalDist().inv_cdf((number + 0.5) / 16) for number in range(16)])
MOST_BLUR = 0.01
"""A histogram is given only if sampling changes no bin by more than this share of the sites, or by two errors."""
FEWEST_UPDATES = 100
"""A site of the stable core may still change until each site has had this many updates, or N if that is fewer."""


def is_free(controls: Controls) -> bool:
    """Return True if there is neither coupling nor noise, so that A and B evolve as the free starts do."""
    return controls.q == controls.eta == 0


def pooled_sites(model: Model) -> int:
    """Return the number of sites whose means can be pooled over the realizations, which needs a shared network."""
    return model.n if isinstance(model, GivenNetwork) else 0


def _share_constant(means: Floats) -> float:
    """Return the share of sites whose mean value is exactly 0 or 1."""
    return float(np.mean((means == 0) | (means == 1)))


def _bins(xi: Floats) -> Integers:
    return np.rint((xi + 1) * (len(XI) // 2)).astype(int).clip(0, len(XI) - 1)


def _histogram(means: Floats) -> Floats:
    """Return the share of sites in each bin of XI, given the mean state of each site."""
    return np.bincount(_bins(means - means.mean()), minlength=len(XI)) / len(means)


def _blurred_again(means: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the scatter of the histograms that result if each site's mean moves by its own error."""
    bins = _bins(means - means.mean() + np.outer(QUANTILES, np.nan_to_num(errors)))
    chances = np.array([(bins == number).mean(axis=0) for number in range(len(XI))])
    return chances.mean(axis=1), np.sqrt((chances * (1 - chances)).sum(axis=1)) / len(means)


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

    Sampling blurs the histogram. To show by how much, a second histogram follows, which is blurred once more by errors
    of the same size. A given network adds two numbers for each site, which `estimates` pools: first every site's mean
    over the free starts, and then every site's mean under the pair's controls.
    """

    # `count_sites` can take at most this many steps at once.
    trail_depth = 32

    def units(self, model: Model) -> Floats:
        return np.ones(HISTOGRAM.stop + model.neighbourhoods + len(XI) + 2 * pooled_sites(model))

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
            "second_state": np.zeros(model.n, np.uint8),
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
        pair.advance_starts(tally["starts"], steps, tally["ones_of_starts"] if measuring else None)
        if measuring:
            count_sites(pair, steps, tally["ones"], tally["neighbourhoods"])
        return counts

    def _advance_second_pair(self, pair: "PairSimulator", steps: int, tally: Arrays) -> None:
        """Take the steps that `pair` is about to take, in the second pair."""
        from kntui_engine.kernels.site_counts import count_ones

        second = pair.on_same_network(pair.controls, pair.t, int(tally["second_seed"]), self.trail_depth)
        second.state[:] = tally["second_state"]
        if pair.t == 0:
            # Two of the free starts become the second pair, since they have been through the transient already.
            second.set_states(np.array([tally["starts"] & 1, tally["starts"] >> 1 & 1], np.uint8))
        second.advance(steps)
        tally["second_state"][:] = second.state
        if second.t >= self.first:
            count_ones(second, steps, tally["ones_of_second"])

    def finish(self, model: Model, controls: Controls, tally: Arrays) -> None:
        from kntui_engine.kernels.drawn.free_starts import STARTS

        del tally["starts"], tally["second_seed"], tally["second_state"]
        steps = self.last - self.first + 1
        means_a, means_b = tally.pop("ones") / steps
        means_of_pair = (means_a + means_b) / 2
        means_of_second = tally.pop("ones_of_second").mean(axis=0) / steps
        means_of_starts = tally.pop("ones_of_starts") / (steps * STARTS)
        neighbourhoods = tally.pop("neighbourhoods")

        if is_free(controls):
            means = means_of_starts
            # The pair is a sample of two starts, so its error is larger by a known factor.
            errors = (means_of_pair - means) / np.sqrt(1 + STARTS / 2)
            xi_squared = _xi_squared(means_of_pair, means_of_starts)
            # Using A and B makes the scatter cancel in a comparison with their own D. They are independent only if
            # they do not share a random choice of the sites to update.
            independent = (means_a, means_b) if controls.is_synchronous else (means_of_pair, means_of_starts)
            distance_from_xi = _distance_from_xi(*independent)
        else:
            means = means_of_pair
            errors = (means_of_second - means) / np.sqrt(2)
            xi_squared = _xi_squared(means_of_pair, means_of_second)
            distance_from_xi = 0.0  # The identity needs independent states, so `estimates` leaves this row empty.
        scalars = {
            "density": means_of_pair.mean(),
            "stable_core_at_most": _share_constant(means_of_starts),
            "D": tally["sums"][0, 0] / (steps * model.n),
            "D_from_xi": distance_from_xi,
            "frozen": _share_constant(means_a),
            "xi_squared": xi_squared,
        }
        frequencies = neighbourhoods[: model.neighbourhoods] / neighbourhoods.sum()
        sums = [
            np.array([scalars[name] for name in SCALARS]),
            _histogram(means),
            frequencies,
            _histogram(means + errors),
        ]
        if pooled_sites(model):
            sums += [means_of_starts, means]
        tally["sums"] = np.concatenate(sums)[None]


def estimates(ensemble: Ensemble) -> tuple[Floats, Floats]:
    """Return the statistics of an ensemble of `SiteStatistics` and their standard errors, indexed [level, quantity].

    All realizations of a given network share that network, so its stable core and its histogram are taken from all
    their starts together. A statistic that the sample does not support is NaN.
    """
    spec = ensemble.spec
    ends = np.cumsum([HISTOGRAM.stop + spec.model.neighbourhoods, len(XI), pooled_sites(spec.model)]).tolist()
    values, blurred, means_of_starts, means = np.hsplit(ensemble.mean, ends)
    errors, _, _, errors_of_means = np.hsplit(ensemble.sem, ends)
    core, from_xi, xi_squared = map(SCALARS.index, ("stable_core_at_most", "D_from_xi", "xi_squared"))
    unknown = np.zeros(values.shape, bool)
    is_early = (spec.transient + ensemble.measure.first) * spec.controls.alpha < min(FEWEST_UPDATES, spec.n)
    for level, q in enumerate(ensemble.couplings):
        if pooled_sites(spec.model) and np.isfinite(values[level, core]):
            values[level, core], errors[level, core] = _share_constant(means_of_starts[level]), np.nan
            values[level, HISTOGRAM] = _histogram(means[level])
            if ensemble.arrays["n"][level] > 1:
                blurred[level], errors[level, HISTOGRAM] = _blurred_again(means[level], errors_of_means[level])
        blur = np.abs(blurred[level] - values[level, HISTOGRAM])
        is_blurred = (blur > np.fmax(2 * errors[level, HISTOGRAM], MOST_BLUR)).any()

        # A pair that always has the same start says nothing about the mean over all starts.
        is_disturbed = not is_free(spec.controls.with_q(q))
        unknown[level, HISTOGRAM] = is_blurred or (is_disturbed and bool(spec.start))
        unknown[level, from_xi] = is_disturbed or bool(spec.start)
        unknown[level, core] = is_early and values[level, core] < 1
        unknown[level, xi_squared] = bool(spec.start)
    return np.where(unknown, np.nan, values), np.where(unknown | (errors == 0), np.nan, errors)
