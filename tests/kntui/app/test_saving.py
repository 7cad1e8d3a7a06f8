"""The app saves scenarios, histories, figures and the chosen theme."""

import json
from pathlib import Path

import kntui
from tests.driving import running, shows, stop_at, until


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
        await until(lambda: app.live.owner.frame.t == 15)
        await pilot.press("e", *"h.json", "enter")
        await shows(app, "Saved")
        await pilot.press("g")
        await until(Path("kntui.svg").exists)
    rows = json.loads(Path("h.json").read_text())["rows"]
    assert "description" not in json.loads(Path("h.json").read_text())["scenario"]
    assert [row["q"] for row in rows] == [0.35] * 11 + [0.34] * 5
    assert list(kntui.run("h.json").rows()) == rows


async def test_the_theme_is_remembered():
    async with running() as (app, pilot):
        await pilot.press("t")
    async with running() as (app, pilot):
        assert app.theme == "kntui-light"


async def test_the_file_that_was_opened_is_not_replaced_but_one_that_was_only_listed_can_be(user_folder):
    for name in ("opened", "listed"):
        (user_folder / f"{name}.toml").write_text("n = 50")
    async with running() as (app, pilot):
        await pilot.press("p", *"opened", "enter")
        await until(lambda: app.stage.origin.name == "opened")
        await pilot.press("ctrl+s", *"opened", "enter")
        await shows(app, "lost")
        await pilot.press("escape", "ctrl+s", *"listed", "enter")
        await shows(app, "Overwrite")
