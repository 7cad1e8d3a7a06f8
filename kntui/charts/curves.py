"""Drawing curves as styled lines. Measurements are nested areas or solid lines, and theories are thin lines on top."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from kntui.charts import labels
from kntui.charts.axis import COLUMNS_PER_TICK, Axis, linear_axis, log_axis
from kntui.charts.chart import THIN, Curves, Series
from kntui.charts.labels import Label
from kntui.charts.plot import Plot
from kntui.charts.raster import BRAILLE, DOTS_ACROSS, DOTS_UP, QUADRANTS
from kntui.text.colours import RAMP
from kntui.text.lines import Lines, Role, flowed, wrapped
from kntui_engine.arrays import Floats

MOST_AREAS = 6
MOST_NAMED = 8
"""Among more curves than this, only the chosen one, the first and the last get a label and a theory."""
COLUMNS_PER_ERROR_BAR = 4
HEADROOM = 1.04
COLOURS_OF_A_FEW = ((4,), (6, 3), (7, 5, 3), (7, 5, 3, 2), (7, 5, 4, 3, 2), (8, 6, 5, 4, 3, 2))
"""The steps of the ramp that one to six curves get."""
THIN_ROLES = {"theory": "theory", "pair": "pair", "guide": "dim"}
PLAIN_DOTS = {"theory": ".", "pair": "~", "guide": "-"}
PLAIN_GLYPHS = "#o%x@=&+"
"""The glyphs that tell the series apart on a terminal on which colour cannot be relied on."""


def _extent(arrays: list[Floats], log: bool) -> tuple[float, float]:
    """Return the least and the greatest of the values that an axis can show."""
    values = np.concatenate([np.zeros(0), *arrays])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if len(values):
        return float(values.min()), float(values.max())
    return (0.1, 1.0) if log else (0.0, 1.0)


def value_axis(series: list[Series], rows: int) -> Axis:
    """Return a linear axis that holds 0, all values and their error bars."""
    tops = [each.y + each.error for each in series if each.error is not None]
    low, high = _extent([each.y for each in series] + tops, log=False)
    return linear_axis(min(low, 0.0), high * HEADROOM, rows // 3)


def empty_plot(chart: Curves, width: int, height: int) -> Plot:
    low, high = _extent([series.x for series in chart.series], chart.log_x)
    intervals = width // COLUMNS_PER_TICK
    x_axis = log_axis(low, high, intervals) if chart.log_x else linear_axis(low, high, intervals, chart.whole_x)
    if chart.log_y:
        return Plot(x_axis, log_axis(*chart.log_y_range(), height // 2), width, height)
    y_axis = linear_axis(*chart.y_range, height // 3) if chart.y_range else value_axis(chart.series, height)
    ticks = [(value, label if value else chart.zero_label) for value, label in y_axis.ticks]
    return Plot(x_axis, y_axis._replace(ticks=ticks), width, height)


def colour_of_series(place: int, count: int) -> Role:
    return RAMP[COLOURS_OF_A_FEW[count - 1][place] if count <= MOST_AREAS else 7 - 6 * place // count]


def _thinned(plot: Plot, series: Series) -> Series:
    """Return the points that lie on the x axis, in order, with the mean of those that share a column of dots."""
    places = plot.across(series.x)
    shown = np.flatnonzero(np.isfinite(places) & np.isfinite(series.y))
    error = np.zeros(len(series.x)) if series.error is None else np.nan_to_num(series.error)
    _, slots = np.unique(np.floor(DOTS_ACROSS * places[shown]), return_inverse=True)
    x, y, error = (np.bincount(slots, values[shown]) / np.bincount(slots) for values in (series.x, series.y, error))
    return replace(series, x=x, y=y, error=error)


def _heights(plot: Plot, series: Series) -> Floats:
    """Return the height of a series in cells, at the middle of each column."""
    return plot.heights(series.x, series.y, np.arange(0.5, plot.columns, dtype=float))


def _nesting(plot: Plot, chart: Curves, measured: list[Series]) -> list[Series]:
    """Return the series from the lowest up if they lie one above another, so that they can be areas. Else return []."""
    if chart.log_x or chart.log_y or plot.y_axis.low < -plot.y_axis.high / 50:
        return []
    if any(series.stroke == "cloud" or len(series.x) == 1 for series in measured):
        return []
    ordered = sorted(measured, key=lambda series: np.nansum(_heights(plot, series)))
    crossings = (_heights(plot, lower) - _heights(plot, upper) > plot.rows / 12 for lower, upper in pairwise(ordered))
    return [] if any(map(np.any, crossings)) else ordered


def _draw_solid(plot: Plot, series: Series, role: Role, glyph: str) -> None:
    if series.stroke == "cloud" or len(series.x) == 1:
        plot.curve(series.x, series.y, role, glyph or (QUADRANTS if len(series.x) > 1 else "●"), joined=False)
    else:
        edges = np.arange(2 * plot.columns + 1) / 2
        plot.solid_line(plot.heights(series.x, series.y, edges), role, glyph)


def _draw_error_bars(plot: Plot, series: Series) -> None:
    """Draw those error bars that are at least a row long. Bars that stood closer together would blur into a band."""
    assert series.error is not None
    low, high = series.y - series.error, series.y + series.error
    long = np.flatnonzero(plot.up(high) - plot.up(series.y) >= 0.5)
    _, spaced = np.unique(plot.across(series.x[long]) // COLUMNS_PER_ERROR_BAR, return_index=True)
    y = np.linspace(low[long[spaced]], high[long[spaced]], DOTS_UP * plot.rows)
    plot.curve(np.broadcast_to(series.x[long[spaced]], y.shape).ravel(), y.ravel(), "dim", joined=False)


def _value_near(series: Series, x: float) -> float:
    return float(series.y[np.abs(series.x - x).argmin()]) if len(series.x) else np.nan


def _drawn(chart: Curves, width: int, height: int, by_glyph: bool) -> tuple[Plot, list[Label]]:
    """Return the finished plot, and the labels that found no place on it."""
    plot = empty_plot(chart, width, height)
    measured = [_thinned(plot, series) for series in chart.measured]
    nested = _nesting(plot, chart, measured)
    roles = {series.number: colour_of_series(place, len(measured)) for place, series in enumerate(nested or measured)}
    if not nested and len(measured) > 1 and chart.chosen is not None:  # The chosen line alone is nearly white.
        roles = {series.number: RAMP[5 - 4 * place // len(measured)] for place, series in enumerate(measured)}
        roles[chart.chosen] = RAMP[-1]
    chosen = [series for series in measured if series.number == chart.chosen or len(measured) == 1]
    named = measured if len(measured) <= MOST_NAMED else [*chosen, measured[0], measured[-1]]
    unnamed = {series.number for series in measured} - {series.number for series in named}

    def glyph_of(series: Series) -> str:
        return PLAIN_GLYPHS[series.number % len(PLAIN_GLYPHS)] * by_glyph

    for series in reversed(nested):
        values = plot.y_axis.value_at(_heights(plot, series) / plot.rows)
        plot.area(values, roles[series.number], glyph_of(series) or "█")
    # Many areas share their colours, so the chosen one gets a line, and none can hold a label.
    has_own_areas = 0 < len(nested) <= MOST_AREAS
    roles |= {series.number: RAMP[-1] for series in chosen if len(nested) > MOST_AREAS}
    for series in [] if has_own_areas else chosen if nested else measured + chosen:
        if series.stroke != "cloud":
            _draw_solid(plot, series, roles[series.number], glyph_of(series))
    for series in [] if by_glyph else chosen:
        _draw_error_bars(plot, series)
    thin = [each for each in chart.series if each.stroke in THIN and (each.label or each.number not in unnamed)]
    for series in thin:
        glyph = PLAIN_DOTS[series.stroke] if by_glyph else BRAILLE
        plot.graph(series.x, series.y, THIN_ROLES[series.stroke], glyph, 1 + (series.stroke == "guide"))
    # A cloud keeps all its points, since their means would hide its scatter. It lies over the line that it follows.
    for series in chart.measured:
        if series.stroke == "cloud":
            _draw_solid(plot, series, roles[series.number], glyph_of(series))
    for series in chart.measured:
        is_chosen = series.number == chart.chosen or len(measured) == 1
        if chart.cursor is not None and is_chosen and np.isfinite(y := _value_near(series, chart.cursor)):
            plot.point(chart.cursor, y, "●" if plot.up(np.array(y)) >= 0 else "▼", "strong")
    plot.marks(chart.marks)

    def label_of(series: Series, role: Role) -> Label:
        is_solid = series.stroke not in THIN
        is_chosen = is_solid and series.number == chart.chosen and len(measured) > 1
        return Label(series.label, _heights(plot, series), role, is_chosen, is_solid and has_own_areas)

    with_data = [series for series in measured if series.number not in unnamed and len(series.x)]
    wanted = labels.merged([label_of(each, roles[each.number]) for each in with_data if each.label])
    wanted += [label_of(series, THIN_ROLES[series.stroke]) for series in thin if series.label]
    return plot, labels.place(plot, wanted, [_heights(plot, series) for series in with_data + thin])


def _entry(label: Label, rows: int, width: int) -> Lines:
    is_visible = ((label.heights >= 0) & (label.heights <= rows)).any()
    text = f"■ {label.text}" if is_visible else f"{label.text} is off these axes"
    return wrapped(text, width, "cursor" if label.is_chosen else label.role)


def draw_curves(chart: Curves, width: int, height: int, by_glyph: bool) -> Lines:
    """Draw the plot, and below it as many lines as it takes to name the curves that have no label on it."""
    count = len(chart.measured)
    entries: Lines = [[(f"{count:,} curves", "dim")]] if count > MOST_NAMED else []
    for room in range(len(entries), height // 2):
        plot, homeless = _drawn(chart, width, height - room, by_glyph)
        legend = flowed(entries + [line for label in homeless for line in _entry(label, plot.rows, width)], width)
        if len(legend) <= room:
            break
    return [*plot.lines(chart.x_label), *legend[:room]]
