"""The report that a command prints on a terminal: a plot of the result, and a short table."""

from dataclasses import replace

from rich.console import Console
from rich.style import Style
from rich.text import Text

from kntui.charts.chart import Chart
from kntui.charts.drawing import draw
from kntui.errors import printable
from kntui.output.printed import GET_ALL, as_lines
from kntui.results.cursors import TableCursor
from kntui.results.presenter import presenter_of
from kntui.results.result import Result
from kntui.results.summary import findings, parameter_summary
from kntui.text.colours import SERIES_ROLES
from kntui.text.lines import Line, Lines, shortened, wrapped
from kntui.text.look import Look, to_ascii

MOST_COLUMNS = 120
PLOT_HEIGHT = 12
ROWS_OF_A_SHORT_SHEET = 20
MOST_ROWS_OF_A_SHEET = 2000
SERIES = ("yellow", "cyan", "green", "magenta", "blue", "red")
STYLES = {role: Style(color=name) for role, name in zip(SERIES_ROLES, SERIES, strict=True)}
"""The style of each role. Only the terminal's own colours are used, because its background colour is unknown."""
STYLES |= {"strong": Style(bold=True), "key": Style(bold=True), "pair": Style(color="magenta")}
STYLES |= {"dim": Style(dim=True), "axis": Style(dim=True)}


def _without_tail_of_zeros(chart: Chart) -> Chart:
    """Return a chart of D(t) without most of the final stretch in which D is 0.

    A long stretch of zeros on a linear time axis would squeeze the decay against the y axis.
    """
    times_apart = [series.x[series.y != 0] for series in chart.series if series.colour is not None]
    last = max((times[-1] for times in times_apart if len(times)), default=0)
    if chart.log_x or not last:
        return chart
    cut = []
    for series in chart.series:
        kept = series.x <= 1.2 * last + 1
        error = None if series.error is None else series.error[kept]
        cut.append(replace(series, x=series.x[kept], y=series.y[kept], error=error))
    return replace(chart, series=cut)


def _sheet(cursor: TableCursor, result: Result, width: int, height: int) -> Lines:
    """Return as much of the result's own table as fits, with a line that says how to get the rest."""
    sheet = cursor.sheet(result, width, height)
    rest = wrapped(f"{sheet.part}; {GET_ALL}", width, "dim") if sheet.part else []
    return (sheet.lines or wrapped(sheet.if_empty, width)) + rest


def report(result: Result, look: Look, width: int, is_whole: bool) -> Lines:
    """Return the lines of the report. A whole report has every plot and every row."""
    width = min(width, MOST_COLUMNS) - 1
    lines = wrapped(shortened(printable(result.studied.title), width), width, "strong")
    lines += wrapped(parameter_summary(result.studied), width, "dim")
    presenter = presenter_of(result.studied)
    cursor = presenter.cursor(result.studied)
    if isinstance(cursor, TableCursor):
        lines += _sheet(cursor, result, width, MOST_ROWS_OF_A_SHEET if is_whole else ROWS_OF_A_SHORT_SHEET)
        return lines + as_lines(result, width, is_whole) if is_whole else lines
    leads_with_numbers = presenter.leads_with_numbers(result.studied)
    charts = presenter.charts(result) if len(result) > 1 or leads_with_numbers else []
    for chart in charts if is_whole else charts[:1]:
        if chart.series:
            chart = _without_tail_of_zeros(chart) if "t" in result.columns else chart
            lines.append([(chart.title, "strong")])
            lines += draw(chart, width, PLOT_HEIGHT, look.by_glyph)
    return lines + (
        findings(result, width) if leads_with_numbers and not is_whole else as_lines(result, width, is_whole)
    )


def _styled(line: Line, look: Look) -> Text:
    styled = Text()
    for text, role in line:
        styled.append(to_ascii(text) if look.ascii else text, STYLES.get(role))
    return styled


def print_report(result: Result, look: Look, width: int, is_whole: bool) -> None:
    console = Console(highlight=False, soft_wrap=True)
    for line in report(result, look, width, is_whole):
        console.print(_styled(line, look))
