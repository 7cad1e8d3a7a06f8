"""A result for a person at a terminal: a plot and a short table."""

from typing import Any

import numpy as np
from rich.console import Console
from rich.style import Style
from rich.text import Text

from kntui.charts.text import draw
from kntui.errors import printable
from kntui.output.formats import aligned, cell_text
from kntui.studies.table import Table
from kntui.text.ascii import to_ascii
from kntui.text.lines import Lines, labelled, wrapped
from kntui.text.look import Look
from kntui.views.results import findings, parameter_summary

SHOWN_ROWS = 12
SERIES = ("yellow", "cyan", "green", "magenta", "blue", "red")
STYLES = {f"series{i}": Style(color=name) for i, name in enumerate(SERIES)}
STYLES |= {"strong": Style(bold=True), "dim": Style(dim=True), "axis": Style(dim=True), "pair": Style(color="magenta")}
"""The terminal's own colours, since its background is unknown."""


def _numbers(table: Table, width: int, whole: bool) -> Lines:
    if table.scenario and table.scenario.study in ("sites", "critical") and not whole:
        return findings(table, min(width, 44))
    chosen = np.unique(np.linspace(0, len(table) - 1, len(table) if whole else SHOWN_ROWS).round().astype(int))
    rows: list[dict[str, Any]] = list(Table({name: table[name][chosen] for name in table}).rows())
    names = [name for name in table if name != "note"]
    if len(rows) == 1:
        return [labelled(name, cell_text(rows[0][name]), 30) for name in names]
    hidden = 0
    while not whole and len(names) > 3 and max(map(len, aligned(names, rows))) > width:
        names, hidden = names[:-1], hidden + 1
    header, *body = aligned(names, rows)
    lines: Lines = [[(header, "strong")], *([(line, "text")] for line in body)]
    if hidden or len(rows) < len(table):
        shown = f"{len(rows)} of {len(table):,} rows" + (f", less {hidden} columns" if hidden else "")
        lines.append([(f"{shown}; --format csv or -o FILE gives all.", "dim")])
    return lines


def print_report(table: Table, look: Look, whole: bool) -> None:
    console = Console(highlight=False, soft_wrap=True)
    width, lines = min(console.width, 120), []
    if table.scenario:
        lines = wrapped(printable(table.scenario.title), width, "strong")
        lines += wrapped(parameter_summary(table.scenario), width, "dim")
    charts = table.charts() if len(table) > 1 or "status" in table.columns else []
    for number, chart in enumerate(charts):
        height = 10 if number else max(12, min(console.height - SHOWN_ROWS - 8, 22))
        lines += [[], [(chart.title, "strong")], *draw(chart, width - 1, height, look.by_glyph)]
    for line in [*lines, [], *_numbers(table, width, whole)]:
        console.print(Text.assemble(*((to_ascii(t) if look.ascii else t, STYLES.get(role, "")) for t, role in line)))
