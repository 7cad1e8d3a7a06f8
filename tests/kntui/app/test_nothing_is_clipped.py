"""The presets fit their screens: no label or sentence is cut off, and no panel stands nearly empty."""

import pytest

import kntui
from kntui.app.widgets.canvas import Canvas
from kntui.files.decoding import bundled_folder
from kntui.text.lines import length
from kntui.text.look import Look
from kntui_engine.analysis.network_model import iteration
from tests.driving import running, stop_at, text, until

SHRINKING = [(200, 50), (120, 40), (80, 24)]
GROWING = SHRINKING[::-1]
PRESETS = sorted(path.stem for path in bundled_folder().glob("*.toml"))
PAIRS = [name for name in PRESETS if kntui.load(name).shown_as == "pair"]


def visible_canvases(app):
    return [canvas for canvas in app.screen.query(Canvas) if canvas.is_on_screen and canvas.size.area]


def cut_off(app):
    """Return the lines that end in an ellipsis, or that a panel has no room for."""
    found = [line for line in text(app).splitlines() if "…" in line]
    for canvas in visible_canvases(app):
        width, height = canvas.size
        lines = canvas._drawing(width, height)
        found += [line for line in lines if length(line) > width] + list(filter(None, lines[height:]))
    return found


def nearly_empty(app):
    """Return the titles of the panels whose drawings fill less than half of their lines."""
    panels = [canvas for canvas in visible_canvases(app) if canvas.has_class("panel")]
    # Difference is meant to empty as the networks synchronize, and a gene's name takes one line of a thick row.
    panels = [panel for panel in panels if panel not in (app.live.pair_panels.maps[2], app.live.pair_panels.names)]
    return [panel._title for panel in panels if 2 * sum(map(bool, panel._drawing(*panel.size))) < panel.size.height]


async def at_each_size(app, pilot, sizes):
    for size in sizes:
        await pilot.resize_terminal(*size)
        await pilot.pause()
        if app.stage is app.live:
            await until(lambda: app.live.owner.frame.viewport.columns == app.live.owner._viewport.columns)
        await pilot.pause()
        yield size


@pytest.mark.parametrize("name", PAIRS)
async def test_a_pair_fits(name, monkeypatch):
    if kntui.load(name).spec().n >= 100_000:
        # The layout needs the network model's numbers, but not their accuracy, which takes half a minute at this size.
        monkeypatch.setattr(iteration, "MOST_UPDATES", 30)
        monkeypatch.setattr(iteration, "STEPS_FOR_DENSITIES", 12)
    async with running(name, SHRINKING[0], paused=True) as (app, pilot):
        await stop_at(app, pilot, 32)
        async for size in at_each_size(app, pilot, SHRINKING):
            assert (size, cut_off(app), nearly_empty(app)) == (size, [], []), text(app)


@pytest.mark.parametrize("name", PAIRS)
def test_the_first_sentence_of_a_pairs_description_fits_one_line(name):
    assert len(kntui.load(name).description.split(". ")[0]) < 78


@pytest.mark.parametrize("name", ["sync", "myeloid", "forecast", "tiny"])
async def test_a_pair_fits_in_ascii(name):
    async with running(name, GROWING[0], paused=True, look=Look(ascii=True)) as (app, pilot):
        await stop_at(app, pilot, 32)
        async for size in at_each_size(app, pilot, GROWING):
            assert (size, cut_off(app), nearly_empty(app)) == (size, [], []), text(app)


@pytest.mark.parametrize("name", ["fig4", "table1", "threshold"])
async def test_a_study_fits_as_it_opens(name):
    async with running(name, SHRINKING[0], paused=True, wait=False) as (app, pilot):
        await until(lambda: app.stage is not app.live and app.stage.frame.result is not None)
        async for size in at_each_size(app, pilot, SHRINKING):
            assert (size, cut_off(app)) == (size, []), text(app)


async def test_the_check_notices_a_title_that_is_too_long():
    async with running(size=(80, 24), paused=True) as (app, _):
        app.live.pair_panels.transition.show(lambda width, height: [[("x" * (width + 1), "text")]], "A title " * 9)
        await until(lambda: len(cut_off(app)) == 2)
