"""The site statistics agree with brute force, in cases where a wrong formula gives another number."""

from collections import Counter

import numpy as np
import pytest

import kntui
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import EachStep
from tests import brute_force
from tests.specs import one_pair, pair_spec, plain_network


def values_of(table):
    return {
        name: (mean, sem) for name, mean, sem in zip(table.quantity, table.measured, table.measured_sem, strict=True)
    }


def test_the_statistics_of_a_coupled_pair_are_those_of_the_chain():
    chain = brute_force.Chain(brute_force.ring(5, 30), 0.3, 0.08, True)
    chances = chain.distributions(1, 9)[4:].mean(axis=0)
    options = {"rule": 30, "n": 5, "q": 0.3, "eta": 0.08, "coupling": "drive", "transient": 1, "settle": 3, "steps": 6}
    measured = values_of(kntui.sites(**options, realizations=1500, seed=1))
    exact = {"D": chances @ chain.distance, "density": chances @ (chain.a + chain.b).mean(axis=1) / 2}
    seen = 4 * np.roll(chain.a, 1, axis=1) + 2 * chain.a + np.roll(chain.a, -1, axis=1)
    exact |= {f"neighbourhood_{i:03b}": chances @ (seen == i).mean(axis=1) for i in range(8)}
    for name, value in exact.items():
        assert abs(measured[name][0] - value) <= 4 * measured[name][1], name
    swept = kntui.sweep(**options, realizations=20_000, seed=1)
    assert abs(swept.D[0] - exact["D"]) < 4 * swept.D_sem[0]


def test_a_rule_that_keeps_every_start_has_frozen_sites_but_no_stable_core():
    table = kntui.sites(rule=204, steps=10, seed=1)
    measured = {name: mean for name, (mean, _) in values_of(table).items()}
    assert measured["D_from_xi"] == pytest.approx(measured["D"], abs=1e-12) == pytest.approx(0.5, abs=0.02)
    assert (measured["stable_core"], measured["frozen"]) == (0, 1)
    # Averaged over all starts, every site is 1 half the time.
    assert table.measured[np.abs(table.xi) < 0.3].sum() > 0.99


def test_the_core_the_frozen_sites_and_xi_are_those_over_all_starts_of_the_same_networks():
    n, networks, steps = 6, 400, 60
    table = kntui.sites(n=n, transient=64, settle=0, steps=steps, realizations=networks, seed=1)
    ensemble = Ensemble(pair_spec(n), [0], networks, 1, EachStep(0, 0), 1)
    exact = Counter()
    for index in range(networks):
        pair = one_pair(pair_spec(n), ensemble.block(index).seed)
        list(pair.build())
        network = plain_network(pair)
        following = brute_force.successors(network.inputs, network.tables)
        states, visited = np.arange(2**n), []
        for _ in range(64 + steps):
            states = following[states]
            visited.append(brute_force.bits(states, n))
        by_start = np.mean(visited[64:], axis=0)
        means = by_start.mean(axis=0)
        exact["stable_core"] += np.isin(means, (0, 1)).mean() / networks
        exact["frozen"] += np.isin(by_start, (0, 1)).mean() / networks
        exact["D_from_xi"] += (2 * means.mean() * (1 - means.mean()) - 2 * means.var()) / networks
        exact["near_zero"] += (np.abs(means - means.mean()) < 0.275).mean() / networks
    measured = values_of(table)
    assert exact["frozen"] > exact["stable_core"] + 0.15
    for name in ("stable_core", "frozen", "D_from_xi"):
        assert abs(measured[name][0] - exact[name]) < 2 * measured[name][1], name
    assert table.measured[np.abs(table.xi) < 0.275].sum() == pytest.approx(exact["near_zero"], abs=0.03)


def test_site_statistics_know_a_held_site_and_an_input():
    table = kntui.sites(network="b, a\nc, !c\nd, h\n", hold="h=1", steps=10, seed=1)
    measured = dict(zip(table.quantity, table.measured, strict=True))
    assert (measured["stable_core"], measured["frozen"]) == pytest.approx((2 / 5, 4 / 5))
    assert not any(name.startswith("neighbourhood") for name in measured)
