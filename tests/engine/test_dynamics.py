"""The plain model agrees with the exact Markov chain, and all four kernels agree with the plain model."""

import numpy as np
import pytest

import kntui
from kntui_engine import dynamics
from kntui_engine.controls import Controls
from tests import brute_force

CHANCE = Controls(q=0.2, eta=0.03, alpha=0.6)


def plain_distances(network, a, b, controls, steps, random):
    inputs, tables = np.array(network.inputs), np.array(network.tables)
    distances = [dynamics.distance(a, b)]
    for _ in range(steps):
        a, b = dynamics.step(a, b, inputs, tables, controls, random)
        distances.append(dynamics.distance(a, b))
    return distances


@pytest.mark.parametrize("drive", [False, True])
def test_one_step_has_the_chances_of_the_exact_chain(drive):
    inputs, tables = np.array([[1, 0], [0, 1]]), np.array([[0, 0, 1, 0], [1, 1, 0, 1]], np.uint8)
    controls, random, trials = CHANCE._replace(drive=drive), np.random.default_rng(1), 4000
    chain = brute_force.Chain(brute_force.successors(inputs, tables), controls.q, controls.eta, drive, controls.alpha)
    counts = np.zeros(16)
    for _ in range(trials):
        a, b = dynamics.step(np.uint8([1, 0]), np.uint8([0, 1]), inputs, tables, controls, random)
        counts[4 * (a @ [1, 2]) + b @ [1, 2]] += 1
    exact = chain.matrix[4 * 1 + 2]
    assert (np.abs(counts / trials - exact) <= 4 * np.sqrt(exact * (1 - exact) / trials)).all()


@pytest.mark.parametrize("is_given", [False, True])
def test_without_chance_a_pair_takes_exactly_the_plain_steps(is_given):
    pair = kntui.Pair(n=200, q=0, eta=1, transient=0, seed=1)
    network = pair.network
    if is_given:
        pair = kntui.Pair(network=network, q=0, eta=1, transient=0, seed=1)
    a, b = pair.a, pair.b
    inputs, tables, random = np.array(network.inputs), np.array(network.tables), np.random.default_rng(1)
    for _ in range(20):
        a, b = dynamics.step(a, b, inputs, tables, Controls(eta=1.0), random)
    pair.advance(20)
    np.testing.assert_array_equal([pair.a, pair.b], [a, b])


@pytest.mark.parametrize("is_given", [False, True])
@pytest.mark.parametrize("pairs", [1, 256])
def test_with_chance_each_kernel_has_the_plain_mean_distance(pairs, is_given):
    # A ring has the same wiring and tables for every seed, so that a drawn network can be compared too.
    ring = {"rule": 22, "n": 64}
    network, random = kntui.Pair(**ring).network, np.random.default_rng(1)
    starts = random.integers(2, size=(300, 2, 64), dtype=np.uint8)
    plain = np.array([plain_distances(network, a, b, CHANCE, 6, random) for a, b in starts])
    scenario = kntui.Scenario(**({"network": network} if is_given else ring), q=0.2, eta=0.03, alpha=0.6, transient=0)
    fast = np.array([kntui.run(scenario, steps=6, realizations=pairs, seed=seed).D for seed in range(40)])
    error = np.hypot(*(runs.std(axis=0) / np.sqrt(len(runs)) for runs in (plain, fast)))
    assert (np.abs(fast.mean(axis=0) - plain.mean(axis=0)) < 4 * error).all()
