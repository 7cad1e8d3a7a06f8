"""The inspector explains one site, follows a difference back in time, and holds or couples the site."""

import asyncio
import re

import numpy as np
import pytest

from kntui.app.pair.maps.picture import A, ViewRequest
from kntui.app.pair.maps.source import Memory, Source
from kntui.app.pair.panels import step, wiring
from kntui.app.pair.reveal import Reveal
from kntui.text.look import Look
from kntui_engine.simulate.pair.reconstruction import wiring as snapshot_of
from tests.driving import running, shows, stop_at, text, until
from tests.specs import pair_spec, watched
from tests.styled_lines import cells_of, text_of


async def settled(app):
    """Wait until the picture has been made for the present size of the maps."""
    await asyncio.sleep(0.1)
    await until(lambda: app.live.owner.frame.viewport.rows == app.live.pair_panels.maps[A].size.height)


async def test_the_inspector_holds_a_site_and_changes_the_coupled_set():
    async with running("myeloid", paused=True, inspect=1) as (app, pilot):
        await pilot.press("h", "h")
        await shows(app, "(?s)over-expression, held at 1.*Gata1\\* OE.*h release")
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
        await shows(app, "(?s)paused(?=.*◀ A).*rule gives.*the coupling missed this site")
        first = app.live.owner.frame.inspection
        await pilot.press("f")
        await shows(app, "1 step back")
        earlier = app.live.owner.frame.inspection
        assert (earlier.t, earlier.site in first.inputs, earlier.values.differ) == (first.t - 1, True, True)
        await pilot.press("full_stop", "left")
        await shows(app, f"Site {earlier.site - 1}  t = .* → {first.t} ")
        await pilot.press("escape")
        await shows(app, "(?s)running.*Parameters")


async def test_a_click_inspects_that_site():
    async with running(n=20, paused=True) as (app, pilot):
        panel = app.live.pair_panels.maps[A]
        await until(lambda: app.live.owner.frame.viewport.rows == panel.size.height)
        row, column = np.argwhere(app.live.owner.frame.placement.sites == 17)[0]
        await pilot.click(panel, offset=(int(column) + 1, int(row) + 1))
        await shows(app, "◆ Site 17")


async def test_the_arrows_move_the_window_and_the_inspector_takes_it_along():
    async with running("below", (80, 24), paused=True) as (app, pilot):
        await shows(app, "672 of 10,000 shown")
        await settled(app)
        half = len(app.live.owner.frame.placement.window) // 2
        await pilot.press("right")
        await until(lambda: app.live.owner.frame.placement.window.start == half)
        await pilot.press("enter", *["down"] * 30)
        await until(lambda: app.live.owner.frame.inspection and app.live.owner.frame.inspection.site > 1500)
        await until(lambda: app.live.owner.selection.site in app.live.owner.frame.placement.window)


async def test_difference_is_empty_only_while_the_user_has_moved_the_view_and_d_ends_that():
    async with running(size=(80, 24), n=100_000, rule=204, q=1, transient=0, paused=True) as (app, pilot):
        difference = app.live.pair_panels.maps[2]
        await stop_at(app, pilot, 1)
        await pilot.press("x")
        await shows(app, "Difference: 7 ")
        assert cells_of("difference", difference._rows)
        await pilot.press("right", "right")
        await shows(app, "d finds them")
        assert not cells_of("difference", difference._rows)
        await pilot.press("d")
        await until(lambda: cells_of("difference", difference._rows))
        assert not app.live.owner.selection.is_open


def inspected_steps():
    """Yield a pair and a source that inspects each of its sites in turn, for several steps."""
    watch = watched(pair_spec(8, q=0.3, eta=0.1, transient=2))
    for _ in range(6):
        before = [network.copy() for network in watch.pair.networks]
        list(watch.advance(1))
        for site in range(8):
            yield watch, before, Source(watch, ViewRequest(site=site), Memory())


@pytest.mark.parametrize("size", [(28, 10), (60, 10), (76, 20)])
def test_the_step_shows_the_inputs_as_they_were_and_ends_with_the_site_as_it_is(size):
    for watch, before, source in inspected_steps():
        lines = step.draw(source.inspection, watch.model, Reveal.ALL, Look(), *size)
        rows = re.findall(r"(\w[\w: ]*?) +([01]) [▆█]+ +([01]) ", text_of(lines))
        assert len(lines) <= size[1]
        assert rows[:3] == [
            (f"{letter}: site {site}", str(before[0][site]), str(before[1][site]))
            for letter, site in zip("xyz", source.inspection.inputs, strict=True)
        ]
        assert rows[-1][1:] == tuple(str(network[source.inspected]) for network in watch.pair.networks)


def test_the_wiring_colours_each_input_by_its_values_before_the_step():
    for watch, before, source in inspected_steps():
        lines = wiring.draw(snapshot_of(watch, source, True), source.inspection, Reveal.ALL, Look(), 60, 15)
        for letter, site in zip("xyz", source.inspection.inputs, strict=True):
            (role,) = [role for line in lines for span, role in line if letter in span]
            assert role == ("differing" if before[0][site] != before[1][site] else ("off", "on")[before[0][site]])


@pytest.mark.parametrize("name", ["tiny", "eca"])
async def test_the_inspectors_screen(name, snapshot):
    async with running(name, (80, 24), paused=True, inspect=2) as (app, pilot):
        await stop_at(app, pilot, 2)
        await pilot.pause(0.2)
        assert text(app) == snapshot
