"""The network model is exact where a site's inputs are independent, and close to simulation on large networks."""

from itertools import product

import numpy as np
import pytest

import kntui
from kntui import Network
from tests import brute_force
from tests.specs import by_network_model

# The only loops in this network are the self-loops of a and b, and no two inputs of a site share an ancestor.
# Site d reads site a twice.
INPUTS = [[0], [1], [], [0, 1, 0], [3, 2]]
TABLES = [[0, 1], [0, 1], [1], [0, 1, 0, 0, 1, 1, 1, 0], [0, 1, 1, 0]]
TREE = Network(INPUTS, TABLES, list("abcde"))


def chances_to_pass(network, densities):
    """Return the probability that flipping site j changes site i, found by flipping each site in every state."""
    matrix = np.zeros((network.n, network.n))
    for state in map(np.array, product((0, 1), repeat=network.n)):
        chance = np.prod(np.where(state, densities, 1 - densities))
        for site in range(network.n):
            matrix[:, site] += chance * (network.step(state) != network.step(state ^ (np.arange(network.n) == site)))
    return matrix


XOR = "a, (a & !b) | (!a & b)\nb, (a & !b) | (!a & b)\n"


@pytest.mark.parametrize("coupling", ["symmetric", "drive"])
@pytest.mark.parametrize("coupled", ["abcde", "ad"])
def test_it_is_exact_without_loops_or_shared_ancestors(coupled, coupling):
    couplings = np.array([0.3 * (name in coupled) for name in "abcde"])
    chain = brute_force.Chain(brute_force.successors(INPUTS, TABLES), couplings, 0.07, coupling == "drive")
    apart = chain.distributions(1, 7) @ (chain.a != chain.b)
    options = {"q": 0.3, "eta": 0.07, "coupling": coupling, "coupled": list(coupled), "transient": 1}
    assert by_network_model("trajectory", 7, network=TREE, **options) == pytest.approx(apart.mean(axis=1), abs=1e-12)
    assert by_network_model("by_site", 3, 7, network=TREE, **options) == pytest.approx(
        apart[3:].mean(axis=0), abs=1e-12
    )


@pytest.mark.parametrize(("k", "sites"), [(16, 1), (4, 200)])
def test_a_conjunction_of_inputs_differs_as_often_as_it_should(k, sites):
    rules = "".join(f"y{i}, " + " & ".join(f"!x{i}_{j}" for j in range(k)) + "\n" for i in range(sites))
    by_site = by_network_model("by_site", 2, 2, network=rules, hold="x0_0=0", q=0)
    on = np.array([2.0 ** (1 - k)] + [2.0**-k] * (sites - 1))
    assert by_site[:sites] == pytest.approx(2 * on * (1 - on), rel=1e-9)


def test_on_a_large_network_it_beats_the_annealed_model_and_knows_the_sites():
    options = {"n": 1000, "q": 0.2, "eta": 1e-4}
    tables = [kntui.network(**options, seed=seed, realizations=32, settle=100) for seed in range(8)]
    errors = [(table.D_network.mean() - table.D.mean()) for table in tables]
    annealed_errors = [kntui.theory(**options).D_annealed[0] - table.D.mean() for table in tables]
    assert np.linalg.norm(errors) < np.linalg.norm(annealed_errors) / 3
    assert min(np.corrcoef(table.D, table.D_network)[0, 1] for table in tables) > 0.97


def test_q_c_is_from_the_eigenvalue_at_the_steady_densities_and_the_sensitivity_from_one_half():
    network = kntui.Pair(n=7, k=5, p=0.3, seed=2).network
    states = np.array(list(product((0, 1), repeat=7)))
    following, densities = np.array([network.step(state) for state in states]), np.full(7, 0.5)
    for _ in range(500):
        densities = np.prod(np.where(states, densities, 1 - densities), axis=1) @ following
    steady, at_one_half = (chances_to_pass(network, values) for values in (densities, np.full(7, 0.5)))
    q_c, wrong_q_c = (1 - 1 / np.abs(np.linalg.eigvals(matrix)).max() for matrix in (steady, at_one_half))
    row = next(kntui.theory(network).rows())
    assert abs(q_c - wrong_q_c) > 1e-3
    assert by_network_model("critical_coupling", network=network) == pytest.approx(q_c, abs=1e-6)
    assert row["sensitivity"] == pytest.approx(at_one_half.sum() / 7)
    assert row["q_c_network"] is row["q_c"] is row["D_annealed"] is None


