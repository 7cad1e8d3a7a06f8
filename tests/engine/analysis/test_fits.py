"""A fit finds the exponent of a power law, states its error correctly, and finds no exponent in noise."""

import numpy as np
import pytest

from kntui_engine.analysis.fits import decay_exponent


def test_a_power_law_gives_its_exponent_and_noise_gives_none():
    n = 2.0 ** np.arange(7, 13)
    assert decay_exponent(n, 3 * n**-1.25, np.zeros(6)).value == pytest.approx(1.25)
    assert decay_exponent(n, 1 / n, np.ones(6)) is None


def test_the_error_of_z_comes_from_the_residuals_if_the_points_are_exact():
    """Use the residuals (r, -r, -r, r), whose variance is 4 r^2 / (4 - 2). The squared deviations of ln x sum to 5."""
    x = np.exp([1.0, 2, 3, 4])
    z = decay_exponent(x, np.exp([0.1, -0.1, -0.1, 0.1]) / x, np.zeros(4))
    assert (z.value, z.error) == pytest.approx((1, np.sqrt(0.02 / 5)))


def test_the_error_of_z_comes_from_the_points_if_they_happen_to_lie_on_a_line():
    """Use three points, for which the slope is half the difference between the outer two."""
    x = np.exp([1.0, 2, 3])
    z = decay_exponent(x, 1 / x, np.array([0.03, 0.2, 0.04]) / x)
    assert z.error == pytest.approx(0.05 / 2)


@pytest.mark.parametrize("growth", [0, 0.5, 1])
def test_the_error_of_z_matches_the_scatter_between_seeds_when_the_noise_grows_with_x(growth):
    """Allow an error that is up to a fifth too large, because the larger of two estimates is taken."""
    rng, samples = np.random.default_rng(1), 1000
    x = 2.0 ** np.arange(7, 14)
    y_error = 0.1 * (x / x[-1]) ** growth / x
    fits = [decay_exponent(x, rng.normal(1 / x, y_error), y_error) for _ in range(samples)]
    scatter, stated = np.std([z.value for z in fits], ddof=1), np.sqrt(np.mean([z.error**2 for z in fits]))
    assert 1 / 1.2 < scatter / stated < 1 + 3.5 / np.sqrt(2 * (samples - 1))
