"""The help, the preset picker and the command palette show the right entries and survive odd input."""

import re
from pathlib import Path

import pytest
from rich.style import Style
from textual import events
from textual.widgets import OptionList

import kntui
from tests.driving import running, shows, stop_at, text, until
from tests.sample_networks import CELL_RULES


@pytest.mark.parametrize("key", ["question_mark", "p"])
async def test_the_dialogs(key, snapshot):
    async with running(size=(80, 24)) as (app, pilot):
        await stop_at(app, pilot, 0)
        await pilot.press(key)
        await pilot.pause()
        assert text(app) == snapshot


async def test_the_picker_filters_and_shows_a_users_title_as_text(user_folder):
    (user_folder / "mine.toml").write_text('title = "[/red] [@click=app.quit]x\\u001b[2J"\ndescription = "[b"\nn = 77')
    (user_folder / "broken.toml").write_text("n = ")
    async with running() as (app, pilot):
        await pilot.press("p", *"broken", "enter")
        await shows(app, "(?s)broken.*missing")
        await pilot.press("ctrl+u", *"mine", "enter")
        await shows(app, re.escape("kntui  [/red] [@click=app.quit]x\\x1b[2J"))
        await pilot.press("ctrl+p", *"red")
        await shows(app, re.escape("Preset mine: [/red]"))
        assert app.live.owner.scenario.n == 77


async def test_the_picker_opens_on_the_playing_preset_and_the_arrows_pass_over_headings():
    async with running("cycles", (80, 24), paused=True) as (app, pilot):
        await pilot.press("p", "down")
        await shows(app, "just balances the chaos")
        await pilot.press("pageup")
        await shows(app, "(?s)First steps.*captioned scenes")


async def test_a_tall_picker_shows_every_group_and_says_which_presets_take_long(user_folder):
    (user_folder / "mine.toml").write_text("n = 77")
    Path("genes.bnet").write_text(CELL_RULES)
    async with running(size=(120, 64), paused=True) as (app, pilot):
        await pilot.press("p")
        await shows(app, "(?s)First steps.*9 drive.*Automata.*Genes.*figures.*Your presets.*mine.*Files.*genes.bnet")
        await pilot.press(*"fig7")
        await shows(app, r"The paper's figures.*\n.*fig7.*about a minute")
        assert "Automata" not in text(app)
        await pilot.press("ctrl+u", *"genes")
        await shows(app, "(?s)cellcycle.*yeast")


@pytest.mark.parametrize("key", ["p", "ctrl+p"])
async def test_a_list_survives_a_tiny_window_and_paging_with_no_matches(key):
    async with running() as (app, pilot):
        await pilot.press(key, "pagedown")
        for width in range(1, 9):
            await pilot.resize_terminal(width, 10)
        await pilot.press(*"zzzz", "pagedown", "pageup", "down", "escape")
        await until(lambda: app.screen is app.live)


@pytest.mark.parametrize("key", ["p", "ctrl+p"])
async def test_a_click_on_a_row_that_typing_has_just_removed_from_a_list_is_ignored(key):
    async with running(paused=True) as (app, pilot):
        await pilot.press(key)
        await until(lambda: app.screen.query(OptionList))
        dialog = app.screen
        options = dialog.query_one(OptionList)
        gone = Style.from_meta({"option": 10_000})
        options.post_message(events.Click(options, 1, 1, 0, 0, 1, False, False, False, style=gone))
        await pilot.pause()
        assert app.screen is dialog


async def test_the_picker_opens_a_file_whose_rows_scroll_and_whose_names_stay_text(cells):
    Path(cells).write_text(CELL_RULES + "".join(f"g{i}, g{i + 1}\n" for i in range(60)) + "last, PU1\n")
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await pilot.press("p", *"mod")
        await pilot.press("up", "enter", "enter")
        await until(lambda: any("by case" in note.message for note in app._notifications))
        app.clear_notifications()
        await shows(app, "10 of 67 shown")
        await pilot.press("down")
        await until(lambda: app.live.owner.frame.placement.window == range(5, 15))
        await pilot.press("slash", *"cmd", "enter")
        await shows(app, r"(?s)◆ =cmd, \[b\] .*│=cmd, \[b\] *│")
        await pilot.press("slash", *"last", "enter")
        await shows(app, "(?s)Rule of last.*◆ last.*PU1.*│last")


async def test_help_lists_the_keys_of_the_screen_in_front():
    async with running(n=100, paused=True) as (app, pilot):
        for key, there, not_there in (("l", "other sites", "follow back"), ("enter", "follow back", "other sites")):
            await pilot.press(key, "question_mark")
            await shows(app, f"(?s)Help.*{there}")
            assert not_there not in text(app)
            await pilot.press("escape")
        await pilot.press("escape", "i")
        await until(lambda: app.stage is not app.live)
        await pilot.press("question_mark")
        await shows(app, "pgdn +scroll")


async def test_plain_keys_reach_the_palette_and_save_where_a_multiplexer_takes_the_control_keys(user_folder):
    async with running(paused=True) as (app, pilot):
        await pilot.press("colon", *"raise coupling", "enter")
        await shows(app, r"coupling q +0\.36")
        await pilot.press("S", "ctrl+u", *"mine", "enter")
        await until((user_folder / "mine.toml").exists)
        assert kntui.load("mine").q == 0.36


async def test_the_palette_opens_again_before_the_old_one_has_been_removed():
    async with running(paused=True) as (app, pilot):
        await pilot.press("ctrl+p")
        old_palette = app.screen
        app.pop_screen()
        app.action_command_palette()
        await until(lambda: not old_palette.is_attached)
        await pilot.press(*"fig2")
        await shows(app, "Preset fig2")
