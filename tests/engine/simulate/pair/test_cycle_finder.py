"""The cycle finder notices the cycles that a watched pair is on, and never claims a false cycle."""

from collections import Counter

import numpy as np
import pytest

import kntui
from kntui_engine.simulate.pair.cycle_finder import CycleFinder
from kntui_engine.simulate.pair.inspection import Cycles
from kntui_engine.simulate.pair.trail import Trail
from tests.brute_force import orbit
from tests.specs import successors_of, watched


@pytest.mark.parametrize("controls", [{"q": 0}, {"q": 0.1}, {"q": 0.5, "eta": 0.05, "coupling": "drive"}], ids=str)
def test_a_cycle_is_never_claimed_falsely_and_a_free_one_is_always_noticed(controls):
    claims = Counter()
    for seed in range(12):
        scenario = kntui.Scenario(n=8, seed=seed, **controls)
        following, pair = successors_of(scenario), kntui.Pair(scenario)
        finder = CycleFinder(pair._watch)
        for _ in range(40):
            (lead_a, of_a), (lead_b, of_b) = (orbit(following, int(s @ 2 ** np.arange(8))) for s in (pair.a, pair.b))
            shift = None if lead_a or lead_b or of_b[0] not in of_a else min(of_a.index(of_b[0]), of_b.index(of_a[0]))
            true, found = (
                Cycles(0 if lead_a else len(of_a), 0 if lead_b else len(of_b), shift),
                finder.look(Trail(pair._watch)),
            )
            assert found.period_of_a in (0, true.period_of_a)
            assert found.period_of_b in (0, true.period_of_b)
            assert found == true or (controls["q"] and not (found.period_of_a and found.period_of_b))
            claims[bool(found.period_of_b)] += 1
            pair.advance()
    assert claims[True] > 40


def test_a_cycle_longer_than_the_trail_is_noticed_at_any_pace():
    for stride in (50, 20_011):
        watch = watched(kntui.Scenario(rule=30, n=19, q=0).spec())
        finder = CycleFinder(watch)
        for _ in range(600):
            list(watch.advance(stride))
            if period := finder.look(Trail(watch)).period_of_a:
                break
        assert period == 3705


def test_with_asynchronous_updating_only_fixed_points_are_claimed():
    claims = Counter()
    for seed in range(20):
        scenario = kntui.Scenario(n=5, q=0, alpha=0.9, seed=seed)
        following, pair = successors_of(scenario), kntui.Pair(scenario)
        finder = CycleFinder(pair._watch)
        for _ in range(20):
            pair.advance()
            state = int(pair.a @ 2 ** np.arange(5))
            period = finder.look(Trail(pair._watch)).period_of_a
            assert period == int(following[state] == state)
            claims[period] += 1
    assert min(claims[0], claims[1]) >= 40
