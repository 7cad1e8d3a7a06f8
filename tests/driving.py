"""Helpers that drive the app without a terminal."""

import asyncio
import re
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

import kntui
from kntui.app.app import Kntui
from kntui.app.options import Options, Origin
from kntui.app.script import read_script
from kntui.text.look import Look


def text(app):
    return "\n".join(strip.text.rstrip() for strip in app.screen._compositor.render_strips())


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.02)


async def shows(app, pattern):
    """Wait until the screen matches the regular expression, and fail if it never does."""
    try:
        await until(lambda: re.search(pattern, text(app)))
    except TimeoutError:
        pytest.fail(f"never saw {pattern!r} in:\n{text(app)}")


@asynccontextmanager
async def running(name="sync", size=(120, 40), tour=None, paused=False, look=None, wait=True, **overrides):
    base = kntui.load(name)
    app = Kntui(
        base.replace(**overrides),
        Origin(name, base),
        Options(look or Look(), paused=paused, loop_tour=tour == "loop"),
        script=read_script(tour if isinstance(tour, Path) else None) if tour else None,
    )
    async with app.run_test(size=size, notifications=True) as pilot:
        await until(lambda: app.stage.under_way or not wait)
        yield app, pilot


async def stop_at(app, pilot, t):
    """Pause and restart the pair, step it to exactly t, and wait for the network model."""
    await pilot.press("full_stop", "r")
    for _ in range(t):
        app.live.action_step()
    await until(lambda: app.live.under_way and app.live.frame.t == t)
    await until(lambda: app.live.outlook.current.by_site is not None or app.live.outlook.current.why_unavailable)
    await pilot.pause()


async def edit(app, pilot, name, value):
    app.live.form.fields[name].editor.focus()
    await pilot.pause()
    await pilot.press(*value, "enter")
