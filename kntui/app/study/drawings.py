"""The study screen's plots and notes, and the search for the measured point that is nearest to a click."""

from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart
from kntui.charts.drawing import lay_out
from kntui.charts.scale import Scale
from kntui.results.presenter import presenter_of
from kntui.results.result import Result
from kntui.results.summary import findings, parameter_summary
from kntui.text.lines import Lines, wrapped
from kntui.text.look import Look

ROW_HEIGHT = 2
"""The height of a terminal cell, in units of its width."""

LONG_LIST = 16
"""The number of lines above which the findings follow the notes, which would otherwise be hard to find."""
STUDIES_OF_MANY_STARTS = ("run", "sweep", "sites", "network")
SAME_STARTS = "All the pairs start from the same two states."
OWN_STARTS = "Each pair has its own random start, so it may end unlike the one you watched."


def clicked_point(chart: Chart, look: Look, size: tuple[int, int], column: int, row: int) -> tuple[int, int] | None:
    """Return the point nearest to a cell, as the colour of its series and its index in that series.

    Return None if the cell is in the legend, or if the chart has no measured points.
    """
    legend, plot = lay_out(chart, *size, look.by_glyph)
    if row < len(legend):
        return None
    from_left = column - plot.margin + 0.5
    from_bottom = len(legend) + plot.rows - row - 0.5
    candidates = []
    for series in chart.series:
        across = plot.across(series.x) - from_left
        up = plot.up(series.y).clip(0, plot.rows) - from_bottom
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


def study_notes(result: Result, description: str, width: int, is_tall: bool) -> Lines:
    """Return the findings, the description and the study's own notes. A tall screen gets the parameters too."""
    scenario, presenter = result.studied, presenter_of(result.studied)
    is_explained = is_tall or not (presenter.gist or result.notes)
    prose = wrapped(description or presenter.explanation * is_explained, width)
    for note in result.notes:
        prose += wrapped(note, width)
    if scenario.network and scenario.study in STUDIES_OF_MANY_STARTS:
        prose += wrapped(SAME_STARTS if scenario.spec().has_whole_start else OWN_STARTS, width)
    if is_tall:
        prose += wrapped(parameter_summary(scenario), width, "dim")
    numbers = findings(result, width, briefly=not is_tall)
    return prose + numbers if len(numbers) > LONG_LIST else numbers + prose
