"""Reducing a series to the few points that a grid of terminal cells can show."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kntui.charts.axis import Axis
from kntui.charts.chart import Series, Stroke
from kntui.charts.raster import BRAILLE, PlotPath
from kntui.text.colours import SERIES_COLOURS, SERIES_ROLES
from kntui.text.lines import Role
from kntui_engine.arrays import Flags, Floats

MARKERS = "●■▲◆▼×+○"
PLAIN_MARKERS = "o#x*%@&="
GLYPHS: dict[Stroke, str] = {"theory": "·", "pair": "~", "guide": "-", "bars": "█"}
NEUTRAL_ROLES: dict[Stroke, Role] = {"theory": "theory", "pair": "pair", "guide": "dim"}
SHORTEST_ERROR = 1
"""The least error, in rows, that is drawn as a bar. The caps of a shorter bar could fall into the point's own cell."""
INVISIBLE_OFFSET = 0.05
"""The height, in rows, by which a marker may miss a curve and still seem to lie on it."""
WIDEST_HALF_BAR = 3
COLUMNS_PER_ERROR_BAR = 6
"""The spacing of the error bars along a line, where a bar at every point would blur into a band."""
LEVEL = "="
"""The glyph on either side of a category's marker that shows the predicted value."""
COLUMNS_PER_TILDE = 3


class SeriesPaths(NamedTuple):
    """The paths of one series, sorted into the layers in which they are drawn."""

    beneath: list[PlotPath]
    curves: list[PlotPath]
    markers: list[PlotPath]
    error_bars: Sequence[PlotPath] = ()
    """The error bars of the markers, which lie above the curves but below the markers."""


def role_of(series: Series) -> Role:
    if series.colour is None:
        return NEUTRAL_ROLES.get(series.stroke, "series0")
    return SERIES_ROLES[series.colour % SERIES_COLOURS]


def glyph_of(series: Series, by_glyph: bool) -> str:
    """Return the glyph that draws a series.

    If `by_glyph` is True, colour cannot be relied on, so each colour gets its own marker.
    """
    if series.stroke in GLYPHS:
        return GLYPHS[series.stroke]
    if series.stroke in ("line", "cloud") and (not by_glyph or series.colour is None):
        return BRAILLE
    markers = PLAIN_MARKERS if by_glyph else MARKERS
    return markers[(series.colour or 0) % len(markers)]


def _in_cells(axis: Axis, values: Floats, cells: int) -> Floats:
    """Convert values to positions in cells. The axis ends in the middle of the outer cells, where the ticks point."""
    return 0.5 + axis.position(values) * (cells - 1)


def _thinned(x: Floats, *others: Floats) -> list[Floats]:
    """Average the points within each half of a cell, but keep the first and the last point as they are."""
    slots = np.floor(2 * x)
    # x is never negative, so a negative slot keeps each end point on its own.
    slots[0] = -1
    slots[-1] = -2
    starts = np.flatnonzero(np.diff(slots, prepend=np.nan))
    sizes = np.diff(starts, append=len(x))
    return [np.add.reduceat(values, starts) / sizes for values in (x, *others)]


def _vertical(x: float, bottom: float, top: float, glyph: str, role: Role) -> PlotPath:
    return PlotPath(np.array([x, x]), np.array([bottom, top]), glyph, role, joined=True)


