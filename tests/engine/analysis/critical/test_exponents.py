"""Each term in the errors of q_c, delta and beta has the size that is worked out by hand for curves from a formula."""

import math

import numpy as np
import pytest

from kntui_engine.analysis.critical import exponents
from kntui_engine.analysis.critical.exponents import fit_beta, fit_decay, steady_distance
from kntui_engine.analysis.critical.scan import GROUPS, Scan, jackknife_error
from kntui_engine.analysis.fits import Estimate
from kntui_engine.kernels.simulator import LANES
from tests.specs import pair_spec

STEPS = 1024
Q_C, DELTA, BETA = 0.3, 0.5, 0.4
AROUND_Q_C = Q_C + np.linspace(-0.01, 0.01, 16)
BELOW = np.geomspace(0.16, 0.02, 16)
"""The values of q_c - q in the scan that gives beta."""
UNIT_NOISE = np.resize([1, -1], GROUPS) * math.sqrt(GROUPS - 1)
"""Deviations for the groups, whose mean is 0 and has a standard error of 1."""


def scan_of(couplings, distance, blocks=GROUPS):
    """Return a finished scan in which the pairs of each block have D = distance(block, q, t)."""
    scan = Scan(pair_spec(1000), couplings.tolist(), blocks * LANES // len(couplings), 1, STEPS)
    times = scan.curves().t
    for block in range(blocks):
        layout = scan.layout(block)
        pairs = np.diff(layout.row_starts)[:, None]
        sums = pairs * scan.units * distance(block, couplings[layout.level_of_row, None], times)
        scan.fold(block, {"sums": sums, "first_zero": np.ones(LANES)})
    return scan


def test_the_jackknife_of_a_mean_is_its_textbook_standard_error():
    """Leave out each of 1, 2, 3 and 6 in turn. These four numbers have the variance 14/3."""
    assert jackknife_error([11 / 3, 10 / 3, 9 / 3, 6 / 3]) == pytest.approx(math.sqrt(14 / 3 / 4))


@pytest.mark.parametrize("blocks", [5, GROUPS, 2 * GROUPS])
def test_the_jackknife_of_a_scan_leaves_out_each_group_once(blocks):
    distances = np.random.default_rng(1).random(blocks)
    scan = scan_of(AROUND_Q_C, lambda block, q, t: distances[block], blocks)
    of_groups = distances.reshape(-1, min(blocks, GROUPS)).mean(axis=0)
    error = jackknife_error([sample.distance for sample in scan.leave_one_out()])
    assert error == pytest.approx(of_groups.std(ddof=1) / math.sqrt(len(of_groups)))


def decay(q, t, q_c=Q_C, delta=DELTA):
    """Return a D(t) whose local slope has the form that is fitted, and is the constant delta at q_c.

    The bend is a parabola in q, because a fitted parabola's root loses precision if the data have no curvature.
    """
    bend = 10 * (q - q_c) + 50 * ((q - Q_C) ** 2 - (q_c - Q_C) ** 2)
    return t**-delta * np.exp(-bend * t / STEPS)


def decay_errors(distance, blocks=GROUPS):
    q_c, delta = fit_decay(scan_of(AROUND_Q_C, distance, blocks), STEPS)
    return q_c.error, delta.error


def test_an_exact_decay_gives_q_c_and_delta_without_error():
    q_c, delta = fit_decay(scan_of(AROUND_Q_C, lambda block, q, t: decay(q, t)), STEPS)
    assert (q_c.value, delta.value, q_c.error, delta.error) == pytest.approx((Q_C, DELTA, 0, 0), abs=1e-6)


def test_the_sampling_errors_of_q_c_and_delta_are_those_of_the_mean_over_the_groups():
    def distance(block, q, t):
        return decay(q, t, Q_C + 1e-5 * UNIT_NOISE[block], DELTA + 2e-5 * UNIT_NOISE[block])

    assert decay_errors(distance) == pytest.approx((1e-5, 2e-5), rel=0.01)


def test_the_sampling_error_of_q_c_enters_delta():
    """Let the groups differ only in q_c, while the exponent of each level rises three times as fast as q."""

    def distance(block, q, t):
        return decay(q, t, Q_C + 1e-5 * UNIT_NOISE[block], DELTA + 3 * (q - Q_C))

    assert decay_errors(distance) == pytest.approx((1e-5, 3e-5), rel=0.01)


def test_the_scatter_between_the_fits_enters_the_errors_of_q_c_and_delta(monkeypatch):
    """Fit two windows that disagree. The four fits (a, a, b, b) have the standard deviation |a - b| / sqrt(3)."""
    monkeypatch.setattr(exponents, "WINDOWS", ((1 / 32, 1 / 8), (1 / 4, 1)))

    def distance(block, q, t):
        return np.where(t < STEPS / 6, decay(q, t), decay(q, t, Q_C + 0.002, DELTA + 0.06))

    assert decay_errors(distance) == pytest.approx((0.002 / math.sqrt(3), 0.06 / math.sqrt(3)), rel=0.01)


def test_the_shift_of_the_root_mean_square_enters_the_errors_of_q_c_and_delta():
    """Let the pairs scatter so that the root mean square of D has another q_c and another delta than the mean.

    The two blocks of each group deviate in opposite directions, so the jackknife sees no scatter.
    """
    blocks = 2 * GROUPS
    pairs_per_level = blocks * LANES // len(AROUND_Q_C)

    def distance(block, q, t):
        root_mean_square = decay(q, t, Q_C + 0.001, DELTA - 0.02)
        relative_variance = (root_mean_square / decay(q, t)) ** 2 - 1
        deviation = np.sqrt(relative_variance * (blocks - 1) / pairs_per_level)
        return decay(q, t) * (1 + deviation if block < GROUPS else 1 - deviation)

    assert decay_errors(distance, blocks) == pytest.approx((0.001, 0.02), rel=0.01)


def beta_of(log_distance, q_c_error=0.0):
    """Fit beta to a scan with ln D = log_distance(block, q_c - q, t)."""
    scan = scan_of(Q_C - BELOW, lambda block, q, t: np.exp(log_distance(block, Q_C - q, t)))
    return fit_beta(scan, Estimate(Q_C, q_c_error), DELTA)


def coefficient_of_the_logarithm(x, y):
    """Return beta in y = a + beta ln x + b x, from the normal equations."""
    design = np.column_stack([np.ones(len(x)), np.log(x), x])
    return np.linalg.solve(design.T @ design, design.T @ y)[1]


def test_an_exact_steady_distance_gives_beta_without_error():
    beta = beta_of(lambda block, x, t: BETA * np.log(x) - 2 * x)
    assert (beta.value, beta.error) == pytest.approx((BETA, 0), abs=1e-9)


def test_the_sampling_error_of_beta_is_that_of_the_mean_over_the_groups():
    beta = beta_of(lambda block, x, t: (BETA + 1e-3 * UNIT_NOISE[block]) * np.log(x))
    assert beta.error == pytest.approx(1e-3, rel=0.01)


def test_the_error_of_q_c_enters_beta():
    """Compare with first order, in which a shift e of q_c has the effect of adding beta e / (q_c - q) to ln D."""
    beta = beta_of(lambda block, x, t: BETA * np.log(x), q_c_error=3e-4)
    assert beta.error == pytest.approx(abs(coefficient_of_the_logarithm(BELOW, BETA * 3e-4 / BELOW)), rel=0.01)


@pytest.mark.parametrize(("level", "kept"), [(0, slice(None, 10)), (15, slice(-10, None))], ids=["far", "near"])
def test_the_range_of_the_levels_enters_the_error_of_beta(level, kept):
    """Raise the level at one end, which matters more in the fit of the ten levels at that end than in the whole fit."""
    raised = 0.01 * (np.arange(16) == level)
    beta = beta_of(lambda block, x, t: BETA * np.log(x) + raised[:, None])
    shift = coefficient_of_the_logarithm(BELOW, raised)
    shift_of_ten = coefficient_of_the_logarithm(BELOW[kept], raised[kept])
    assert beta.value == pytest.approx(BETA + shift)
    assert beta.error == pytest.approx(max(abs(shift_of_ten - shift), abs(shift)))


@pytest.mark.parametrize("omega", [0.5, 1.0])
def test_beta_is_extrapolated_when_the_levels_settle_slowly_and_its_error_covers_the_extrapolation(omega):
    """Let the apparent beta approach its limit as t^-omega, by an amount that differs between the groups.

    Every group has the same limit, so a jackknife that includes the extrapolation adds nothing to the error.
    """

    def log_distance(block, x, t):
        return (BETA - 0.005 * (1 + 0.4 * UNIT_NOISE[block]) * (t / STEPS) ** -omega) * np.log(x)

    scan = scan_of(Q_C - BELOW, lambda block, q, t: np.exp(log_distance(block, Q_C - q, t)))
    at_end = coefficient_of_the_logarithm(BELOW, np.log(steady_distance(scan.curves())))
    beta = beta_of(log_distance)
    assert BETA - at_end > 0.005
    assert beta.value == pytest.approx(BETA, abs=0.1 * (BETA - at_end))
    assert beta.error == pytest.approx(beta.value - at_end, rel=0.02)


def test_beta_is_not_extrapolated_once_an_exponential_approach_is_over():
    beta = beta_of(lambda block, x, t: (BETA - np.exp(-t / 50)) * np.log(x))
    assert (beta.value, beta.error) == pytest.approx((BETA, 0), abs=5e-4)


def test_a_drift_that_does_not_slow_down_is_extrapolated_like_the_slowest_correction():
    """Let beta rise by 0.002 in each doubling of time. The series with the ratio 2^-1/2 adds 2.41 such steps."""
    beta = beta_of(lambda block, x, t: (BETA + 0.002 * np.log2(t / STEPS)) * np.log(x))
    assert beta.error == pytest.approx(0.002 / (math.sqrt(2) - 1), rel=0.05)


def test_the_errors_of_beta_add_in_quadrature():
    def noisy(block, x, t):
        return (BETA + 3e-3 * UNIT_NOISE[block]) * np.log(x)

    from_q_c = coefficient_of_the_logarithm(BELOW, BETA * 2e-4 / BELOW)
    assert beta_of(noisy, q_c_error=2e-4).error == pytest.approx(math.hypot(3e-3, from_q_c), rel=0.01)


def test_no_beta_is_given_if_its_error_is_over_a_third_of_its_value():
    def with_scatter(size):
        return beta_of(lambda block, below, t: (0.5 + size * (-1) ** block) * np.log(below) + 0 * t)

    assert with_scatter(0.01).value == pytest.approx(0.5, abs=0.01)
    assert beta_of(lambda block, below, t: (0.001 + 0.1 * (-1) ** block) * np.log(below) + 0 * t) is None
