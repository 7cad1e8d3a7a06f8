"""The grid view, which shows the value of each site. While a site is inspected, the view shows two times."""

from dataclasses import replace

import numpy as np

from kntui.app.pair.maps.layout import BRAILLE_ROWS, Tiling, filled_window, tiling, window_captions
from kntui.app.pair.maps.picture import DIFFERENCE, NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Words
from kntui_engine.simulate.pair.trail import bits_at

FEWEST_ROWS_FOR_TWO_TIMES = 3


def _in_cells(trail: Source, step: Words, tiles: Tiling) -> list[Panel]:
    """Draw each site as a tile of whole cells, which leaves room to mark the zeros too."""
    on = bits_at(step, np.maximum(tiles.sites, 0))
    shades = np.where(tiles.sites == NO_SITE, Shade.BLANK, np.where(on, Shade.SOLID, Shade.ZERO))
    state_captions = [f"{trail.n} sites: █ is 1, · is 0", "█ is 1, · is 0", "█ is 1"]
    captions = [state_captions, state_captions, ["█ where A and B differ", "█ differs"]]
    return [
        Panel(captions[panel], shades=shades[panel], sites=tiles.sites, sites_per_row=tiles.across)
        for panel in (A, B, DIFFERENCE)
    ]


def _in_dots(trail: Source, step: Words, tiles: Tiling) -> list[Panel]:
    """Draw each site as a tile of dots, which are lit for 1 and dark for 0."""
    dots = bits_at(step, np.maximum(tiles.sites, 0)) & (tiles.sites != NO_SITE)
    legend = [f"{trail.n:,} sites: lit is 1, dark is 0", "lit is 1, dark is 0", "lit is 1"]
    captions = [legend, legend, ["lit where A and B differ", "lit if they differ", "lit: differs"]]
    if tiles.window:
        captions[A] = window_captions(tiles.window, trail.n, "lit is 1")
        captions[B] = ["the same sites: lit is 1, dark is 0", *legend[1:]]
    return [
        Panel(captions[panel], dots[panel], sites=tiles.sites, window=tiles.window, sites_per_row=tiles.across)
        for panel in (A, B, DIFFERENCE)
    ]


def _one_time(trail: Source, step: Words, viewport: Viewport) -> list[Panel]:
    """Draw a step with the largest marks that show every site, or else draw a window of sites."""
    if tiles := tiling(trail.n, viewport.columns, viewport.rows, gaps=True):
        return _in_cells(trail, step, tiles)
    tiles = tiling(trail.n, viewport.width, viewport.height)
    if tiles is None and viewport.dots > 1:
        tiles = tiling(trail.n, viewport.width, BRAILLE_ROWS * viewport.rows, place_height=1)
    return _in_dots(trail, step, tiles or filled_window(trail, viewport, viewport.width, viewport.height))


def _stacked(before: Panel, after: Panel, half: int, rows: int) -> Panel:
    """Return a panel of `rows` rows, with `before` above an empty row and `after` below. Each has `half` rows."""
    assert after.sites is not None
    places_per_row = len(after.sites) // half
    width = after.sites.shape[1]
    arrays = {}
    for name, empty in (("dots", False), ("shades", Shade.BLANK), ("sites", NO_SITE)):
        if getattr(after, name) is not None:
            divider = np.full((places_per_row, width), empty)
            spare = np.full(((rows - 2 * half - 1) * places_per_row, width), empty)
            arrays[name] = np.vstack([getattr(before, name), divider, getattr(after, name), spare])
    return replace(
        after,
        dots=arrays.get("dots"),
        shades=arrays.get("shades"),
        sites=arrays["sites"],
        before=range(half),
        divider=half,
        after=range(half + 1, 2 * half + 1),
    )


class Grid(View):
    title = ""

    def panels(self, trail: Source, viewport: Viewport) -> list[Panel]:
        steps = trail.recent(2)
        if viewport.inspected is None or len(steps) < 2 or viewport.rows < FEWEST_ROWS_FOR_TWO_TIMES:
            return _one_time(trail, trail.now, viewport)
        half = replace(viewport, rows=(viewport.rows - 1) // 2)
        before, after = (_one_time(trail, step, half) for step in steps)
        return [_stacked(before[panel], after[panel], half.rows, viewport.rows) for panel in (A, B, DIFFERENCE)]
