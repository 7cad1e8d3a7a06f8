"""The owner of the watched pair shows the controls that are in force, and forgets the old run when a new one begins."""

import queue
import random
from contextlib import contextmanager

import numpy as np
import pytest

import kntui
from kntui.app.options import Origin
from kntui.app.pair.history import history_of
from kntui.app.pair.owner import PairOwner
from kntui.scenarios.derived import with_next_hold


def scripted(*changes, name="myeloid"):
    script = [{"t": t, "q": q, "eta": 0.01, "coupling": "symmetric", "kick": 0} for t, q in changes]
    return kntui.load(name).replace(q=0.05, changes=script, pace=300)


class Driven(PairOwner):
    """An owner whose frames arrive only while the test waits for them."""

    def __init__(self, scenario):
        self.calls = queue.SimpleQueue()
        super().__init__(scenario, Origin("test", scenario), 200, self.calls.put, lambda: None)

    def wait_until(self, condition):
        while not condition():
            self.calls.get(timeout=60)()

    def set_q(self, q):
        self.set_controls(self.scenario.spec().controls.with_q(q))


@contextmanager
def opened(scenario, **options):
    owner = Driven(scenario)
    owner.start()
    try:
        owner.open(scenario, owner.origin, **options)
        yield owner
    finally:
        owner.stop()


def test_a_scripted_change_shows_though_the_user_has_edited_q_before_it():
    with opened(scripted((20, 0.9))) as owner:
        owner.set_q(0.06)
        assert owner.scenario.q == 0.06
        owner.wait_until(lambda: owner.frame.t > 20)
        assert (owner.scenario.q, owner.scenario.eta) == (0.9, 0.01)


def test_an_edit_or_a_kick_that_crosses_a_scripted_change_does_not_undo_it():
    with opened(scripted((0, 0.9)), paused=True) as owner:
        owner.kick()
        owner.set_controls(owner.scenario.spec().controls._replace(eta=0.5))
        owner.wait_until(lambda: owner.frame.edits_made == 2)
        assert (owner.scenario.q, owner.scenario.eta) == (0.9, 0.5)


@pytest.mark.parametrize("leave", [PairOwner.hide, PairOwner.restart])
def test_a_study_that_waits_for_the_pair_is_dropped_when_the_user_moves_on(leave):
    received = []
    with opened(kntui.load("myeloid")) as owner:
        assert not owner.hand_over("present", received.append)
        leave(owner)
        owner.wait_until(lambda: owner.has_pair)
    assert received == []


@pytest.mark.parametrize("paused", [False, True])
def test_only_the_users_own_pause_outlasts_the_inspector(paused):
    with opened(kntui.load("sync"), paused=paused) as owner:
        owner.wait_until(lambda: owner.has_pair)
        with owner.selecting() as selection:
            selection.open(owner.frame)
        assert owner.paused
        owner.open(kntui.load("chaos"), owner.origin, owner.paused_by_user)
        assert (owner.paused, owner.selection.is_open) == (paused, False)


@pytest.mark.parametrize("seed", range(12))
def test_after_any_sequence_of_actions_the_controls_shown_are_those_that_the_pair_obeys(seed):
    chance = random.Random(seed)

    def script():
        return scripted(*((chance.randrange(12), chance.random()) for _ in range(chance.randrange(4))))

    def run_a_little():
        for _ in range(chance.randrange(1, 5)):
            t = owner.frame.t
            owner.step()
            owner.wait_until(lambda: owner.has_pair and owner.frame.t != t)  # noqa: B023

    with opened(script(), paused=True) as owner:
        actions = [
            lambda: owner.set_q(chance.random()),
            lambda: owner.set_controls(owner.scenario.spec().controls._replace(drive=chance.random() < 0.5)),
            lambda: owner.continue_with(with_next_hold(owner.scenario, "Pu1")),
            lambda: owner.open(script(), owner.origin, paused=True),
            owner.toggle_pause,
            owner.kick,
            owner.restart,
            owner.reseed,
            *[run_a_little] * 4,
        ]
        for _ in range(10):
            for action in chance.choices(actions, k=chance.randrange(1, 5)):
                action()
            # The step after this frame must obey the controls that are shown with it.
            if not owner.paused:
                owner.toggle_pause()
            while not (owner.has_pair and owner.frame.t >= 0 and owner.frame.edits_made == len(owner._edits)):
                run_a_little()
            shown, t = owner.scenario, owner.frame.t
            run_a_little()
            history = history_of(owner.started_from, owner.frame)
            assert (history["q"][t + 1], history["eta"][t + 1]) == (shown.q, shown.eta)
            assert owner._simulation._watch.controls_of_step(t + 1) == shown.spec().controls
        np.testing.assert_array_equal(kntui.run(history.scenario).D, history["D"])
