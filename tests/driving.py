"""Helpers that drive the app without a terminal."""

import asyncio
import re
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import pytest

import kntui
from kntui.app.app import Kntui
from kntui.app.options import Options, Origin
from kntui.app.tour.script import read_script
from kntui.text.look import Look

FPS = 30
"""The frame rate in tests, which is high so that the answer to a key never waits long for its frame."""


def text(app):
    return "\n".join(strip.text.rstrip() for strip in app.screen._compositor.render_strips())


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.005)


async def shows(app, pattern):
    """Wait until the screen matches the regular expression, and fail if it never does."""
    try:
        await until(lambda: re.search(pattern, text(app)))
    except TimeoutError:
        pytest.fail(f"never saw {pattern!r} in:\n{text(app)}")


def is_busy(app):
    """Return True if a message, a layout or the watched pair's answer to an instruction is still to come."""
    if asyncio.get_running_loop()._ready:
        return True
    if not app.screen_stack:
        return False
    if app._resize_event or app.screen._layout_required or app.screen._callbacks:
        return True
    if app.stage is not app.live or app.live.owner.frame.problem:
        return False
    simulation = app.live.owner._simulation
    if not (app.live.under_way and simulation._instructions.empty()):
        return True
    # A running pair always has another frame to come.
    return app.live.paused and simulation._needs_frame


async def caught_up(app):
    """Wait until the app has dealt with its input, but at most for a second, as Textual's own wait does.

    Textual waits until the whole process is idle, which takes the full second whenever a thread is computing.
    """
    with suppress(TimeoutError):
        async with asyncio.timeout(1):
            await asyncio.sleep(0)
            while is_busy(app):
                await asyncio.sleep(0.002)


@asynccontextmanager
async def running(name="sync", size=(120, 40), tour=None, paused=False, look=None, wait=True, scene=1, **overrides):
    base = kntui.load(name)
    app = Kntui(
        base.replace(**overrides),
        Origin(name, base),
        Options(look or Look(), fps=FPS, paused=paused, loop_tour=tour == "loop", scene=scene),
        script=read_script(tour if isinstance(tour, Path) else None) if tour else None,
    )

    def wait_for_idle(*_):
        return caught_up(app)

    with (
        patch("textual.app.wait_for_idle", wait_for_idle),
        patch("textual.pilot.wait_for_idle", wait_for_idle),
        # A child process would compile the same kernels as the workers. The slow tests cover that child.
        patch("kntui.app.ahead._hand_to_child"),
    ):
        async with app.run_test(size=size, notifications=True) as pilot:
            await until(lambda: app.stage.under_way or not wait)
            yield app, pilot


async def stop_at(app, pilot, t):
    """Pause the pair at its start, step it to exactly t, and wait for the network model."""
    if not (app.live.paused and app.live.owner.frame.t == 0):
        await pilot.press("full_stop", "r")
    with patch.object(app.live.pair_panels, "draw"):  # Nobody sees the steps in between.
        for _ in range(t):
            app.live.action_step()
    await until(lambda: app.live.under_way and app.live.owner.frame.t == t)
    await until(
        lambda: app.live.owner.forecast.current.by_site is not None or app.live.owner.forecast.current.why_unavailable
    )
    await pilot.pause()


async def edit(app, pilot, name, value):
    app.live.form.fields[name].editor.focus()
    await pilot.pause()
    await pilot.press(*value, "enter")
