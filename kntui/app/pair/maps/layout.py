"""The placement of the sites within a panel."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kntui.app.pair.maps.picture import NO_SITE, Viewport
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Integers

MOST_STRETCH = 2.6
"""The largest ratio between the longer and the shorter side of a tile, as it appears on the screen."""
BRAILLE_ROWS = 4
"""The number of rows of dots in a braille cell."""


class Tiling(NamedTuple):
    """An arrangement of sites on a grid of places. A place is either a character cell or a dot."""

    sites: Integers
    """The site at each place, or NO_SITE, indexed [row, column]."""
    across: int
    """The number of sites in a row."""
    window: range | None = None
    """The sites that are shown, or None if all sites are shown."""


def _tile_shape(count: int, width: int, height: int, gap: int, place_height: int) -> tuple[int, int, int] | None:
    """Return the tiles per row, and the columns and rows per tile with its gap, that fill the grid best."""
    best = None
    best_score = 0.0
    for across in range(1, min(count, width) + 1):
        down = math.ceil(count / across)
        for tall in range(1 + gap, (height + gap) // down + 1):
            apparent_height = (tall - gap) * place_height
            wide = min((width + gap) // across, int(MOST_STRETCH * apparent_height) + gap)
            # A tile between gaps needs two columns, so that a mark does not hide its value.
            if wide - gap < 1 + gap or apparent_height > MOST_STRETCH * (wide - gap):
                continue
            squareness = min(wide - gap, apparent_height) / max(wide - gap, apparent_height)
            narrower_fill = min(across * wide / (width + gap), down * tall / (height + gap))
            score = count * wide * tall * narrower_fill * squareness**0.25
            if score > best_score:
                best, best_score = (across, wide, tall), score
    return best


def _margin(spare: int, tile_size: int) -> int:
    """Return the number of places before the first tile, which is about half of the spare places.

    Tiles of an even size start at an even place. Each would otherwise straddle two character cells, and a site that
    flips would send both to the terminal.
    """
    margin = spare // 2
    return margin if tile_size % 2 else margin - margin % 2


@lru_cache(maxsize=16)
def tiling(count: int, width: int, height: int, gaps: bool = False, place_height: int = 2) -> Tiling | None:
    """Return a centred arrangement of `count` equal tiles that fills the grid, or None if the tiles do not fit.

    A place is `place_height` times as tall as it is wide. With `gaps`, an empty place separates neighbouring tiles.
    """
    gap = int(gaps)
    shape = _tile_shape(count, width, height, gap, place_height)
    if shape is None:
        return None
    across, wide, tall = shape
    down = math.ceil(count / across)
    column, x = np.divmod(np.arange(width) - _margin(width + gap - across * wide, wide), wide)
    row, y = np.divmod(np.arange(height) - _margin(height + gap - down * tall, tall), tall)
    in_a_column = (column >= 0) & (column < across) & (x < wide - gap)
    in_a_row = (row >= 0) & (y < tall - gap)
    sites = row[:, None] * across + column
    return Tiling(np.where(in_a_row[:, None] & in_a_column & (sites < count), sites, NO_SITE), across)


def window(trail: Source, viewport: Viewport, size: int, sites_per_row: int = 1) -> range:
    """Return the `size` consecutive sites to show.

    Until the user moves it, the window starts at site 0, except on a ring, where it covers the middle: a kick lands
    there. A window that would miss the inspected site moves by whole rows until that site is in its middle.
    """
    first = viewport.first_site
    if first is None:
        first = (trail.n - size) // 2 if trail.model.on_ring else 0
    first = min(max(first, 0), trail.n - size)
    if viewport.inspected is not None and not first <= viewport.inspected < first + size:
        rows = (viewport.inspected - first) // sites_per_row - size // sites_per_row // 2
        first = min(max(first + rows * sites_per_row, 0), trail.n - size)
    return range(first, first + size)


def filled_window(trail: Source, viewport: Viewport, width: int, height: int) -> Tiling:
    """Return a window with one site at each place, for a network that has more sites than there are places."""
    shown = window(trail, viewport, width * height, width)
    return Tiling(np.arange(shown.start, shown.stop).reshape(height, width), width, shown)


def window_captions(shown: range, n: int, legend: str) -> list[str]:
    sites = f"{shown[0]:,}-{shown[-1]:,}"
    of_all = f"sites {sites} of {n:,}"
    return [f"{legend} · {of_all} · ← →", f"{of_all} ← →", f"sites {sites} ← →", f"sites {sites}", sites]
