"""Draws a chart as styled lines: legend, axes, marks, and plotext's canvas."""

from itertools import groupby

import numpy as np

from kntui.charts.axis import Axis, linear_axis, log_axis, row_axis
from kntui.charts.chart import Chart
from kntui.charts.paths import GLYPHS, glyph_of, paths_of, role_of
from kntui.charts.raster import Cell, rasterize
from kntui.text.lines import Line, Lines, flowed
from kntui_engine.arrays import Floats

MOST_SERIES = 48
DECADES = 9


def _extent(arrays: list[Floats], log: bool) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *arrays])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    return (float(values.min()), float(values.max())) if len(values) else (0.1 * log, 1.0)


def _y_axis(chart: Chart, height: int) -> Axis:
    measured = [s.y for s in chart.series if s.stroke not in GLYPHS]
    everything = [s.y for s in chart.series if s.stroke != "guide" or not chart.log_y]
    low, high = chart.y_range or _extent(everything, chart.log_y)
    if not chart.log_y:
        return row_axis(low if chart.y_range else min(low, 0.0), high, height)
    if measured and not chart.y_range:  # a prediction falls for ever; the data say what is worth showing
        clear = [s.y[~(s.y < s.error)] for s in chart.series if s.error is not None]
        low = min(
            _extent(clear if any((y > 0).any() for y in clear) else measured, True)[0], high
        )  # nor do points that are within an error of 0
    zeros = any((values == 0).any() for values in measured or everything)
    share = 1 / (height - 1) if zeros and height > 3 else 0.0
    return log_axis(max(low, high / 10**DECADES), high, max(height // 2, 1), share)


def _x_axis(chart: Chart, width: int) -> Axis:
    low, high = _extent([s.x for s in chart.series], chart.log_x)
    high = max(high, chart.x_reach or high)
    if chart.log_x:
        return log_axis(low, high, width // 7, snug=True)
    return linear_axis(low, high, width // 9, chart.whole_x, snug=True)


def _legend(chart: Chart, width: int, most_lines: int, by_glyph: bool) -> Lines:
    entries: Lines = []
    for series in chart.series:
        if series.label:
            glyph = glyph_of(series, by_glyph)
            dotted = series.stroke in ("theory", "pair")
            sample = "──" if glyph == "braille" else "··" if dotted and not by_glyph else glyph
            entries.append([(sample, role_of(series)), (" " + series.label, "dim")])
    lines = flowed(entries, width)
    if 0 < most_lines < len(lines):
        lines[most_lines - 1].append((" …", "dim"))
    return lines[:most_lines]


def _write(row: list[Cell], start: int, text: str, role: str) -> None:
    row[start : start + len(text)] = [(glyph, role) for glyph in text]


def _draw_marks(canvas: list[list[Cell]], chart: Chart, x_axis: Axis) -> None:
    """Labels go along the top, the newest first, as long as they have room."""
    width, taken_from = len(canvas[0]), len(canvas[0]) + 1
    positions = np.nan_to_num(x_axis.position(np.array([x for x, _ in chart.marks])))
    columns = {round(at * (width - 1)): text for at, (_, text) in zip(positions, chart.marks, strict=True)}
    for column, text in sorted(columns.items(), reverse=True):
        if 0 <= column < width:
            for row in canvas:
                if row[column][0] == " ":
                    row[column] = ("┊", "mark")
            start = column + 1 if column + len(text) < width else column - len(text)
            if start >= 0 and start + len(text) < taken_from:
                _write(canvas[0], start, text, "mark")
                taken_from = min(start, column)


def _x_ticks(x_axis: Axis, width: int, margin: int, name: str) -> tuple[Line, Line]:
    rule, labels, free = ["─"] * width, [" "] * (margin + 1 + width), margin
    labels[: min(len(name), margin)] = name[:margin].rjust(min(len(name), margin))
    for at, text in x_axis.ticks:
        column = round((at - x_axis.low) / (x_axis.high - x_axis.low) * (width - 1))
        start = min(margin + 1 + column - len(text) // 2, len(labels) - len(text))
        if start >= free:
            rule[column], labels[start : start + len(text)], free = "┬", text, start + len(text) + 1
    return [(" " * margin + "└" + "".join(rule), "axis")], [("".join(labels), "dim")]


def draw(chart: Chart, width: int, height: int, by_glyph: bool = False) -> Lines:
    """At most `height` lines of at most `width` cells; none if there is no room for a plot."""
    legend = _legend(chart, width, min(height // 4, 4), by_glyph)
    rows = height - len(legend) - 2
    if rows < 2:
        return []
    y_axis = _y_axis(chart, rows)
    labels = {round((at - y_axis.low) / (y_axis.high - y_axis.low) * (rows - 1)): s for at, s in y_axis.ticks}
    margin = max([len(chart.x_label), *map(len, labels.values())])
    columns = width - margin - 1
    if columns < 6:
        return []
    x_axis = _x_axis(chart, columns)
    ordered = sorted(chart.series[:MOST_SERIES], key=lambda series: series.stroke not in GLYPHS)
    canvas = rasterize(
        [path for series in ordered for path in paths_of(series, x_axis, y_axis, columns, rows, by_glyph)],
        columns,
        rows,
    )
    _draw_marks(canvas, chart, x_axis)
    if chart.cursor:
        x, y = (float(axis.position(np.array(v))) for axis, v in zip((x_axis, y_axis), chart.cursor, strict=True))
        if 0 <= x <= 1:
            row = canvas[rows - 1 - round(float(np.clip(np.nan_to_num(y), 0, 1)) * (rows - 1))]
            row[round(x * (columns - 1))] = (row[round(x * (columns - 1))][0], "cursor")
    lines = legend
    for number, row in zip(range(rows - 1, -1, -1), canvas, strict=True):
        left = [(labels.get(number, "").rjust(margin), "dim"), ("┤" if number in labels else "│", "axis")]
        lines.append(left + [("".join(c[0] for c in run), role) for role, run in groupby(row, lambda c: c[1])])
    return [*lines, *_x_ticks(x_axis, columns, margin, chart.x_label)]