@pytest.mark.parametrize(
    ("rules", "coupled", "q_c", "words"),
    [
        (XOR, "all", 0.5, ""),
        (XOR + "c, (a & !c) | (!a & c)\n", "a,b", 0.5, ""),
        (XOR + "c, a\n", "c", None, "whatever q is"),
        ("a, (a & !in) | (!a & in)\n", "all", None, "does not grow"),  # An input feeds a loop.
        ("a, b\nb, c\nc, 1\n", "all", None, "does not grow"),
    ],
)
def test_q_c_of_networks_that_can_be_solved_by_hand(rules, coupled, q_c, words):
    padding = "".join(f"one{i}, 1\nnext{i}, one{i}\nlast{i}, next{i}\n" for i in range(900))
    table = kntui.theory(network=rules + padding, coupled=coupled)
    assert next(table.rows())["q_c_network"] == (q_c and pytest.approx(q_c, abs=2e-4))
    assert words in " ".join(table.notes)


@pytest.mark.parametrize(
    ("values", "why"),
    [
        ({"n": 499}, "below 500 sites"),
        ({"rule": 22}, "short loops"),
        ({"rule": 22, "theta": 0.5}, "short loops"),
        ({"rule": 232, "theta": 1}, "depends on its start"),
    ],
)
def test_where_it_would_be_wrong_its_columns_are_empty_and_a_note_says_why(values, why):
    network = kntui.Pair(**values, transient=0, seed=1).network
    for table in (kntui.sweep(network, q=0.3, steps=5), kntui.network(**values, steps=5), kntui.theory(network)):
        assert np.isnan(table.D_network).all()
        assert why in " ".join(table.notes)
    assert np.isnan(table.q_c_network[0])
    assert table.sensitivity[0] > 1


def test_small_networks_side_by_side_are_not_taken_for_a_large_one():
    random = np.random.default_rng(1)
    inputs = random.integers(50, size=(1000, 3)) + np.arange(1000)[:, None] // 50 * 50
    assert np.isnan(kntui.theory(Network(inputs, random.integers(2, size=(1000, 8)))).D_network[0])


@pytest.mark.parametrize(("k", "hubs", "limit"), [(17, 1, "over 16 inputs"), (16, 31, "the limit is 32,000,000")])
def test_a_network_that_costs_too_much_is_refused_with_the_limit_and_the_sites_at_fault(k, hubs, limit):
    rules = "".join(f"hub{hub}, " + " | ".join(f"x{i}" for i in range(k)) + "\n" for hub in range(hubs))
    table = kntui.theory(network=rules + "".join(f"x{i}, 0\n" for i in range(500)))
    assert limit in table.notes[0]
    assert "at hub0" in table.notes[0]
    assert np.isfinite(table.sensitivity[0]) == (k == 16)


def test_the_steady_distance_is_zero_just_above_q_c_and_not_just_below():
    network = kntui.Pair("sync").network
    q_c = kntui.theory(network).q_c_network[0]
    below, above = kntui.theory(network, q=[q_c - 0.002, q_c + 0.002]).D_network
    assert below > 0 == above


@pytest.mark.parametrize("command", ["run", "sweep", "network"])
def test_it_is_drawn_beside_the_measurements_only_of_a_large_network(command):
    small, large = (kntui.Pair(n=n, seed=1).network for n in (499, 500))
    for network, is_drawn in ((small, False), (large, True)):
        table = getattr(kntui, command)(network, q=[0.1, 0.2], steps=3, settle=3, realizations=2)
        words = [text for chart in table.charts() for text in (chart.title, *(each.label for each in chart.series))]
        assert np.isfinite(table.D_network).all() == is_drawn
        assert ("network model" in " ".join(words)) == is_drawn


def test_a_majority_rule_gets_no_number_even_if_half_of_its_sites_are_stored_negated():
    random = np.random.default_rng(1)
    inputs, is_negated = random.integers(5000, size=(5000, 3)), random.integers(2, size=5000)
    votes = np.array(list(product((0, 1), repeat=3))) ^ is_negated[inputs][:, None]
    table = kntui.theory(Network(inputs, (votes.sum(axis=2) >= 2) ^ is_negated[:, None]))
    assert "depends on its start" in " ".join(table.notes)


def test_a_tiny_distance_keeps_its_digits():
    network = kntui.Pair(n=500, seed=1).network
    weak, strong = kntui.theory(network, q=0.45, eta=[1e-9, 1e-5]).D_network
    assert weak == pytest.approx(strong * 1e-4, rel=1e-2)
