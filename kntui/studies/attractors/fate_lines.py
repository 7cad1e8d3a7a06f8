"""Drawing the table of fates as lines of text, in a window that shows some of its columns and some of its sites."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from kntui.errors import printable
from kntui.scenarios.parameters import LETTERS
from kntui.studies.attractors.fates import ABSENT, EITHER, MOST_COLUMNS, OFF, ON, Fate, FateTable
from kntui.text.lines import Lines, Span, flowed, length, shortened
from kntui.text.numbers import format_number
from kntui_engine.analysis.attractors.attractor import CHANGING

CELLS: dict[int, Span] = {
    OFF: ("off", "axis"),
    ON: ("■ on", "network"),
    CHANGING: ("changing", "good"),
    EITHER: ("either", "text"),
    ABSENT: ("", "text"),
}
INPUT_MARK = " (input)"
GAP = 2
LEAST_COLUMN_WIDTH = 6
LEAST_LABEL_WIDTH = 22
MOST_NAMES_IN_A_ROW = 500


class Marks(NamedTuple):
    """The columns that are chosen for A and for B."""

    a: int | None = None
    b: int | None = None


def _percent(share: float, error: float) -> str:
    """Return a share in per cent, with about as many decimals as its error allows."""
    if not error:
        return format_number(100 * share, 3) + "%"
    decimals = max(-math.floor(math.log10(100 * error)), 0)
    return f"{100 * share:.{decimals}f}%"


def basin_cells(fate: Fate) -> tuple[str, str]:
    """Return the basin and its standard error as text."""
    if math.isnan(fate.basin):
        return "unknown", ""
    if fate.basin == 0:
        return "unseen", ""
    return _percent(fate.basin, fate.error), _percent(fate.error, fate.error) if fate.error else ""


def _kind(fate: Fate) -> str:
    if fate.period is None:
        return "trap space"
    return "fixed" if fate.period == 1 else f"cycle {fate.period}"


def _heading(table: FateTable, column: int, marks: Marks) -> dict[str, Span]:
    """Return the cells above a column's sites, by the label of their row."""
    fate = table.fates[column]
    letters = [letter for letter, marked in zip("AB", marks, strict=True) if marked == column]
    cells: dict[str, Span] = {"fate": (" ".join([*letters, str(column + 1)]), "key" if letters else "strong")}
    cells |= {LETTERS.get(name, name): (format_number(value, 6), "text") for name, value in fate.setting.items()}
    cells["kind"] = (_kind(fate), "text")
    if table.is_grouped:
        cells["variants"] = (f"{len(fate.rows):,}", "text")
    basin, error = basin_cells(fate)
    cells["basin"] = (basin, "strong")
    if table.is_sampled:
        cells["+-"] = (error, "dim")
    return cells


class FateDrawing:
    """The table laid out for one width. `gene` is the site that the user has found."""

    def __init__(self, table: FateTable, marks: Marks, width: int, gene: int | None = None) -> None:
        self._table = table
        self._marks = marks
        self._width = width
        self._gene = gene
        self.labels = list(_heading(table, 0, marks))
        """The labels of the lines above the sites."""
        columns = sum(map(self._width_of, range(min(len(table.fates), MOST_COLUMNS))))
        self._label_width = max(width - columns, min(LEAST_LABEL_WIDTH, width // 2))

    def columns_from(self, first: int, pinned: Sequence[int] = ()) -> list[int]:
        """Return the `pinned` columns, and as many columns from `first` on as fit beside them."""
        columns = set(pinned)
        room = self._width - self._label_width - sum(map(self._width_of, columns))
        for column in range(first, min(first + MOST_COLUMNS, len(self._table.fates))):
            if column not in columns:
                room -= self._width_of(column)
                if room < 0 and columns:
                    break
                columns.add(column)
        return sorted(columns)

    def lines(self, columns: list[int], rows: range, height: int) -> Lines:
        """Draw these columns and rows. The names of a row take as many lines as the height allows."""
        table = self._table
        site_rows = table.site_rows[rows.start : rows.stop]
        needed = [len(self.names_of(sites, self._label_width, height)) for sites in site_rows]
        given = [1] * len(needed)
        for _ in range(height - len(self.labels) - len(needed)):
            if wanting := [row for row, count in enumerate(needed) if given[row] < count]:
                given[min(wanting, key=given.__getitem__)] += 1
        headings = [_heading(table, column, self._marks) for column in columns]
        body = [([(label, "dim")], [heading[label] for heading in headings]) for label in self.labels]
        for sites, count in zip(site_rows, given, strict=True):
            first, *further = self.names_of(sites, self._label_width, count)
            body.append((first, [CELLS[table.fates[column].values[sites[0]]] for column in columns]))
            body += [(line, []) for line in further]
        label_width, widths = max(length(label) for label, _ in body), list(map(self._width_of, columns))
        return [
            [*label, (" " * (label_width - length(label)), "text")]
            + [(text.rjust(width), role) for (text, role), width in zip(cells, widths, strict=False)]
            for label, cells in body
        ]

    def names_of(self, sites: list[int], width: int, most_lines: int) -> Lines:
        """Return the names of a row's sites, and count those that do not fit. The gene that was found comes first."""
        values = [fate.values[sites[0]] for fate in self._table.fates[:MOST_COLUMNS]]
        marked = {self._table.fates[mark].values[sites[0]] for mark in self._marks if mark is not None}
        role = "key" if len(marked) > 1 else "dim" if len(values) > len(set(values)) == 1 else "text"
        named = sorted(sites, key=lambda site: site != self._gene)[:MOST_NAMES_IN_A_ROW]
        room = width - 2 - (len(f" +{len(sites):,}") if len(sites) > 1 else 0)
        names = [[(shortened(self._label_of(site), room), "cursor" if site == self._gene else role)] for site in named]
        lines = flowed(names, room, ", ")[: max(most_lines, 1)]
        more = len(sites) - sum((len(line) + 1) // 2 for line in lines)
        lines[-1] += [(f" +{more:,}", "dim")] * bool(more)
        return lines[:1] + [[("  ", "text"), *line] for line in lines[1:]]

    def _width_of(self, column: int) -> int:
        """Return the width of a column and the gap before it. The marks of A and B do not change that width."""
        texts = [text for text, _ in _heading(self._table, column, Marks(column)).values()]
        if CHANGING in self._table.fates[column].values:
            texts.append(CELLS[CHANGING][0])
        widest = max(LEAST_COLUMN_WIDTH, len(f"A B {column + 1}"), *map(len, texts))
        return GAP + widest

    def _label_of(self, site: int) -> str:
        name = printable(self._table.names[site]) if self._table.names else f"site {site}"
        return name + INPUT_MARK * (site in self._table.free_inputs)
