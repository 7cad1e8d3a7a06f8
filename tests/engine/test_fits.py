"""A fit finds the exponent of a power law, and finds none in noise."""

import numpy as np
import pytest

from kntui_engine.fits import decay_exponent


def test_a_power_law_gives_its_exponent_and_noise_gives_none():
    n = 2.0 ** np.arange(7, 13)
    assert decay_exponent(n, 3 * n**-1.25, np.zeros(6)).value == pytest.approx(1.25)
    assert decay_exponent(n, 1 / n, np.ones(6)) is None
