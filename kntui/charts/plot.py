"""A grid of cells with two axes, on which areas, curves and labels are drawn where their numbers are."""

from operator import itemgetter

import numpy as np

from kntui.charts.axis import Axis
from kntui.charts.raster import BRAILLE, DOTS_ACROSS, cells_along
from kntui.text.lines import Line, Lines, Role, in_spans
from kntui_engine.arrays import Array, Floats

EIGHTHS = np.array(list(" ▁▂▃▄▅▆▇█"))
TICKS = "⣀⠤⠒⠉"
"""The tick for a number that lies in each quarter of its row, from the lowest up."""
BLOCKS = np.array(list(" ▖▗▄▘▌▚▙▝▞▐▟▀▛▜█"))
"""The blocks whose bits 0 to 3 are the lower left, the lower right, the upper left and the upper right quarter."""
ON_A_COLOUR = {"pair": "violet", "earlier": "surface"}
"""The inks of thin curves where they cross a colour. Any other curve is black or white there."""
COLUMNS_PER_DASH = 4
FILL_OF_A_LINE = -1
"""The fill of a cell that a solid line takes in part. Dots replace the line there, but only in a few short gaps."""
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
        # These arrays are indexed [row from the bottom, column].
        self._glyphs = np.full((self.rows, self.columns), " ")
        self._roles = np.full((self.rows, self.columns), "text", object)
        self._grounds = np.full((self.rows, self.columns), "", object)
        """The colour behind each glyph, or "" for the background."""
        self._fills = np.zeros((self.rows, self.columns), int)
        """The eighths of each cell that a solid colour takes."""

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

    def area(self, values: Floats, role: Role, shade: str = "█") -> None:
        """Fill each column up to its value. A value above 0 is always visible, and NaN leaves a column as it is.

        Nested areas must be drawn from the highest down. A cell has only two colours, so it keeps the outer edge exact,
        and takes the colours that cover most of it. `shade` is the glyph of a full cell.
        """
        eighths = np.rint(8 * np.nan_to_num(self.up(values))).astype(int)
        eighths = np.where(values > 0, np.maximum(eighths, 1), 0)
        fills = (eighths - 8 * np.arange(self.rows)[:, None]).clip(0, 8)
        is_outer_edge = (self._fills > 0) & (self._fills < 8) & (self._grounds == "")
        self._roles[is_outer_edge & (2 * fills >= self._fills)] = role
        drawn = (fills > 0) & ~(is_outer_edge & (fills <= self._fills))
        self._grounds = np.where(drawn & (2 * self._fills >= 8 + fills), self._roles, self._grounds)
        self._grounds[fills == 8] = ""
        self._glyphs[drawn] = np.where(fills == 8, shade, EIGHTHS[fills])[drawn]
        self._roles[drawn] = role
        self._fills[drawn] = fills[drawn]

    def solid_line(self, heights: Floats, role: Role, glyph: str = "") -> None:
        """Draw a line in quarters of a cell. `heights` has its height in cells at each edge of a half column.

        The line has a gap where a height is NaN or off the plot. If a `glyph` is given, it stands for every block.
        """
        low, high = (pick(heights[:-1], heights[1:]) * 2 for pick in (np.minimum, np.maximum))
        halves = np.arange(2 * self.rows)[:, None]
        lit = (halves >= np.floor(low)) & (halves <= np.maximum(np.ceil(high) - 1, np.floor(low)))
        codes = lit[::2, ::2] + 2 * lit[::2, 1::2] + 4 * lit[1::2, ::2] + 8 * lit[1::2, 1::2]
        drawn = codes > 0
        self._glyphs[drawn] = glyph or BLOCKS[codes[drawn]]
        self._grounds[drawn] = np.where(self._fills == 8, self._roles, self._grounds)[drawn]
        self._roles[drawn] = role
        self._fills[drawn] = np.where(codes == 15, 7, FILL_OF_A_LINE)[drawn]

    def tiles(self, colours: Array, glyphs: Array | None = None) -> None:
        """Colour the plot from colours[half row from the bottom, column], or draw glyphs[row, column] in its place."""
        self._glyphs[:] = "▄" if glyphs is None else glyphs
        self._roles[:] = colours[::2]
        if glyphs is None:
            self._grounds[:] = colours[1::2]
            self._glyphs[colours[::2] == colours[1::2]] = " "

    def curve(self, x: Floats, y: Floats, role: Role, glyph: str = BRAILLE, joined: bool = True) -> None:
        """Draw a thin curve, or only its points, over whatever is there.

        A cell has only two colours, so dots would blunt the edge of an area. Along such an edge, where a theory agrees
        with the measurements, the curve therefore becomes a row of short dashes.
        """
        last_column = -COLUMNS_PER_DASH
        cells = cells_along(self.across(x), self.up(y), glyph, joined, self.columns, self.rows)
        for row, column, dots in sorted(cells, key=itemgetter(1)):
            fill = self._fills[row, column]
            # A low area on the axis would vanish altogether under the dots.
            is_edge = (2 if row else 0) < fill < 6 and not self._grounds[row, column]
            if column - last_column < COLUMNS_PER_DASH * (2 if fill == FILL_OF_A_LINE else is_edge):
                continue
            last_column = column
            ground = self.colour_at(row, column)
            self.write(row, column, dots, ON_A_COLOUR.get(role, "dots") if ground else role, ground)

    def colour_at(self, row: int, column: int) -> str:
        """Return the colour that covers most of a cell, or "" for the background."""
        return str((self._roles if self._fills[row, column] >= 4 else self._grounds)[row, column])

    def graph(self, x: Floats, y: Floats, role: Role, glyph: str = BRAILLE, every: int = 1) -> None:
        """Draw y as a function of x, which must rise. If `every` is above 1, the curve is a dot every so often."""
        places = (np.arange(0, DOTS_ACROSS * self.columns, every) + 0.5) / DOTS_ACROSS
        heights = self.y_axis.value_at(self.heights(x, y, places) / self.rows)
        self.curve(self.x_axis.value_at(places / self.columns), heights, role, glyph, joined=every == 1)

    def heights(self, x: Floats, y: Floats, places: Floats) -> Floats:
        """Return the height in cells of y(x) at these distances from the left edge, or NaN beyond its ends."""
        across = self.across(x)
        known = np.isfinite(across)
        if not known.any():
            return np.full(len(places), np.nan)
        return np.interp(places, across[known].round(9), self.up(y[known]), np.nan, np.nan)

    def point(self, x: float, y: float, glyph: str, role: Role, label: str = "") -> None:
        row, column = self.row_of(y), self.column_of(x)
        ground = self.colour_at(row, column)
        self.write(row, column, glyph, "label" if ground else role, ground)
        if label:
            self._write_beside([row, row + 1], column, f" {label} ", role)

    def marks(self, marks: list[tuple[float, str]]) -> None:
        """Draw a vertical line behind everything else at each x, with its label near the top if there is room."""
        columns = {}
        for x, label in marks:
            place = float(self.across(np.array(x)))
            if 0 <= place <= self.columns:
                column, side = divmod(_cell(DOTS_ACROSS * place, DOTS_ACROSS * self.columns), DOTS_ACROSS)
                columns[column] = label
                for row in np.flatnonzero((self._glyphs[:, column] == " ") & (self._grounds[:, column] == "")).tolist():
                    self.write(row, column, MARKS[side], "good")
        top_rows = list(range(self.rows - 1, -1, -1))[:ROWS_FOR_LABELS]
        for column, label in sorted(columns.items(), reverse=True):
            self._write_beside(top_rows, column, label, "good")

    def _write_beside(self, rows: list[int], column: int, text: str, role: Role) -> None:
        """Write a text to the right or left of a column, in the first of the rows in which it covers nothing."""
        for row in rows:
            for start in (column + 1, column - len(text)):
                if self.is_free(row, start, len(text)):
                    self.write(row, start, text, role)
                    return

    def is_free(self, row: int, column: int, cells: int) -> bool:
        is_inside = 0 <= row < self.rows and 0 <= column <= self.columns - cells
        if not is_inside:
            return False
        nearby = self._glyphs[row, max(column - GAP_BETWEEN_LABELS, 0) : column + cells + GAP_BETWEEN_LABELS]
        if any(glyph.isalnum() for glyph in nearby):
            return False
        contents = zip(self._glyphs[row, column : column + cells], self._roles[row, column:], strict=False)
        return all(glyph == " " or (glyph in MARKS and role == "good") for glyph, role in contents)

    def write(self, row: int, column: int, text: str, role: Role, ground: str = "") -> None:
        cells = row, slice(column, column + len(text))
        self._glyphs[cells], self._roles[cells], self._grounds[cells], self._fills[cells] = list(text), role, ground, 0

    def is_filled(self, row: int, column: int, cells: int, role: Role) -> bool:
        """Return True if these cells of a row lie wholly within an area of this colour."""
        part = row, slice(max(column, 0), column + cells)
        return bool(np.count_nonzero((self._fills[part] == 8) & (self._roles[part] == role)) == cells)

    def lines(self, x_name: str = "", named: tuple[float, str] | None = None) -> Lines:
        """Return the plot with the labels of its axes. `named` is a value of x that gets a name for a label."""
        labels: dict[int, Line] = {}
        for position, label in self.y_axis.ticks if self.margin else []:
            height = self.y_axis.share(position) * self.rows
            row = _cell(height, self.rows)
            tick = TICKS[_cell((height - row) * len(TICKS), len(TICKS))]
            labels.setdefault(row, [(label.rjust(self.margin - 1), "dim"), (tick, "axis")])
        lines: Lines = []
        inks, has_ground = self._roles.copy(), self._grounds != ""
        inks[has_ground] += " on " + self._grounds[has_ground]
        for row, (glyphs, roles) in enumerate(zip(self._glyphs.tolist(), inks.tolist(), strict=True)):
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
