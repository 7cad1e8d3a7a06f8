"""The kernels for a given network, against brute force and against the kernels for drawn ones."""

from itertools import product

import numpy as np
import pytest

import kntui
from kntui import Network
from kntui_engine.ensembles.ensemble import Ensemble
from kntui_engine.ensembles.measures import EachSite, EachStep
from tests.engine import brute_force
from tests.engine.specs import finished, lanes_of

INPUTS = [[1, 2], [0], [0, 1, 3], [3, 2], []]
TABLES = [[0, 1, 1, 0], [1, 0], [0, 1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1], [1]]
SMALL = Network(INPUTS, TABLES, list("abcde"))


def ragged(n, most_inputs, seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(most_inputs + 1, size=n)
    return Network([rng.integers(n, size=k) for k in counts], [rng.integers(2, size=2**k) for k in counts])


def as_formulas(network):
    network.save("copy.bnet")
    return Network.read("copy.bnet")


def test_rows_of_any_length_step_as_brute_force_does():
    following = brute_force.successors(INPUTS, TABLES)
    for network, state in product((SMALL, as_formulas(SMALL)), range(32)):
        assert network.step(brute_force.bits(state, 5)).tolist() == brute_force.bits(following[state], 5).tolist()


@pytest.mark.parametrize("form", [lambda network: network, as_formulas], ids=["tables", "formulas"])
@pytest.mark.parametrize(("n", "most_inputs"), [(1, 2), (37, 9), (700, 4)])
def test_every_lane_equals_a_plain_step_bit_for_bit(n, most_inputs, form):
    network = ragged(n, most_inputs, n)
    spec = kntui.Scenario(network=form(network), transient=0).spec()
    lanes = spec.model.lanes([[0.0] * 64] * 7 + [[0.0] * 5], spec.controls, 0, 1)
    list(lanes.build())
    before, counts = lanes.state.copy(), lanes.advance(1)
    np.testing.assert_array_equal(counts[0], lanes.differing())
    for pair in (0, 77, 452):
        word, bit = pair // 64, np.uint64(pair % 64)
        a, b = (network.step(state) for state in (before[:, :, word] >> bit & 1).T)
        np.testing.assert_array_equal((lanes.state[:, :, word] >> bit & 1).T, (a, b))
        assert counts[0, pair] == (a != b).sum()


@pytest.mark.parametrize("coupling", ["symmetric", "drive"])
def test_a_drawn_network_gives_the_same_pair_when_it_is_given(coupling):
    drawn = kntui.Pair(n=2500, k=4, q=0.3, eta=0.01, coupling=coupling, transient=9, seed=3)
    for network in (drawn.network, as_formulas(drawn.network)):
        given = kntui.Pair(drawn.scenario, network=network)
        np.testing.assert_array_equal(given.advance(30), kntui.run(drawn.scenario, steps=30).D[1:])


@pytest.mark.parametrize(("lanes", "pairs"), [(1, 3000), (64, 50_000)])
@pytest.mark.parametrize("coupling", ["symmetric", "drive"])
def test_held_and_coupled_sites_follow_the_exact_markov_chain(coupling, lanes, pairs):
    """Site b is held at 1, and noise does not move it. The coupling acts on a and d."""
    following = brute_force.successors(INPUTS, TABLES)[np.arange(32) | 2] | 2
    chain = brute_force.Chain(
        following, np.array([0.4, 0, 0, 0.4, 0]), np.array([1, 0, 1, 1, 1]) / 10, coupling == "drive"
    )
    options = {"hold": "b=1", "coupled": "a,d", "q": 0.4, "eta": 0.1, "coupling": coupling, "transient": 2, "seed": 1}
    spec, chances = kntui.Scenario(network=SMALL, **options).spec(), chain.distributions(2, 6)
    by_site = chances[2:5].mean(axis=0) @ (chain.a != chain.b)
    for measure, exact in ((EachStep(0, 6), chances @ chain.distance), (EachSite(2, 4), by_site)):
        ensemble = finished(Ensemble(spec, [0.4], pairs, 1, measure, lanes))
        assert (np.abs(ensemble.mean[0] - exact) <= 4 * ensemble.sem[0]).all()


@pytest.mark.parametrize("q", [0.001, 1 / 3, 0.9995, 1])
def test_the_coupling_acts_with_probability_q(q):
    keeps = Network(np.arange(20_000)[:, None], np.tile([0, 1], (20_000, 1)))
    lanes = lanes_of(kntui.Scenario(network=keeps, transient=0).spec(), [q] * 64, 1)
    list(lanes.build())
    before, after = lanes.differing().sum(), lanes.advance(1).sum()
    assert 1 - after / before == pytest.approx(q, abs=6 * np.sqrt(q * (1 - q) / before))


@pytest.mark.parametrize("realizations", [40, 3000])
def test_the_standard_error_matches_the_scatter_between_seeds(realizations):
    """With all sites differing for long, any correlation between the groups would show."""
    keeps = Network(np.arange(30)[:, None], [[0, 1]] * 30)
    options = {"q": 0.002, "transient": 0, "settle": 400, "steps": 1, "realizations": realizations, "threads": 1}
    tables = [kntui.sweep(keeps, **options, seed=seed) for seed in range(100)]
    scatter, stated = np.std([t.D[0] for t in tables], ddof=1), np.sqrt(np.mean([t.D_sem[0] ** 2 for t in tables]))
    assert scatter / stated == pytest.approx(1, abs=3.5 / np.sqrt(2 * 99))


def sites_that_cut_every_loop(network):
    """Sites are peeled off once all their inputs are. Where none can be, one is cut."""
    known, cut = set(), []
    while len(known) < network.n:
        left = [site for site in range(network.n) if site not in known]
        ready = [site for site in left if known.issuperset(network.inputs[site])]
        cut += [] if ready else left[:1]
        known.update(ready or left[:1])
    return [network.names[site] for site in cut]


@pytest.mark.parametrize("seed", range(4))
def test_driving_a_set_that_cuts_every_loop_makes_b_equal_a_within_n_steps(seed):
    network = kntui.Pair(n=40, k=3, seed=seed).network
    cut = sites_that_cut_every_loop(network)
    options = {"coupling": "drive", "q": 1, "transient": 0, "steps": network.n, "realizations": 2000, "seed": 1}
    run = kntui.run(network, coupled=cut, **options)
    assert run.D[1] > 0 == run.D[-1]
    assert kntui.run(network, coupled=cut[:1], **options).D[-1] > 0


def test_site_statistics_know_a_held_site_and_an_input():
    table = kntui.sites(network="b, a\nc, !c\nd, h\n", hold="h=1", steps=10, seed=1)
    measured = dict(zip(table.quantity, table.measured, strict=True))
    assert (measured["stable_core"], measured["frozen"]) == pytest.approx((2 / 5, 4 / 5))
    assert not any(name.startswith("neighbourhood") for name in measured)


def test_a_million_sites_from_arrays():
    rng, n = np.random.default_rng(1), 10**6
    network = Network(rng.integers(n, size=(n, 3)), rng.integers(2, size=(n, 8)))
    table = kntui.run(network, q=0.5, transient=0, steps=1, seed=1)
    assert table.D[1] == pytest.approx(0.5 * 0.5 * 7 / 8, abs=0.002)
    table.save("large.json")
    assert kntui.load("large.json").network == network
