"""The copies of a pair give the share that lock, the median time and the steady D of the exact Markov chain."""

import numpy as np
import pytest

import kntui
from kntui_engine.analysis.copies import measure_copies, pair_to_copy
from kntui_engine.analysis.outlook import COPIES, FIRST_STEADY_STEP
from kntui_engine.progress import finish
from tests import brute_force

# The uncoupled site c remembers whether a and b have ever been on together, so some copies stay apart for ever.
RULES = "a, a\nb, b\nc, c | (a & b)\n"
SUCCESSORS = brute_force.successors([[0], [1], [2, 0, 1]], [[0, 1], [0, 1], [0, 0, 0, 1, 1, 1, 1, 1]])
START = 0b001 * 8 + 0b010


def outlook_of(scenario):
    pair = finish(pair_to_copy(scenario.spec(), scenario.seed))
    return finish(measure_copies(pair, scenario.seed))


def memory(**values):
    return kntui.Scenario(network=RULES, coupled="a,b", start="100,010", q=0.1, **values)


def test_the_copies_start_from_the_pairs_own_states_and_follow_the_exact_chain():
    chain = brute_force.Chain(SUCCESSORS, np.array([0.1, 0.1, 0]), 0, False)
    distributions = np.array([np.linalg.matrix_power(chain.matrix, t)[START] for t in range(300)])
    locked = distributions @ (chain.distance == 0)
    outlook = outlook_of(memory(seed=1))
    copies = outlook.copies

    assert 0.6 < locked[-1] < 0.9
    assert copies.locked == pytest.approx(locked[-1], abs=4 * np.sqrt(0.25 / COPIES))
    # The median of only those copies that lock would be several steps earlier.
    assert copies.median_time == pytest.approx(np.argmax(locked >= 0.5), abs=2)
    assert np.argmax(locked >= locked[-1] / 2) < np.argmax(locked >= 0.5) - 2
    assert copies.distance == pytest.approx(distributions[-1] @ chain.distance, abs=4 * copies.distance_error)
    assert outlook.by_site == pytest.approx([0, 0, 1 - copies.locked])


def test_the_error_of_d_is_its_scatter_over_seeds_although_sites_are_correlated():
    # Eight sites repeat c. Adding the sites' errors in quadrature would give a third of the true error.
    rules = RULES + "".join(f"echo{i}, c\n" for i in range(8))
    scenario = memory().replace(network=rules, coupled="a,b", start="10000000000,01000000000")
    found = [outlook_of(scenario.replace(seed=seed)).copies for seed in range(40)]
    scatter = np.std([copies.distance for copies in found], ddof=1)
    assert np.mean([copies.distance_error for copies in found]) == pytest.approx(scatter, rel=0.35)


@pytest.mark.parametrize("name", ["cellcycle", "myeloid", "yeast"])
def test_the_copies_of_a_gene_preset_lock_as_the_preset_does(name):
    copies = outlook_of(kntui.load(name)).copies
    assert (copies.locked, copies.distance) == (1, 0)


def test_no_copy_locks_if_myeloid_is_coupled_through_eklf_alone():
    pair = kntui.Pair("myeloid", coupled="Eklf")
    copies = outlook_of(pair.scenario).copies
    assert (copies.locked, copies.median_time) == (0, None)
    assert copies.distance == pytest.approx(pair.advance(4000)[2000:].mean(), abs=0.01)


def test_a_drawn_network_is_copied_as_the_seed_draws_it():
    pair = kntui.Pair("cycles")
    assert outlook_of(pair.scenario).copies.distance == pytest.approx(pair.advance(2000)[1000:].mean())


def test_with_noise_the_first_meeting_counts():
    copies = outlook_of(kntui.load("cellcycle", eta=0.01)).copies
    assert copies.locked == 1
    assert copies.distance > 0.01


def test_d_is_not_called_steady_while_copies_are_still_locking():
    slow, fast = (outlook_of(memory(seed=1).replace(q=q)).copies for q in (0.002, 0.1))
    assert (slow.is_steady, fast.is_steady) == (False, True)


def test_with_noise_d_is_steady_although_copies_first_meet_late():
    """A meeting does not last under noise, so a late first meeting is no sign that D is still falling."""
    n, q, eta = 12, 0.05, 0.2
    scenario = kntui.Scenario(rule=204, n=n, q=q, eta=eta, transient=0, seed=1)
    copies = outlook_of(scenario).copies
    assert copies.median_time > FIRST_STEADY_STEP
    assert copies.is_steady
    # Rule 204 keeps each value, so each site is a chain of its own with D' = eta + (1 - 2 eta) (1 - q) D.
    assert copies.distance == pytest.approx(eta / (1 - (1 - 2 * eta) * (1 - q)), abs=4 * copies.distance_error)
