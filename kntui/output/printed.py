"""A table as Python prints it, and as a notebook does. Of a long one, the first and the last rows."""

from html import escape

import numpy as np

from kntui.errors import printable
from kntui.output.formats import TableRow, aligned, cell_text
from kntui.studies.result import Result, only_rows

MOST_ROWS = 30
ROWS_AT_EACH_END = 6


def _ends(result: Result) -> tuple[list[TableRow], list[TableRow]]:
    if len(result) <= MOST_ROWS:
        return list(result.rows()), []
    first = np.arange(ROWS_AT_EACH_END)
    return list(only_rows(result, first).rows()), list(only_rows(result, first - ROWS_AT_EACH_END).rows())


def _below(result: Result) -> list[str]:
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
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}{below}</div>'  # so that a $ in a name stays one
