"""Drawing the table of fates as lines of text, in a window that shows some of its columns and some of its sites."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from kntui.errors import printable
from kntui.scenarios.parameters import LETTERS
from kntui.studies.attractors.fates import ABSENT, EITHER, OFF, ON, WORDS, Fate, FateTable
from kntui.text.lines import Line, Lines, Span, shortened, wrapped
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
GAP_BETWEEN_BLOCKS = 4
MOST_COLUMNS = 40
MOST_LINES_OF_FOLDED_SITES = 2
MOST_NAMES_MEASURED = 2000
"""The width of the names is taken from this many sites. In a larger table the sites have numbers or are seldom seen."""


class Marks(NamedTuple):
    """The columns that are chosen for A and for B."""

    a: int | None = None
    b: int | None = None


class Window(NamedTuple):
    """The part of the table that is in sight."""

    columns: list[int]
    sites: range
    """The positions, among the table's telling sites, of the sites in sight."""
    rows: int
    """The number of sites in each block. Several blocks stand side by side if the table is narrow."""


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
    """The table laid out for one width. `names` holds the sites' names, or is None if they only have numbers."""

    def __init__(self, table: FateTable, names: Sequence[str] | None, marks: Marks, width: int) -> None:
        self._table = table
        self._names = names
        self._marks = marks
        self._width = width
        self._labels = list(_heading(table, 0, marks))
        measured = [*table.telling_sites[:MOST_NAMES_MEASURED], *table.telling_sites[-1:]]
        widest = max(map(cell_len, [*self._labels, *map(self.label_of, measured)]))
        self._label_width = min(widest, width // 2)
        self._folded = self._folded_lines()

    @property
    def lines_around_sites(self) -> int:
        return len(self._labels) + len(self._folded)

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

    @property
    def blocks(self) -> int:
        """The number of copies of the whole table's columns that fit side by side."""
        columns = range(min(len(self._table.fates), MOST_COLUMNS))
        width = self._label_width + sum(map(self._width_of, columns))
        return max((self._width + GAP_BETWEEN_BLOCKS) // (width + GAP_BETWEEN_BLOCKS), 1)

    def lines(self, window: Window) -> Lines:
        sites = self._table.telling_sites[window.sites.start : window.sites.stop].tolist()
        lines = self._block(window.columns, sites[: window.rows])
        for first in range(window.rows, len(sites), window.rows):
            for line, more in zip(lines, self._block(window.columns, sites[first : first + window.rows]), strict=False):
                line += [(" " * GAP_BETWEEN_BLOCKS, "text"), *more]
        return lines + self._folded

    def _block(self, columns: list[int], sites: list[int]) -> Lines:
        table = self._table
        headings = [_heading(table, column, self._marks) for column in columns]
        widths = list(map(self._width_of, columns))

        def row(label: Span, cells: list[Span]) -> Line:
            text, role = label
            line: Line = [(set_cell_size(shortened(text, self._label_width), self._label_width), role)]
            return line + [(text.rjust(width), role) for (text, role), width in zip(cells, widths, strict=True)]

        lines = [row((label, "dim"), [heading[label] for heading in headings]) for label in self._labels]
        for site in sites:
            cells = [CELLS[table.fates[column].values[site]] for column in columns]
            lines.append(row((self.label_of(site), "key" if self._tells_a_from_b(site) else "text"), cells))
        return lines

    def _tells_a_from_b(self, site: int) -> bool:
        a, b = self._marks
        fates = self._table.fates
        return a is not None and b is not None and fates[a].values[site] != fates[b].values[site]

    def _width_of(self, column: int) -> int:
        """Return the width of a column and the gap before it. The marks of A and B do not change that width."""
        texts = [text for text, _ in _heading(self._table, column, Marks(column)).values()]
        if CHANGING in self._table.fates[column].values:
            texts.append(CELLS[CHANGING][0])
        widest = max(LEAST_COLUMN_WIDTH, len(f"A B {column + 1}"), *map(len, texts))
        return GAP + widest

    def _name_of(self, site: int) -> str:
        return printable(self._names[site]) if self._names else f"site {site}"

    def label_of(self, site: int) -> str:
        return self._name_of(site) + (INPUT_MARK if site in self._table.free_inputs else "")

    def _folded_lines(self) -> Lines:
        """Name the sites that are the same in all fates, or count them if their names would take too much room."""
        sites = self._table.folded_sites
        if not len(sites):
            return []
        values = self._table.fates[0].values[sites]
        kinds = {word: sites[values == value] for value, word in WORDS.items() if value in values}
        if self._names and len(sites) < self._width:
            named = "; ".join(f"{', '.join(map(self._name_of, some))} {word}" for word, some in kinds.items())
            lines = wrapped(f"The same in all fates: {named}.", self._width, "dim")
            if len(lines) <= MOST_LINES_OF_FOLDED_SITES:
                return lines
        counts = ", ".join(f"{len(some):,} {word}" for word, some in kinds.items())
        return wrapped(f"Sites that are the same in all fates: {counts}.", self._width, "dim")
