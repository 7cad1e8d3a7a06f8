"""The site statistics agree with brute force, in cases where a wrong formula gives another number."""

from collections import Counter

import numpy as np
import pytest

import kntui
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachStep
from tests import brute_force
from tests.specs import one_pair, pair_spec, plain_network


def values_of(table):
    return {
        name: (mean, sem) for name, mean, sem in zip(table.quantity, table.measured, table.measured_sem, strict=True)
    }


def visited_states(scenario, transient, steps):
    """Return the states that a given network visits from every start, indexed [step, start, site]."""
    network = scenario.network
    held = {list(network.names).index(name): value for name, value in scenario.hold}
    following = brute_force.successors(network.inputs, network.tables)
    states = np.arange(2**network.n)
    for site, value in held.items():
        following = following & ~(1 << site) | value << site
        states = states & ~(1 << site) | value << site
    visited = []
    for _ in range(transient + steps):
        states = following[states]
        visited.append(brute_force.bits(states, network.n))
    return np.array(visited[transient:])


def test_the_statistics_of_a_coupled_pair_are_those_of_the_chain():
    chain = brute_force.Chain(brute_force.ring(5, 30), 0.3, 0.08, True)
    chances = chain.distributions(1, 9)[4:].mean(axis=0)
    options = {"rule": 30, "n": 5, "q": 0.3, "eta": 0.08, "coupling": "drive", "transient": 1, "settle": 3, "steps": 6}
    measured = values_of(kntui.sites(**options, realizations=1500, seed=1))
    exact = {"D": chances @ chain.distance, "density": chances @ (chain.a + chain.b).mean(axis=1) / 2}
    seen = 4 * np.roll(chain.a, 1, axis=1) + 2 * chain.a + np.roll(chain.a, -1, axis=1)
    exact |= {f"neighbourhood_{i:03b}": chances @ (seen == i).mean(axis=1) for i in range(8)}
    for name, value in exact.items():
        assert abs(measured[name][0] - value) <= 4 * np.nan_to_num(measured[name][1]), name
    swept = kntui.sweep(**options, realizations=20_000, seed=1)
    assert abs(swept.D[0] - exact["D"]) < 4 * swept.D_sem[0]


def test_a_rule_that_keeps_every_start_has_frozen_sites_but_no_stable_core():
    table = kntui.sites(rule=204, steps=10, seed=1)
    measured = {name: mean for name, (mean, _) in values_of(table).items()}
    assert measured["D_from_xi"] == pytest.approx(measured["D"], abs=1e-12) == pytest.approx(0.5, abs=0.02)
    assert (measured["stable_core_at_most"], measured["frozen"]) == (0, 1)


@pytest.mark.parametrize("is_loaded", [False, True])
def test_no_histogram_is_given_if_sampling_has_blurred_it(is_loaded):
    """All sites of a ring have xi = 0, by symmetry. Under rule 4 each start freezes at once, and tells little."""
    for rule, is_given in ((4, False), (22, True)):
        ring = kntui.Scenario(rule=rule, n=301, seed=1)
        table = kntui.sites(kntui.Pair(ring).network if is_loaded else ring, steps=200, realizations=8, seed=1)
        assert next(iter(table.measured[table.xi == 0])) == pytest.approx(1 if is_given else np.nan, nan_ok=True)
        assert ("no histogram" in " ".join(table.notes)) != is_given


def test_no_bound_on_the_core_is_given_before_the_core_has_frozen():
    chain = "x0, 0\n" + "".join(f"x{i + 1}, x{i}\n" for i in range(20))
    early, late = (values_of(kntui.sites(network=chain, transient=0, settle=settle, steps=5)) for settle in (5, 25))
    assert np.isnan(early["stable_core_at_most"][0])
    assert late["stable_core_at_most"][0] == 1


def test_no_density_is_predicted_under_noise_which_changes_it():
    table = kntui.sites(p=0.2, eta=0.3, n=200, steps=20, seed=1)
    assert table.measured[0] == pytest.approx((0.2 + 0.38) / 2, abs=0.02)
    assert np.isnan(table.predicted[0])


@pytest.mark.parametrize("q", [0, 0.5])
def test_xi_is_zero_if_all_sites_are_alike_although_each_pair_is_stuck_at_its_own_density(q):
    table = kntui.sites(rule=204, n=4, q=q, transient=0, settle=30, steps=2, realizations=2000, seed=1)
    measured = values_of(table)
    assert abs(measured["xi_squared"][0]) < 4 * measured["xi_squared"][1] < 0.02
    assert (
        np.isnan(measured["D_from_xi"][0]) if q else abs(measured["D_from_xi"][0] - 0.5) < 4 * measured["D_from_xi"][1]
    )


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
        exact["stable_core_at_most"] += np.isin(means, (0, 1)).mean() / networks
        exact["frozen"] += np.isin(by_start, (0, 1)).mean() / networks
        exact["D_from_xi"] += (2 * means.mean() * (1 - means.mean()) - 2 * means.var()) / networks
        exact["xi_squared"] += means.var() / networks
        exact["near_zero"] += (np.abs(means - means.mean()) < 0.275).mean() / networks
    measured = values_of(table)
    assert exact["frozen"] > exact["stable_core_at_most"] + 0.15
    assert measured["stable_core_at_most"][0] >= exact["stable_core_at_most"]
    for name in ("stable_core_at_most", "frozen", "D_from_xi", "xi_squared"):
        assert abs(measured[name][0] - exact[name]) < 2 * measured[name][1], name
    assert table.measured[np.abs(table.xi) < 0.275].sum() == pytest.approx(exact["near_zero"], abs=0.03)


