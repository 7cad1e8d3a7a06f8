"""Drawing a result's charts with matplotlib, as a figure that suits a lecture."""

import io
import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from matplotlib import get_cachedir, rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import NullFormatter

from kntui.charts.chart import Chart, Series
from kntui.errors import InputError, printable, quoted
from kntui.results.presenter import charts_of
from kntui.results.result import Result
from kntui.results.summary import fit_text, parameter_summary

FONTS = (
    "DejaVu Sans, Noto Sans CJK JP, Noto Sans JP, Noto Sans SC, Noto Sans KR, IPAexGothic, IPAGothic, "
    "WenQuanYi Zen Hei, Droid Sans Fallback, Hiragino Sans, Arial Unicode MS, Yu Gothic, MS Gothic, Microsoft YaHei, "
    "Malgun Gothic, Nirmala UI, Noto Sans Devanagari, Noto Sans Thai"
)
"""Matplotlib's own font, and then common fonts of Linux, macOS and Windows for the scripts that it lacks."""
MISSING_GLYPH = re.compile(r"Glyph (\d+) .*missing from")

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""Okabe and Ito's palette, which colour-blind readers can tell apart."""
MARKERS = "osD^vP"
DASHES = ("-", "-.")
"""The line styles. The style changes each time that all the colours have been used."""
PREDICTIONS = {"theory": ("black", "--"), "pair": ("dimgray", "-."), "guide": ("gray", ":")}
SYMBOLS = {
    r"<D>": "⟨D⟩",
    r"\btheta\b": "θ",
    r"\beta\b": "η",
    r"\bxi\b": "ξ",
    r"\bq_c\b": "$q_c$",
    r"\+-": "±",
}
LABEL_OF_A_MARK: Any = {"rotation": 90, "ha": "right", "va": "top", "fontsize": 10, "color": "dimgray"}
BESIDE_THE_AXES: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
INCHES_PER_ROW = 0.2
MOST_WRAPPED_NAMES = 5
MOST_LEVEL_LETTERS = 60
"""The total length of the names on an x axis above which they are turned upright."""
BACKENDS = {"png": "agg", "svg": "svg", "pdf": "pdf"}
STYLE: Any = {"font.size": 13, "axes.spines.top": False, "axes.spines.right": False, "svg.hashsalt": "kntui"}


def _typeset(text: str) -> str:
    """Replace plain spellings such as "theta" with symbols. Use this on kntui's own labels, never on a user's text."""
    for plain, symbol in SYMBOLS.items():
        text = re.sub(plain, symbol, text)
    return text


def _line_width(series: Series, chart: Chart) -> float:
    """Return the width of the series' line.

    Each line is thinner than the line before it, so the earlier line shows on both sides where the two coincide.
    """
    lines = sum(other.stroke == "line" for other in chart.series)
    if not 1 < lines <= len(COLOURS):
        return 2.5
    return float(np.linspace(min(lines + 2, 5.5), 1.6, lines)[(series.colour or 0) % lines])


def _name_points(axes: Axes, series: Series) -> None:
    """Write each point's name beside it, leaving out any name that would overlap another name."""
    gap = 0.04 * np.nanmax([*series.x, *series.y, 0])
    named: list[tuple[float, float]] = []
    for name, x, y in zip(series.names, series.x, series.y, strict=False):
        if all(abs(y - other_y) > gap or abs(x - other_x) > 4 * gap for other_x, other_y in named):
            axes.annotate(name[:24], (x, y), (6, 3), textcoords="offset points", fontsize=9, parse_math=False)
            named.append((x, y))


def _draw_series(axes: Axes, series: Series, chart: Chart) -> None:
    number = series.colour or 0
    label = _typeset(series.label) or None
    colour = COLOURS[number % len(COLOURS)]
    x = np.where(series.x > 0, series.x, np.nan) if chart.log_x else series.x
    y = np.where(series.y > 0, series.y, np.nan) if chart.log_y else series.y
    if series.stroke in PREDICTIONS and not series.joined:
        axes.plot(x, y, "_", color="black", markersize=22, label=label, zorder=3)
    elif series.stroke in PREDICTIONS:
        colour, dashes = PREDICTIONS[series.stroke]
        axes.plot(x, y, dashes, color=colour, linewidth=1.1, label=label, zorder=3)
    elif series.stroke == "bars":
        axes.bar(x, y, 0.9 * (x[1] - x[0] if series.joined and len(x) > 1 else 1), color=colour, label=label)
    elif series.stroke == "tiles":
        axes.bar(x, 0.9, 0.9, y - 0.45, color="whitesmoke" if series.colour is None else colour, label=label)
    elif series.stroke == "cloud":
        axes.plot(x, y, ".", color=colour, markersize=10 if len(x) < 200 else 4, label=label)
        _name_points(axes, series)
    elif series.stroke == "points":
        marker = MARKERS[number % len(MARKERS)]
        axes.errorbar(x, y, series.error, fmt=marker, color=colour, markersize=6, fillstyle="none", label=label)
    else:
        dashes = DASHES[number // len(COLOURS) % len(DASHES)]
        axes.plot(x, y, dashes, color=colour, linewidth=_line_width(series, chart), label=label)
        if series.error is not None and len(x) <= 10**5:
            low, high = y - series.error, y + series.error
            axes.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0, rasterized=True)


