"""The only module that calls plotext. It aborts the process on NaN, so nothing reaches it unchecked."""

import re
from dataclasses import dataclass

import numpy as np
import plotext

from kntui.text.lines import Role
from kntui_engine.arrays import Floats

Cell = tuple[str, Role]
BRAILLE = "braille"
"""In place of a glyph: draw with 2 x 4 dots per cell."""

# plotext knows nothing of roles, so each travels through it as a colour number.
_FIRST_COLOUR = 16
_COLOURED_TEXT = re.compile(r"(?:\x1b\[(?:38;5;(\d+)|[0-9;]*)m)?([^\x1b]*)")
_INSET = 0.01  # keeps a point on the edge inside the outer cell


@dataclass(frozen=True)
class PlotPath:
    """Points in cells, from the bottom left corner."""

    x: Floats
    y: Floats
    glyph: str
    role: Role
    joined: bool = False


def _cells(line: str, roles: list[Role]) -> list[Cell]:
    """Of one line of plotext's output."""
    cells: list[Cell] = []
    for colour, glyphs in _COLOURED_TEXT.findall(line):
        role = roles[int(colour) - _FIRST_COLOUR] if colour else "text"
        cells += [(glyph, role) for glyph in glyphs]
    return cells


def rasterize(paths: list[PlotPath], width: int, height: int) -> list[list[Cell]]:
    """Rows of (glyph, role), top first. Later paths cover earlier ones."""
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
