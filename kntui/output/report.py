"""The report that a command prints on a terminal: a plot of the result, and a short table."""

from rich.console import Console
from rich.style import Style
from rich.text import Text

from kntui.charts.chart import PhaseMap
from kntui.charts.drawing import draw
from kntui.charts.scale import Scale
from kntui.errors import printable
from kntui.output.printed import GET_ALL, as_lines
from kntui.results.cursors import TableCursor, TimeCursor
from kntui.results.presenter import charts_of, presenter_of
from kntui.results.result import Result
from kntui.results.summary import parameter_summary
from kntui.text.colours import style_of
from kntui.text.lines import Line, Lines, Role, shortened, wrapped
from kntui.text.look import Look, to_ascii

MOST_COLUMNS = 120
PLOT_HEIGHT = 13
ROWS_OF_A_SHORT_SHEET = 20
MOST_ROWS_OF_A_SHEET = 2000


def _without_tail_of_zeros(result: Result) -> Result:
    """Return a run without most of its final stretch of D = 0, which would squeeze the decay against the y axis."""
    last = result["t"][result["D"] != 0].max(initial=0)
    return result.where(result["t"] <= 1.2 * last + 1) if last and not Scale(result.scenario.scale).log_x else result


def _sheet(cursor: TableCursor, result: Result, width: int, height: int) -> Lines:
    """Return as much of the result's own table as fits, with a line that says how to get the rest."""
    sheet = cursor.sheet(result, width, height)
    rest = wrapped(f"{sheet.part}; {GET_ALL}", width, "dim") if sheet.part else []
    return (sheet.lines or wrapped(sheet.if_empty, width)) + rest


def report(result: Result, look: Look, width: int, is_whole: bool) -> Lines:
    """Return the lines of the report. A whole report has every plot and every row."""
    width = min(width, MOST_COLUMNS) - 1
    lines = wrapped(shortened(printable(result.scenario.title), width), width, "strong")
    lines += wrapped(parameter_summary(result.scenario), width, "dim")
    presenter, shown = presenter_of(result.scenario), result.as_shown
    cursor = presenter.cursor(result.scenario)
    if isinstance(cursor, TableCursor):
        lines += _sheet(cursor, shown, width, MOST_ROWS_OF_A_SHEET if is_whole else ROWS_OF_A_SHORT_SHEET)
        return lines + as_lines(result, width, is_whole) if is_whole else lines
    findings = presenter.findings(shown, width)
    plotted = _without_tail_of_zeros(shown) if isinstance(cursor, TimeCursor) else shown
    charts = charts_of(plotted) if len(result) > 1 or findings else []
    # Every map holds rows of its own, whereas an inset only shows the same rows in another way.
    for chart in charts if is_whole or isinstance(next(iter(charts), None), PhaseMap) else charts[:1]:
        if not chart.if_empty:
            lines.append([(chart.title, "strong")])
            lines += draw(chart, width, PLOT_HEIGHT, look.by_glyph)
    if charts and not result.unfinished and (sentence := presenter.sentence(shown)):
        lines += wrapped(printable(sentence), width)
    return lines + (findings if findings and not is_whole else as_lines(result, width, is_whole))


def _style(role: Role) -> Style:
    """Return the style of a role. Plain text keeps the terminal's own colours, because its background is unknown."""
    ink, _, ground = role.partition(" on ")
    if not ground and not ink.startswith("ramp"):
        return Style(bold=ink in ("strong", "key"), dim=ink in ("dim", "axis"), color={"pair": "magenta"}.get(ink))
    style = style_of(role, "dark")
    return style if ground else Style(color=style.color)


def _styled(line: Line, look: Look) -> Text:
    styled = Text()
    for text, role in line:
        styled.append(to_ascii(text) if look.ascii else text, _style(role))
    return styled


def print_report(result: Result, look: Look, width: int, is_whole: bool) -> None:
    console = Console(highlight=False, soft_wrap=True)
    for line in report(result, look, width, is_whole):
        console.print(_styled(line, look))
