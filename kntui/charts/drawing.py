"""Drawing a chart as styled lines: its legend, its axes and its series."""

import math
from dataclasses import replace

import numpy as np

from kntui.charts.axis import COLUMNS_PER_TICK, Axis, linear_axis, log_axis
from kntui.charts.chart import PREDICTIONS, Chart, Series, Stroke
from kntui.charts.plot import Plot
from kntui.charts.raster import BRAILLE, DOTS_ACROSS, DOTS_UP
from kntui.text.colours import QUIET_ROLES, SERIES_ROLES
from kntui.text.lines import Lines, Role, flowed
from kntui_engine.arrays import Floats

MOST_SERIES = 48
MOST_LEGEND_LINES = 4
FEWEST_LINES = 3
FEWEST_COLUMNS = 12
COLUMNS_PER_ERROR_BAR = 4
DOTS_PER_GLIMPSE = 8
HEADROOM = 1.05
HALF_A_DASH = 0.45
MARKER = "●"
NEUTRAL_ROLES: dict[Stroke, Role] = {"theory": "theory", "pair": "pair", "guide": "dim"}
PLAIN_GLYPHS: dict[Stroke, str] = {"theory": ".", "pair": "~", "guide": "-"}
PLAIN_MARKERS = "o#x*%@&="
"""The glyphs that tell the series apart on a terminal on which colour cannot be relied on."""


def _role(series: Series, chart: Chart) -> Role:
    palette = SERIES_ROLES if chart.chosen in (None, series.colour) else QUIET_ROLES
    return NEUTRAL_ROLES.get(series.stroke) or palette[(series.colour or 0) % len(palette)]


def _glyph(series: Series, by_glyph: bool) -> str:
    if by_glyph:
        return PLAIN_GLYPHS.get(series.stroke) or PLAIN_MARKERS[(series.colour or 0) % len(PLAIN_MARKERS)]
    return MARKER if series.stroke == "points" and len(series.x) == 1 else BRAILLE


def _extent(arrays: list[Floats], log: bool) -> tuple[float, float]:
    """Return the least and the greatest of the values that an axis can show."""
    values = np.concatenate([np.zeros(0), *arrays])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if len(values):
        return float(values.min()), float(values.max())
    return (0.1, 1.0) if log else (0.0, 1.0)


