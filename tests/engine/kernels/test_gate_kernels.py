"""The kernels for a given network agree with a plain step and with the kernels for drawn networks."""

import numpy as np
import pytest

import kntui
from kntui import Network
from tests.sample_networks import as_formulas
from tests.specs import lanes_of


def ragged(n, most_inputs, seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(most_inputs + 1, size=n)
    return Network([rng.integers(n, size=k) for k in counts], [rng.integers(2, size=2**k) for k in counts])


@pytest.mark.parametrize("form", [lambda network: network, as_formulas], ids=["tables", "formulas"])
@pytest.mark.parametrize(("n", "most_inputs"), [(1, 2), (37, 9), (700, 4)])
def test_every_lane_equals_a_plain_step_bit_for_bit(n, most_inputs, form):
    network = ragged(n, most_inputs, n)
    spec = kntui.Scenario(network=form(network), q=0, transient=0).spec()
    lanes = spec.model.lanes([[spec] * 64] * 7 + [[spec] * 5], 0, 1)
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


@pytest.mark.parametrize("q", [0.001, 1 / 3, 0.9995, 1])
def test_the_coupling_acts_with_probability_q(q):
    keeps = Network(np.arange(20_000)[:, None], np.tile([0, 1], (20_000, 1)))
    lanes = lanes_of(kntui.Scenario(network=keeps, transient=0).spec(), [q] * 64, 1)
    list(lanes.build())
    before, after = lanes.differing().sum(), lanes.advance(1).sum()
    assert 1 - after / before == pytest.approx(q, abs=6 * np.sqrt(q * (1 - q) / before))


@pytest.mark.parametrize("realizations", [40, 3000])
def test_the_standard_error_matches_the_scatter_between_seeds(realizations):
    """Use sites that stay different for a long time, so that any correlation between the groups would show."""
    keeps = Network(np.arange(30)[:, None], [[0, 1]] * 30)
    options = {"q": 0.002, "transient": 0, "settle": 400, "steps": 1, "realizations": realizations, "threads": 1}
    tables = [kntui.sweep(keeps, **options, seed=seed) for seed in range(100)]
    scatter, stated = np.std([t.D[0] for t in tables], ddof=1), np.sqrt(np.mean([t.D_sem[0] ** 2 for t in tables]))
    assert scatter / stated == pytest.approx(1, abs=3.5 / np.sqrt(2 * 99))
