"""The annealed, pair and network models follow alpha."""

import numpy as np
import pytest

import kntui


@pytest.mark.parametrize("alpha", [1, 0.5, 0.1, 1e-6])
def test_q_c_follows_its_formula(alpha):
    assert kntui.theory(k=4, p=0.4, alpha=alpha).q_c[0] == pytest.approx(1 - 1 / (1 - alpha + alpha * 1.92))


def test_the_annealed_curve_follows_the_map_through_the_transient_too():
    def step(d, q, eta):
        return eta + (1 - 2 * eta) * (1 - q) * (0.7 * d + 0.3 * (1 - (1 - d) ** 3) / 2)

    expected = [step(step(0.5, 0, 0), 0, 0)]
    for _ in range(5):
        expected.append(step(expected[-1], 0.1, 0.01))
    table = kntui.run(n=100, alpha=0.3, q=0.1, eta=0.01, transient=2, steps=5, seed=1)
    np.testing.assert_allclose(table.D_annealed, expected)


@pytest.mark.parametrize(("rule", "alpha", "q"), [(22, 0.7, 0.1), (22, 0.05, 0.03), (1, 0.5, 0.05)])
def test_the_pair_model_agrees_with_a_large_simulation(rule, alpha, q):
    """The density of rule 1 oscillates when all sites update together, and settles when they do not."""
    table = kntui.sweep(rule=rule, theta=1, n=20_000, alpha=alpha, q=q, eta=1e-4, realizations=8, seed=1)
    assert abs(table.D[0] - table.D_pair[0]) < 4 * table.D_sem[0] + 5e-4 < 0.005


def test_the_pair_model_reaches_zero_at_its_q_c():
    q_c = kntui.theory(rule=22, theta=1, alpha=0.05).q_c_pair[0]
    below, above = kntui.theory(rule=22, theta=1, alpha=0.05, q=[0.99 * q_c, 1.01 * q_c]).D_pair
    assert above == 0 < below < 0.01


def test_the_network_model_follows_a_large_network_in_time():
    network = kntui.Pair(n=5000, seed=1).network
    table = kntui.run(network, alpha=0.3, q=0.05, transient=20, steps=40, realizations=64, seed=1)
    np.testing.assert_allclose(table.D_network, table.D, atol=0.006)


@pytest.mark.parametrize("coupled", [None, [f"x{site}" for site in range(700)]], ids=["all", "some"])
def test_the_network_model_reaches_zero_at_its_q_c(coupled):
    scenario = kntui.Scenario(network=kntui.Pair(n=1000, seed=1).network, alpha=0.2, coupled=coupled)
    q_c = kntui.theory(scenario).q_c_network[0]
    below, above = kntui.theory(scenario, q=[0.9 * q_c, 1.1 * q_c]).D_network
    assert above < 1e-5 and below > 0.005


def test_the_network_model_gives_no_steady_state_that_it_could_not_reach():
    table = kntui.theory("myeloid", alpha=0.001)
    assert np.isnan(table.D_network[0])
    assert "too long to reach a steady state" in table.notes[0]


def test_a_triple_root_at_zero_gives_exactly_zero():
    assert not kntui.theory(rule=[171, 185, 241], theta=1, q=0, alpha=0.5).D_pair.any()
