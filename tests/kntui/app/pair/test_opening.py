"""The app opens with the end of the free transient, and then shows the coupling take effect."""

import numpy as np

import kntui
from kntui.app.pair.pace import lead_in_steps, slowed
from tests.driving import running, shows, until


def test_the_default_opening_is_slow_enough_to_see_and_short_enough_to_wait_for():
    distance, pace = kntui.run("sync").D, kntui.load("sync").pace
    seconds_at = np.cumsum([0, *(1 / slowed(pace, t) for t in range(200))])
    assert lead_in_steps(pace) / slowed(pace, -1) == 2
    assert seconds_at[np.argmax(distance <= distance[0] / 10)] >= 3
    assert seconds_at[np.argmin(distance)] < 7.5


async def test_it_opens_apart_then_couples_then_locks_and_a_kick_is_plain():
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press("r")
        await shows(app, r"(?s)t=-\d.*until a coupling acts")
        await shows(app, "(?s)coupling on.*to fall to 0")
        await pilot.press(*["plus"] * 4)
        await shows(app, "(?s)synchronized at t = 102.*A and B are equal.*x kick B")
        await pilot.press("space", "x")
        await shows(app, r"(?s)D\(t\) = 0.1 .*kick.*Difference: 100 ")


async def test_a_kick_during_the_opening_waits_for_t_0_so_that_the_export_repeats():
    async with running(paused=True) as (app, pilot):
        await pilot.press("space", "r", "space")
        await until(lambda: app.live.owner.has_pair)
        await pilot.press("x", "space", *["plus"] * 3)
        await until(lambda: app.live.owner.frame.t > 20)
        result = app.live.result()
    assert result.scenario.changes[0].kick == 100
    np.testing.assert_array_equal(kntui.run(result.scenario).D, result.D)


async def test_a_pair_that_met_in_the_transient_says_why_and_shows_it():
    async with running(k=2, paused=True) as (app, _):
        await shows(app, r"(?s)synchronized.*-980 .*equal before any coupling: the rules alone made them equal")
