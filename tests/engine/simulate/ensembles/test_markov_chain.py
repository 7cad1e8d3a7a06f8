"""The means of an ensemble agree with the exact Markov chain of a tiny pair."""

from collections import Counter
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import kntui
from kntui.results.settings import series_names, split_rows
from kntui.studies.study import start_study
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachSite, EachStep
from tests import brute_force
from tests.sample_networks import FIVE_INPUTS, FIVE_SITES, FIVE_TABLES
from tests.specs import finished, pair_spec

STEPS = 6
MODELS = {"ring": {"n": 5, "rule": 30}, "kauffman": {"n": 2, "k": 2, "p": 0.3}}


@cache
def kauffman_chances():
    chances = Counter()
    for chance, following in brute_force.all_kauffman_networks(2, 2, 0.3):
        chances[tuple(following)] += chance
    return chances


@cache
def exact_means(model, q, eta, drive, alpha, transient):
    """Return the mean distance at each step, and the probability that A and B are equal at that step."""
    networks = {tuple(brute_force.ring(5, 30)): 1.0} if model == "ring" else kauffman_chances()
    distance = equal = 0
    for following, chance in networks.items():
        chain = brute_force.Chain(np.array(following), q, eta, drive, alpha)
        distance += chance * chain.distributions(transient, STEPS) @ chain.distance
        equal += chance * chain.distributions(transient, STEPS) @ (chain.distance == 0)
    return distance, equal


@pytest.mark.parametrize(("lanes", "pairs"), [(1, 4000), (8, 16_000), (64, 64_000)])
@pytest.mark.parametrize(
    ("model", "drive", "alpha"),
    [("ring", False, 1), ("kauffman", False, 1), ("kauffman", True, 1), ("ring", False, 0.3)],
)
def test_both_kernels_follow_the_exact_markov_chain(model, drive, alpha, lanes, pairs):
    q, eta, transient = 0.3, 0.08, 1
    distance, equal = exact_means(model, q, eta, drive, alpha, transient)
    spec = pair_spec(**MODELS[model], eta=eta, drive=drive, alpha=alpha, transient=transient)
    ensemble = finished(Ensemble(spec, [q], pairs, 1, EachStep(0, STEPS), lanes))
    assert (np.abs(ensemble.mean[0] - distance) < 4 * ensemble.sem[0]).all()
    assert ensemble.synchronized[0] == pytest.approx(equal, abs=3 / np.sqrt(pairs))


def test_pairs_that_share_tables_across_values_of_q_follow_the_chain_too():
    couplings = [0, 0.1, 0.3, 0.7, 1]
    ensemble = finished(Ensemble(pair_spec(2, 2, 0.3, eta=0.08, transient=1), couplings, 40_000, 1, EachStep(0, STEPS)))
    assert ensemble.lanes == 256
    for level, q in enumerate(couplings):
        chains = {following: brute_force.Chain(np.array(following), q, 0.08, False) for following in kauffman_chances()}
        exact = sum(kauffman_chances()[key] * c.distributions(1, STEPS) @ c.distance for key, c in chains.items())
        assert (np.abs(ensemble.mean[level] - exact) < 4 * ensemble.sem[level]).all()


@pytest.mark.parametrize(("lanes", "pairs"), [(1, 3000), (64, 400_000)])
@pytest.mark.parametrize(("coupling", "alpha"), [("symmetric", 1), ("drive", 1), ("drive", 0.3)])
def test_held_and_coupled_sites_follow_the_exact_markov_chain(coupling, alpha, lanes, pairs):
    """Hold site b at 1, where noise must not move it, and let the coupling act on sites a and d."""
    following = brute_force.successors(FIVE_INPUTS, FIVE_TABLES)[np.arange(32) | 2] | 2
    chain = brute_force.Chain(
        following, np.array([0.4, 0, 0, 0.4, 0]), np.array([1, 0, 1, 1, 1]) / 10, coupling == "drive", alpha, held_on=2
    )
    options = {"hold": "b=1", "coupled": "a,d", "q": 0.4, "eta": 0.1, "coupling": coupling, "transient": 2, "seed": 1}
    spec, chances = kntui.Scenario(network=FIVE_SITES, alpha=alpha, **options).spec(), chain.distributions(2, 6)
    by_site = chances[2:5].mean(axis=0) @ (chain.a != chain.b)
    for measure, exact in ((EachStep(0, 6), chances @ chain.distance), (EachSite(2, 4), by_site)):
        ensemble = finished(Ensemble(spec, [0.4], pairs, 1, measure, lanes))
        assert (np.abs(ensemble.mean[0] - exact) <= 4 * np.nan_to_num(ensemble.sem[0])).all()