def test_site_statistics_know_a_held_site_and_an_input():
    table = kntui.sites(network="b, a\nc, !c\nd, h\n", hold="h=1", steps=10, seed=1)
    measured = dict(zip(table.quantity, table.measured, strict=True))
    assert (measured["stable_core_at_most"], measured["frozen"]) == pytest.approx((2 / 5, 4 / 5))
    assert not any(name.startswith("neighbourhood") for name in measured)


def test_xi_and_the_core_of_a_network_with_several_fates_are_those_over_all_its_starts():
    means = visited_states(kntui.load("myeloid"), 30, 2).mean(axis=(0, 1))
    xi = means - means.mean()
    assert np.mean(xi**2) == pytest.approx(0.02975, abs=1e-5)
    table = kntui.sites("myeloid", alpha=1, q=0, transient=30, settle=0, steps=2, realizations=4000)
    measured = values_of(table)
    assert abs(measured["xi_squared"][0] - np.mean(xi**2)) < 4 * measured["xi_squared"][1] < 0.002
    assert abs(measured["D_from_xi"][0] - np.mean(2 * means * (1 - means))) < 4 * measured["D_from_xi"][1]
    assert measured["stable_core_at_most"][0] == np.isin(means, (0, 1)).mean() == 1 / 11
    # A site can fall on either side of a bin's edge if its xi lies within the sampling error of that edge.
    bins = table.quantity == "xi_histogram"
    binned_xi = np.repeat(table.xi[bins], np.rint(11 * table.measured[bins]).astype(int))
    assert binned_xi == pytest.approx(np.sort(xi), abs=0.025 + 0.005)


def test_xi_with_asynchronous_updating_is_that_of_independent_runs():
    """A and B share the order of their updates, which brings the two copies of this oscillator into step."""
    network = kntui.Network([[0, 1], [0]], [[1, 0, 0, 0], [0, 1]])
    chain = brute_force.Chain(brute_force.successors(network.inputs, network.tables), 0, 0, False, alpha=0.3)
    means = chain.start(200) @ chain.a
    table = kntui.sites(network, alpha=0.3, transient=200, settle=0, steps=2, realizations=2000, seed=1)
    measured = values_of(table)
    assert measured["D"][0] == 0
    assert abs(measured["D_from_xi"][0] - np.mean(2 * means * (1 - means))) < 4 * measured["D_from_xi"][1] < 0.05


@pytest.mark.parametrize(("eta", "coupling"), [(0, "symmetric"), (0.01, "drive")])
def test_xi_under_coupling_is_that_of_the_chain_and_not_that_of_the_fate_that_each_pair_reaches(eta, coupling):
    network = kntui.Network([[0], [0, 1], [1, 2]], [[0, 1], [0, 0, 0, 1], [0, 1, 1, 1]])
    chain = brute_force.Chain(brute_force.successors(network.inputs, network.tables), 0.4, eta, coupling == "drive")
    means = chain.distributions(2, 12)[9:].mean(axis=0) @ (chain.a + chain.b) / 2
    options = {"q": 0.4, "eta": eta, "coupling": coupling, "transient": 2, "settle": 8, "steps": 4}
    measured = values_of(kntui.sites(network, **options, realizations=2000, seed=1))
    assert abs(measured["xi_squared"][0] - means.var()) < 4 * measured["xi_squared"][1] < means.var() / 2
    assert np.isnan(measured["D_from_xi"]).all()


def test_the_identity_for_d_fails_at_q_0_if_the_phases_of_a_cycle_are_not_equally_occupied():
    at_each_step = visited_states(kntui.load("cellcycle"), 70, 7).mean(axis=1)
    over_time = at_each_step.mean(axis=0)
    distance, from_xi = (np.mean(2 * means * (1 - means)) for means in (at_each_step, over_time))
    assert (distance, from_xi) == pytest.approx((0.223, 0.327), abs=0.0005)
    table = kntui.sites("cellcycle", q=0, transient=70, settle=0, steps=7, realizations=500)
    measured = values_of(table)
    assert abs(measured["D"][0] - distance) < 4 * measured["D"][1]
    assert measured["D_from_xi"][0] == pytest.approx(from_xi)


def test_a_fixed_start_gives_no_xi_squared_since_xi_is_a_mean_over_all_starts():
    table = kntui.sites(n=4, start="0110,1010", q=[0, 0.2], steps=5, seed=1, p=0)
    empty = {(row["q"], row["quantity"]) for row in table.rows() if row["measured"] is None}
    assert empty == {(q, name) for q in (0, 0.2) for name in ("D_from_xi", "xi_squared")} | {(0.2, "xi_histogram")}
    assert "set start to random" in " ".join(table.notes)
    table.save("fixed.png")
