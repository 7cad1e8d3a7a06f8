"""The grid view, which shows the present value of each site."""

import math

import numpy as np

from kntui_engine.watching.heatmaps.layout import Tiling, as_dots, tiling, window, window_captions
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, NO_SITE, A, B, Panel, Shade, View, Viewport
from kntui_engine.watching.heatmaps.shading import binned_captions, shades_of
from kntui_engine.watching.heatmaps.trail import Trail, bits_at

MOST_SITES_PER_DOT = 2
"""The most sites that may share a dot.

Any differing site lights its dot, so with more sites per dot a few differences would look like many.
"""


class Grid(View):
    title = ""

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        if large_tiles := tiling(trail.n, viewport.columns, viewport.rows, gaps=True):
            return self._in_cells(trail, viewport, large_tiles)
        if tiles := tiling(trail.n, viewport.width, viewport.height):
            return self._in_dots(trail, tiles)
        return [*self._window(trail, viewport), self._all_differences(trail, viewport)]

    def _in_cells(self, trail: Trail, viewport: Viewport, tiles: Tiling) -> list[Panel]:
        """Draw each site as a tile of whole cells, which leaves room to mark the zeros too."""
        on = bits_at(trail.now, np.maximum(tiles.numbers, 0))
        shades = np.where(tiles.numbers == NO_SITE, Shade.BLANK, np.where(on, Shade.SOLID, Shade.TRACE))
        state_captions = [f"{trail.n} sites: █ is 1, · is 0", "█ is 1, · is 0", "█ is 1"]
        captions = [state_captions, state_captions, ["█ where A and B differ", "█ differs"]]
        sites = as_dots(tiles.numbers, viewport)
        return [
            Panel(captions[panel], shades=shades[panel], sites=sites, sites_per_row=tiles.across)
            for panel in (A, B, DIFFERENCE)
        ]

    def _in_dots(self, trail: Trail, tiles: Tiling) -> list[Panel]:
        """Draw each site as a tile of dots, which are lit for 1 and dark for 0."""
        dots = bits_at(trail.now, np.maximum(tiles.numbers, 0)) & (tiles.numbers != NO_SITE)
        state_captions = [f"{trail.n:,} sites: lit is 1, dark is 0", "lit is 1, dark is 0", "lit is 1"]
        captions = [state_captions, state_captions, ["lit where A and B differ", "lit if they differ", "lit: differs"]]
        return [
            Panel(captions[panel], dots[panel], sites=tiles.numbers, sites_per_row=tiles.across)
            for panel in (A, B, DIFFERENCE)
        ]

    def _window(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        """Draw the panels of A and B for a window of as many sites as there are dots."""
        shown = window(trail, viewport, viewport.width * viewport.height)
        sites = np.arange(shown.start, shown.stop).reshape(viewport.height, -1)
        captions = window_captions(shown, trail.n, "lit is 1")
        dots = bits_at(trail.now, sites)
        return [
            Panel(captions, dots[panel], sites=sites, window=shown, sites_per_row=viewport.width) for panel in (A, B)
        ]

    def _all_differences(self, trail: Trail, viewport: Viewport) -> Panel:
        """Draw the differences of all sites, with several sites to a dot or to a shaded cell."""
        places = viewport.width * viewport.height
        if trail.n <= MOST_SITES_PER_DOT * places:
            sites = np.arange(places).reshape(viewport.height, -1) * trail.n // places
            dots = trail.shares_differing([trail.pair_now], places).reshape(sites.shape) > 0
            captions = ["all sites: lit where A and B differ", "all sites: lit if differs", "all sites, packed"]
            return Panel(captions, dots, sites=sites, span=MOST_SITES_PER_DOT)
        shares = trail.shares_differing([trail.pair_now], viewport.cells).reshape(viewport.rows, -1)
        sites = np.arange(viewport.cells).reshape(shares.shape) * trail.n // viewport.cells
        per_cell = trail.n / viewport.cells
        return Panel(
            binned_captions(per_cell),
            shades=shades_of(shares),
            sites=as_dots(sites, viewport),
            span=math.ceil(per_cell),
        )