@pytest.mark.parametrize("etas", [(0, 0.0005, 0.002), (0, 0.002, 0.3)], ids=["rare noise", "dense noise"])
@pytest.mark.parametrize("is_given", [False, True], ids=["drawn", "given"])
def test_every_mix_of_lists_shares_lanes_and_follows_the_chain_of_its_own_values(etas, is_given):
    model = {"network": kntui.Pair(rule=30, n=4).network} if is_given else {"rule": [30, 110], "n": 4}
    options = {"q": [0.2, 0.9], "eta": etas, "alpha": [0.4, 1], "transient": 1, "steps": STEPS, "seed": 1}
    study = start_study("run", kntui.Scenario(**model, **options, realizations=20_000))
    assert len(study.ensembles) == 1
    finished(study.ensembles[0])
    for setting, rows in split_rows(study.result(), series_names(study.scenario)):
        ring = brute_force.ring(4, setting.get("rule", 30))
        chain = brute_force.Chain(ring, setting["q"], setting["eta"], False, setting["alpha"])
        exact = chain.distributions(1, STEPS) @ chain.distance
        assert (np.abs(rows["D"] - exact) < np.fmax(4.5 * rows["D_sem"], 1e-4)).all(), setting


def damaged(chain, transient, flips, free_sites):
    """Return the chances of the pair's states at t = 0, if B is A with any `flips` of the free sites flipped."""
    size = 2**chain.n
    of_a = chain.start(transient).reshape(size, size).sum(axis=1)
    masks = [sum(1 << site for site in sites) for sites in combinations(free_sites, flips)]
    chances = np.zeros((size, size))
    for mask in masks:
        chances[np.arange(size), np.arange(size) ^ mask] += of_a / len(masks)
    return chances.ravel()


@pytest.mark.parametrize(("lanes", "pairs"), [(1, 3000), (64, 200_000)])
@pytest.mark.parametrize("is_given", [False, True], ids=["ring", "held site"])
@pytest.mark.parametrize(("flips", "transient"), [(1, 0), (3, 2)])
def test_damage_follows_the_exact_markov_chain(flips, transient, is_given, lanes, pairs):
    if is_given:
        following = brute_force.successors(FIVE_INPUTS, FIVE_TABLES)[np.arange(32) | 2] | 2
        chain = brute_force.Chain(following, 0.2, np.array([1, 0, 1, 1, 1]) / 50, False, 0.7, held_on=2)
        model, free, transient = {"network": FIVE_SITES, "hold": "b=1"}, [0, 2, 3, 4], 2
    else:
        chain = brute_force.Chain(brute_force.ring(5, 30), 0.2, 0.02, False, 0.7)
        model, free = {"n": 5, "rule": 30}, range(5)
    spec = kntui.Scenario(**model, flip=flips, eta=0.02, alpha=0.7, transient=transient).spec()
    ensemble = finished(Ensemble(spec, [0.2], pairs, 1, EachStep(0, STEPS), lanes))
    chances = damaged(chain, transient, flips, free)
    for t in range(STEPS + 1):
        assert ensemble.mean[0, t] == pytest.approx(chances @ chain.distance, abs=4 * ensemble.sem[0, t] + 1e-12)
        equal = chances @ (chain.distance == 0)
        assert ensemble.synchronized[0, t] == pytest.approx(equal, abs=4 * ensemble.synchronized_sem[0, t] + 1e-12)
        chances = chances @ chain.matrix


@pytest.mark.parametrize("flip", [None, 2])
def test_the_time_to_synchronize_is_the_exact_mean(flip):
    chain = brute_force.Chain(brute_force.ring(5, 30), 0.3, 0, False)
    is_apart = chain.distance > 0
    first = damaged(chain, 1, flip, range(5)) if flip else chain.start(1)
    staying = chain.matrix[np.ix_(is_apart, is_apart)]
    exact = first[is_apart] @ np.linalg.solve(np.eye(len(staying)) - staying, np.ones(len(staying)))
    table = kntui.sweep(n=5, rule=30, q=[0.3, 0.4], flip=flip, transient=1, y="time", realizations=50_000, seed=1)
    assert table.time[0] == pytest.approx(exact, abs=4 * table.time_sem[0])
    assert table.time_sem[0] < exact / 100
