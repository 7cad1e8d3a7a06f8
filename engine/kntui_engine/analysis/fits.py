"""Estimates with their standard errors: least-squares fits, and shares of a sample."""

from dataclasses import dataclass

import numpy as np

from kntui_engine.arrays import Floats, Integers


@dataclass(frozen=True)
class Estimate:
    """A fitted value and its standard error."""

    value: float
    error: float


def binomial_error(successes: Integers, trials: int) -> Floats:
    """Return the standard error of the share successes / trials.

    The estimate adds one success and one failure, so that a sample never claims an error of 0.
    """
    share = (successes + 1) / (trials + 2)
    return np.sqrt(share * (1 - share) / max(trials, 1))


def correlation(predicted: Floats, measured: Floats) -> float | None:
    """Return the Pearson correlation over the sites, or None if either array is the same at all sites."""
    if not min(predicted.std(), measured.std()) > 1e-12:
        return None
    return float(np.corrcoef(predicted, measured)[0, 1])


def least_squares(columns: list[Floats], y: Floats, weights: Floats | float = 1.0) -> Floats:
    """Return the coefficients c that minimize the sum of (weights * (y - sum_i c_i columns_i))^2.

    If `y` has several rows, each row is fitted separately, and the result is indexed [coefficient, row of y].
    """
    design = np.array(columns) * weights
    targets = y * weights
    coefficients, *_ = np.linalg.lstsq(design.T, targets.T, rcond=None)
    return coefficients.astype(np.float64)


def decay_exponent(x: Floats, y: Floats, y_error: Floats) -> Estimate | None:
    """Fit the exponent z of the power law y ~ x^-z.

    Only points that lie more than two standard errors above zero are used. The result is None if these points have
    fewer than three distinct values of x.

    All points have equal weight, as in the paper. The error is the larger of two estimates. The first comes from the
    scatter about the fitted line, so it grows when the curve is not a pure power law. The second is propagated from
    `y_error`. It is needed because the line follows the outermost points, whose residuals understate their noise.
    """
    y_error = np.nan_to_num(y_error)
    usable = y > 2 * y_error
    if len(set(x[usable])) < 3:
        return None
    log_x, log_y = np.log(x[usable]), np.log(y[usable])
    (slope, _), covariance = np.polyfit(log_x, log_y, 1, cov=True)
    from_scatter = np.sqrt(covariance[0, 0])

    centred_x = log_x - log_x.mean()
    log_y_error = y_error[usable] / y[usable]
    from_points = np.linalg.norm(centred_x * log_y_error) / np.sum(centred_x**2)
    return Estimate(-float(slope), float(max(from_scatter, from_points)))
