"""Sharing the cells of a chart between series that overlap.

A cell has only one colour, so curves take turns in the cells that they share, and markers move aside.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from kntui.charts.raster import PlotPath
from kntui_engine.arrays import Integers

DOTS_ACROSS = 2
DOTS_DOWN = 4
SIDESTEPS = (0, 1, -1, 2, -2)
"""The offsets, in columns, at which a marker looks for a free cell, in order of preference."""
ROOMY_SPACING = 5
"""The number of columns that each marker of a series needs for there to be room to move aside."""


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


def stepping_aside(markers: list[PlotPath], width: int, height: int) -> list[PlotPath]:
    """Move each marker whose cell is taken to a free cell beside it. Markers that are too dense take turns instead."""
    if any(len(path.x) * ROOMY_SPACING > width for path in markers):
        return taking_turns(markers, width, height)
    taken: set[tuple[int, int]] = set()
    moved = []
    for path in markers:
        x = path.x.copy()
        for point in np.flatnonzero(np.isfinite(path.y)):
            column, row = int(x[point]), int(np.clip(path.y[point], 0, height - 1))
            free = (step for step in SIDESTEPS if 0 <= column + step < width and (column + step, row) not in taken)
            step = next(free, 0)
            taken.add((column + step, row))
            x[point] += step
        moved.append(replace(path, x=x))
    return moved
