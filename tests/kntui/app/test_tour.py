"""The tour is easy to find, moves on by itself and hands the keys back."""

import pytest

from tests.driving import running, shows


@pytest.mark.parametrize("mode", ["once", "loop"])
async def test_the_tour_moves_on_by_itself_skips_and_hands_over(mode):
    async with running(tour=mode) as (app, pilot):
        await pilot.press("space")
        for _ in range(100):
            app.tick_tour()
        await shows(app, "1/12")
        await pilot.press("space")
        for _ in range(57):
            app.tick_tour()
        await shows(app, "2/12")
        await pilot.press(*["right"] * 11)
        assert (app.tour and app.tour.number) == {"once": None, "loop": 0}[mode]
        await pilot.press("escape")
        await shows(app, "\\[ \\] coupling")


@pytest.mark.parametrize("keys", [["T"], ["question_mark", "T"], ["p", "up", "enter"]], ids=str)
async def test_the_tour_is_offered_in_the_footer_the_help_and_the_picker(keys):
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press(*keys[:-1])
        await shows(app, "T +tour")
        await pilot.press(keys[-1])
        await shows(app, "(?s)Wiring.*One site")
