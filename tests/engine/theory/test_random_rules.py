"""The theory of every family agrees with an enumeration of its rules, and the drawn networks with their laws."""

from itertools import product

import numpy as np
import pytest

import kntui
from kntui_engine.degrees import degree_shares, mean_of
from kntui_engine.theory.random_rules import mean_rule


def all_rules(inputs, canalizing, p):
    """Yield the chance and the truth table of every rule."""
    layers = min(canalizing, inputs)
    is_nested = layers == inputs > 0
    entries = 0 if is_nested else 2 ** (inputs - layers)
    for triggers, bits in product(product((0, 1), repeat=layers), product((0, 1), repeat=layers + entries)):
        table = []
        for row, values in enumerate(product((0, 1), repeat=inputs)):
            triggered = [bits[layer] for layer in range(layers) if values[layer] == triggers[layer]]
            table.append([*triggered, 1 - bits[-1] if is_nested else bits[layers + row % entries]][0])
        yield p ** sum(bits) * (1 - p) ** (len(bits) - sum(bits)) / 2**layers, np.array(table)


@pytest.mark.parametrize(("inputs", "canalizing"), list(product((1, 2, 3), (0, 1, 2, 3))))
def test_the_theory_is_the_mean_over_all_rules(inputs, canalizing):
    p, distance = 0.3, 0.17
    flipped = np.bitwise_count(np.arange(2**inputs)[:, None] ^ np.arange(2**inputs))
    weights = distance**flipped * (1 - distance) ** (inputs - flipped) / 2**inputs
    rules = list(all_rules(inputs, canalizing, p))
    coefficients, density = mean_rule(((inputs, 1.0),), canalizing, p)
    differ = sum(chance * weights[table[:, None] != table].sum() for chance, table in rules)
    assert np.polyval([*coefficients[::-1], 0], distance) == pytest.approx(differ)
    assert density == pytest.approx(sum(chance * table.mean() for chance, table in rules))


@pytest.mark.parametrize(("inputs", "canalizing"), [(2, 1), (2, 2), (3, 2), (3, 5)])
def test_a_pair_draws_each_rule_with_its_chance(inputs, canalizing):
    tables = np.array(kntui.Pair(n=40_000, k=inputs, canalizing=canalizing, p=0.3, transient=0, seed=1).network.tables)
    codes = 2 ** np.arange(2**inputs)
    expected = np.zeros(2**2**inputs)
    for chance, table in all_rules(inputs, canalizing, 0.3):
        expected[table @ codes] += 40_000 * chance
    assert (np.abs(np.bincount(tables @ codes, minlength=len(expected)) - expected) <= 4.5 * np.sqrt(expected)).all()


@pytest.mark.parametrize(
    ("k", "degrees", "canalizing", "p", "q", "growth", "distance"),
    [
        (2.5, "fixed", 0, 0.5, 0.1, 1.25, 0.1497),
        (3, "poisson", 0, 0.5, 0.2, 1.5, 0.1296),
        (3, "power", 0, 0.5, 0.15, 1.5, 0.1226),
        (5, "fixed", 1, 0.5, 0.1, 1.5, 0.1897),
        (6, "fixed", 1, 0.3, 0.1, 1.47, 0.1390),
        (4, "fixed", 4, 0.3, 0, 0.92, 0.0110),
    ],
)
def test_the_steady_distance_is_that_of_an_independent_calculation(k, degrees, canalizing, p, q, growth, distance):
    values = {"k": k, "degrees": degrees, "canalizing": canalizing, "p": p, "q": q, "eta": 1e-3}
    assert kntui.theory(**values).D_annealed[0] == pytest.approx(distance, abs=5e-5)
    assert kntui.Scenario(**values).spec().theories.annealed.b[0] == pytest.approx(growth, abs=5e-3)


@pytest.mark.parametrize(
    ("law", "mean"), [("fixed", 2.25), ("poisson", 0.01), ("poisson", 8), ("power", 1.01), ("power", 6)]
)
def test_each_site_draws_its_in_degree_from_a_law_with_the_given_mean(law, mean):
    shares = degree_shares(law, mean)
    assert mean_of(shares) == pytest.approx(mean, rel=1e-12)
    degrees = list(map(len, kntui.Pair(n=6000, k=mean, degrees=law, transient=0, seed=1).network.inputs))
    for half in (degrees[:3000], degrees[3000:]):
        for degree, share in shares:
            assert half.count(degree) == pytest.approx(3000 * share, abs=4.5 * np.sqrt(3000 * share) + 1)
