"""Sharing the cells of a chart between series that overlap.

A cell has only one colour, so curves take turns in the cells that they share. No dot is ever moved.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from kntui.charts.raster import PlotPath
from kntui_engine.arrays import Integers

DOTS_ACROSS = 2
DOTS_DOWN = 4


def _dotted(path: PlotPath) -> PlotPath:
    """Convert a joined path to separate dots, so that any dot can be left out."""
    known = np.isfinite(path.x) & np.isfinite(path.y)
    x, y = path.x[known], path.y[known]
    if not path.joined or len(x) < 2:
        return replace(path, x=x, y=y, joined=False)
    dots = np.maximum(DOTS_ACROSS * np.abs(np.diff(x)), DOTS_DOWN * np.abs(np.diff(y)))
    corners = np.concatenate([[0], np.cumsum(np.ceil(dots).clip(min=1))])
    along = np.arange(corners[-1] + 1)
    return replace(path, x=np.interp(along, corners, x), y=np.interp(along, corners, y), joined=False)


def _cells(path: PlotPath, width: int, height: int) -> Integers:
    """Return the number of each dot's cell. Cells are counted column by column, from the left."""
    columns = path.x.astype(np.int64).clip(max=width - 1)
    rows = path.y.astype(np.int64).clip(max=height - 1)
    cells: Integers = columns * height + rows
    return cells


def taking_turns(curves: list[PlotPath], width: int, height: int) -> list[PlotPath]:
    """Give each shared cell to the curve that has lost the most cells since it last won a cell."""
    if len(curves) < 2:
        return curves
    inside = [replace(curve, y=curve.y.clip(0, height)) for curve in curves]
    dotted = [_dotted(curve) for curve in inside]
    cells_of = [_cells(curve, width, height) for curve in dotted]
    rivals_in = defaultdict(list)
    for number, cells in enumerate(cells_of):
        for cell in np.unique(cells).tolist():
            rivals_in[cell].append(number)

    losses = [0] * len(curves)
    won: list[list[int]] = [[] for _ in curves]
    for cell, rivals in sorted(rivals_in.items()):
        winner = max(rivals, key=losses.__getitem__)
        for number in rivals:
            losses[number] += 1
        losses[winner] = 0
        won[winner].append(cell)

    kept = [np.isin(cells, own) for cells, own in zip(cells_of, won, strict=True)]
    return [replace(curve, x=curve.x[keep], y=curve.y[keep]) for curve, keep in zip(dotted, kept, strict=True)]
