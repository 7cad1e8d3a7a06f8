"""Trials lock pairs as the exact chain does, their errors are honest, and a set that fits its pairs is repaired."""

import numpy as np
import pytest

import kntui
from kntui_engine.analysis.drivers import pruning
from kntui_engine.analysis.drivers.search import share_and_error
from kntui_engine.analysis.drivers.trials import PairSample, Trials
from kntui_engine.progress import finish
from tests import brute_force
from tests.sample_networks import FIVE_INPUTS, FIVE_SITES, FIVE_TABLES


@pytest.mark.parametrize(("coupling", "q", "alpha"), [("drive", 1, 1), ("drive", 0.4, 0.3), ("symmetric", 0.7, 1)])
def test_the_lock_times_follow_the_exact_markov_chain(coupling, q, alpha):
    following = brute_force.successors(FIVE_INPUTS, FIVE_TABLES)
    chain = brute_force.Chain(following, np.array([q, 0, 0, q, 0]), 0, coupling == "drive", alpha)
    spec = kntui.Scenario(network=FIVE_SITES, q=q, coupling=coupling, alpha=alpha, transient=1).spec()
    times = finish(Trials(spec, 1).times_with([0, 3], PairSample("test", 40_000), 6))
    locked = [np.mean(times <= t) for t in range(7)]
    assert locked == pytest.approx(chain.ever_equal(1, 6), abs=3 / np.sqrt(40_000))


def test_the_error_of_a_share_is_binomial_unless_the_words_scatter_more():
    assert share_and_error(np.arange(4096) % 4 == 0) == pytest.approx((1 / 4, np.sqrt(3 / 16 / 4096)), rel=1e-3)
    assert share_and_error(np.arange(4096) < 1024) == pytest.approx((1 / 4, np.sqrt(3 / 16 / 63)))


def test_a_set_that_fits_its_few_training_pairs_is_repaired(monkeypatch):
    """The latch `rare` can differ only if A or B started with all five gates open, which few pairs do."""
    gates = [f"g{i}" for i in range(5)]
    rules = "signal, signal\nrare, rare & !signal | " + " & ".join(gates) + "\n" + "".join(f"{g}, 0\n" for g in gates)
    scenario = kntui.Scenario(network=rules, q=1, coupling="drive", start="rare=0 signal=0, rare=0", transient=0)
    monkeypatch.setattr(pruning, "TRAINING", PairSample("training", 2))
    search = pruning.Pruning(Trials(scenario.spec(), 2), [0, 1], steps=10)
    list(search.run())
    assert 1 not in search.kept
    assert finish(search.checked()) == {0, 1}