def _bars(x: Floats, tops: Floats, shown: Flags, width: int, role: Role) -> list[PlotPath]:
    """Return bars that are as wide as they can be while a gap remains between them."""
    spacing = np.diff(x).min(initial=width)
    half = int(np.clip((spacing - 2) // 2, 0, WIDEST_HALF_BAR))
    sides = range(-half, half + 1)
    return [_vertical(x[i] + side, 0.0, tops[i], GLYPHS["bars"], role) for i in np.flatnonzero(shown) for side in sides]


def _error_bars(x: Floats, y: Floats, ends: tuple[Floats, Floats], height: int, series: Series) -> list[PlotPath]:
    """Return a stem for each error bar that is long enough, with a cap at each end that lies inside the plot."""
    low, high = ends
    role = role_of(series)
    visible = np.flatnonzero(high - y >= SHORTEST_ERROR)
    if not len(visible):
        return []
    if series.stroke == "line":
        _, spaced = np.unique(x[visible] // COLUMNS_PER_ERROR_BAR, return_index=True)
        visible = visible[spaced]
    paths = [_vertical(x[i], low[i], high[i], "│", role) for i in visible]
    for end, cap in ((low, "┴"), (high, "┬")):
        capped = visible[(end[visible] > 0) & (end[visible] < height)]
        paths.append(PlotPath(x[capped], end[capped], cap, role))
    return paths


def _prediction(x: Floats, y: Floats, height: int, stroke: Stroke, by_glyph: bool, role: Role) -> list[PlotPath]:
    """Return a prediction as a dotted curve, or as a row of tildes if its stroke is "pair".

    Dots outside the plot are dropped, so that the curve does not run along the edge.
    """
    known = np.isfinite(y)
    if not known.any():
        return []
    x, y = x[known], y[known]
    step = 2.0 if stroke == "guide" else 1.0
    first_centre = np.ceil(x[0] - 0.5) + 0.5
    dots_x = np.append(np.arange(first_centre, x[-1], step), x[-1])
    dots_y = np.interp(dots_x, x, y)
    inside = (dots_y >= 0) & (dots_y <= height)
    glyph = GLYPHS[stroke] if by_glyph or stroke != "theory" else BRAILLE
    return [PlotPath(dots_x[inside], dots_y[inside], glyph, role)]


def spaced_out(curve: PlotPath) -> PlotPath:
    """Keep one glyph in every few columns, choosing the place where the curve is nearest to the middle of a row."""
    groups = curve.x // COLUMNS_PER_TILDE
    best_first = np.argsort(np.abs(curve.y % 1 - 0.5), kind="stable")
    _, firsts = np.unique(groups[best_first], return_index=True)
    kept = best_first[firsts]
    return replace(curve, x=curve.x[kept], y=curve.y[kept])


def on_their_own_side(markers: PlotPath, prediction: PlotPath) -> PlotPath:
    """Leave out each marker that would appear on the wrong side of a predicted curve.

    A marker is seen at the centre of its cell, whereas a curve is drawn to a quarter of a row. The line through the
    points is as fine as the curve, so it still shows a point whose marker is left out.
    """
    if not len(prediction.x):
        return markers

    def height_above(x: Floats, y: Floats) -> Floats:
        return y - np.interp(x, prediction.x, prediction.y, left=np.nan, right=np.nan)

    true = height_above(markers.x, markers.y)
    seen = height_above(np.floor(markers.x) + 0.5, np.floor(markers.y) + 0.5)
    kept = ~((true * seen < 0) & (np.abs(seen) > INVISIBLE_OFFSET))
    return replace(markers, x=markers.x[kept], y=markers.y[kept])


def paths_of(series: Series, x_axis: Axis, y_axis: Axis, width: int, height: int, by_glyph: bool) -> SeriesPaths:
    """Return the paths that draw a series on a grid of cells."""
    x = _in_cells(x_axis, series.x, width)
    shown = np.flatnonzero(np.isfinite(x) & np.isfinite(series.y) & (x >= 0) & (x <= width))
    if not len(shown):
        return SeriesPaths([], [], [])
    shown = shown[np.argsort(x[shown], kind="stable")]
    x = x[shown]
    values = series.y[shown]
    error = np.zeros(len(shown)) if series.error is None else np.nan_to_num(series.error[shown])
    glyph = glyph_of(series, by_glyph)
    role = role_of(series)

    if series.stroke == "bars":
        return SeriesPaths(_bars(x, _in_cells(y_axis, values, height), values > 0, width, role), [], [])

    if series.stroke == "cloud":
        return SeriesPaths([], [], [PlotPath(x, _in_cells(y_axis, values, height), glyph, role)])

    if series.stroke != "points":
        x, values, error = _thinned(x, values, error)
    y = _in_cells(y_axis, values, height)
    if series.stroke in GLYPHS and not series.joined:
        return SeriesPaths([PlotPath(x + side, y, LEVEL, role) for side in (-1, 0, 1)], [], [])
    if series.stroke in GLYPHS:
        dots = _prediction(x, y, height, series.stroke, by_glyph, role)
        return SeriesPaths(dots, [], []) if series.stroke == "guide" else SeriesPaths([], dots, [])

    low = np.nan_to_num(_in_cells(y_axis, values - error, height))
    high = _in_cells(y_axis, values + error, height)
    error_bars = _error_bars(x, y, (low, high), height, series)
    if series.stroke == "line":
        return SeriesPaths(error_bars, [PlotPath(x, y, glyph, role, joined=True)], [])
    # A point below the axis gets no marker, since a marker on the bottom row would claim a value that it does not have.
    inside = (y >= 0) & (y <= height)
    # Without braille, a line would be made of markers and could not be told from the points.
    line = [PlotPath(x, y, BRAILLE, role, joined=True)] if series.joined and not by_glyph else []
    return SeriesPaths([], line, [PlotPath(x[inside], y[inside], glyph, role)], error_bars)
