"""A grid of cells with two axes, on which areas, curves and labels are drawn where their numbers are."""

import numpy as np

from kntui.charts.axis import Axis
from kntui.charts.raster import BRAILLE, DOTS_ACROSS, cells_along
from kntui.text.lines import Line, Lines, Role, in_spans, length
from kntui_engine.arrays import Floats

EIGHTHS = np.array(list(" ▁▂▃▄▅▆▇█"))
TICKS = "▁─▔"
"""The tick for a number that lies in the lower, the middle or the upper third of its row."""
ON_AREA: dict[Role, Role] = {"theory": "theory on area", "earlier": "earlier on area"}
MARKS = "⡇⢸"
"""A vertical line on the left or the right dots of a cell."""
ROWS_FOR_LABELS = 4
GAP_BETWEEN_LABELS = 2


class Plot:
    def __init__(self, x_axis: Axis, y_axis: Axis, width: int, height: int, numbered: bool = True) -> None:
        """Create an empty plot. The labels of the axes take its last line and, if it is `numbered`, a left margin."""
        self.x_axis = x_axis
        self.y_axis = y_axis
        self.margin = 1 + max((len(label) for _, label in y_axis.ticks), default=0) if numbered else 0
        self.columns = max(width - self.margin, 1)
        self.rows = max(height - 1, 1)
        # Both arrays are indexed [row from the bottom, column].
        self._glyphs = np.full((self.rows, self.columns), " ")
        self._roles = np.full((self.rows, self.columns), "text", object)

    def across(self, x: Floats) -> Floats:
        """Convert values to distances from the left edge, in cells."""
        return self.x_axis.position(x) * self.columns

    def up(self, y: Floats) -> Floats:
        """Convert values to heights above the lower edge, in cells."""
        return self.y_axis.position(y) * self.rows

    def column_of(self, x: float) -> int:
        return _cell(float(self.across(np.array(x))), self.columns)

    def row_of(self, y: float) -> int:
        return _cell(float(self.up(np.array(y))), self.rows)

    def column_edges(self) -> Floats:
        """Return the values of x at which the columns begin, and the value at which the last one ends."""
        return self.x_axis.value_at(np.linspace(0, 1, self.columns + 1))

    def area(self, values: Floats, role: Role) -> None:
        """Fill each column up to its value. A value above 0 is always visible, and NaN leaves a column as it is."""
        eighths = np.rint(8 * np.nan_to_num(self.up(values))).astype(int)
        eighths = np.where(values > 0, np.maximum(eighths, 1), 0)
        fills = (eighths - 8 * np.arange(self.rows)[:, None]).clip(0, 8)
        drawn = ~np.isnan(values)
        self._glyphs[:, drawn] = EIGHTHS[fills[:, drawn]]
        self._roles[:, drawn] = role

    def curve(self, x: Floats, y: Floats, role: Role, glyph: str = BRAILLE, joined: bool = True) -> None:
        """Draw a curve, or only its points, over whatever is there.

        A cell has only two colours, so the curve is left out where it meets the upper edge of an area.
        """
        for row, column, dots in cells_along(self.across(x), self.up(y), glyph, joined, self.columns, self.rows):
            beneath = self._glyphs[row, column]
            if not joined and beneath != " " and self._roles[row, column] == role:
                continue  # Single dots must not punch holes in a curve of their own colour.
            if beneath in "▇█" or self._roles[row, column] in ON_AREA.values():
                if role in ON_AREA and self._roles[row, column] != "transient":
                    self._put(row, column, dots, ON_AREA[role])
            elif beneath not in "▁▂▃▄▅▆":
                self._put(row, column, dots, role)

    def graph(self, x: Floats, y: Floats, role: Role, glyph: str = BRAILLE, every: int = 1) -> None:
        """Draw y as a function of x, which must rise. If `every` is above 1, the curve is a dot every so often."""
        known = np.isfinite(self.across(x))
        x, y = x[known], y[known]
        if not len(x):
            return
        middles = self.x_axis.value_at((np.arange(DOTS_ACROSS * self.columns) + 0.5) / (DOTS_ACROSS * self.columns))
        middles = middles[(middles >= x[0]) & (middles <= x[-1])][::every]
        heights = np.interp(self.across(middles), self.across(x), self.y_axis.position(y))
        self.curve(middles, self.y_axis.value_at(heights), role, glyph, joined=every == 1)

    def point(self, x: float, y: float, glyph: str, role: Role, label: str = "") -> None:
        row, column = self.row_of(y), self.column_of(x)
        self._put(row, column, glyph, role)
        if label:
            self._write_beside([row, row + 1], column, f" {label} ", role)

    def caption(self, lines: Lines, left: bool = False) -> None:
        """Write lines in the upper right or left corner. A line that would cover something is left out."""
        for row, line in zip(range(self.rows - 1, -1, -1), lines, strict=False):
            column = 1 if left else self.columns - length(line) - 1
            if self._is_free(row, column, length(line)):
                for text, role in line:
                    self._put(row, column, text, role)
                    column += len(text)

    def marks(self, marks: list[tuple[float, str]]) -> None:
        """Draw a vertical line behind everything else at each x, with its label near the top if there is room."""
        columns = {}
        for x, label in marks:
            place = float(self.across(np.array(x)))
            if 0 <= place <= self.columns:
                column, side = divmod(_cell(DOTS_ACROSS * place, DOTS_ACROSS * self.columns), DOTS_ACROSS)
                columns[column] = label
                for row in np.flatnonzero(self._glyphs[:, column] == " ").tolist():
                    self._put(row, column, MARKS[side], "good")
        top_rows = list(range(self.rows - 1, -1, -1))[:ROWS_FOR_LABELS]
        for column, label in sorted(columns.items(), reverse=True):
            self._write_beside(top_rows, column, label, "good")

    def _write_beside(self, rows: list[int], column: int, text: str, role: Role) -> None:
        """Write a text to the right or left of a column, in the first of the rows in which it covers nothing."""
        for row in rows:
            for start in (column + 1, column - len(text)):
                if self._is_free(row, start, len(text)):
                    self._put(row, start, text, role)
                    return

    def _is_free(self, row: int, column: int, cells: int) -> bool:
        is_inside = row < self.rows and 0 <= column <= self.columns - cells
        if not is_inside:
            return False
        nearby = self._glyphs[row, max(column - GAP_BETWEEN_LABELS, 0) : column + cells + GAP_BETWEEN_LABELS]
        if any(glyph.isalnum() for glyph in nearby):
            return False
        contents = zip(self._glyphs[row, column : column + cells], self._roles[row, column:], strict=False)
        return all(glyph == " " or (glyph in MARKS and role == "good") for glyph, role in contents)

    def _put(self, row: int, column: int, text: str, role: Role) -> None:
        self._glyphs[row, column : column + len(text)] = list(text)
        self._roles[row, column : column + len(text)] = role

    def lines(self, x_name: str = "", named: tuple[float, str] | None = None) -> Lines:
        """Return the plot with the labels of its axes. `named` is a value of x that gets a name for a label."""
        labels: dict[int, Line] = {}
        for position, label in self.y_axis.ticks if self.margin else []:
            height = self.y_axis.share(position) * self.rows
            row = _cell(height, self.rows)
            tick = TICKS[_cell((height - row) * len(TICKS), len(TICKS))]
            labels.setdefault(row, [(label.rjust(self.margin - 1), "dim"), (tick, "axis")])
        lines: Lines = []
        for row, (glyphs, roles) in enumerate(zip(self._glyphs.tolist(), self._roles.tolist(), strict=True)):
            lines.append(labels.get(row, [(" " * self.margin, "dim")]) + in_spans(zip(glyphs, roles, strict=True)))
        return [*reversed(lines), self._x_labels(x_name, named)]

    def _x_labels(self, name: str, named: tuple[float, str] | None) -> Line:
        """Return the line below the plot. Each label is centred on its column, unless it would touch an earlier one."""
        width = self.margin + self.columns
        labels: list[tuple[int, str, Role]] = [(0, name, "text")] if name else []
        if named:
            labels.append((self.margin + self.column_of(named[0]), named[1], "good"))
        for position, label in self.x_axis.ticks:
            labels.append((self.margin + _cell(self.x_axis.share(position) * self.columns, self.columns), label, "dim"))
        glyphs = [" "] * width
        roles: list[Role] = ["dim"] * width
        for column, label, role in labels:
            start = max(min(column - len(label) // 2, width - len(label)), 0)
            end = start + len(label)
            if end <= width and set(glyphs[max(start - 1, 0) : end + 1]) == {" "}:
                glyphs[start:end] = label
                roles[start:end] = [role] * len(label)
        return in_spans(zip(glyphs, roles, strict=True))


def _cell(place: float, cells: int) -> int:
    """Return the cell that contains a place, or else the nearest cell. A value without a place goes to the first."""
    return 0 if np.isnan(place) else int(min(max(place + 1e-9, 0), cells - 1))
