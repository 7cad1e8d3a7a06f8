"""A table as text for `print` and as HTML for a notebook. A long table shows only its first and last rows."""

from html import escape

import numpy as np

from kntui.errors import printable
from kntui.output.formats import TableRow, aligned, cell_text
from kntui.studies.result import Result, only_rows

MOST_ROWS = 30
ROWS_AT_EACH_END = 6


def _ends(result: Result) -> tuple[list[TableRow], list[TableRow]]:
    """Return the first rows and the last rows. A short table is returned whole, with an empty second list."""
    if len(result) <= MOST_ROWS:
        return list(result.rows()), []
    first = np.arange(ROWS_AT_EACH_END)
    return list(only_rows(result, first).rows()), list(only_rows(result, first - ROWS_AT_EACH_END).rows())


def _below(result: Result) -> list[str]:
    """Return the lines that go below the table: the number of rows if the table is long, and then the notes."""
    count = [f"{len(result):,} rows"] if len(result) > MOST_ROWS else []
    return count + [printable(note) for note in result.notes[:MOST_ROWS]]


def as_text(result: Result) -> str:
    head, tail = _ends(result)
    lines = [line.replace("–", "-") for line in aligned(result.keys(), head + tail)]
    if tail:
        lines.insert(1 + len(head), "...")
    return "\n".join(lines + _below(result))


def _html_row(tag: str, texts: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"


def as_html(result: Result) -> str:
    head, tail = _ends(result)
    rows = [_html_row("td", list(map(cell_text, row.values()))) for row in head + tail]
    if tail:
        rows.insert(len(head), _html_row("td", ["…"] * len(result.keys())))
    table = f"<table><thead>{_html_row('th', result.keys())}</thead><tbody>{''.join(rows)}</tbody></table>"
    below = "".join(f"<p>{escape(line)}</p>" for line in _below(result))
    # These classes stop MathJax from treating a $ in a name as the start of a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}{below}</div>'
