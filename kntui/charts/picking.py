"""Finds the measured point that is nearest to a cell of a drawn chart."""

import numpy as np

from kntui.charts.chart import Chart
from kntui.charts.text import ChartLayout

ROW_HEIGHT = 2  # in widths of a column


def nearest_point(chart: Chart, layout: ChartLayout, column: int, row: int) -> tuple[int, int] | None:
    """The colour of its series, and its index there. None for a cell on the legend, or a chart without points."""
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
