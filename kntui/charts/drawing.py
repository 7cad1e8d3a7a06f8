"""Drawing a chart as styled lines: the legend, the axes, the marks and the canvas from plotext."""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from operator import itemgetter

import numpy as np

from kntui.charts.axis import Axis, cell_at, linear_axis, log_axis, row_axis
from kntui.charts.chart import Chart, Series
from kntui.charts.marks import draw_cursor, draw_marks
from kntui.charts.paths import GLYPHS, LEVEL, glyph_of, on_their_own_side, paths_of, role_of, spaced_out
from kntui.charts.raster import BRAILLE, CellGrid, PlotPath, rasterize
from kntui.charts.turns import taking_turns
from kntui.text.lines import Line, Lines, flowed
from kntui_engine.arrays import Floats

MOST_SERIES = 48
MOST_DECADES = 9
MOST_LEGEND_LINES = 4
VERY_LOW_CHART = 6
"""The height, in lines, below which the x axis and its labels share one line."""
LOW_CHART = 18
"""The height, in lines, below which a series with many markers is drawn as a line."""
POINTS_OF_A_LINE = 20
FEWEST_ROWS = 2
FEWEST_COLUMNS = 6
COLUMNS_PER_LOG_TICK = 7
COLUMNS_PER_LINEAR_TICK = 9


@dataclass(frozen=True)
class ChartLayout:
    """The layout of a chart. The legend is above the canvas, and the margin and the y axis are to its left."""

    legend: Lines
    margin: int
    columns: int
    rows: int
    x_axis: Axis
    y_axis: Axis


def _is_measured(series: Series) -> bool:
    return series.stroke not in GLYPHS


def _extent(arrays: list[Floats], log: bool) -> tuple[float, float]:
    """Return the least and the greatest of the values that the axis can show."""
    values = np.concatenate(arrays) if arrays else np.zeros(0)
    showable = np.isfinite(values)
    if log:
        showable &= values > 0
    values = values[showable]
    if len(values):
        return float(values.min()), float(values.max())
    return (0.1, 1.0) if log else (0.0, 1.0)


def _lowest_worth_showing(chart: Chart, measured: list[Floats]) -> float:
    """Return the lowest value that a logarithmic y axis should show.

    A prediction can fall without limit, so only the measurements count. If some measurements are at least one error bar
    above 0, the lowest of them is used.
    """
    clear = [series.y[~(series.y < series.error)] for series in chart.series if series.error is not None]
    any_clear = any((values > 0).any() for values in clear)
    low, _ = _extent(clear if any_clear else measured, log=True)
    return low


