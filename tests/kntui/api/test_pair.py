"""A `Pair` follows the same trajectory as a run, and can be steered."""

import numpy as np
import pytest

import kntui


def test_a_pair_is_the_one_of_a_run_and_can_be_steered():
    pair = kntui.Pair("below", n=200)
    run = kntui.run(pair.scenario, steps=5)
    assert (pair.t, np.mean(pair.a != pair.b)) == (0, run.D[0])
    assert pair.advance(5).tolist() == run.D[1:].tolist()
    pair.q, before = 0, pair.b
    pair.advance()
    assert (pair.t, pair.b.tolist()) == (6, pair.network.step(before).tolist())
    with pytest.raises(kntui.InputError, match="q: must be from 0 to 1"):
        pair.q = 2


def test_a_state_is_set_through_start_and_not_through_its_array():
    pair = kntui.Pair(n=4, start="0110,1010", transient=0)
    with pytest.raises(ValueError, match="read-only"):
        pair.b[:] = 0
    assert pair.b.tolist() == [1, 0, 1, 0]
