"""Fits of q_c and of the critical exponents delta and beta.

The exponents are defined by D ~ t^-delta at q_c, and by D* ~ (q_c - q)^beta for the steady distance below q_c. The
errors cover sampling, the uncertainty of q_c, the choice of fit, and the finite size and length of a run.
"""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from kntui_engine.analysis.critical.scan import Decays, Scan, jackknife_error
from kntui_engine.analysis.fits import Estimate, least_squares
from kntui_engine.arrays import Floats, Integers
from kntui_engine.simulate.ensembles.measures import LOG_BINS_PER_OCTAVE

WINDOWS = ((1 / 32, 1), (1 / 16, 1), (1 / 8, 1), (1 / 32, 1 / 2), (1 / 16, 1 / 2))
"""The start and the end of each fitting window, as fractions of the usable time."""
CORRECTIONS = (0.5, 1.0)
"""The exponents omega of the early-time correction t^-omega. The true value is unknown, so both are tried."""
EARLIEST = 4.0
"""The earliest time that a fit may use."""
FARTHEST_ROOT = 1.5
"""A fit may put q_c a little beyond the levels: this many times as far from their middle as the last level."""
LARGEST_ERROR = 0.35
"""An exponent is given only if its error is at most this share of its value."""
FEWEST_TIMES = 5
FEWEST_LEVELS = 6
FEWEST_GROUPS = 4
FEWEST_SETTLED_LEVELS = 8
SETTLED_SLOPE = 0.15
"""A level counts as settled once its slope is below this fraction of delta."""


def _straight_line(curves: Decays, weights: Floats, start: float, end: float, omega: float) -> Floats:
    """Return (q_c, delta) from one window of time, or two NaNs if the fit fails.

    The local slope of each level is fitted by delta + b t^-omega + c t. The bend c changes sign at q_c, where ln D is a
    straight line in ln t.
    """
    times = curves.slope_times
    inside = (times >= max(start, EARLIEST)) & (times <= end)
    slopes = curves.slopes[:, inside]
    alive = np.isfinite(slopes).all(axis=1)
    if inside.sum() < FEWEST_TIMES or alive.sum() < FEWEST_LEVELS:
        return np.full(2, np.nan)
    t = times[inside] / end
    delta, _, bend = least_squares([np.ones(len(t)), t**-omega, t], slopes[alive], weights[inside])
    q = curves.q[alive]
    # The bend and delta are fitted by parabolas in x, which runs from -1 at the first level to 1 at the last.
    middle, half_range = (q[0] + q[-1]) / 2, (q[-1] - q[0]) / 2
    x = (q - middle) / half_range
    (a, b, c), of_delta = least_squares([x**2, x, np.ones(len(x))], np.array([bend, delta])).T
    with np.errstate(all="ignore"):
        rising_root = -2 * c / (b + np.sqrt(b * b - 4 * a * c))
    if not abs(rising_root) <= FARTHEST_ROOT:
        return np.full(2, np.nan)
    return np.array([middle + half_range * rising_root, np.polyval(of_delta, rising_root)])


def _slope_weights(samples: list[Decays]) -> Floats:
    """Return the weight of each time in a fit, which is the inverse of the median standard error of its slopes."""
    errors = jackknife_error(np.array([sample.slopes for sample in samples]))
    # A curve that has reached D = 0 carries no information, so it gets a huge error.
    errors = np.nan_to_num(errors, nan=1e6)
    weights: Floats = 1 / (np.median(errors, axis=0) + 1e-6)
    return weights


def _root_mean_square(curves: Decays) -> Decays:
    """Return the curves with the mean of D over the pairs replaced by an estimate of its root mean square."""
    scatter = np.median(np.nan_to_num(curves.scatter), axis=0)
    return replace(curves, distance=curves.distance * np.sqrt(1 + scatter))


def fit_decay(scan: Scan, end: float) -> tuple[Estimate, Estimate] | None:
    """Return estimates of q_c and delta, which are the means of the fits over all windows and corrections.

    Three errors are added in quadrature. The sampling error comes from a jackknife of the whole procedure, including
    the fit of q_c. The error from the choice of fit is the scatter between the fits. Finite size makes the pairs differ
    from each other, so its error is the shift seen when the root mean square of D replaces the mean.

    The result is None if there are too few groups, or if most fits find no straight curve among the levels.
    """
    samples = list(scan.leave_one_out())
    if len(samples) < FEWEST_GROUPS:
        return None
    weights = _slope_weights(samples)
    mean = scan.curves()
    data_sets = [mean, _root_mean_square(mean), *samples]
    choices = [(start * end, stop * end, omega) for (start, stop), omega in product(WINDOWS, CORRECTIONS)]
    # The fits are indexed [data set, fit, q_c or delta].
    fits = np.array([[_straight_line(curves, weights, *choice) for choice in choices] for curves in data_sets])
    always_found = np.isfinite(fits).all(axis=(0, 2))
    if always_found.sum() < len(always_found) / 2:
        return None
    fits = fits[:, always_found]

    values, values_of_rms, *values_of_samples = fits.mean(axis=1)
    from_sampling = jackknife_error(values_of_samples) ** 2
    from_choice = fits[0].var(axis=0, ddof=1)
    from_size = (values_of_rms - values) ** 2
    q_c, delta = values
    q_c_error, delta_error = np.sqrt(from_sampling + from_choice + from_size)
    return Estimate(float(q_c), float(q_c_error)), Estimate(float(delta), float(delta_error))