def _log_y_axis(chart: Chart, rows: int) -> Axis:
    measured = [series.y for series in chart.series if _is_measured(series)]
    all_but_guides = [series.y for series in chart.series if series.stroke != "guide"]
    low, high = chart.y_range or _extent(all_but_guides, log=True)
    if measured and not chart.y_range:
        low = min(_lowest_worth_showing(chart, measured), high)
    low = max(low, high / 10**MOST_DECADES)
    has_zeros = any((values == 0).any() for values in measured or all_but_guides)
    # The bottom row is set aside for the value 0.
    zero_share = 1 / (rows - 1) if has_zeros and rows > 3 else 0.0
    return log_axis(low, high, intervals=max(rows // 2, 1), zero_share=zero_share)


def _y_axis(chart: Chart, rows: int) -> Axis:
    if chart.log_y:
        return _log_y_axis(chart, rows)
    if chart.y_range:
        return row_axis(*chart.y_range, rows)
    tops = [series.y + series.error for series in chart.series if series.error is not None]
    low, high = _extent([series.y for series in chart.series] + tops, log=False)
    return row_axis(min(low, 0.0), high, rows)


def _x_axis(chart: Chart, columns: int) -> Axis:
    if chart.x_names:
        return Axis(-0.5, len(chart.x_names) - 0.5, [(float(x), name) for x, name in enumerate(chart.x_names)])
    low, high = _extent([series.x for series in chart.series], chart.log_x)
    if chart.x_reach:
        high = max(high, chart.x_reach)
    if chart.x_from is not None:
        low = min(low, chart.x_from)
    if chart.log_x:
        return log_axis(low, high, columns // COLUMNS_PER_LOG_TICK, snug=True)
    return linear_axis(low, high, columns // COLUMNS_PER_LINEAR_TICK, whole=chart.whole_x, snug=True)


def _tick_labels(axis: Axis, cells: int) -> list[tuple[int, str]]:
    """Return (cell, label) for each tick, with the cells counted from the low end of the axis."""
    length = axis.high - axis.low
    return [(cell_at((position - axis.low) / length, cells), label) for position, label in axis.ticks]


def _legend_sample(series: Series, by_glyph: bool) -> str:
    glyph = glyph_of(series, by_glyph)
    if glyph == BRAILLE:
        return "⠢⠌" if series.stroke == "cloud" else "──"
    if series.stroke in ("theory", "pair") and not series.joined:
        return LEVEL * 2
    if series.stroke in ("theory", "pair"):
        return glyph * 2
    if series.stroke == "points" and series.joined and not by_glyph:
        return "─" + glyph
    return glyph


def _legend(chart: Chart, width: int, most_lines: int, by_glyph: bool) -> Lines:
    """Return the legend. If there is no room for every series, the legend ends by counting those that it omits."""
    entries: Lines = []
    for series in chart.series:
        if series.label:
            sample = _legend_sample(series, by_glyph)
            is_chosen = chart.chosen is not None and series.colour == chart.chosen
            entries.append([(sample, role_of(series)), (" " + series.label, "strong" if is_chosen else "dim")])
    lines = flowed(entries, width)
    shown = min(len(entries), MOST_SERIES)
    while len(lines) > most_lines and shown:
        shown -= 1
        lines = flowed([*entries[:shown], [(f"+{len(entries) - shown} more", "dim")]], width)
    return lines[:most_lines]


def _draw_series(chart: Chart, layout: ChartLayout, by_glyph: bool) -> CellGrid:
    columns, rows = layout.columns, layout.rows
    beneath: list[PlotPath] = []
    curves: list[PlotPath] = []
    markers: list[PlotPath] = []
    predictions: list[PlotPath] = []
    tildes: list[PlotPath] = []
    error_bars: list[PlotPath] = []

    def layer(series: Series) -> tuple[bool, bool]:
        """Put the measurements on top of the predictions, and the chosen series on top of all."""
        return _is_measured(series), series.colour == chart.chosen

    for series in sorted(chart.series[:MOST_SERIES], key=layer):
        paths = paths_of(series, layout.x_axis, layout.y_axis, columns, rows, by_glyph)
        beneath += paths.beneath
        error_bars += paths.error_bars
        if not _is_measured(series):
            predictions += paths.curves
        # The tildes take no turns, because the gaps between them let the other curves show.
        if series.stroke == "pair" and not by_glyph:
            tildes += map(spaced_out, paths.curves)
        else:
            curves += paths.curves
        for points in paths.markers:
            if paths.curves and len(series.x) > 1:
                points = reduce(on_their_own_side, predictions, points)
            markers.append(points)
    # The D(t) curve of a single pair has no palette colour, and is easier to read when it is left unbroken.
    if any(series.colour is not None for series in chart.series):
        curves = taking_turns(curves, columns, rows)
    return rasterize(beneath + curves + tildes + error_bars + markers, columns, rows)


def _with_y_axis(canvas: CellGrid, labels: dict[int, str], margin: int) -> Lines:
    """Return the canvas as lines with the y axis on the left. `labels` is keyed by row, counted from the bottom."""
    lines: Lines = []
    for from_top, row in enumerate(canvas):
        label = labels.get(len(canvas) - 1 - from_top, "")
        line: Line = [(label.rjust(margin), "dim"), ("┤" if label else "│", "axis")]
        for role, cells in groupby(row, key=itemgetter(1)):
            line.append(("".join([glyph for glyph, _ in cells]), role))
        lines.append(line)
    return lines


def _x_axis_lines(x_axis: Axis, columns: int, margin: int, name: str) -> Lines:
    """Return two lines: the x axis itself, and below it the axis's name and the tick labels that have room."""
    rule = ["─"] * columns
    labels = list(name.ljust(margin + 1 + columns))
    free_from = margin
    for column, label in _tick_labels(x_axis, columns):
        centred = margin + 1 + column - len(label) // 2
        start = min(centred, len(labels) - len(label))
        if start >= free_from:
            rule[column] = "┬"
            labels[start : start + len(label)] = label
            free_from = start + len(label) + 1
    return [
        [(" " * margin + "└" + "".join(rule), "axis")],
        [("".join(labels), "dim")],
    ]


def _x_axis_in_one_line(x_axis: Axis, columns: int, margin: int, name: str) -> Line:
    """Return the x axis with its tick labels written into it."""
    _, [(labels, _)] = _x_axis_lines(x_axis, columns, margin, name)
    line: Line = [(name.ljust(margin), "dim")]
    for is_blank, glyphs in groupby(labels[margin:], key=str.isspace):
        text = "".join(glyphs)
        corner = "└" if len(line) == 1 else "─"
        line.append((corner.ljust(len(text), "─"), "axis") if is_blank else (text, "dim"))
    return line


def for_height(chart: Chart, height: int) -> Chart:
    """Return the chart adapted to a height.

    A series of many points is drawn as a line alone, which has four times the vertical resolution of markers. Only the
    chosen series keeps its markers, and only in a chart that is high enough for them not to form a staircase.
    """
    measured = sum(map(_is_measured, chart.series))

    def keeps_markers(series: Series) -> bool:
        if len(series.x) < POINTS_OF_A_LINE or not series.joined:
            return True
        return height >= LOW_CHART and (measured == 1 or series.colour == chart.chosen)

    series = [
        replace(one, stroke="line") if one.stroke == "points" and not keeps_markers(one) else one
        for one in chart.series
    ]
    return replace(chart, series=series)


def lay_out(chart: Chart, width: int, height: int, by_glyph: bool = False) -> ChartLayout | None:
    """Return the layout of a chart of this size, or None if there is no room for a plot."""
    legend = _legend(chart, width, min(height // 4, MOST_LEGEND_LINES), by_glyph)
    rows = height - len(legend) - (1 if height < VERY_LOW_CHART else 2)
    if rows < FEWEST_ROWS:
        return None
    y_axis = _y_axis(chart, rows)
    y_labels = dict(_tick_labels(y_axis, rows))
    margin = max(len(text) for text in (chart.x_label, *y_labels.values()))
    columns = width - margin - 1
    if columns < FEWEST_COLUMNS:
        return None
    return ChartLayout(legend, margin, columns, rows, _x_axis(chart, columns), y_axis)


def draw(chart: Chart, width: int, height: int, by_glyph: bool = False) -> Lines:
    """Draw a chart in at most `height` lines of at most `width` cells. Return no lines if there is no room."""
    layout = lay_out(chart, width, height, by_glyph)
    if layout is None:
        return []
    canvas = _draw_series(chart, layout, by_glyph)
    draw_marks(canvas, chart, layout.x_axis)
    if chart.cursor:
        draw_cursor(canvas, chart.cursor, layout.x_axis, layout.y_axis)
    y_labels = dict(_tick_labels(layout.y_axis, layout.rows))
    x_axis = layout.x_axis, layout.columns, layout.margin, chart.x_label
    below = [_x_axis_in_one_line(*x_axis)] if height < VERY_LOW_CHART else _x_axis_lines(*x_axis)
    return [*layout.legend, *_with_y_axis(canvas, y_labels, layout.margin), *below]
