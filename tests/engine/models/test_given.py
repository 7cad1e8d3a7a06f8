"""A given network runs from given start states, with held and coupled sites, and with a million sites."""

import numpy as np
import pytest

import kntui
from kntui import Network
from kntui.errors import InputError
from tests import brute_force
from tests.specs import by_network_model


def sites_that_cut_every_loop(network):
    """Return the names of a feedback vertex set.

    A site is removed once all its inputs have been removed. When no site qualifies, the first that is left is cut.
    """
    known, cut = set(), []
    while len(known) < network.n:
        left = [site for site in range(network.n) if site not in known]
        ready = [site for site in left if known.issuperset(network.inputs[site])]
        cut += [] if ready else left[:1]
        known.update(ready or left[:1])
    return [network.names[site] for site in cut]


def test_given_start_states_are_used_by_every_kernel():
    for model in ({"network": "a, a\nb, b\nc, c\n"}, {"rule": 204, "n": 3}):
        for pairs in (1, 3000):
            assert pytest.approx([1 / 3] * 2) == kntui.run(**model, start="011,001", q=0, steps=1, realizations=pairs).D
    with pytest.raises(InputError, match="each of the 4 sites"):
        kntui.Scenario(n=4, start="011,001")


@pytest.mark.parametrize("seed", range(4))
def test_driving_a_set_that_cuts_every_loop_makes_b_equal_a_within_n_steps(seed):
    network = kntui.Pair(n=40, k=3, seed=seed).network
    cut = sites_that_cut_every_loop(network)
    options = {"coupling": "drive", "q": 1, "transient": 0, "steps": network.n, "realizations": 2000, "seed": 1}
    run = kntui.run(network, coupled=cut, **options)
    assert run.D[1] > 0 == run.D[-1]
    assert kntui.run(network, coupled=cut[:1], **options).D[-1] > 0


def test_a_million_sites_from_arrays(monkeypatch):
    # The table's column for the network model is not under test, and would take most of the time.
    monkeypatch.setattr("kntui_engine.analysis.network_model.iteration.MOST_UPDATES", 3)
    monkeypatch.setattr("kntui_engine.analysis.network_model.iteration.STEPS_FOR_DENSITIES", 1)
    rng, n = np.random.default_rng(1), 10**6
    network = Network(rng.integers(n, size=(n, 3)), rng.integers(2, size=(n, 8)))
    table = kntui.run(network, q=0.5, transient=0, steps=1, seed=1)
    assert table.D[1] == pytest.approx(0.5 * 0.5 * 7 / 8, abs=0.002)
    table.save("large.json")
    assert kntui.load("large.json").network == network


@pytest.mark.parametrize("pairs", [1, 3000])
def test_a_held_value_overrides_the_given_start_states(pairs):
    options = {"network": "a, a\nb, a\n", "hold": "a=1", "start": "00,10", "q": 0, "transient": 0}
    table = kntui.run(**options, steps=1, realizations=pairs)
    assert table.D.tolist() == by_network_model("trajectory", 1, **options).tolist() == [0, 0]


def test_noise_moves_a_held_site_in_neither_the_simulation_nor_the_network_model():
    """Hold site a, so that after the random start only the noise can make site b differ."""
    options = {"hold": "a=1", "q": 0, "eta": 0.1, "transient": 0, "steps": 2, "realizations": 3000, "seed": 1}
    table = kntui.run(network="a, a\nb, a\n", **options)
    expected = np.array([0.5, 0.1, 0.1]) / 2
    assert by_network_model("trajectory", 2, network="a, a\nb, a\n", **options) == pytest.approx(expected)
    assert (np.abs(table.D - expected) < 4 * table.D_sem).all()


def test_a_site_that_copies_a_held_site_is_in_the_stable_core_from_the_first_step():
    table = kntui.sites(network="a, a\nb, a\n", hold="a=1", transient=0, settle=0, steps=3, realizations=1, seed=1)
    assert table.measured[table.quantity == "stable_core_at_most"].tolist() == [1]


def test_a_held_input_is_not_said_to_be_random():
    notes = kntui.run(network="y, first & second\n", hold="first=1", steps=1, seed=1).notes
    assert "different values of them: second." in " ".join(notes)


def test_a_small_difference_that_the_coupling_cannot_reach_stays_in_the_network_model():
    """Leave one memory uncoupled among 500 sites. The memory differs for ever from half of the start states."""
    rules = "memory, memory\n" + "".join(f"x{i}, 0\n" for i in range(499))
    assert kntui.theory(network=rules, coupled="x0", q=1).D_network[0] == pytest.approx(0.5 / 500)


def test_the_network_model_follows_the_direction_of_the_coupling():
    """Use a tree, for which the model is exact. Its sites are mostly 0, so it matters which network is copied."""
    inputs, tables = [[], [], [0], [1], [2, 3]], [[0], [0], [0, 1], [0, 1], [0, 1, 1, 1]]
    exact = {}
    for coupling in ("symmetric", "drive"):
        chain = brute_force.Chain(brute_force.successors(inputs, tables), 0.5, 0.2, coupling == "drive")
        exact[coupling] = chain.distributions(1, 5) @ chain.distance
        options = {"network": Network(inputs, tables), "q": 0.5, "eta": 0.2, "coupling": coupling, "transient": 1}
        assert by_network_model("trajectory", 5, **options) == pytest.approx(exact[coupling], abs=1e-12)
    assert np.abs(exact["drive"] - exact["symmetric"]).max() > 1e-4
