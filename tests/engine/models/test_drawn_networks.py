"""A drawn network has the wiring and the truth tables that its parameters ask for."""

import numpy as np
import pytest

from tests.specs import built, one_pair, pair_spec, plain_network, states


def test_an_automaton_follows_wolframs_numbering_on_a_ring():
    pair = built(one_pair(pair_spec(50, rule=30, transient=1), 1))
    before = states(pair)[0]
    pair.advance(1)
    np.testing.assert_array_equal(states(pair)[0], np.roll(before, 1) ^ (before | np.roll(before, -1)))


def test_theta_is_the_share_of_rewired_inputs_and_p_the_share_of_ones():
    n = 100_000
    ring = (np.arange(n) + np.arange(-1, 2)[:, None]) % n
    rewired = built(one_pair(pair_spec(n, rule=22, theta=0.1), 1)).inputs[:, :n] != ring
    assert rewired.mean(axis=1) == pytest.approx([0.1] * 3, abs=4 * np.sqrt(0.09 / n))
    tables = plain_network(built(one_pair(pair_spec(n, p=0.3), 1))).tables
    assert tables.mean() == pytest.approx(0.3, abs=4 * np.sqrt(0.21 / tables.size))
