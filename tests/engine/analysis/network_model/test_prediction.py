"""The network model is exact where a site's inputs are independent, and close to simulation on large networks."""

from itertools import product

import numpy as np
import pytest

import kntui
from kntui import Network
from tests import brute_force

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
    assert kntui.run(TREE, **options, steps=7).D_network == pytest.approx(apart.mean(axis=1), abs=1e-12)
    assert kntui.network(TREE, **options, settle=2, steps=5).D_network == pytest.approx(
        apart[3:].mean(axis=0), abs=1e-12
    )
    assert kntui.sweep(TREE, **options, settle=2, steps=5).D_network[0] == pytest.approx(apart[3:].mean(), abs=1e-12)


@pytest.mark.parametrize(("k", "sites"), [(16, 1), (4, 200)])
def test_a_conjunction_of_inputs_differs_as_often_as_it_should(k, sites):
    rules = "".join(f"y{i}, " + " & ".join(f"!x{i}_{j}" for j in range(k)) + "\n" for i in range(sites))
    table = kntui.network(network=rules, hold="x0_0=0", q=0, eta=0, settle=1, steps=1, realizations=1)
    on = np.array([2.0 ** (1 - k)] + [2.0**-k] * (sites - 1))
    assert table.D_network[:sites] == pytest.approx(2 * on * (1 - on), rel=1e-9)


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
    assert (row["q_c_network"], row["sensitivity"]) == pytest.approx((q_c, at_one_half.sum() / 7), abs=1e-6)
    assert row["q_c"] is row["D_annealed"] is None


@pytest.mark.parametrize(
    ("rules", "coupled", "q_c", "words"),
    [
        (XOR, "all", 0.5, "Do not rely"),
        (XOR + "c, (a & !c) | (!a & c)\n", "a,b", 0.5, "Do not rely"),
        (XOR + "c, a\n", "c", None, "whatever q is"),
        ("a, (a & !in) | (!a & in)\n", "all", None, "does not grow"),  # An input feeds a loop.
        ("a, b\nb, c\nc, 1\n", "all", None, "does not grow"),
    ],
)
def test_q_c_of_networks_that_can_be_solved_by_hand(rules, coupled, q_c, words):
    table = kntui.theory(network=rules, coupled=coupled)
    assert next(table.rows())["q_c_network"] == (q_c and pytest.approx(q_c, abs=2e-4))
    assert words in " ".join(table.notes)


def test_where_it_cannot_speak_its_column_is_empty_and_a_note_says_why():
    wide = kntui.sweep(network="y, " + " | ".join(f"x{i}" for i in range(17)) + "\n", q=0.1, steps=5)
    ring = kntui.network(rule=22, n=50, steps=5)
    for table, why in ((wide, "over 16 inputs"), (ring, "on a ring")):
        assert np.isnan(table.D_network).all()
        assert why in " ".join(table.notes)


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
        assert np.isfinite(table.D_network).all()
        assert ("network model" in " ".join(words)) == is_drawn
        assert ("Do not rely" in " ".join(table.notes)) != is_drawn


def test_a_missing_q_c_is_said_of_the_model_and_not_of_the_network():
    notes = " ".join(kntui.theory("myeloid").notes)
    assert "In the network itself, some differences may still grow" in notes
