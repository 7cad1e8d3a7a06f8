"""The simulation's thread starts each run with nothing left over from the run before."""

import kntui
from kntui.app.threads.simulation import Presentation, Simulation
from kntui.views.frame import Frame
from kntui_engine.controls import Controls
from tests.driving import until


async def test_a_change_that_is_still_waiting_does_not_reach_the_next_run():
    scenario = kntui.Scenario(n=200, q=0.1, transient=5, seed=1)
    simulation = Simulation(lambda: None, fps=30)
    # The instructions are queued before the thread starts, so the first run has no time to make the change.
    simulation.set_pace(15, paused=True)
    simulation.begin(Frame(1, scenario.spec()), scenario.seed, (), Presentation())
    simulation.change(Controls(1.0), kick=10)
    simulation.begin(Frame(2, scenario.spec()), scenario.seed, (), Presentation())
    simulation.step()
    simulation.start()
    try:
        await until(lambda: (frame := simulation.take()) and frame.t == 1)
    finally:
        simulation.stop()
    frame = simulation.take()
    assert (frame.run, frame.changes) == (2, ())
    assert frame.differing / 200 == kntui.run(scenario, steps=1).D[1]
