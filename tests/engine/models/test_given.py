"""A given network runs from given start states, with chosen coupled sites, and with a million sites."""

import numpy as np
import pytest

import kntui
from kntui import Network
from kntui.errors import InputError


def sites_that_cut_every_loop(network):
    """Return the names of a feedback vertex set.

    A site is removed once all its inputs have been removed. When no site qualifies, the first that is left is cut.
    """
    known, cut = set(), []
    while len(known) < network.n:
        left = [site for site in range(network.n) if site not in known]
        ready = [site for site in left if known.issuperset(network.inputs[site])]
        cut += [] if ready else left[:1]
        known.update(ready or left[:1])
    return [network.names[site] for site in cut]


def test_given_start_states_are_used_by_every_kernel():
    for model in ({"network": "a, a\nb, b\nc, c\n"}, {"rule": 204, "n": 3}):
        for pairs in (1, 3000):
            assert pytest.approx([1 / 3] * 2) == kntui.run(**model, start="011,001", q=0, steps=1, realizations=pairs).D
    with pytest.raises(InputError, match="each of the 4 sites"):
        kntui.Scenario(n=4, start="011,001")


@pytest.mark.parametrize("seed", range(4))
def test_driving_a_set_that_cuts_every_loop_makes_b_equal_a_within_n_steps(seed):
    network = kntui.Pair(n=40, k=3, seed=seed).network
    cut = sites_that_cut_every_loop(network)
    options = {"coupling": "drive", "q": 1, "transient": 0, "steps": network.n, "realizations": 2000, "seed": 1}
    run = kntui.run(network, coupled=cut, **options)
    assert run.D[1] > 0 == run.D[-1]
    assert kntui.run(network, coupled=cut[:1], **options).D[-1] > 0


def test_a_million_sites_from_arrays():
    rng, n = np.random.default_rng(1), 10**6
    network = Network(rng.integers(n, size=(n, 3)), rng.integers(2, size=(n, 8)))
    table = kntui.run(network, q=0.5, transient=0, steps=1, seed=1)
    assert table.D[1] == pytest.approx(0.5 * 0.5 * 7 / 8, abs=0.002)
    table.save("large.json")
    assert kntui.load("large.json").network == network
