"""Drawing a path onto a grid of cells with plotext.

plotext aborts the process on NaN, so this is the only module that calls it, and every point is checked first.
"""

import threading
from functools import lru_cache

import numpy as np
import plotext

from kntui_engine.arrays import Floats

Cell = tuple[int, int, str]
"""A glyph with its row, counted from the bottom, and its column."""
BRAILLE = "braille"
"""A stand-in for a glyph, which asks for a path to be drawn in braille, with 2 x 4 dots per cell."""
QUADRANTS = "hd"
"""A stand-in for a glyph, which asks for solid blocks, with 2 x 2 per cell."""
DOTS_ACROSS = 2
DOTS_UP = 4

_ONE_FIGURE = threading.Lock()
"""plotext has only one figure, which all threads share."""


def _dots(places: Floats, cells: int, dots_per_cell: int) -> tuple[int, ...]:
    return tuple(np.floor(places * dots_per_cell).clip(0, cells * dots_per_cell - 1).astype(int).tolist())


def cells_along(x: Floats, y: Floats, glyph: str, joined: bool, width: int, height: int) -> list[Cell]:
    """Return the cells that show a path, whose points are measured in cells from the bottom left corner.

    Points outside the grid are left out, so that a curve which leaves the grid does not run along its edge.
    """
    rounding = 1e-6
    inside = (x >= -rounding) & (x <= width + rounding) & (y >= -rounding) & (y <= height + rounding)
    points = np.flatnonzero(inside)
    if not joined:  # A cloud may have a million points, but plotext needs only one for each dot.
        dots = np.floor(DOTS_ACROSS * x[points]) + 1j * np.floor(DOTS_UP * y[points])
        points = points[np.unique(dots, return_index=True)[1]]
    stretches = np.split(points, np.flatnonzero(np.diff(points) > 1) + 1) if joined else [points]
    cells = []
    for stretch in filter(len, stretches):
        cells += _cells(_dots(x[stretch], width, DOTS_ACROSS), _dots(y[stretch], height, DOTS_UP), glyph, joined)
    return cells


@lru_cache(maxsize=128)
def _cells(x: tuple[int, ...], y: tuple[int, ...], glyph: str, joined: bool) -> list[Cell]:
    """Draw a path through these dots. The result is cached, since most curves stay on the same dots for many frames."""
    # plotext takes time for every cell, so it gets only the rectangle that the path needs.
    left, bottom = min(x) // DOTS_ACROSS, min(y) // DOTS_UP
    width, height = max(x) // DOTS_ACROSS + 1 - left, max(y) // DOTS_UP + 1 - bottom
    across = [(dot + 0.5) / DOTS_ACROSS - left for dot in x]
    up = [(dot + 0.5) / DOTS_UP - bottom for dot in y]
    with _ONE_FIGURE:
        plotext.terminal.limit(width=False, height=False)
        figure = plotext.figure
        figure.clear()
        figure.plot_size(width, height)
        figure.axes(active=False)
        for name, length in (("x", width), ("y", height)):
            figure.ruler(name).lim(0, length).alignment(lim="edge").ticks([])
        figure.draw(figure.signal(across, up, marker=glyph).lines(joined))
        lines = figure.build().string(colorless=True).split("\n")[:height]
    cells = []
    for row, line in enumerate(reversed(lines), bottom):
        cells += [(row, column, dots) for column, dots in enumerate(line, left) if dots != " "]
    return cells
