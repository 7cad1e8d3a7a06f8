"""A result's rows as text for `print` or a terminal, and as HTML for a notebook. A long table shows only some rows."""

from html import escape

import numpy as np

from kntui.errors import printable
from kntui.output.formats import Cells, aligned, cell_text
from kntui.results.result import Result, cells_of
from kntui.text.lines import Lines, flowed, labelled, wrapped
from kntui.text.numbers import counted

MOST_ROWS = 30
MOST_ROWS_BESIDE_A_PLOT = 6
FEWEST_COLUMNS = 3
PAIR_WIDTH = 24
GET_ALL = "--format csv or -o FILE gives all."


def _some_rows(result: Result, most: int) -> tuple[Cells, str]:
    """Return all rows if there are at most `most`. Otherwise return evenly spaced rows, and words that say so."""
    count = len(result) if len(result) <= most else 2 * most // 3
    numbers = np.linspace(0, len(result) - 1, count).round().astype(int)
    return cells_of(result, numbers), f"{count} of {len(result):,} rows" * (count < len(result))


def _below(result: Result, part: str) -> list[str]:
    return [printable(line) for line in (part, *result.notes[:MOST_ROWS]) if line]


def as_text(result: Result) -> str:
    cells, part = _some_rows(result, MOST_ROWS)
    return "\n".join([line.replace("–", "-") for line in aligned(result.keys(), cells)] + _below(result, part))


def _html_row(tag: str, texts: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"


def as_html(result: Result) -> str:
    cells, part = _some_rows(result, MOST_ROWS)
    body = "".join(_html_row("td", list(map(cell_text, row))) for row in zip(*cells.values(), strict=True))
    table = f"<table><thead>{_html_row('th', result.keys())}</thead><tbody>{body}</tbody></table>"
    below = "".join(f"<p>{escape(line)}</p>" for line in _below(result, part))
    # These classes stop MathJax from treating a $ in a name as the start of a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}{below}</div>'


def as_lines(result: Result, width: int, is_whole: bool) -> Lines:
    """Return the rows for a terminal: either all of them, or a few rows and the columns that fit."""
    cells, part = _some_rows(result, len(result) if is_whole else MOST_ROWS_BESIDE_A_PLOT)
    # A column of notes is left out, but the numbers of a site named `note` are not.
    names = [name for name in result if name != "note" or result[name].dtype.kind == "f"]
    if len(result) == 1 and not is_whole:
        return flowed([labelled(name, cell_text(cells[name][0]), PAIR_WIDTH) for name in names], width, "   ")
    if not is_whole:
        filled = [name for name in names if any(value is not None for value in cells[name])]
        names = list(filled)
        while len(names) > FEWEST_COLUMNS and max(map(len, aligned(names, cells))) > width:
            names.pop()
        if hidden := len(filled) - len(names):
            part = f"{len(cells[names[0]])} of {len(result):,} rows, without {counted(hidden, 'column')}"
    header, *body = aligned(names, cells)
    lines: Lines = [[(header, "strong")]]
    lines += [[(line, "text")] for line in body]
    return lines + (wrapped(f"{part}; {GET_ALL}", width, "dim") if part else [])
