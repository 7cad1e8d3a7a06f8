"""The grid view, which shows the present value of each site."""

import numpy as np

from kntui.app.pair.maps.blocks import in_cells, in_dots, mark_site
from kntui.app.pair.maps.picture import NO_SITE, ROLES, Picture, Viewport
from kntui.app.pair.maps.placement import filled_window, tiling
from kntui.app.pair.maps.source import Source
from kntui_engine.simulate.pair.trail import bits_at


def grid(trail: Source, viewport: Viewport) -> Picture:
    """Draw the largest tiles that show every site, or else a window with one dot for each site."""
    apart = tiling(trail.n, viewport.columns, viewport.rows, gaps=True)
    size = viewport.width, viewport.height
    placement = apart or tiling(trail.n, *size) or filled_window(trail, viewport, *size)
    sites = placement.sites
    assert sites is not None
    values = bits_at(trail.now, np.maximum(sites, 0)) & (sites != NO_SITE)
    maps = []
    for lit, role in zip(values, ROLES, strict=True):
        maps.append(in_cells(lit, sites, viewport, role) if apart else in_dots(lit, viewport, role))
    mark_site(maps, sites, viewport, trail.inspected)
    return Picture(maps, placement)
