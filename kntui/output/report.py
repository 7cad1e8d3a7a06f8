"""A result for a person at a terminal: a plot and a short table."""

import numpy as np
from rich.console import Console
from rich.style import Style
from rich.text import Text

from kntui.charts.text import draw
from kntui.errors import printable
from kntui.output.formats import aligned, cell_text
from kntui.studies.result import Result, only_rows
from kntui.studies.study import Study
from kntui.text.ascii import to_ascii
from kntui.text.lines import Line, Lines, labelled, wrapped
from kntui.text.look import Look
from kntui.views.results import findings, parameter_summary

SHOWN_ROWS = 12
SERIES = ("yellow", "cyan", "green", "magenta", "blue", "red")
STYLES = {f"series{i}": Style(color=name) for i, name in enumerate(SERIES)}
STYLES |= {"strong": Style(bold=True), "dim": Style(dim=True), "axis": Style(dim=True), "pair": Style(color="magenta")}
"""The terminal's own colours, since its background is unknown."""


def _table_lines(result: Result, width: int, whole: bool) -> Lines:
    count = len(result) if whole else SHOWN_ROWS
    evenly_spread = np.unique(np.linspace(0, len(result) - 1, count).round().astype(int))
    rows = list(only_rows(result, evenly_spread).rows())
    all_names = [name for name in result if name != "note"]
    if len(rows) == 1:
        return [labelled(name, cell_text(rows[0][name]), 30) for name in all_names]

    names = list(all_names)
    while not whole and len(names) > 3 and max(map(len, aligned(names, rows))) > width:
        names.pop()
    header, *body = aligned(names, rows)
    lines: Lines = [[(header, "strong")]]
    lines += [[(line, "text")] for line in body]
    hidden = len(all_names) - len(names)
    if hidden or len(rows) < len(result):
        shown = f"{len(rows)} of {len(result):,} rows"
        if hidden:
            shown += f", less {hidden} columns"
        lines.append([(f"{shown}; --format csv or -o FILE gives all.", "dim")])
    return lines


def _styled(line: Line, look: Look) -> Text:
    styled = Text()
    for text, role in line:
        styled.append(to_ascii(text) if look.ascii else text, STYLES.get(role))
    return styled


def print_report(study: Study, result: Result, look: Look, whole: bool) -> None:
    """With `whole`, every row is printed."""
    console = Console(highlight=False, soft_wrap=True)
    width = min(console.width, 120)
    lines = wrapped(printable(study.scenario.title), width, "strong")
    lines += wrapped(parameter_summary(study.scenario), width, "dim")
    if len(result) > 1 or study.plots_a_single_row:
        main_height = max(12, min(console.height - SHOWN_ROWS - 8, 22))
        for number, chart in enumerate(result.charts()):
            height = main_height if number == 0 else 10
            lines += [[], [(chart.title, "strong")], *draw(chart, width - 1, height, look.by_glyph)]
    lines.append([])
    if study.findings_say_all and not whole:
        lines += findings(result, min(width, 44))
    else:
        lines += _table_lines(result, width, whole)
    for line in lines:
        console.print(_styled(line, look))
