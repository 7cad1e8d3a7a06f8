"""Inspecting a site reports each stage of its last step, and the cause of its difference."""

from collections import Counter

import numpy as np
import pytest

import kntui
from kntui_engine.controls import Change, Controls
from kntui_engine.simulate.pair.reconstruction import inspect
from kntui_engine.simulate.pair.trail import Trail
from tests.specs import pair_spec, plain_network, watched


def states(watch):
    return np.array([watch.pair.state & 1, watch.pair.state >> 4])


@pytest.mark.parametrize("model", [{"k": 3}, {"k": 7}, {"rule": 30}], ids=str)
def test_every_stage_of_a_step_is_told_as_it_happened(model):
    """Compare with a twin of the same seed and no noise in the last step, which shows the coupling's effect alone."""
    spec = pair_spec(2100, **model, q=0.3, transient=5)
    twin, watch = (
        watched(spec, 3),
        watched(spec, 3, [Change(3, Controls(0.3, 0.2)), Change(4, Controls(0.9, 0.0), kick=100)]),
    )
    before = states(watch)
    list(twin.advance(1)), list(watch.advance(1))
    outputs = np.array([plain_network(watch.pair).step(state) for state in before])
    coupled, final, seen = states(twin), states(watch), Counter()
    for site in range(0, 2100, 3):
        found = inspect(watch, Trail(watch), site)
        step = found.step
        np.testing.assert_array_equal(step.inputs, before[:, found.inputs].T)
        assert [step.outputs, step.after_coupling, found.values] == [
            tuple(s[:, site]) for s in (outputs, coupled, final)
        ]
        assert (step.was_coupled, step.kicked) == (True, 1000 <= site < 1100)
        seen[step.outputs.differ, step.after_coupling.differ, step.noise_struck] += 1
    assert len(seen) == 6


def test_a_difference_can_be_followed_back_to_the_kick_that_began_it():
    watch = watched(pair_spec(500, k=5, q=1), 14, [Change(2, Controls(0.0, 0.0), kick=3)])
    site, t = int(np.flatnonzero(np.diff(states(watch), axis=0))[0]), 14
    while (found := inspect(watch, Trail(watch, t), site)).cause is not None:
        assert found.values.differ
        site, t = found.inputs[found.cause], t - 1
    assert (t, found.step.kicked, site in range(248, 251)) == (2, True, True)


def test_a_held_site_is_moved_by_neither_its_rule_nor_the_noise_nor_a_kick():
    scenario = kntui.Scenario(network="held, !held\nfree, !free\n", hold="held=1", q=0, eta=1, transient=0)
    watch = watched(scenario.spec(), 1, [Change(1, Controls(), kick=2)])
    held, free = (inspect(watch, Trail(watch), site).step for site in (0, 1))
    assert (free.noise_struck, free.kicked) == (True, True)
    assert (held.noise_struck, held.kicked) == (False, False)
    assert held.outputs == held.after_coupling == (1, 1)


def test_a_site_that_did_not_update_is_told_to_have_kept_its_values():
    watch = watched(pair_spec(2100, alpha=0.4, transient=5), 3)
    before = states(watch)
    list(watch.advance(1))
    outputs = np.array([plain_network(watch.pair).step(state) for state in before])
    found = [inspect(watch, Trail(watch), site) for site in range(0, 2100, 7)]
    for one in found:
        assert one.step.outputs == one.values == tuple((outputs if one.step.updated else before)[:, one.site])
        assert one.step.updated or one.cause is None
    assert np.mean([one.step.updated for one in found]) == pytest.approx(0.4, abs=0.1)
