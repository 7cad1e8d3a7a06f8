"""The only module that calls plotext. It aborts the process on NaN, so nothing reaches it unchecked."""

import re
from dataclasses import dataclass

import numpy as np
import plotext

from kntui_engine.arrays import Floats

Cell = tuple[str, str]
_PAINTED = re.compile(r"(?:\x1b\[(?:38;5;(\d+)|[0-9;]*)m)?([^\x1b]*)")
_FIRST_COLOUR = 16


@dataclass(frozen=True)
class Path:
    """Points in cells, from the bottom left corner. The glyph "braille" draws with 2 x 4 dots a cell."""

    x: Floats
    y: Floats
    glyph: str
    role: str
    joined: bool = False


def rasterize(paths: list[Path], width: int, height: int) -> list[list[Cell]]:
    """Rows of (glyph, role), top first. Later paths cover earlier ones."""
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(width, height).axes(False).canvas("default")
    for name, length in (("x", width), ("y", height)):
        figure.ruler(name).lim(0, length).alignment(lim="edge").ticks([])
    roles = list(dict.fromkeys(path.role for path in paths))
    for path in paths:
        finite = np.isfinite(path.x) & np.isfinite(path.y)
        if finite.any():
            x, y = np.clip(path.x[finite], 0.01, width - 0.01), np.clip(path.y[finite], 0.01, height - 0.01)
            marker = plotext.marker(path.glyph, pixel=_FIRST_COLOUR + roles.index(path.role))
            figure.draw(figure.signal(x.tolist(), y.tolist(), marker=marker).lines(path.joined))
    rows = []
    for line in figure.build().string().split("\n")[:height]:
        row: list[Cell] = []
        for colour, glyphs in _PAINTED.findall(line):
            role = roles[int(colour) - _FIRST_COLOUR] if colour else "text"
            row += [(glyph, role) for glyph in glyphs]
        rows.append(row)
    return rows
