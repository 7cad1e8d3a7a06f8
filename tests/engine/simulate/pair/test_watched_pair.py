"""A watched pair keeps a small and complete history, which does not depend on the pace."""

import numpy as np
import pytest

from kntui_engine.controls import Change, Controls
from kntui_engine.simulate.pair.history import History
from kntui_engine.simulate.pair.watched_pair import WatchedPair
from tests.specs import pair_spec, watched


def test_history_is_small_and_still_holds_the_whole_run():
    history, counts = History(100, 7, 0.5), np.arange(1_000_000, dtype=np.int32) % 50
    for _ in range(20):
        history.extend(counts, np.array([0.0, 0.5]))
    trace = history.trace()
    assert len(trace.last) < 30_000
    assert (trace.first[0], trace.last[-1]) == (0, 20_000_000)
    np.testing.assert_array_equal(trace.first[1:], trace.last[:-1] + 1)
    assert trace.mean_since(1) == (1, pytest.approx(0.245))


def test_the_annealed_curve_follows_a_change_of_q():
    trace = watched(pair_spec(500, q=0.1), 200, [Change(100, Controls(0.25, 0.0))]).history.trace()
    steady = [pair_spec(1, q=q).theories.annealed.fixed_point for q in (0.1, 0.25)]
    assert trace.predicted[[100, 200]] == pytest.approx(steady, abs=1e-5)


def test_the_time_of_synchronization_is_the_first_zero_whatever_the_pace():
    spec = pair_spec(500, q=0.36)
    at_once, stepped = watched(spec, 300), watched(spec)
    for _ in range(300):
        list(stepped.advance(1))
    assert at_once.equal_since == stepped.equal_since == np.argmin(at_once.history.trace().distance) > 0


def test_showing_the_end_of_the_transient_changes_no_number():
    spec = pair_spec(500, q=0.3, eta=0.01)
    at_once, opened = watched(spec, 20), WatchedPair(spec, 1)
    list(opened.start(steps_left=6))
    assert opened.pair.t == opened.free_trace().last[-1] == -6
    list(opened.advance(26))
    np.testing.assert_array_equal(opened.history.trace().distance, at_once.history.trace().distance)
    assert opened.free_trace().distance[-1] == at_once.history.trace().distance[0]


def test_the_annealed_curve_allows_for_a_kick_making_differing_sites_equal():
    n = 100_000
    watch = watched(pair_spec(n, q=0, transient=20), 1)
    watch.change(Controls(), kick=n // 4)
    assert watch.history.predicted == pytest.approx(watch.differing / n, abs=4 * np.sqrt(0.25 / n))


def test_the_theory_stays_at_zero_in_a_locked_pair_and_starts_from_the_distance_after_a_kick():
    watch = watched(pair_spec(1000, q=0.5), steps=200)
    watch.change(Controls(q=0.1))
    list(watch.advance(2000))
    assert watch.differing == watch.history.predicted == 0
    watch.change(Controls(q=0.1), kick=100)
    assert watch.history.predicted == 0.1
