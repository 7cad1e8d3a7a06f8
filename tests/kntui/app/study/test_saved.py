"""A saved result opens in its study's screen, and is computed again only on request."""

import json
from pathlib import Path

import pytest

import kntui
from tests.driving import running, shows, text, until
from tests.paths import DATA

SAVED = DATA / "format-1"


async def open_saved(app, path):
    app._picked(path)
    await shows(app, r"\A.*  saved")


async def test_every_released_result_is_shown_and_exported_without_a_simulation(monkeypatch):
    monkeypatch.setattr("kntui.studies.study.Study.__init__", None)
    async with running("tiny", size=(80, 24), paused=True) as (app, pilot):
        for path in sorted(SAVED.glob("*.json")):
            app._picked(path)
            await until(lambda path=path: app.stage.origin.source == str(path) and app.stage.under_way)
            app.clear_notifications()
            await pilot.press("right", "down")
            assert "saved" in text(app).splitlines()[0]
            assert list(app.stage.result().rows()) == json.loads(path.read_text())["rows"]
            assert not app.stage._chosen_pair().varying


@pytest.mark.parametrize("keys", [["r"], ["tab", *"0.2", "enter"]])
async def test_an_unfinished_result_says_so_until_a_key_or_an_edit_computes_it(keys):
    table = kntui.run(n=20, steps=3, seed=1)
    table.notes.append("Partial: exported at 40% of the work.")
    table.save("part.json")
    async with running("tiny", size=(80, 24), paused=False) as (app, pilot):
        await open_saved(app, Path("part.json"))
        await shows(app, r"(?s)saved, unfinished.*exported at 40%.*r compute")
        await pilot.press(*keys)
        await shows(app, r"\A.*  done")
