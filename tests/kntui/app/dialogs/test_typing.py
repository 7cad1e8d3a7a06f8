"""Keys that arrive together, as they do over a slow link, act in the order in which they were typed."""

import pytest
from textual import events

from tests.driving import running, shows, until


def send_at_once(app, *keys):
    for key in keys:
        app.post_message(events.Key(key, key if len(key) == 1 else None))


@pytest.mark.parametrize("opening_key", ["e", "p", "ctrl+p"])
async def test_a_correction_acts_before_the_letters_that_follow_it(opening_key):
    async with running(paused=True) as (app, pilot):
        await pilot.press(opening_key)
        await until(lambda: app.screen is not app.live and app.focused)
        send_at_once(app, *"fx", "backspace", *"g2", "left", "left", "i")
        await pilot.pause()
        assert app.focused.value == "fig2"


async def test_a_correction_acts_on_its_own_field_and_not_on_the_next():
    async with running(paused=True) as (app, pilot):
        app.live.form.fields["n"].editor.focus()
        await pilot.pause()
        send_at_once(app, *"649", "backspace", "tab")
        await until(lambda: app.live.owner.scenario.n != 1000)
        assert (app.live.owner.scenario.n, app.focused.value) == (64, "3")


async def test_an_arrow_changes_a_choice_before_tab_leaves_it():
    async with running(paused=True) as (app, pilot):
        app.live.form.fields["coupling"].editor.focus()
        await pilot.pause()
        send_at_once(app, "right", "tab")
        await pilot.pause()
        assert "--coupling" in app.command_line()


async def test_enter_opens_the_preset_that_an_arrow_has_just_highlighted():
    async with running(paused=True) as (app, pilot):
        await pilot.press("p", *"fig")
        await shows(app, "fig3")
        send_at_once(app, "down", "enter")
        await until(lambda: app.stage.origin.source != "sync")
        assert app.stage.origin.source == "fig3"
