"""The kernels for a single pair and for its free starts agree with a plain step, bit for bit."""

import numpy as np
import pytest

from kntui_engine.kernels.drawn.free_starts import STARTS, random_starts
from kntui_engine.kernels.drawn.table_pair import SITES_PER_PART
from tests.specs import built, one_pair, pair_spec, plain_network, states


def random_spec(case, most_k):
    rng = np.random.default_rng(case)
    n = int(rng.choice([1, 2, 7, 63, 64, 65, 500, 2049, 4200]))
    if case % 2:
        return pair_spec(n, rule=int(rng.integers(256)), theta=float(rng.choice([0, 0.3, 1])), transient=2)
    return pair_spec(n, k=case // 2 % most_k + 1, p=float(rng.uniform(0.2, 0.8)), transient=2)


@pytest.mark.parametrize("case", range(96))
def test_the_pair_kernel_equals_a_plain_step_bit_for_bit(case):
    pair = built(one_pair(random_spec(case, 12), case))
    network, (a, b) = plain_network(pair), states(pair)
    for _ in range(5):
        a, b, counts = network.step(a), network.step(b), pair.advance(1)
        np.testing.assert_array_equal(states(pair), (a, b))
        assert counts[0, 0] == (a != b).sum()


def test_a_step_in_parts_equals_a_whole_one():
    whole, parted = (
        built(one_pair(pair_spec(2 * SITES_PER_PART + 5, q=0.2, eta=0.001, transient=0), 1, 4)) for _ in range(2)
    )
    whole.advance(1)
    assert len(list(parted.step_in_parts())) == 3
    np.testing.assert_array_equal(whole.trail, parted.trail)


@pytest.mark.parametrize("k", [1, 3, 6, 7, 8, 12])
def test_each_free_start_follows_the_network(k):
    pair = one_pair(pair_spec(300, k), 1)
    list(pair.build())
    network, words, ones = plain_network(pair), random_starts(300, 1), np.zeros(300, np.int64)
    first = [network.step(words >> start & 1) for start in range(STARTS)]
    second = [network.step(state) for state in first]
    pair.advance_starts(words, 2, ones)
    np.testing.assert_array_equal([words >> start & 1 for start in range(STARTS)], second)
    np.testing.assert_array_equal(ones, np.sum(first + second, axis=0))
