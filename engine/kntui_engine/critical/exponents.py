"""Fits q_c, delta and beta, with errors that cover sampling, q_c and the choice of fit."""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from kntui_engine.arrays import Floats
from kntui_engine.critical.scan import Curves, Scan, jackknife_error
from kntui_engine.fits import Estimate, least_squares

WINDOWS = ((1 / 32, 1), (1 / 16, 1), (1 / 8, 1), (1 / 32, 1 / 2), (1 / 16, 1 / 2))
"""Start and end of each fit, as fractions of the usable time."""
CORRECTIONS = (0.5, 1.0)
"""Early times are taken to fade as t^-omega. The truth is not assumed: both powers are tried."""
EARLIEST = 4.0


def _straight_line(curves: Curves, weights: Floats, start: float, end: float, omega: float) -> Floats:
    """(q_c, delta), or NaNs.

    Each level's local slope is fitted by delta + b t^-omega + c t. The bend c changes sign at q_c.
    """
    times = curves.slope_times
    inside = (times >= max(start, EARLIEST)) & (times <= end)
    slopes, t = curves.slopes[:, inside], times[inside] / end
    alive = np.isfinite(slopes).all(axis=1)
    if inside.sum() < 5 or alive.sum() < 6:
        return np.full(2, np.nan)
    delta, _, bend = least_squares([np.ones(len(t)), t**-omega, t], slopes[alive], weights[inside])
    q = curves.q[alive]
    bend_of_q = Polynomial.fit(q, bend, 2)
    roots = [root.real for root in np.asarray(bend_of_q.roots()) if root.imag == 0]
    margin = (q[-1] - q[0]) / 4
    rising = [root for root in roots if q[0] - margin <= root <= q[-1] + margin and bend_of_q.deriv()(root) > 0]
    return np.array([rising[0], Polynomial.fit(q, delta, 2)(rising[0])]) if rising else np.full(2, np.nan)


def fit_decay(scan: Scan, end: float) -> tuple[Estimate, Estimate] | None:
    """q_c and delta: the mean of the fits over all windows and corrections.

    Three errors add in quadrature. Sampling is jackknifed through the whole procedure, q_c included.
    The choice of fit gives their scatter. Finite size makes pairs differ, so it gives the shift
    seen when the root mean square of D replaces its mean.
    None if most fits find no straight curve among the levels.
    """
    samples = list(scan.leave_one_out())
    if len(samples) < 4:
        return None
    noise = np.nan_to_num(jackknife_error(np.array([sample.slopes for sample in samples])), nan=1e6)
    weights = 1 / (np.median(noise, axis=0) + 1e-6)
    variants = [(start * end, stop * end, omega) for start, stop in WINDOWS for omega in CORRECTIONS]
    mean = scan.curves()
    scatter = np.median(np.nan_to_num(mean.scatter), axis=0)
    rms = replace(mean, distance=mean.distance * np.sqrt(1 + scatter))
    fits = np.array([[_straight_line(c, weights, *v) for v in variants] for c in (mean, rms, *samples)])
    fits = fits[:, np.isfinite(fits).all(axis=(0, 2))]
    if fits.shape[1] < len(variants) / 2:
        return None
    values, of_rms, *left_out = fits.mean(axis=1)
    errors = np.sqrt(jackknife_error(left_out) ** 2 + fits[0].var(axis=0, ddof=1) + (of_rms - values) ** 2)
    return Estimate(float(values[0]), float(errors[0])), Estimate(float(values[1]), float(errors[1]))


def steady_distance(curves: Curves) -> Floats:
    """For each level, D over the last octave of time."""
    steady: Floats = curves.distance[:, curves.t >= curves.t[-1] / 2].mean(axis=1)
    return steady


def fit_beta(scan: Scan, q_c: Estimate, delta: float) -> Estimate | None:
    """From ln D* = a + beta ln(q_c - q) + b (q_c - q), over the levels that have settled."""
    curves = scan.curves()
    settled = np.flatnonzero(curves.mean_slope(curves.t[-1] / 2, curves.t[-1]) < 0.15 * delta)
    settled = settled[curves.q[settled] < q_c.value - 3 * q_c.error]
    if len(settled) < 8:
        return None

    def beta(sample: Curves, centre: float = q_c.value, levels: np.ndarray = settled) -> float:
        below = centre - sample.q[levels]
        columns = [np.ones(len(below)), np.log(below), below]
        return float(least_squares(columns, np.log(steady_distance(sample)[levels]))[1])

    value, part = beta(curves), 2 * len(settled) // 3
    sampling = float(jackknife_error([beta(sample) for sample in scan.leave_one_out()]))
    from_q_c = (beta(curves, q_c.value + q_c.error) - beta(curves, q_c.value - q_c.error)) / 2
    from_range = max(abs(beta(curves, levels=levels) - value) for levels in (settled[:part], settled[-part:]))
    return Estimate(value, math.hypot(sampling, from_q_c, from_range))
