"""The placement of the sites within a map."""

import math
from functools import lru_cache

import numpy as np

from kntui.app.pair.maps.picture import NO_SITE, A, B, Placement, Viewport
from kntui.app.pair.maps.source import Source
from kntui_engine.arrays import Integers, Words

MOST_STRETCH = 2.6
"""The largest ratio between the longer and the shorter side of a tile, as it appears on the screen."""
PLACE_HEIGHT = 2
"""A place is a character cell or a dot. Both are twice as tall as they are wide."""


def _tile_shape(count: int, width: int, height: int, gap: int) -> tuple[int, int, int] | None:
    """Return the tiles per row, and the columns and rows per tile with its gap, that fill the grid best."""
    best = None
    best_score = 0.0
    for across in range(1, min(count, width) + 1):
        down = math.ceil(count / across)
        for tall in range(1 + gap, (height + gap) // down + 1):
            apparent_height = (tall - gap) * PLACE_HEIGHT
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
def tiling(count: int, width: int, height: int, gaps: bool = False) -> Placement | None:
    """Return a centred arrangement of `count` equal tiles that fills the grid, or None if the tiles do not fit.

    With `gaps`, an empty place separates neighbouring tiles.
    """
    gap = int(gaps)
    shape = _tile_shape(count, width, height, gap)
    if shape is None:
        return None
    across, wide, tall = shape
    down = math.ceil(count / across)
    column, x = np.divmod(np.arange(width) - _margin(width + gap - across * wide, wide), wide)
    row, y = np.divmod(np.arange(height) - _margin(height + gap - down * tall, tall), tall)
    in_a_column = (column >= 0) & (column < across) & (x < wide - gap)
    in_a_row = (row >= 0) & (y < tall - gap)
    sites = row[:, None] * across + column
    return Placement(np.where(in_a_row[:, None] & in_a_column & (sites < count), sites, NO_SITE), across)


def next_differing(differences: Words, start: int) -> int | None:
    """Return the first differing site from `start` onwards, wrapping round to site 0, or None if no site differs.

    `differences` has one bit per site, packed into 64-bit words.
    """
    words = np.flatnonzero(differences)
    for word in np.roll(words, -int(np.searchsorted(words, start // 64)))[:2].tolist():
        bits = int(differences[word])
        sites: list[int] = [64 * word + bit for bit in range(64) if bits >> bit & 1]
        if word != start // 64 or len(words) == 1 or sites[-1] >= start:
            return next((site for site in sites if site >= start), sites[0])
    return None


def _site_to_follow(trail: Source, shown: range, steps: int) -> int | None:
    """Return a site that differs now, unless the window shows a difference in one of its `steps` steps already."""
    nearest = (next_differing(step[A] ^ step[B], shown.start) for step in reversed(trail.recent(steps)))
    now = next(nearest)
    if now is None or now in shown or any(site is not None and site in shown for site in nearest):
        return None
    return now


def window(
    trail: Source, viewport: Viewport, size: int, across: int = 1, steps: int = 1, order: Integers | None = None
) -> range:
    """Return the `size` consecutive positions to show, in rows of `across`.

    The window starts at site 0, except on a ring, where it covers the middle: a kick lands there. It moves by whole
    rows to the inspected site, or else to a difference whenever it has none to show, unless the user has placed it.
    """

    def starting_at(first: int) -> range:
        first = min(max(first, 0), trail.n - size)
        return range(first, first + size)

    middle = trail.memory.middle
    if middle is None:
        middle = trail.n // 2 if trail.model.on_ring else 0
    shown = remembered = starting_at(middle - size // 2)
    if viewport.first_site is not None:
        shown = starting_at(viewport.first_site)

    wanted = None
    if trail.inspected is not None:
        wanted = Placement(order=order).position_of(trail.inspected)
    elif viewport.first_site is None:
        wanted = _site_to_follow(trail, shown, steps)
    if wanted is not None and wanted not in shown:
        rows = (wanted - shown.start) // across - size // across // 2
        shown = starting_at(shown.start + rows * across)
    if shown != remembered:
        trail.memory.middle = shown[size // 2]
    return shown


def filled_window(trail: Source, viewport: Viewport, width: int, height: int, steps: int = 1) -> Placement:
    """Return a window with one site at each place, for a network that has more sites than there are places."""
    shown = window(trail, viewport, width * height, width, steps)
    return Placement(np.arange(shown.start, shown.stop).reshape(height, width), width, shown)
