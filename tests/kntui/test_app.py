import json
import random
import re
from pathlib import Path

import numpy as np
import pytest
from rich.style import Style
from textual import events
from textual.widgets import OptionList

import kntui
from kntui_engine.watching.watched_pair import WatchedPair
from tests.benchmarks.soak import storm
from tests.driving import edit, running, shows, stop_at, text, until


@pytest.mark.parametrize("size", [(60, 18), (80, 24), (120, 40)], ids=str)
@pytest.mark.parametrize("name", ["sync", "eca"])
async def test_the_live_screen(name, size, snapshot):
    async with running(name, size) as (app, pilot):
        await stop_at(app, pilot, 30)
        assert text(app) == snapshot


@pytest.mark.parametrize("key", ["question_mark", "p"])
async def test_the_dialogs(key, snapshot):
    async with running(size=(80, 24)) as (app, pilot):
        await stop_at(app, pilot, 0)
        await pilot.press(key)
        await pilot.pause()
        assert text(app) == snapshot


@pytest.mark.parametrize(("name", "words"), [("sync", "B now repeats A"), ("spurious", "by chance, so spurious")])
async def test_the_app_tells_the_same_time_of_synchronization_as_run_at_any_pace(name, words):
    async with running(name) as (app, pilot):
        await pilot.press(*["plus"] * 8)
        await shows(app, f"synchronized at t = {np.argmin(kntui.run(name).D)}\\b.*{words}")


async def test_q_acts_on_the_running_pair_and_n_rebuilds_it():
    async with running() as (app, pilot):
        await stop_at(app, pilot, 20)
        await pilot.press("right_square_bracket")
        await shows(app, "q=0.36")
        await edit(app, pilot, "eta", "1e-3")
        await shows(app, "eta=0.001")
        assert app.live.frame.t == 20
        await edit(app, pilot, "n", "2^6")
        await until(lambda: app.live.frame.spec.n == 64)
        assert (app.live.frame.t, app.live.frame.spec.controls.q) == (0, 0.36)
        assert app.command_line() == "kntui sync --n 64 --q 0.36 --eta 0.001"


async def test_a_bad_value_shows_its_reason_and_leaves_the_run_alone():
    async with running() as (app, pilot):
        before = app.live.scenario
        await edit(app, pilot, "k", "13")
        await shows(app, "must be a whole number")
        await pilot.press("escape", "space")
        await shows(app, "paused")
        assert app.live.scenario == before
        assert "must be" not in text(app)


async def test_a_field_gets_every_printable_key_as_text():
    async with running() as (app, pilot):
        await edit(app, pilot, "seed", typed := "-+=.[]?19qprnxvlmsaicetg")
        assert app.focused.value == typed


async def test_a_pasted_column_becomes_a_list():
    async with running() as (app, pilot):
        app.live.form.fields["q"].editor.focus()
        await pilot.pause()
        app.post_message(events.Paste("0.1\r\n0.2\r\n0.3\r\n"))
        await until(lambda: app.focused.value == "0.1, 0.2, 0.3")


async def test_the_mouse_edits_too():
    async with running() as (app, pilot):
        await pilot.click("Slider", offset=(0, 0))
        await pilot.click(app.live.form.fields["model"].editor)
        assert app.live.scenario.model == "kauffman"  # one stray click must not discard the run
        await pilot.click(app.live.form.fields["model"].editor)
        await shows(app, r"rule +22")
        assert (app.live.scenario.q, app.live.scenario.model) == (0, "automaton")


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
        assert app.live.scenario.n == 77


@pytest.mark.parametrize("key", ["p", "ctrl+p"])
async def test_a_list_survives_a_tiny_window_and_paging_with_no_matches(key):
    async with running() as (app, pilot):
        await pilot.press(key, "pagedown")
        for width in range(1, 9):
            await pilot.resize_terminal(width, 10)
        await pilot.press(*"zzzz", "pagedown", "pageup", "down", "escape")
        await until(lambda: app.screen is app.live)


async def test_from_a_pair_to_its_sweep_and_back_to_a_pair_at_a_point():
    async with running(n=100, steps=50, settle=50, realizations=8) as (app, pilot):
        await pilot.press("s")
        await shows(app, "done")
        await pilot.press("right", "enter")
        await shows(app, "running +t=")
        assert (app.live.scenario.q, app.live.scenario.n) == (0.26, 100)


async def test_a_study_pauses_and_cancelling_it_returns_to_the_same_pair():
    async with running(realizations=10**7) as (app, pilot):
        await stop_at(app, pilot, 5)
        await pilot.press("a")
        await until(lambda: app.stage.under_way)
        thread = app.stage._thread._thread
        await pilot.press("space")
        await shows(app, "Average +paused")
        await pilot.press("escape")
        await until(lambda: not thread.is_alive())
        await shows(app, "paused +t=5 ")


async def test_saving_asks_before_it_overwrites(user_folder):
    (mine := user_folder / "mine.toml").write_text("n = 5")
    async with running() as (app, pilot):
        await pilot.press("left_square_bracket", "ctrl+s", *"mine", "enter")
        await shows(app, "Overwrite")
        await pilot.press("n")
        assert mine.read_text() == "n = 5"
        await pilot.press("enter", "y")
        await shows(app, "Saved")
    assert (kntui.load("mine").q, kntui.load("mine").seed) == (0.34, 9)


async def test_an_exported_history_repeats_with_its_changes():
    async with running() as (app, pilot):
        await stop_at(app, pilot, 10)
        await pilot.press("left_square_bracket", "x", *["full_stop"] * 5)
        await until(lambda: app.live.frame.t == 15)
        await pilot.press("e", *"h.json", "enter")
        await shows(app, "Saved")
        await pilot.press("g")
        await until(Path("kntui.svg").exists)
    rows = json.loads(Path("h.json").read_text())["rows"]
    assert "description" not in json.loads(Path("h.json").read_text())["scenario"]
    assert [row["q"] for row in rows] == [0.35] * 11 + [0.34] * 5
    assert list(kntui.run("h.json").rows()) == rows


async def test_a_failed_simulation_says_why_and_another_preset_works(monkeypatch):
    async with running() as (app, pilot):
        with monkeypatch.context() as patch:
            patch.setattr(WatchedPair, "advance", lambda *_: 1 / 0)
            await shows(app, "ZeroDivisionError")
        await pilot.press("4")
        await shows(app, r"Uncoupled chaos +running +t=[1-9]")


async def test_each_panel_maximizes_and_a_tiny_window_gets_a_note():
    async with running() as (app, pilot):
        for panel in app.live.panels().values():
            await pilot.press("m")
            await until(lambda: panel.outer_size.width == 120 and panel.outer_size.height >= 36)  # noqa: B023
        await pilot.resize_terminal(50, 12)
        await shows(app, "at least 60 x 18")


async def test_the_theme_is_remembered():
    async with running() as (app, pilot):
        await pilot.press("t")
    async with running() as (app, pilot):
        assert app.theme == "kntui-light"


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


async def test_random_keys_clicks_and_resizes_cause_no_crash():
    async with running(n=200) as (app, pilot):
        await storm(app, pilot, random.Random(1), 400)
        assert app.is_running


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
