"""Drawing any chart as styled lines, and finding what a click on it means."""

import numpy as np

from kntui.charts.axis import Axis
from kntui.charts.chart import THIN, Bars, Chart, Curves, PhaseMap
from kntui.charts.curves import PLAIN_GLYPHS, colour_of_series, draw_curves, empty_plot, value_axis
from kntui.charts.phase_map import draw_map, empty_map
from kntui.charts.plot import Plot
from kntui.text.lines import Lines, flowed, notice

FEWEST_LINES = 4
FEWEST_COLUMNS = 24
SHARE_OF_A_SLOT = 0.75
"""The share of the room of a category that its bars fill."""
ROW_HEIGHT = 2
"""The height of a terminal cell, in units of its width."""


def _draw_bars(chart: Bars, width: int, height: int, by_glyph: bool) -> Lines:
    """Draw the bars of each category side by side, under a legend if there are several kinds."""
    measured = [series for series in chart.series if series.stroke not in THIN]
    roles = [colour_of_series(place, len(measured)) for place in range(len(measured))]
    glyphs = [PLAIN_GLYPHS[place % len(PLAIN_GLYPHS)] if by_glyph else "█" for place in range(len(measured))]
    entries: Lines = [
        [(f"{glyph} {each.label}", role)] for each, glyph, role in zip(measured, glyphs, roles, strict=True)
    ]
    entries += [[(f"·· {each.label}", "theory")] for each in chart.series if each.stroke in THIN and each.label]
    legend = flowed(entries, width)[: height // 2] if len(entries) > 1 else []
    x_axis = Axis(-0.5, len(chart.names) - 0.5, [(float(x), name) for x, name in enumerate(chart.names)])
    plot = Plot(x_axis, value_axis(chart.series, height), width, height - len(legend))
    middles = x_axis.value_at((np.arange(plot.columns) + 0.5) / plot.columns)
    slots = np.rint(middles).astype(int)
    # Each column's place within the bars of its category runs from 0 to 1. Narrow categories leave no gaps.
    within = (middles - slots) / (SHARE_OF_A_SLOT if plot.columns > 3 * len(chart.names) else 1) + 0.5
    heights = np.full((len(measured), len(chart.names)), np.nan)
    for row, series in zip(heights, measured, strict=True):
        row[series.x.astype(int)] = series.y
    # A prediction shows in the gaps beside its bar, since dots would blunt the bar's top.
    for series in chart.series:
        for x, y in zip(series.x, series.y, strict=True) if series.stroke in THIN else ():
            plot.graph(x + np.array([-0.5, 0.5]), np.full(2, y), "theory")
    ranks, counts = np.isfinite(heights).cumsum(axis=0) - 1, np.isfinite(heights).sum(axis=0)
    for row, rank, role, glyph in zip(heights, ranks, roles, glyphs, strict=True):
        plot.area(np.where(np.floor(within * counts[slots]) == rank[slots], row[slots], np.nan), role, glyph)
    return legend + plot.lines(chart.x_label)


def draw(chart: Chart, width: int, height: int, by_glyph: bool = False) -> Lines:
    """Draw a chart in at most `height` lines of at most `width` cells. Return no lines if there is no room."""
    if width < FEWEST_COLUMNS or height < FEWEST_LINES:
        return []
    match chart:
        case Curves():
            return draw_curves(chart, width, height, by_glyph)
        case Bars():
            return _draw_bars(chart, width, height, by_glyph)
        case PhaseMap():
            return draw_map(chart, width, height, by_glyph)
    return notice(chart.if_empty, "text", width, height)


def clicked(chart: Chart, width: int, height: int, column: int, row: int) -> tuple[float, float] | None:
    """Return x and y of a map's cell, or x and the series' number of the nearest point on a curve."""
    if not isinstance(chart, Curves | PhaseMap):
        return None
    plot = empty_map(chart, width, height) if isinstance(chart, PhaseMap) else empty_plot(chart, width, height)
    across, up = column - plot.margin + 0.5, plot.rows - row - 0.5
    if isinstance(chart, PhaseMap):
        x, y = chart.x[np.abs(plot.across(chart.x) - across).argmin()], chart.y[np.abs(plot.up(chart.y) - up).argmin()]
        return float(x), float(y)
    candidates = []
    for series in chart.measured:
        distances = np.hypot(plot.across(series.x) - across, ROW_HEIGHT * (plot.up(series.y).clip(0, plot.rows) - up))
        if np.isfinite(distances).any():
            candidates.append((np.nanmin(distances), float(series.x[np.nanargmin(distances)]), series.number))
    return min(candidates)[1:] if candidates else None
