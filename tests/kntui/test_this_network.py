"""The network model and the cycles, on screen."""

import pytest

import kntui
from tests.driving import running, shows, text, until


async def test_this_networks_numbers_follow_q_and_the_measured_sites_grow_to_match():
    async with running("forecast", pace=2000) as (app, pilot):
        for q in (0.2, 0.21):
            row = next(kntui.theory(kntui.Pair("forecast").network, q=q, eta=1e-4).rows())
            await shows(app, rf"(?s)q_c +0.333 +{row['q_c_network']:.3f}.*D\* +\S+ +{row['D_network']:.3f}")
            await shows(app, "Correlation (0.9[89]|1.00)")
            await pilot.press("right_square_bracket")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"n": 200_000, "transient": 0}, "too large"),
        ({"rule": 22}, "on a ring"),
        ({"network": "y, " + " | ".join(f"x{i}" for i in range(17)) + "\n"}, "over 16"),
    ],
)
async def test_the_screen_says_where_there_is_no_network_model(values, words):
    async with running("forecast", paused=True, **values) as (app, _):
        await shows(app, "(?s)No network model.*" + words.replace(" ", ".*"))


async def test_the_screen_names_the_cycles_and_one_key_starts_a_pair_on_two_attractors():
    async with running("cycles", (80, 24), paused=True) as (app, pilot):
        await shows(app, "same cycle of 13 steps, 6 steps out of phase")
        await pilot.press("y")
        await shows(app, "(?s)done.*1  cycle of 13 +58.4 %")
        await pilot.press("right")
        await shows(app, "A on number 2, cycle of 4; B on number 1, cycle of 13")
        await pilot.press("enter")
        await shows(app, "Different attractors: A is on a cycle of 4, B on a cycle of 13")
        assert "--start" in app.command_line()
        await pilot.press("escape")
        await until(lambda: "Attractors" in text(app))


async def test_a_long_search_shows_progress_and_can_be_cancelled():
    async with running("chaos", n=20_000, transient=0) as (app, pilot):
        await pilot.press("y")
        await shows(app, r"\d%")
        search = app.stage._thread._thread
        await pilot.press("escape")
        await until(lambda: app.stage is app.live and not search.is_alive())
