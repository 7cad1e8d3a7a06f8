"""The reruns of a pair give the share that lock, the median time and the steady D of the exact Markov chain."""

import numpy as np
import pytest

import kntui
from kntui_engine.analysis.reruns import FIRST_STEADY_STEP, RERUNS, measure_reruns, pair_to_rerun
from kntui_engine.progress import finish
from tests import brute_force

# The uncoupled site c remembers whether a and b have ever been on together, so some reruns stay apart for ever.
RULES = "a, a\nb, b\nc, c | (a & b)\n"
SUCCESSORS = brute_force.successors([[0], [1], [2, 0, 1]], [[0, 1], [0, 1], [0, 0, 0, 1, 1, 1, 1, 1]])
START = 0b001 * 8 + 0b010


def reruns_of(scenario):
    pair = finish(pair_to_rerun(scenario.spec(), scenario.seed))
    return finish(measure_reruns(pair, scenario.seed))


def memory(**values):
    return kntui.Scenario(network=RULES, coupled="a,b", start="100,010", q=0.1, **values)


def test_the_reruns_start_from_the_pairs_own_states_and_follow_the_exact_chain():
    chain = brute_force.Chain(SUCCESSORS, np.array([0.1, 0.1, 0]), 0, False)
    distributions = np.array([np.linalg.matrix_power(chain.matrix, t)[START] for t in range(300)])
    locked = distributions @ (chain.distance == 0)
    reruns = reruns_of(memory(seed=1))

    assert 0.6 < locked[-1] < 0.9
    assert reruns.locked == pytest.approx(locked[-1], abs=4 * np.sqrt(0.25 / RERUNS))
    # The median of only those reruns that lock would be several steps earlier.
    assert reruns.median_time == pytest.approx(np.argmax(locked >= 0.5), abs=2)
    assert np.argmax(locked >= locked[-1] / 2) < np.argmax(locked >= 0.5) - 2
    assert reruns.distance == pytest.approx(distributions[-1] @ chain.distance, abs=4 * reruns.distance_error)
    assert reruns.by_site == pytest.approx([0, 0, 1 - reruns.locked])


def test_the_error_of_d_is_its_scatter_over_seeds_although_sites_are_correlated():
    # Eight sites repeat c. Adding the sites' errors in quadrature would give a third of the true error.
    rules = RULES + "".join(f"echo{i}, c\n" for i in range(8))
    scenario = memory().replace(network=rules, coupled="a,b", start="10000000000,01000000000")
    found = [reruns_of(scenario.replace(seed=seed)) for seed in range(40)]
    scatter = np.std([reruns.distance for reruns in found], ddof=1)
    assert np.mean([reruns.distance_error for reruns in found]) == pytest.approx(scatter, rel=0.35)


@pytest.mark.parametrize("name", ["cellcycle", "myeloid", "yeast"])
def test_the_reruns_of_a_gene_preset_lock_as_the_preset_does(name):
    reruns = reruns_of(kntui.load(name))
    assert (reruns.locked, reruns.distance) == (1, 0)


def test_no_copy_locks_if_myeloid_is_coupled_through_eklf_alone():
    pair = kntui.Pair("myeloid", coupled="Eklf")
    reruns = reruns_of(pair.scenario)
    assert (reruns.locked, reruns.median_time) == (0, None)
    assert reruns.distance == pytest.approx(pair.advance(4000)[2000:].mean(), abs=0.01)


def test_a_drawn_network_is_rerun_as_the_seed_draws_it():
    pair = kntui.Pair("cycles")
    assert reruns_of(pair.scenario).distance == pytest.approx(pair.advance(2000)[1000:].mean())


def test_with_noise_the_first_meeting_counts():
    reruns = reruns_of(kntui.load("cellcycle", eta=0.01))
    assert reruns.locked == 1
    assert reruns.distance > 0.01


def test_d_is_not_called_steady_while_reruns_are_still_locking():
    slow, fast = (reruns_of(memory(seed=1).replace(q=q)) for q in (0.002, 0.1))
    assert (slow.is_steady, fast.is_steady) == (False, True)


def test_with_noise_d_is_steady_although_reruns_first_meet_late():
    """A meeting does not last under noise, so a late first meeting is no sign that D is still falling."""
    n, q, eta = 12, 0.05, 0.2
    scenario = kntui.Scenario(rule=204, n=n, q=q, eta=eta, transient=0, seed=1)
    reruns = reruns_of(scenario)
    assert reruns.median_time > FIRST_STEADY_STEP
    assert reruns.is_steady
    # Rule 204 keeps each value, so each site is a chain of its own with D' = eta + (1 - 2 eta) (1 - q) D.
    assert reruns.distance == pytest.approx(eta / (1 - (1 - 2 * eta) * (1 - q)), abs=4 * reruns.distance_error)