def steady_distance(curves: Decays) -> Floats:
    """Return, for each level, the mean of D over the time bins in the second half of the run."""
    steady: Floats = curves.distance[:, curves.t >= curves.t[-1] / 2].mean(axis=1)
    return steady


def _beta(curves: Decays, q_c: float, levels: Integers) -> float:
    below = q_c - curves.q[levels]
    columns = [np.ones(len(below)), np.log(below), below]
    _, beta, _ = least_squares(columns, np.log(steady_distance(curves)[levels]))
    return float(beta)


def _first_half(curves: Decays) -> Decays:
    """Return the curves that a run of half the length would have given."""
    kept = slice(-LOG_BINS_PER_OCTAVE)
    return Decays(curves.q, curves.t[kept], curves.distance[:, kept], curves.scatter[:, kept])


def _settling_ratio(curves: Decays, levels: Integers) -> float:
    """Return the fall of ln D in the last doubling of time, divided by its fall in the doubling before.

    The falls are averaged over the levels. The ratio is 2^-omega if D approaches D* as t^-omega, and it is near 0 if
    the approach is exponential. Noise can give any ratio, so the ratio is limited to that of the slowest correction.
    """
    half = _first_half(curves)
    early, middle, late = (np.log(steady_distance(run)[levels]).mean() for run in (_first_half(half), half, curves))
    if early == middle:
        return 0.0
    return float(np.clip((middle - late) / (early - middle), 0, 2 ** -min(CORRECTIONS)))


def _extrapolated_beta(curves: Decays, q_c: float, levels: Integers) -> float:
    """Return the beta that the fit would give if the run went on for ever.

    Each further doubling of time is taken to change beta by r times as much as the doubling before, where r is the
    settling ratio. These changes form a geometric series.
    """
    at_end = _beta(curves, q_c, levels)
    last_change = at_end - _beta(_first_half(curves), q_c, levels)
    ratio = _settling_ratio(curves, levels)
    return at_end + last_change * ratio / (1 - ratio)


def fit_beta(scan: Scan, q_c: Estimate, delta: float) -> Estimate | None:
    """Fit beta in ln D* = a + beta ln(q_c - q) + b (q_c - q), over the levels that have settled.

    Even these levels may still be falling slowly, so beta is extrapolated to a run of infinite length.

    Four errors are added in quadrature: the sampling error from a jackknife of the fit and its extrapolation, the shift
    when q_c moves by its error, the larger shift when the nearest or the farthest third of the levels is left out, and
    the whole size of the extrapolation.

    The result is None if too few levels have settled, or if the error is too large.
    """
    curves = scan.curves()
    last_slopes = curves.mean_slope(curves.t[-1] / 2, curves.t[-1])
    clearly_below = curves.q < q_c.value - 3 * q_c.error
    settled = np.flatnonzero((last_slopes < SETTLED_SLOPE * delta) & clearly_below)
    if len(settled) < FEWEST_SETTLED_LEVELS:
        return None
    at_end = _beta(curves, q_c.value, settled)
    beta = _extrapolated_beta(curves, q_c.value, settled)

    of_samples = [_extrapolated_beta(sample, q_c.value, settled) for sample in scan.leave_one_out()]
    from_sampling = float(jackknife_error(of_samples))

    at_higher_q_c = _extrapolated_beta(curves, q_c.value + q_c.error, settled)
    at_lower_q_c = _extrapolated_beta(curves, q_c.value - q_c.error, settled)
    from_q_c = (at_higher_q_c - at_lower_q_c) / 2

    two_thirds = 2 * len(settled) // 3
    of_far_levels = _beta(curves, q_c.value, settled[:two_thirds])
    of_near_levels = _beta(curves, q_c.value, settled[-two_thirds:])
    from_range = max(abs(of_far_levels - at_end), abs(of_near_levels - at_end))
    error = math.hypot(from_sampling, from_q_c, from_range, beta - at_end)
    return Estimate(beta, error) if error <= LARGEST_ERROR * beta else None
