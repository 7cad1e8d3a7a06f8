"""Drawing a chart's vertical marks and its cursor over a finished canvas."""

import numpy as np

from kntui.charts.axis import Axis, cell_at
from kntui.charts.chart import Chart
from kntui.charts.paths import GLYPHS
from kntui.charts.raster import Cell, CellGrid
from kntui.text.lines import Role

ROWS_FOR_LABELS_OF_MARKS = 3


def _write(row: list[Cell], start: int, text: str, role: Role) -> None:
    row[start : start + len(text)] = [(glyph, role) for glyph in text]


def _write_in_free_cells(canvas: CellGrid, column: int, label: str) -> bool:
    """Write a mark's label beside its line, at the first place near the top where it covers and touches nothing.

    Return False if there is no such place.
    """
    for row in canvas[:ROWS_FOR_LABELS_OF_MARKS]:
        for start, padded in ((column + 1, label + " "), (column - len(label) - 1, " " + label)):
            covered = "".join(glyph for glyph, _ in row[max(start, 0) : start + len(padded)])
            if covered == " " * len(padded):
                _write(row, start, padded, "mark")
                return True
    return False


def draw_marks(canvas: CellGrid, chart: Chart, x_axis: Axis) -> None:
    """Draw a vertical line for each mark. The labels go along the top, from right to left, wherever they have room."""
    width = len(canvas[0])
    positions = np.nan_to_num(x_axis.position(np.array([x for x, _ in chart.marks])))
    labels = {}
    for position, (_, label) in zip(positions, chart.marks, strict=True):
        labels[cell_at(position, width)] = label

    labels = {column: label for column, label in labels.items() if 0 <= column < width}
    for column in labels:
        for row in canvas:
            glyph, _ = row[column]
            if glyph == " ":
                row[column] = ("┊", "mark")

    taken_from = width + 1
    for column, label in sorted(labels.items(), reverse=True):
        fits_on_the_right = column + len(label) < width
        start = column + 1 if fits_on_the_right else column - len(label)
        has_room = start >= 0 and start + len(label) < taken_from
        hides_a_curve = any(glyph not in " ┊" for glyph, _ in canvas[0][start : start + len(label)])
        is_written = (hides_a_curve or not has_room) and _write_in_free_cells(canvas, column, label)
        if has_room and not is_written:
            _write(canvas[0], start, label, "mark")
        if has_room:
            taken_from = min(start, column)


def draw_cursor(canvas: CellGrid, cursor: tuple[float, float], x_axis: Axis, y_axis: Axis) -> None:
    x = float(x_axis.position(np.array(cursor[0])))
    y = float(y_axis.position(np.array(cursor[1])))
    # A point that has not been measured yet has no place on the canvas.
    if not 0 <= x <= 1 or np.isnan(cursor[1]):
        return
    y = float(np.clip(np.nan_to_num(y), 0, 1))
    last_row = len(canvas) - 1
    row = canvas[last_row - cell_at(y, len(canvas))]
    column = cell_at(x, len(row))
    glyph, _ = row[column]
    # The cursor is drawn in reverse video, in which a bar's full block would only turn dark.
    row[column] = ("◆" if glyph == GLYPHS["bars"] else glyph, "cursor")
