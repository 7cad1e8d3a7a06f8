"""Drawing a chart as styled lines: the legend, the axes, the marks and the canvas from plotext."""

from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from kntui.charts.axis import Axis, linear_axis, log_axis, row_axis
from kntui.charts.chart import Chart, Series
from kntui.charts.paths import GLYPHS, glyph_of, paths_of, role_of
from kntui.charts.raster import BRAILLE, Cell, PlotPath, rasterize
from kntui.charts.turns import stepping_aside, taking_turns
from kntui.text.lines import Line, Lines, Role, flowed
from kntui_engine.arrays import Floats

CellGrid = list[list[Cell]]

MOST_SERIES = 48
MOST_DECADES = 9
MOST_LEGEND_LINES = 4
X_AXIS_LINES = 2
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
    low, high = _extent([series.y for series in chart.series], log=False)
    return row_axis(min(low, 0.0), high, rows)


def _x_axis(chart: Chart, columns: int) -> Axis:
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
    return [(round((position - axis.low) / length * (cells - 1)), label) for position, label in axis.ticks]


def _legend_sample(series: Series, by_glyph: bool) -> str:
    glyph = glyph_of(series, by_glyph)
    if glyph == BRAILLE:
        return "⠢⠌" if series.stroke == "cloud" else "──"
    if series.stroke in ("theory", "pair") and not by_glyph:
        return "··"
    return glyph


def _legend(chart: Chart, width: int, most_lines: int, by_glyph: bool) -> Lines:
    entries: Lines = []
    for series in chart.series:
        if series.label:
            sample = _legend_sample(series, by_glyph)
            entries.append([(sample, role_of(series)), (" " + series.label, "dim")])
    lines = flowed(entries, width)
    if 0 < most_lines < len(lines):
        lines[most_lines - 1].append((" …", "dim"))
    return lines[:most_lines]


def _draw_series(chart: Chart, layout: ChartLayout, by_glyph: bool) -> CellGrid:
    columns, rows = layout.columns, layout.rows
    beneath: list[PlotPath] = []
    curves: list[PlotPath] = []
    markers: list[PlotPath] = []
    clouds: list[PlotPath] = []
    # The measurements are drawn last, so that they lie on top of the predictions.
    for series in sorted(chart.series[:MOST_SERIES], key=_is_measured):
        paths = paths_of(series, layout.x_axis, layout.y_axis, columns, rows, by_glyph)
        if series.stroke == "cloud":
            clouds += paths
        elif series.stroke in ("bars", "guide") or not paths:
            beneath += paths
        else:
            *error_bars, curve = paths
            beneath += error_bars
            (markers if series.stroke == "points" else curves).append(curve)
    # The D(t) curve of a single pair has no palette colour, and is easier to read when it is left unbroken.
    if any(series.colour is not None for series in chart.series):
        curves = taking_turns(curves, columns, rows)
        markers = stepping_aside(markers, columns, rows)
    return rasterize(beneath + curves + clouds + markers, columns, rows)


def _write(row: list[Cell], start: int, text: str, role: Role) -> None:
    row[start : start + len(text)] = [(glyph, role) for glyph in text]


def _draw_marks(canvas: CellGrid, chart: Chart, x_axis: Axis) -> None:
    """Draw a vertical line for each mark. The labels go along the top, from right to left, wherever they have room."""
    width = len(canvas[0])
    positions = np.nan_to_num(x_axis.position(np.array([x for x, _ in chart.marks])))
    labels = {}
    for position, (_, label) in zip(positions, chart.marks, strict=True):
        labels[round(position * (width - 1))] = label

    taken_from = width + 1
    for column, label in sorted(labels.items(), reverse=True):
        if not 0 <= column < width:
            continue
        for row in canvas:
            glyph, _ = row[column]
            if glyph == " ":
                row[column] = ("┊", "mark")
        fits_on_the_right = column + len(label) < width
        start = column + 1 if fits_on_the_right else column - len(label)
        if start >= 0 and start + len(label) < taken_from:
            _write(canvas[0], start, label, "mark")
            taken_from = min(start, column)


def _draw_cursor(canvas: CellGrid, cursor: tuple[float, float], x_axis: Axis, y_axis: Axis) -> None:
    x = float(x_axis.position(np.array(cursor[0])))
    y = float(y_axis.position(np.array(cursor[1])))
    if not 0 <= x <= 1:
        return
    y = float(np.clip(np.nan_to_num(y), 0, 1))
    last_row = len(canvas) - 1
    row = canvas[last_row - round(y * last_row)]
    column = round(x * (len(row) - 1))
    glyph, _ = row[column]
    # The cursor is drawn in reverse video, in which a bar's full block would only turn dark.
    row[column] = ("◆" if glyph == GLYPHS["bars"] else glyph, "cursor")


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


def for_height(chart: Chart, height: int) -> Chart:
    """Return the chart adapted to a height.

    A low chart draws a series of many markers as a line. The markers would form a staircase, whereas a line has four
    times their vertical resolution.
    """
    if height >= LOW_CHART:
        return chart
    series = [
        replace(one, stroke="line") if one.stroke == "points" and len(one.x) >= POINTS_OF_A_LINE else one
        for one in chart.series
    ]
    return replace(chart, series=series)


def lay_out(chart: Chart, width: int, height: int, by_glyph: bool = False) -> ChartLayout | None:
    """Return the layout of a chart of this size, or None if there is no room for a plot."""
    legend = _legend(chart, width, min(height // 4, MOST_LEGEND_LINES), by_glyph)
    rows = height - len(legend) - X_AXIS_LINES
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
    _draw_marks(canvas, chart, layout.x_axis)
    if chart.cursor:
        _draw_cursor(canvas, chart.cursor, layout.x_axis, layout.y_axis)
    y_labels = dict(_tick_labels(layout.y_axis, layout.rows))
    return [
        *layout.legend,
        *_with_y_axis(canvas, y_labels, layout.margin),
        *_x_axis_lines(layout.x_axis, layout.columns, layout.margin, chart.x_label),
    ]