def _draw_chart(axes: Axes, chart: Chart) -> None:
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    axes.set(xlabel=_typeset(chart.x_label), ylabel=_typeset(chart.y_label))
    for series in chart.series:
        _draw_series(axes, series, chart)
    for x, label in chart.marks:
        axes.axvline(x, color="gray", linewidth=0.8, zorder=0)
        axes.text(x, 0.98, _typeset(label), transform=axes.get_xaxis_transform(), **LABEL_OF_A_MARK)
    if chart.x_names:
        is_upright = len(chart.x_names) > MOST_WRAPPED_NAMES and sum(map(len, chart.x_names)) > MOST_LEVEL_LETTERS
        names = [name[:40] if is_upright else textwrap.fill(name[:40], 16) for name in chart.x_names]
        axes.set_xticks(range(len(names)), names, rotation=90 * is_upright, fontsize=10, parse_math=False)
    if chart.y_names:
        axes.set_yticks(range(len(chart.y_names)), [name[:40] for name in chart.y_names], fontsize=10, parse_math=False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_formatter(NullFormatter())
    if chart.y_range or chart.log_y:
        axes.set_ylim(*chart.y_range or chart.log_y_range())
    if chart.zero_label != "0" and not chart.log_y:
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}" if abs(value) > 1e-12 else chart.zero_label)
    if not chart.series:
        axes.text(0.5, 0.5, textwrap.fill(chart.if_empty, 60), transform=axes.transAxes, ha="center", va="center")
    if 0 < sum(bool(series.label) for series in chart.series) <= 18:
        # The search for a free place inside the axes would take seconds among a million points.
        is_crowded = chart.y_names or sum(len(series.x) for series in chart.series) > 200_000
        axes.legend(frameon=False, fontsize=11, **BESIDE_THE_AXES if is_crowded else {})


def _with_own_labels_only(inset: Chart, main: Chart) -> Chart:
    """Return the inset without the labels that the main legend has, since an inset is too small to repeat them.

    If only theories would remain in the inset's legend, their labels go too, because a theory is always dashed.
    """
    explained = {""} | {series.label for series in main.series}
    if all(series.label in explained or series.stroke == "theory" for series in inset.series):
        explained |= {series.label for series in inset.series}
    return replace(inset, series=[replace(s, label="") if s.label in explained else s for s in inset.series])


def _add_titles(figure: Figure, axes: Axes, result: Result, main: Chart) -> None:
    if result.scenario is None:
        return
    if result.scenario.title:
        figure.suptitle(textwrap.shorten(printable(result.scenario.title), 80), parse_math=False)
    else:
        figure.suptitle(_typeset(main.title))
    details = textwrap.fill(parameter_summary(result.scenario), 100)
    if result.fits:
        details += "\n" + fit_text(result.fits[-1])
    if not result.scenario.network:  # The details of a given network hold the user's own names, which must not change.
        details = _typeset(details)
    axes.set_title(details, fontsize=10, color="dimgray", parse_math=False)


class NotebookFigure(Figure):
    """A figure that a notebook can display even if pyplot has not been set up."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=80, backend="agg")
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


def _figure(result: Result) -> Figure:
    """Build the figure. The insets stand beside the main chart, so that they hide none of its data."""
    if result.scenario is None:
        raise InputError("a table with no scenario has no plot; get the table from a study, such as kntui.run")
    main, *insets = charts_of(result)
    height = max(5.8, 2 + INCHES_PER_ROW * len(main.y_names))
    figure = NotebookFigure((11.5 if insets else 8.5, height), layout="constrained")
    FigureCanvasAgg(figure)
    grid = figure.add_gridspec(max(len(insets), 1), 3 if insets else 2)
    axes = figure.add_subplot(grid[:, :2])
    _draw_chart(axes, main)
    for row, inset in enumerate(insets):
        unnamed = [(x, "") for x, _ in inset.marks]
        _draw_chart(figure.add_subplot(grid[row, 2]), replace(_with_own_labels_only(inset, main), marks=unnamed))
    _add_titles(figure, axes, result, main)
    if main.remark:
        figure.supxlabel(textwrap.fill(printable(main.remark), 110, max_lines=8), fontsize=10, parse_math=False)
    return figure


def figure_of(result: Result) -> Figure:
    """Return the result's figure. Matplotlib itself warns of missing letters when the figure is drawn."""
    with _our_settings():
        return _figure(result)


def draw_figure(result: Result, file: BinaryIO, format_: str) -> list[str]:
    """Write the result's figure to the file, and return notes on anything that could not be drawn."""
    # The date is left out so that the same result always gives the same file.
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with _our_settings() as caught:
        _figure(result).savefig(file, format=format_, dpi=110, metadata=undated.get(format_), backend=BACKENDS[format_])
    return _notes_on_fonts(caught)
