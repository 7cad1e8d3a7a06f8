"""The study screen's plots and notes, and the search for the measured point that is nearest to a click."""

from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.charts.scale import Scale
from kntui.charts.text import ChartLayout, draw, for_height, lay_out
from kntui.errors import printable
from kntui.presenters.presenter import Emphasis, presenter_of
from kntui.studies.result import Result
from kntui.text.lines import Lines, wrapped
from kntui.text.look import Look
from kntui.views.notices import notice
from kntui.views.results import findings, parameter_summary

ROW_HEIGHT = 2
"""The height of a terminal cell, in units of its width."""

SMALL_PLOT = 9
STRIP_WIDTH = 56
"""The width from which the notes are taken to lie in a low strip under the plot, with no room for blank lines."""


def nearest_point(chart: Chart, layout: ChartLayout, column: int, row: int) -> tuple[int, int] | None:
    """Return the point nearest to a cell, as the colour of its series and its index in that series.

    Return None if the cell is in the legend, or if the chart has no measured points.
    """
    if row < len(layout.legend):
        return None
    from_left = column - layout.margin - 1
    from_bottom = len(layout.legend) + layout.rows - 1 - row
    candidates = []
    for series in chart.series:
        across = layout.x_axis.position(series.x) * (layout.columns - 1) - from_left
        up = layout.y_axis.position(series.y).clip(0, 1) * (layout.rows - 1) - from_bottom
        distances = np.hypot(across, ROW_HEIGHT * up)
        if series.colour is not None and np.isfinite(distances).any():
            index = int(np.nanargmin(distances))
            candidates.append((distances[index], series.colour, index))
    if not candidates:
        return None
    _, colour, index = min(candidates)
    return colour, index


def rescaled(chart: Chart, scale: Scale) -> Chart:
    y_range = None if scale.log_y else chart.y_range
    return replace(chart, log_x=scale.log_x or chart.x_spans_decades, log_y=scale.log_y, y_range=y_range)


def _bare(series: Series) -> Series:
    """Simplify a series for a small inset.

    The label is dropped, since the main plot's legend also serves the inset. Markers become a line, which has four
    times their vertical resolution.
    """
    return replace(series, label="", stroke="line" if series.stroke == "points" else series.stroke)


def main_plot(chart: Chart, look: Look, width: int, height: int) -> Lines:
    if not chart.series:
        return notice(chart.if_empty, "dim", width, height)
    return draw(for_height(chart, height), width, height, look.by_glyph)


def clicked_point(chart: Chart, look: Look, size: tuple[int, int], cell: tuple[int, int]) -> tuple[int, int] | None:
    """Return the series and the index of the point nearest to a cell of the main plot, or None if there is none."""
    width, height = size
    layout = lay_out(for_height(chart, height), width, height, look.by_glyph)
    return nearest_point(chart, layout, *cell) if layout else None


def inset_plot(chart: Chart, look: Look, width: int, height: int) -> Lines:
    if height < SMALL_PLOT:
        chart = replace(chart, series=[_bare(series) for series in chart.series])
    return draw(chart, width, height, look.by_glyph)


def side_notes(result: Result, description: str, width: int) -> Lines:
    if result.scenario is None:
        return []
    presenter = presenter_of(result.scenario)
    numbers = findings(result, width)
    warnings = [wrapped(note, width, "bad") for note in result.notes]
    story = wrapped(printable(description), width)
    # Only a few lines may be visible, so the information that the plot cannot show comes first.
    numbers_first = presenter.emphasis is Emphasis.FINDINGS
    paragraphs = [numbers, *warnings, story] if numbers_first else [story, *warnings, numbers]
    paragraphs.append(wrapped(presenter.explanation, width))
    paragraphs.append(wrapped(parameter_summary(result.scenario), width, "dim"))

    lines: Lines = []
    for paragraph in filter(None, paragraphs):
        if lines and width < STRIP_WIDTH:
            lines.append([])
        lines += paragraph
    return lines
