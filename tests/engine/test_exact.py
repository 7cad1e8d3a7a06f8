"""Every reported quantity against a brute-force calculation, on cases where a wrong formula gives another number."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

import kntui
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import EachStep
from kntui_engine.kernels.free_starts import STARTS, random_starts
from tests.engine import brute_force
from tests.engine.specs import finished, one_pair, pair_spec, plain_network

STEPS = 6


@cache
def kauffman_chances():
    chances = Counter()
    for chance, following in brute_force.all_kauffman_networks(2, 2, 0.3):
        chances[tuple(following)] += chance
    return chances


def values_of(table):
    return {
        name: (mean, sem) for name, mean, sem in zip(table.quantity, table.measured, table.measured_sem, strict=True)
    }


@pytest.mark.parametrize(("lanes", "pairs"), [(1, 4000), (8, 16_000), (64, 64_000)])
@pytest.mark.parametrize("drive", [False, True])
@pytest.mark.parametrize("model", [{"n": 5, "rule": 30}, {"n": 2, "k": 2, "p": 0.3}], ids=["ring", "kauffman"])
def test_both_kernels_follow_the_exact_markov_chain(model, drive, lanes, pairs):
    q, eta, transient = 0.3, 0.08, 1
    networks = {tuple(brute_force.ring(5, 30)): 1.0} if "rule" in model else kauffman_chances()
    distance = ever_equal = 0
    for following, chance in networks.items():
        chain = brute_force.Chain(np.array(following), q, eta, drive)
        distance += chance * chain.distributions(transient, STEPS) @ chain.distance
        ever_equal += chance * chain.ever_equal(transient, STEPS)
    spec = pair_spec(**model, eta=eta, drive=drive, transient=transient)
    ensemble = finished(Ensemble(spec, [q], pairs, 1, EachStep(0, STEPS), lanes))
    assert (np.abs(ensemble.mean[0] - distance) < 4 * ensemble.sem[0]).all()
    assert ensemble.synchronized[0] == pytest.approx(ever_equal, abs=3 / np.sqrt(pairs))


def test_pairs_that_share_tables_across_values_of_q_follow_the_chain_too():
    couplings = [0, 0.1, 0.3, 0.7, 1]
    ensemble = finished(Ensemble(pair_spec(2, 2, 0.3, eta=0.08, transient=1), couplings, 40_000, 1, EachStep(0, STEPS)))
    assert ensemble.lanes == 256
    for level, q in enumerate(couplings):
        chains = {following: brute_force.Chain(np.array(following), q, 0.08, False) for following in kauffman_chances()}
        exact = sum(kauffman_chances()[key] * c.distributions(1, STEPS) @ c.distance for key, c in chains.items())
        assert (np.abs(ensemble.mean[level] - exact) < 4 * ensemble.sem[level]).all()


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
    assert table.measured[np.abs(table.xi) < 0.3].sum() > 0.99  # over all starts, every site is 1 half the time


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


@pytest.mark.parametrize("k", [1, 3, 6, 7, 8, 12])
def test_each_free_start_follows_the_network(k):
    pair = one_pair(pair_spec(300, k), 1)
    list(pair.build())
    network, words, ones = plain_network(pair), random_starts(300, 1), np.zeros(300, np.int64)
    first = [network.step(words >> start & 1) for start in range(STARTS)]
    second = [network.step(state) for state in first]
    pair.advance_starts(words, 2, ones)
    np.testing.assert_array_equal([words >> start & 1 for start in range(STARTS)], second)
    np.testing.assert_array_equal(ones, np.sum(first + second, axis=0))


@pytest.mark.parametrize("coupling", ["symmetric", "drive"])
def test_the_pair_models_curve_is_that_of_a_large_rewired_automaton(coupling):
    options = {"rule": 110, "theta": 1, "q": 0.3, "eta": 0.02, "coupling": coupling, "transient": 2, "steps": 12}
    table = kntui.run(**options, n=50_000, realizations=32, seed=1)
    assert (np.abs(table.D - table.D_pair) < 4.5 * table.D_sem).all()
    assert (np.abs(table.D - table.D_annealed) > 10 * table.D_sem).any()


def test_the_annealed_curve_is_that_of_a_large_kauffman_network():
    table = kntui.run(k=4, p=0.3, q=0.25, eta=0.03, transient=3, steps=12, n=50_000, realizations=32, seed=1)
    assert (np.abs(table.D - table.D_annealed) < 4.5 * table.D_sem).all()


def test_pairs_that_were_equal_before_the_coupling_are_said_to_be_so():
    erased, other = (kntui.sweep(rule=90, n=n, q=0.1, steps=50, settle=50, seed=1) for n in (1024, 1000))
    assert erased.D[0] == 0
    assert other.D[0] == pytest.approx(0.426, abs=0.005)
    assert "already equal at t = 0, before any coupling: rule 90 erases" in " ".join(erased.notes)
    assert "already equal" not in " ".join(other.notes)
