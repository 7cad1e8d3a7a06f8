"""The placement of the sites within a panel."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kntui_engine.arrays import Integers
from kntui_engine.watching.heatmaps.picture import NO_SITE, Viewport
from kntui_engine.watching.heatmaps.trail import Trail


class Tiling(NamedTuple):
    """An arrangement of numbered tiles on a grid of places. A place is either a character cell or a dot."""

    numbers: Integers
    """The number of the tile at each place, or NO_SITE, indexed [row, column]."""
    across: int
    """The number of tiles in a row."""


@lru_cache(maxsize=16)
def tiling(count: int, width: int, height: int, gaps: bool = False) -> Tiling | None:
    """Return a centred arrangement of `count` equal tiles, as large as will fit, or None if the smallest do not fit.

    A place is twice as tall as it is wide, so a square tile has twice as many columns as rows.
    """
    gap = int(gaps)
    for tall in range(min(height, 4), 0, -1):
        for wide in (2 * tall + gap, 2 * tall) if gaps else range(2 * tall, tall - 1, -1):
            pitch_x, pitch_y = wide + gap, tall + gap
            across = min((width + gap) // pitch_x, count)
            down = math.ceil(count / across) if across else height + 1
            if down * pitch_y - gap > height:
                continue
            # The rows are shortened, so that the last row is as full as it can be.
            across = math.ceil(count / down)
            column, x = np.divmod(np.arange(width) - (width + gap - across * pitch_x) // 2, pitch_x)
            row, y = np.divmod(np.arange(height) - (height + gap - down * pitch_y) // 2, pitch_y)
            numbers = row[:, None] * across + column
            in_columns = (column >= 0) & (column < across) & (x < wide)
            in_rows = (row >= 0) & (y < tall)
            inside = in_rows[:, None] & in_columns & (numbers < count)
            return Tiling(np.where(inside, numbers, NO_SITE), across)
    return None


def window(trail: Trail, viewport: Viewport, size: int) -> range:
    """Return the range of `size` consecutive sites to show.

    Until the user moves it, the window starts at site 0, except on a ring, where it covers the middle: a kick lands
    there.
    """
    first = viewport.first_site
    if first is None:
        first = (trail.n - size) // 2 if trail.model.on_ring else 0
    first = min(max(first, 0), trail.n - size)
    return range(first, first + size)


def window_captions(shown: range, n: int, legend: str) -> list[str]:
    sites = f"{shown[0]:,}-{shown[-1]:,}"
    of_all = f"sites {sites} of {n:,}"
    return [f"{legend} · {of_all} · ← →", f"{of_all} ← →", f"sites {sites} ← →", f"sites {sites}", sites]


def as_dots(cells: Integers, viewport: Viewport) -> Integers:
    """Expand an array with one value per cell into an array with that value at each of the cell's dots."""
    return cells.repeat(viewport.dots, axis=0).repeat(viewport.dots, axis=1)
