"""A result's rows as text for a terminal: either all the rows, or a few of them."""

import numpy as np

from kntui.output.formats import TableRow, aligned, cell_text
from kntui.studies.result import Result, only_rows
from kntui.text.lines import Lines, flowed, labelled, wrapped
from kntui.text.numbers import counted

FEWEST_COLUMNS = 3
PAIR_WIDTH = 24
MOST_ROWS_SHOWN_WHOLE = 6
ROWS_OF_A_SAMPLE = 4
GET_ALL = "--format csv or -o FILE gives all."


def _names(result: Result) -> list[str]:
    """Return the columns to show. A column of notes is left out, but the numbers of a site named `note` are not."""
    return [name for name in result if name != "note" or result[name].dtype.kind == "f"]


def _lines(names: list[str], rows: list[TableRow]) -> Lines:
    header, *body = aligned(names, rows)
    lines: Lines = [[(header, "strong")]]
    lines += [[(line, "text")] for line in body]
    return lines


def whole_table(result: Result) -> Lines:
    return _lines(_names(result), list(result.rows()))


def short_table(result: Result, width: int) -> Lines:
    """Return a few evenly spaced rows and the columns that fit, with a line that says how much was left out."""
    count = len(result) if len(result) <= MOST_ROWS_SHOWN_WHOLE else ROWS_OF_A_SAMPLE
    numbers = np.linspace(0, len(result) - 1, count).round().astype(int)
    rows: list[TableRow] = [{name: row[name] for name in _names(result)} for row in only_rows(result, numbers).rows()]
    if len(result) == 1:
        return flowed([labelled(name, cell_text(value), PAIR_WIDTH) for name, value in rows[0].items()], width, "   ")

    filled = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    names = list(filled)
    while len(names) > FEWEST_COLUMNS and max(map(len, aligned(names, rows))) > width:
        names.pop()
    lines = _lines(names, rows)
    hidden = len(filled) - len(names)
    if hidden or len(rows) < len(result):
        shown = f"{len(rows)} of {len(result):,} rows"
        if hidden:
            shown += f", without {counted(hidden, 'column')}"
        lines += wrapped(f"{shown}; {GET_ALL}", width, "dim")
    return lines
