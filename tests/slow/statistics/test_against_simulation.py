"""The curves of the annealed model and the pair model agree with simulations of large networks."""

import numpy as np
import pytest

import kntui


@pytest.mark.parametrize("coupling", ["symmetric", "drive"])
def test_the_pair_models_curve_is_that_of_a_large_rewired_automaton(coupling):
    options = {"rule": 110, "theta": 1, "q": 0.3, "eta": 0.02, "coupling": coupling, "transient": 2, "steps": 12}
    table = kntui.run(**options, n=50_000, realizations=32, seed=1)
    assert (np.abs(table.D - table.D_pair) < 4.5 * table.D_sem).all()
    assert (np.abs(table.D - table.D_annealed) > 10 * table.D_sem).any()


def test_the_annealed_curve_is_that_of_a_large_kauffman_network():
    table = kntui.run(k=4, p=0.3, q=0.25, eta=0.03, transient=3, steps=12, n=50_000, realizations=32, seed=1)
    assert (np.abs(table.D - table.D_annealed) < 4.5 * table.D_sem).all()


def test_the_pair_model_follows_the_direction_of_the_coupling():
    """Use strong noise and rule 7, for which the two directions give clearly different distances."""
    options = {"rule": 7, "theta": 1, "q": 0.5, "eta": 0.2, "transient": 2, "steps": 12}
    symmetric, driven = (
        kntui.run(**options, coupling=coupling, n=20_000, realizations=32, seed=1)
        for coupling in ("symmetric", "drive")
    )
    assert (np.abs(driven.D - symmetric.D) > 20 * driven.D_sem).any()
    for table in (symmetric, driven):
        assert (np.abs(table.D - table.D_pair) < 4.5 * table.D_sem).all()
