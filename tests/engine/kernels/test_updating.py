"""With alpha below 1, each site follows its rule with that probability, and A and B make the same choice."""

import numpy as np
import pytest

import kntui
from kntui import Network
from kntui_engine.kernels.drawn.free_starts import random_starts
from tests.specs import bits_of, built, lanes_of, one_pair, pair_spec

NOT_ITSELF = 51
"""Under this elementary rule a site flips exactly when it updates."""
FLIPPERS = Network(np.arange(20_000)[:, None], np.tile([1, 0], (20_000, 1)))


def flipping_spec(given, alpha, transient=0):
    if given:
        return kntui.Scenario(network=FLIPPERS, q=0, alpha=alpha, transient=transient).spec()
    return pair_spec(20_000, rule=NOT_ITSELF, alpha=alpha, transient=transient)


def is_near(flips, alpha):
    """Allow six standard errors of a sample with one independent choice for each row of `flips`."""
    return abs(flips.mean() - alpha) < 6 * np.sqrt(alpha * (1 - alpha) / len(flips))


@pytest.mark.parametrize("transient", [0, 5])
@pytest.mark.parametrize("alpha", [0.003, 1 / 3, 0.999])
@pytest.mark.parametrize("given", [False, True])
def test_a_site_of_one_pair_updates_with_probability_alpha_in_both_networks_at_once(given, alpha, transient):
    pair = built(one_pair(flipping_spec(given, alpha, transient), 1))
    before = pair.networks
    pair.advance(1)
    of_a, of_b = before ^ pair.networks
    np.testing.assert_array_equal(of_a, of_b)
    assert is_near(of_a, alpha)
    sites = [*np.flatnonzero(of_a)[-3:], *np.flatnonzero(of_a == 0)[-3:]]
    assert [pair.draws_at(int(site), pair.t, pair.controls)[0] for site in sites] == [True] * 3 + [False] * 3


@pytest.mark.parametrize("transient", [0, 5])
@pytest.mark.parametrize("given", [False, True])
def test_each_lane_makes_its_own_choice_afresh_in_every_step(given, transient):
    lanes = built(lanes_of(flipping_spec(given, 0.3, transient), [0.0] * 64, 1))
    states = [bits_of(lanes.state.view(np.uint8))[:, :, :64]]
    for _ in range(2):
        lanes.advance(1)
        states.append(bits_of(lanes.state.view(np.uint8))[:, :, :64])
    first, second = states[0] ^ states[1], states[1] ^ states[2]
    np.testing.assert_array_equal(first[:, 0], first[:, 1])
    assert all(is_near(first[:, 0, lane], 0.3) for lane in range(64))
    assert is_near(first[:, 0] & second[:, 0], 0.3**2)
    assert (first[:, 0, :32] & first[:, 0, 32:]).mean() == pytest.approx(0.3**2, abs=0.015)


@pytest.mark.parametrize("given", [False, True])
def test_the_free_starts_choose_independently_of_their_pair(given):
    pair = built(one_pair(flipping_spec(given, 0.3), 1))
    state, starts = pair.networks[0], random_starts(pair.n, 1)
    before = starts.copy()
    pair.advance(1)
    pair.advance_starts(starts, 1, None)
    assert is_near(starts != before, 0.3)
    assert is_near((starts != before) & (pair.networks[0] != state), 0.3**2)


def test_narrowed_lanes_keep_their_choices():
    wide = built(lanes_of(pair_spec(77, alpha=0.3, transient=5), [0.01] * 64, 1))
    wide.advance(8)
    few = np.array([2, 21, 60])
    np.testing.assert_array_equal(wide.narrowed(few).advance(30)[:, few], wide.advance(30)[:, few])


def test_a_drawn_network_gives_the_same_asynchronous_pair_when_it_is_given():
    drawn = kntui.Pair(n=2500, q=0.1, eta=0.01, alpha=0.4, transient=9, seed=3)
    given = kntui.Pair(drawn.scenario, network=drawn.network)
    np.testing.assert_array_equal(given.advance(30), drawn.advance(30))


@pytest.mark.parametrize("given", [False, True])
def test_the_standard_error_matches_the_scatter_between_seeds(given):
    """Start all pairs of a ring alike, so that only their choices of sites set them apart."""
    options = {"rule": 30, "n": 9, "alpha": 0.3, "q": 0, "transient": 0, "seed": 1}
    scenario = kntui.Scenario(**options)
    if given:
        scenario = scenario.replace(network=kntui.Pair(scenario).network)
    scenario = scenario.replace(start="000010000,000000000", settle=5, steps=1, realizations=2048)
    tables = [kntui.sweep(scenario, seed=seed, threads=1) for seed in range(100)]
    scatter, stated = np.std([t.D[0] for t in tables], ddof=1), np.sqrt(np.mean([t.D_sem[0] ** 2 for t in tables]))
    assert scatter / stated == pytest.approx(1, abs=3.5 / np.sqrt(2 * 99))


def test_a_scripted_change_leaves_alpha_as_it_is():
    change = {"t": 2, "q": 0.1, "eta": 0, "coupling": "symmetric", "kick": 0}
    pair = kntui.Pair(n=50, alpha=0.5, changes=[change], seed=1)
    pair.advance(5)
    assert (pair.q, pair.alpha) == (0.1, 0.5)


def test_an_assigned_alpha_applies_to_the_following_steps():
    pair = kntui.Pair(n=20_000, rule=NOT_ITSELF, q=0, transient=0, seed=1)
    pair.alpha = "1/4"
    before = pair.a
    pair.advance()
    assert is_near(pair.a != before, 1 / 4)
