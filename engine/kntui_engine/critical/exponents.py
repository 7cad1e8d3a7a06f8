"""Fits q_c, delta and beta, with errors that cover sampling, q_c and the choice of fit."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.polynomial import Polynomial

from kntui_engine.arrays import Floats, Integers
from kntui_engine.critical.scan import Curves, Scan, jackknife_error
from kntui_engine.fits import Estimate, least_squares

WINDOWS = ((1 / 32, 1), (1 / 16, 1), (1 / 8, 1), (1 / 32, 1 / 2), (1 / 16, 1 / 2))
"""Start and end of each fit, as fractions of the usable time."""
CORRECTIONS = (0.5, 1.0)
"""Early times are taken to fade as t^-omega. The truth is not assumed: both powers are tried."""
EARLIEST = 4.0
FEWEST_TIMES = 5
FEWEST_LEVELS = 6
FEWEST_GROUPS = 4
FEWEST_SETTLED_LEVELS = 8
SETTLED_SLOPE = 0.15
"""A level has settled once its slope is below this share of delta."""


def _rising_root(bend: Polynomial, q: Floats) -> float | None:
    """Where the bend rises through 0, among the levels `q` or a little beyond them."""
    margin = (q[-1] - q[0]) / 4
    for root in np.asarray(bend.roots()):
        nearby = q[0] - margin <= root.real <= q[-1] + margin
        if root.imag == 0 and nearby and bend.deriv()(root.real) > 0:
            return float(root.real)
    return None


def _straight_line(curves: Curves, weights: Floats, start: float, end: float, omega: float) -> Floats:
    """(q_c, delta), or NaNs.

    Each level's local slope is fitted by delta + b t^-omega + c t. The bend c changes sign at q_c.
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
    q_c = _rising_root(Polynomial.fit(q, bend, deg=2), q)
    if q_c is None:
        return np.full(2, np.nan)
    delta_of_q = Polynomial.fit(q, delta, deg=2)
    return np.array([q_c, delta_of_q(q_c)])


def _all_fits(curves: Curves, weights: Floats, end: float) -> list[Floats]:
    """(q_c, delta) for each window and correction."""
    return [
        _straight_line(curves, weights, start * end, stop * end, omega)
        for (start, stop), omega in product(WINDOWS, CORRECTIONS)
    ]


def _slope_weights(samples: list[Curves]) -> Floats:
    """For each time, one over the typical error of a slope."""
    errors = jackknife_error(np.array([sample.slopes for sample in samples]))
    errors = np.nan_to_num(errors, nan=1e6)  # a curve that has died out says nothing
    weights: Floats = 1 / (np.median(errors, axis=0) + 1e-6)
    return weights


def _root_mean_square(curves: Curves) -> Curves:
    scatter = np.median(np.nan_to_num(curves.scatter), axis=0)
    return replace(curves, distance=curves.distance * np.sqrt(1 + scatter))


def fit_decay(scan: Scan, end: float) -> tuple[Estimate, Estimate] | None:
    """q_c and delta: the mean of the fits over all windows and corrections.

    Three errors add in quadrature. Sampling is jackknifed through the whole procedure, q_c included.
    The choice of fit gives their scatter. Finite size makes pairs differ, so it gives the shift
    seen when the root mean square of D replaces its mean.
    None if most fits find no straight curve among the levels.
    """
    samples = list(scan.leave_one_out())
    if len(samples) < FEWEST_GROUPS:
        return None
    weights = _slope_weights(samples)
    mean = scan.curves()
    data_sets = [mean, _root_mean_square(mean), *samples]
    fits = np.array([_all_fits(curves, weights, end) for curves in data_sets])  # [data set, fit, q_c or delta]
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


def steady_distance(curves: Curves) -> Floats:
    """For each level, D over the last octave of time."""
    steady: Floats = curves.distance[:, curves.t >= curves.t[-1] / 2].mean(axis=1)
    return steady


def _beta(curves: Curves, q_c: float, levels: Integers) -> float:
    below = q_c - curves.q[levels]
    columns = [np.ones(len(below)), np.log(below), below]
    _, beta, _ = least_squares(columns, np.log(steady_distance(curves)[levels]))
    return float(beta)


def fit_beta(scan: Scan, q_c: Estimate, delta: float) -> Estimate | None:
    """From ln D* = a + beta ln(q_c - q) + b (q_c - q), over the levels that have settled."""
    curves = scan.curves()
    last_slopes = curves.mean_slope(curves.t[-1] / 2, curves.t[-1])
    clearly_below = curves.q < q_c.value - 3 * q_c.error
    settled = np.flatnonzero((last_slopes < SETTLED_SLOPE * delta) & clearly_below)
    if len(settled) < FEWEST_SETTLED_LEVELS:
        return None
    value = _beta(curves, q_c.value, settled)

    of_samples = [_beta(sample, q_c.value, settled) for sample in scan.leave_one_out()]
    from_sampling = float(jackknife_error(of_samples))

    at_higher_q_c = _beta(curves, q_c.value + q_c.error, settled)
    at_lower_q_c = _beta(curves, q_c.value - q_c.error, settled)
    from_q_c = (at_higher_q_c - at_lower_q_c) / 2

    two_thirds = 2 * len(settled) // 3
    of_far_levels = _beta(curves, q_c.value, settled[:two_thirds])
    of_near_levels = _beta(curves, q_c.value, settled[-two_thirds:])
    from_range = max(abs(of_far_levels - value), abs(of_near_levels - value))
    return Estimate(value, math.hypot(from_sampling, from_q_c, from_range))
