"""The simulation's thread obeys its instructions, whenever they arrive."""

import math
from contextlib import contextmanager

import pytest

import kntui
from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.picture import ViewRequest
from kntui.app.pair.simulation import Edit, Presentation, Simulation
from kntui_engine.simulate.pair.watched_pair import WatchedPair
from tests.driving import until


async def test_a_change_that_is_still_waiting_does_not_reach_the_next_run():
    scenario = kntui.Scenario(n=200, q=0.1, transient=5, seed=1)
    simulation = Simulation(lambda: None, fps=30)
    # The instructions are queued before the thread starts, so the first run has no time to make the change.
    simulation.want(15, True, Presentation(), ViewRequest())
    simulation.begin(Frame(1, scenario.spec()), scenario.seed, ())
    simulation.edit(Edit({"q": 1.0}, kick=10))
    simulation.begin(Frame(2, scenario.spec()), scenario.seed, ())
    simulation.step()
    simulation.start()
    try:
        await until(lambda: (frame := simulation.take()) and frame.t == 1)
    finally:
        simulation.stop()
    frame = simulation.take()
    assert (frame.run, frame.changes) == (2, ())
    assert frame.differing / 200 == kntui.run(scenario, steps=1).D[1]


@contextmanager
def paused_at_step_1(monkeypatch, last_step):
    """Yield a simulation that is paused just after it has computed the step to t = 1, on its way to `last_step`."""
    simulation = Simulation(lambda: None, fps=30)
    presentation = Presentation(slow_motion=False, last_step=last_step)
    record = WatchedPair._record

    def record_and_pause(watch, counts):
        record(watch, counts)
        if watch.model.n == 200 and watch.pair.t == 1:
            simulation.want(math.inf, True, presentation, ViewRequest())

    monkeypatch.setattr(WatchedPair, "_record", record_and_pause)
    monkeypatch.setattr(WatchedPair, "steps_per_slice", 1)
    simulation.want(math.inf, False, presentation, ViewRequest())
    spec = kntui.Scenario(n=200, q=1, transient=0).spec()
    simulation.begin(Frame(1, spec), 1, ())
    simulation.start()
    try:
        yield simulation
    finally:
        simulation.stop()


@pytest.mark.parametrize("last_step", [None, 3])
async def test_a_kick_shows_at_once_though_the_pause_interrupted_the_steps(monkeypatch, last_step):
    with paused_at_step_1(monkeypatch, last_step) as simulation:
        await until(lambda: (frame := simulation.take()) and frame.t == 1)
        simulation.edit(Edit({"q": 1.0}, kick=10))
        await until(lambda: simulation.take().changes)
    assert simulation.take().differing == 10


async def test_the_first_single_step_after_a_pause_moves_the_pair(monkeypatch):
    with paused_at_step_1(monkeypatch, last_step=None) as simulation:
        await until(lambda: (frame := simulation.take()) and frame.t == 1)
        simulation.step()
        await until(lambda: simulation.take().t > 1)
    assert simulation.take().t == 2