def _y_axis(chart: Chart, rows: int) -> Axis:
    if chart.log_y:
        return log_axis(*chart.log_y_range(), rows // 2)
    tops = [series.y + series.error for series in chart.series if series.error is not None]
    low, high = _extent([series.y for series in chart.series] + tops, log=False)
    low, high = chart.y_range or (min(low, 0.0), high * HEADROOM)
    axis = linear_axis(low, high, rows // 2)
    return axis._replace(ticks=[(value, label if value else chart.zero_label) for value, label in axis.ticks])


def _x_axis(chart: Chart, columns: int) -> Axis:
    if chart.x_names:
        return Axis(-0.5, len(chart.x_names) - 0.5, [(float(x), name) for x, name in enumerate(chart.x_names)])
    low, high = _extent([series.x for series in chart.series] + [np.array(chart.x_range)], chart.log_x)
    if chart.log_x:
        return log_axis(low, high, columns // COLUMNS_PER_TICK)
    return linear_axis(low, high, columns // COLUMNS_PER_TICK, whole=chart.whole_x)


def _legend(chart: Chart, width: int, most_lines: int, by_glyph: bool) -> Lines:
    """Return the legend. If there is no room for every series, the legend ends by counting those that it omits."""
    entries: Lines = []
    for series in chart.series:
        if series.label:
            glyph = "█" if series.stroke == "bars" else _glyph(series, by_glyph)
            sample = glyph.replace(BRAILLE, "⠢⠌" if series.stroke == "cloud" else "──")
            is_chosen = chart.chosen is not None and series.colour == chart.chosen
            entries.append([(sample, _role(series, chart)), (" " + series.label, "strong" if is_chosen else "dim")])
    lines = flowed(entries, width)
    shown = min(len(entries), MOST_SERIES)
    while len(lines) > most_lines and shown:
        shown -= 1
        lines = flowed([*entries[:shown], [(f"+{len(entries) - shown} more", "dim")]], width)
    return lines[:most_lines]


def _thinned(plot: Plot, series: Series) -> Series:
    """Return the points that lie on the x axis, in order, with the mean of those that share a column of dots."""
    places = plot.across(series.x)
    shown = np.flatnonzero(np.isfinite(places) & np.isfinite(series.y))
    error = np.zeros(len(series.x)) if series.error is None else np.nan_to_num(series.error)
    _, slots = np.unique(np.floor(DOTS_ACROSS * places[shown]), return_inverse=True)
    x, y, error = (np.bincount(slots, values[shown]) / np.bincount(slots) for values in (series.x, series.y, error))
    return replace(series, x=x, y=y, error=error)


def _draw_error_bars(plot: Plot, series: Series) -> None:
    """Draw those error bars that are at least a row long. Bars that stood closer together would blur into a band."""
    assert series.error is not None
    low, high = series.y - series.error, series.y + series.error
    long = np.flatnonzero(plot.up(high) - plot.up(series.y) >= 0.5)
    _, spaced = np.unique(plot.across(series.x[long]) // COLUMNS_PER_ERROR_BAR, return_index=True)
    bars = long[spaced]
    y = np.linspace(low[bars], high[bars], DOTS_UP * plot.rows)
    plot.curve(np.broadcast_to(series.x[bars], y.shape).ravel(), y.ravel(), "axis", joined=False)


def _draw_bars(plot: Plot, series: Series, role: Role) -> None:
    """Draw the bars of a histogram side by side, and those of categories with gaps between them."""
    places = plot.across(series.x)
    spacing = np.diff(places if series.joined else plot.across(np.arange(2.0))).min(initial=plot.columns)
    width = max(math.ceil(spacing) if series.joined else int(0.7 * spacing), 1)
    heights = np.full(plot.columns, np.nan)
    for place, y in zip(places, series.y, strict=True):
        first = max(round(place - width / 2), 0)
        heights[first : first + width] = y
    plot.area(heights, role)


def _draw_series(plot: Plot, series: Series, role: Role, glyph: str, every: int = 1) -> None:
    if series.stroke == "cloud":
        plot.curve(series.x, series.y, role, glyph, joined=False)
        return
    series = _thinned(plot, series)
    if series.stroke == "bars":
        _draw_bars(plot, series, role)
    elif not series.joined:
        for x, y in zip(series.x, series.y, strict=True):
            plot.graph(np.array([x - HALF_A_DASH, x + HALF_A_DASH]), np.full(2, y), role, glyph)
    elif len(series.x) > 1:
        plot.graph(series.x, series.y, role, glyph, max(every, 2) if series.stroke == "guide" else every)
    else:
        plot.curve(series.x, series.y, role, glyph, joined=False)


def lay_out(chart: Chart, width: int, height: int, by_glyph: bool = False) -> tuple[Lines, Plot]:
    """Return the chart's legend, and the empty plot that goes below it."""
    legend = _legend(chart, width, min(height // 4, MOST_LEGEND_LINES), by_glyph)
    height -= len(legend)
    return legend, Plot(_x_axis(chart, width), _y_axis(chart, height), width, height)


def draw(chart: Chart, width: int, height: int, by_glyph: bool = False) -> Lines:
    """Draw a chart in at most `height` lines of at most `width` cells. Return no lines if there is no room.

    A cell has one colour, so a series covers those before it. The predictions come first, and show through the quiet
    series at intervals. The chosen series comes last, and is always whole.
    """
    if width < FEWEST_COLUMNS or height < FEWEST_LINES:
        return []
    legend, plot = lay_out(chart, width, height, by_glyph)
    predictions = [series for series in chart.series[:MOST_SERIES] if series.stroke in PREDICTIONS]
    measured = [series for series in chart.series[:MOST_SERIES] if series.stroke not in PREDICTIONS]
    others = [series for series in measured if chart.chosen is not None and series.colour != chart.chosen]
    chosen = [series for series in measured if chart.chosen in (None, series.colour)]
    for series in chosen if not by_glyph else []:
        _draw_error_bars(plot, _thinned(plot, series))
    for layer, every in ((predictions, 1), (others, 1), (predictions, DOTS_PER_GLIMPSE), (chosen, 1)):
        for series in layer:
            _draw_series(plot, series, _role(series, chart), _glyph(series, by_glyph), every)
    if chart.cursor and not np.isnan(chart.cursor[1]):
        is_above_the_axis = plot.up(np.array(chart.cursor[1])) >= 0
        plot.point(*chart.cursor, MARKER if is_above_the_axis else "▼", "strong")
    plot.marks(chart.marks)
    return [*legend, *plot.lines(chart.x_label)]
