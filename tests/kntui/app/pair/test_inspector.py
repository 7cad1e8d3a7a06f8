"""The inspector explains one site, follows a difference back in time, and holds or couples the site."""

import asyncio

import numpy as np
import pytest

from kntui.app.pair.maps.picture import A
from kntui.app.pair.selection import window_of
from tests.driving import running, shows, stop_at, text, until


async def settled(app):
    """Wait until the picture has been made for the present size of the maps."""
    await asyncio.sleep(0.1)
    await until(
        lambda: app.live.owner.frame.picture.viewport.rows == app.live.pair_panels.drawings.sites.maps[A].size.height
    )


async def test_the_inspector_holds_a_site_and_changes_the_coupled_set():
    async with running("myeloid", paused=True, inspect=1) as (app, pilot):
        await pilot.press("h", "h")
        await shows(app, "(?s)over-expression, held at 1.*Gata1 +OE.*h release")
        await pilot.press("h", "o")
        await shows(app, "not coupled")
        assert (app.live.owner.scenario.hold, app.live.owner.scenario.coupled) == ((), ("Eklf", "Pu1"))
        await pilot.press("O")
        assert (app.live.owner.scenario.coupled, app.live.owner.scenario.seed) == (("Gata1",), 1195)
        await pilot.press("escape", "c")
        await until(lambda: any("no critical point" in note.message for note in app._notifications))


async def test_the_inspector_opens_moves_follows_a_difference_back_and_resumes():
    # The pace is so low that no step falls between the choice of a differing site and the pause.
    async with running(q=0.1, pace=0.01, paused=True) as (app, pilot):
        await stop_at(app, pilot, 2)
        await pilot.press("space")
        await shows(app, "running")
        await pilot.press("enter")
        await shows(app, "(?s)paused(?=.*◀ A).*Before .*A read.*Coupling let them be.*in A, . in B")
        first = app.live.owner.frame.inspection
        await pilot.press("f")
        await shows(app, "1 step back")
        earlier = app.live.owner.frame.inspection
        assert (earlier.t, earlier.site in first.inputs, earlier.values.differ) == (first.t - 1, True, True)
        await pilot.press("full_stop", "left")
        await shows(app, f"Site {earlier.site - 1}: .*step, t = .* → {first.t} ")
        await pilot.press("escape")
        await shows(app, "(?s)running.*Parameters")


async def test_a_click_inspects_that_site_and_a_double_click_only_maximizes():
    async with running(n=20, paused=True) as (app, pilot):
        panel = app.live.pair_panels.drawings.sites.maps[A]
        await until(lambda: app.live.owner.frame.picture.viewport.cells == panel.size.area)
        row, column = np.argwhere(app.live.owner.frame.picture.panels[A].sites == 17)[0]
        await pilot.click(panel, offset=(int(column) + 1, int(row) + 1))
        await shows(app, "Site 17: its rule")
        await pilot.press("escape")
        await pilot.double_click(panel, offset=(int(column) + 1, int(row) + 1))
        await until(lambda: app.live.enlarged is panel)
        assert not app.live.owner.selection.is_open


async def test_the_arrows_move_the_window_and_the_inspector_takes_it_along():
    async with running("below", (80, 24), paused=True) as (app, pilot):
        await shows(app, r"(?s)sites 0-\d+.*Differences in all sites \[")
        await settled(app)
        half = len(window_of(app.live.owner.frame)) // 2
        await pilot.press("right")
        await shows(app, f"sites {half}-")
        await pilot.press("enter", *["down"] * 30)
        await until(lambda: app.live.owner.frame.inspection and app.live.owner.frame.inspection.site > 1500)
        await until(lambda: app.live.owner.selection.site in app.live.owner.frame.picture.panels[A].window)


async def test_d_and_a_click_on_the_strip_move_the_window_without_the_inspector():
    async with running(size=(80, 24), n=100_000, rule=204, q=1, transient=0, paused=True) as (app, pilot):
        strip = app.live.pair_panels.drawings.sites.strip
        await stop_at(app, pilot, 1)
        await pilot.press("x")
        await shows(app, "Difference: 7 ")
        await pilot.click(strip, offset=(27, 0))
        await shows(app, "(?s)none in view.*d goes to next")
        assert window_of(app.live.owner.frame).stop < 10_000
        await pilot.press("d")
        await shows(app, "7 in view")
        assert not app.live.owner.selection.is_open


async def test_the_strip_is_shown_only_while_some_sites_do_not_fit():
    async with running("sync", (80, 24), paused=True) as (app, pilot):
        strip = app.live.pair_panels.drawings.sites.strip
        await settled(app)
        assert not strip.display
        await pilot.press("v")
        await until(lambda: strip.display)
        await pilot.press("v", "v", "v")
        await until(lambda: not strip.display)


@pytest.mark.parametrize("name", ["tiny", "eca"])
async def test_the_inspectors_screen(name, snapshot):
    async with running(name, (80, 24), paused=True, inspect=2) as (app, pilot):
        await stop_at(app, pilot, 2)
        await pilot.pause(0.2)
        assert text(app) == snapshot
