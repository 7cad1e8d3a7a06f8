"""From a series to the few points that a grid of cells can show of it."""

import numpy as np

from kntui.charts.axis import Axis
from kntui.charts.chart import Series
from kntui.charts.raster import Path
from kntui.text.colours import SERIES_COLOURS
from kntui_engine.arrays import Floats

MARKERS = "●■▲◆▼×+○"
PLAIN_MARKERS = "o#x*%@&="
GLYPHS = {"theory": "·", "pair": "~", "guide": "-", "bars": "█"}
NEUTRAL_ROLES = {"theory": "theory", "pair": "pair", "guide": "dim"}


def role_of(series: Series) -> str:
    if series.colour is None:
        return NEUTRAL_ROLES.get(series.stroke, "series0")
    return f"series{series.colour % SERIES_COLOURS}"


def glyph_of(series: Series, by_glyph: bool) -> str:
    """With `by_glyph`, colour cannot be relied on, so no two measured series share a glyph."""
    if series.stroke in GLYPHS:
        return GLYPHS[series.stroke]
    if series.stroke == "line" and (not by_glyph or series.colour is None):
        return "braille"
    return (PLAIN_MARKERS if by_glyph else MARKERS)[(series.colour or 0) % len(MARKERS)]


def _thinned(x: Floats, *others: Floats) -> list[Floats]:
    """Means over each half of a cell, and the two ends as they are."""
    slots = np.concatenate(([-9], np.floor(2 * x[1:-1]), [-8]))[: len(x)]
    starts = np.flatnonzero(np.diff(slots, prepend=np.nan))
    sizes = np.diff(starts, append=len(x))
    return [np.add.reduceat(values, starts) / sizes for values in (x, *others)]


def paths_of(series: Series, x_axis: Axis, y_axis: Axis, width: int, height: int, by_glyph: bool) -> list[Path]:
    """The ends of each axis lie in the middle of the outer cells, where the ticks point."""

    def rows(values: Floats) -> Floats:
        return 0.5 + y_axis.position(values) * (height - 1)

    x = 0.5 + x_axis.position(series.x) * (width - 1)
    shown = np.flatnonzero(np.isfinite(x) & np.isfinite(series.y) & (x >= 0) & (x <= width))
    if not len(shown):
        return []
    shown = shown[np.argsort(x[shown], kind="stable")]
    error = np.zeros(len(shown)) if series.error is None else np.nan_to_num(series.error[shown])
    x, values = x[shown], series.y[shown]
    glyph, role = glyph_of(series, by_glyph), role_of(series)
    if series.stroke == "bars":
        tops = zip(x, rows(values), values, strict=True)
        return [Path(np.array([at, at]), np.array([0.0, top]), glyph, role, True) for at, top, v in tops if v > 0]
    x, values, error = _thinned(x, values, error)
    y = rows(values)
    if series.stroke in GLYPHS:
        return _prediction(x, y, height, series.stroke, by_glyph, role)
    low, high = np.nan_to_num(rows(values - error)), rows(values + error)
    wide = np.flatnonzero(high - low > 0.75)
    if series.stroke == "line":
        wide = wide[np.unique(x[wide] // 4, return_index=True)[1]]
    bars = [Path(x[[i, i]], np.array([low[i], high[i]]), "braille", role, True) for i in wide]
    return [*bars, Path(x, y, glyph, role, series.stroke == "line")]


def _prediction(x: Floats, y: Floats, height: int, stroke: str, by_glyph: bool, role: str) -> list[Path]:
    """A dotted curve, which stops at the frame instead of running along it."""
    known = np.isfinite(y)
    if not known.any():
        return []
    x, y = x[known], y[known]
    step = 2.0 if stroke == "guide" else 1.0
    across = np.append(np.arange(np.ceil(x[0] - 0.5) + 0.5, x[-1], step), x[-1])
    up = np.interp(across, x, y)
    inside = (up >= 0) & (up <= height)
    glyph = GLYPHS[stroke] if by_glyph or stroke == "guide" else "braille"
    return [Path(across[inside], up[inside], glyph, role)]
