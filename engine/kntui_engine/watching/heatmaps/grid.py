"""The sites as they are now."""

import numpy as np

from kntui_engine.watching.heatmaps.layout import tiles
from kntui_engine.watching.heatmaps.picture import Panel, View, Viewport
from kntui_engine.watching.heatmaps.shading import shaded_panels
from kntui_engine.watching.heatmaps.trail import Trail, bits_at


class Grid(View):
    title = ""

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        n = trail.n
        width = viewport.columns * viewport.dots
        height = viewport.rows * viewport.dots
        if n > width * height:
            shares = trail.binned(trail.now, viewport.cells)
            return shaded_panels(shares.reshape(3, viewport.rows, -1), n / viewport.cells)
        sites = tiles(n, width, height)
        dots = bits_at(trail.now, np.minimum(sites, n - 1)) & (sites < n)
        return [Panel(["one tile per site"], panel) for panel in dots]
