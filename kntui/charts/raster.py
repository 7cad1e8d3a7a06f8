"""Drawing paths onto a grid of cells with plotext.

plotext aborts the process on NaN, so this is the only module that calls it, and every point is checked first.
"""

import re
from dataclasses import dataclass

import numpy as np
import plotext

from kntui.text.lines import Role
from kntui_engine.arrays import Floats

Cell = tuple[str, Role]
CellGrid = list[list[Cell]]
BRAILLE = "braille"
"""A stand-in for a glyph, which asks for a path to be drawn in braille, with 2 x 4 dots per cell."""

# plotext has no roles, so each role is passed through it as a colour number.
_FIRST_COLOUR = 16
_COLOURED_TEXT = re.compile(r"(?:\x1b\[(?:38;5;(\d+)|[0-9;]*)m)?([^\x1b]*)")
_INSET = 0.01
"""The margin that keeps a point on the edge of the plot inside the outermost cell."""


@dataclass(frozen=True)
class PlotPath:
    """A sequence of points to draw, measured in cells from the bottom left corner."""

    x: Floats
    y: Floats
    glyph: str
    role: Role
    joined: bool = False


def _cells(line: str, roles: list[Role]) -> list[Cell]:
    """Parse one line of plotext's output into cells."""
    cells: list[Cell] = []
    for colour, glyphs in _COLOURED_TEXT.findall(line):
        role = roles[int(colour) - _FIRST_COLOUR] if colour else "text"
        cells += [(glyph, role) for glyph in glyphs]
    return cells


def rasterize(paths: list[PlotPath], width: int, height: int) -> CellGrid:
    """Draw the paths, and return rows of (glyph, role) from the top down. Later paths cover earlier paths."""
    plotext.terminal.limit(width=False, height=False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(width, height)
    figure.axes(active=False)
    figure.canvas("default")
    for name, length in (("x", width), ("y", height)):
        figure.ruler(name).lim(0, length).alignment(lim="edge").ticks([])

    roles = list(dict.fromkeys(path.role for path in paths))
    for path in paths:
        finite = np.isfinite(path.x) & np.isfinite(path.y)
        if not finite.any():
            continue
        x = np.clip(path.x[finite], _INSET, width - _INSET)
        y = np.clip(path.y[finite], _INSET, height - _INSET)
        marker = plotext.marker(path.glyph, pixel=_FIRST_COLOUR + roles.index(path.role))
        signal = figure.signal(x.tolist(), y.tolist(), marker=marker)
        figure.draw(signal.lines(path.joined))

    lines = figure.build().string().split("\n")
    return [_cells(line, roles) for line in lines[:height]]
