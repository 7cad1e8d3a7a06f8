"""A result's charts as a matplotlib figure, which is as wide as a journal's column."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from string import ascii_lowercase
from typing import Any, BinaryIO

from matplotlib import get_cachedir, rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D

from kntui.charts.chart import THIN, Bars, Chart, Tiles, Timelines
from kntui.errors import printable, quoted
from kntui.output.figure_panels import draw_panel
from kntui.results.presenter import charts_of
from kntui.results.result import Result
from kntui.results.summary import fit_text, parameter_summary
from kntui.studies.run.genes import gene_charts

FONTS = (
    "DejaVu Sans, Noto Sans CJK JP, Noto Sans JP, Noto Sans SC, Noto Sans KR, IPAexGothic, IPAGothic, "
    "WenQuanYi Zen Hei, Droid Sans Fallback, Hiragino Sans, Arial Unicode MS, Yu Gothic, MS Gothic, Microsoft YaHei, "
    "Malgun Gothic, Nirmala UI, Noto Sans Devanagari, Noto Sans Thai"
)
"""Matplotlib's own font, and then common fonts of Linux, macOS and Windows for the scripts that it lacks."""
MISSING_GLYPH = re.compile(r"Glyph (\d+) .*missing from")

COLUMN = 8.6 / 2.54
PANEL_HEIGHT = 2.6
ROW_HEIGHT = 0.14
TILE_WIDTH = 0.17
LETTER_WIDTH = 0.06
TALLEST_PANEL = 60
LEGEND_WIDTH = 2.75
"""These lengths are in inches."""
MOST_STACKED = 3
DOTS_PER_INCH = 300
STYLE: Any = {
    "font.size": 8,
    "axes.labelsize": 9,
    "axes.titlesize": 8,
    "axes.xmargin": 0.03,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.3,
    "lines.markeredgewidth": 0.8,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "legend.borderaxespad": 0.1,
    "pdf.fonttype": 42,  # Many journals refuse the default, Type 3.
    "svg.hashsalt": "kntui",
}


class NotebookFigure(Figure):
    """A figure that a notebook can display even if pyplot has not been set up."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=170, backend="agg")
        return picture.getvalue()


@contextmanager
def _our_settings() -> Iterator[list[warnings.WarningMessage]]:
    """Apply kntui's matplotlib settings, and yield a list that collects matplotlib's warnings.

    The user's settings are set aside meanwhile, because they may ask for LaTeX or for a backend that is not installed.
    """
    installed = fontManager.get_font_names()
    families = [family for family in FONTS.split(", ") if family in installed]
    defaults = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    with rc_context(defaults | STYLE | {"font.family": families}), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught


def _notes_on_fonts(caught: list[warnings.WarningMessage]) -> list[str]:
    """Return one note for all the letters that were drawn as boxes. The other warnings are about empty log axes."""
    missing = [chr(int(glyph[1])) for warning in caught if (glyph := MISSING_GLYPH.match(str(warning.message)))]
    if not missing:
        return []
    return [
        f"The figure shows boxes for {quoted(''.join(dict.fromkeys(missing)))}, which its fonts lack. For Chinese, "
        f"Japanese or Korean, install Noto Sans CJK, and delete matplotlib's list of fonts in {get_cachedir()}."
    ]


def _size_of(chart: Chart) -> tuple[float, float]:
    """Return a panel's width and height in inches. A panel grows until each of its names has room."""
    if isinstance(chart, Tiles):
        lines = sum(name.count("\n") + 1 for name in chart.y_names) + len(chart.note) / 50
        names = LETTER_WIDTH * max(len(line) for name in chart.y_names for line in name.splitlines())
        return max(COLUMN, 0.3 + names + TILE_WIDTH * len(chart.x_names)), 0.9 + ROW_HEIGHT * lines
    if isinstance(chart, Timelines):
        return COLUMN, 1.1 + ROW_HEIGHT * (0.8 * len(chart.y_names) + len(chart.marks))
    if isinstance(chart, Bars):
        bars = sum(len(series.x) for series in chart.series if series.stroke not in THIN)
        return COLUMN, min(1 + ROW_HEIGHT * max(len(chart.names), bars / 2, 3), TALLEST_PANEL)
    return COLUMN, PANEL_HEIGHT


def _add_legend(axes: Axes, chart: Chart, explained: set[object]) -> None:
    """List the series that no earlier panel shows in the same way. The legend stands above the axes, hiding no data."""
    entries = {}
    for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
        look = (label, handle.get_marker() if isinstance(handle, Line2D) else type(handle))
        if look not in explained:
            explained.add(look)
            entries[label] = handle
    # Matplotlib lists error bars and bars last, but the measurements should come before the theories.
    order = sorted(entries, key=lambda label: not isinstance(entries[label], Container))
    # Long names push the axes to the right, and the legend then needs the room above the names.
    corner, x = ("lower right", 1) if isinstance(chart, Bars | Tiles) else ("lower left", 0)
    place: Any = {"loc": corner, "bbox_to_anchor": (x, 1)}
    for rows in range(1, len(order) + 1):
        legend = axes.legend([entries[label] for label in order], order, ncols=math.ceil(len(order) / rows), **place)
        if legend.get_window_extent().width <= LEGEND_WIDTH * axes.figure.dpi:
            return


def _figure(result: Result) -> Figure:
    """Build the figure, with a panel for each chart. A few panels stand one below another, and more form a grid."""
    charts = gene_charts(result) or charts_of(result)
    columns = 1 if len(charts) <= MOST_STACKED else math.ceil(math.sqrt(len(charts)))
    widths, heights = zip(*map(_size_of, charts[::columns]), strict=True)
    figure = NotebookFigure((columns * max(widths), sum(heights)), DOTS_PER_INCH, layout="constrained")
    FigureCanvasAgg(figure)
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    explained: set[object] = set()
    for number, chart in enumerate(charts):
        axes = figure.add_subplot(grid[number])
        draw_panel(axes, chart)
        _add_legend(axes, chart, explained)
        if 1 < len(charts) <= len(ascii_lowercase):
            place: Any = {"xycoords": (axes.yaxis.label, "axes fraction"), "textcoords": "offset points"}
            axes.annotate(f"({ascii_lowercase[number]})", (0, 1), (0, 4), fontsize=9, **place)
    return figure


def figure_of(result: Result) -> Figure:
    """Return the result's figure. Matplotlib itself warns of missing letters when the figure is drawn."""
    with _our_settings():
        return _figure(result)


def _metadata(result: Result, format_: str) -> dict[str, str | None]:
    """Return the file's properties, which keep what a caption needs. With no date, one result gives one file."""
    title = printable(result.scenario.title or "")
    details = printable("; ".join([parameter_summary(result.scenario), *map(fit_text, result.fits)]))
    if format_ == "pdf":
        return {"Title": title, "Subject": details, "CreationDate": None}
    return {"Title": title, "Description": details, "Date": None}


def draw_figure(result: Result, file: BinaryIO, format_: str) -> list[str]:
    """Write the result's figure to the file, and return notes on anything that could not be drawn."""
    with _our_settings() as caught:
        _figure(result).savefig(file, format=format_, metadata=_metadata(result, format_))
    return _notes_on_fonts(caught)
