"""The time average and the synchronized share cover exactly the steps that they should."""

import numpy as np
import pytest

import kntui


def test_a_sweep_averages_exactly_the_steps_after_settling():
    scenario = kntui.Scenario(n=200, q=0.2, realizations=200, seed=2)
    expected = kntui.run(scenario, steps=12).D[8:].mean()
    assert kntui.sweep(scenario, settle=7, steps=5).D[0] == pytest.approx(expected, rel=1e-12)


def test_the_synchronized_share_follows_the_exact_law_for_one_site():
    table = kntui.run(n=1, rule=204, q=0.2, steps=8, realizations=20_000, seed=1)
    np.testing.assert_allclose(table.synchronized, 1 - 0.5 * 0.8**table.t, atol=4 * 0.5 / np.sqrt(20_000))
    np.testing.assert_allclose(table.synchronized, 1 - table.D)
