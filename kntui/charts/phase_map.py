"""Drawing a phase map as styled lines: its cells in half blocks, the theory's threshold over them, and a colour bar."""

import numpy as np

from kntui.charts.axis import COLUMNS_PER_TICK, Axis, linear_axis, log_axis
from kntui.charts.chart import PhaseMap, Threshold
from kntui.charts.plot import Plot
from kntui.charts.raster import BRAILLE
from kntui.text.colours import RAMP
from kntui.text.lines import Lines
from kntui_engine.arrays import Array, Floats, Integers

COLOURS = np.array(["background", "surface", *RAMP], object)
PLAIN_SHADES = np.array(list(" .:-=+*o%#@"))
"""Both have an entry for a cell that has no value yet, one for a value near 0, and then those of the ramp."""
NEAR_ZERO = 0.03
"""The share of the colour bar that counts as 0."""
BAR_WIDTH = 9


def edges_of(values: Floats, log: bool) -> Floats:
    """Return the edges of the cells along an axis, which lie halfway between the values."""
    places = np.log(values) if log else values
    middles = (places[1:] + places[:-1]) / 2
    edges = np.concatenate(([2 * places[0] - middles[0]], middles, [2 * places[-1] - middles[-1]]))
    return np.exp(edges) if log else edges


def _axis(values: Floats, log: bool, intervals: int) -> Axis:
    low, *_, high = edges_of(values, log)
    return log_axis(low, high, intervals) if log else linear_axis(low, high, intervals, not (values % 1).any())


def empty_map(chart: PhaseMap, width: int, height: int) -> Plot:
    x_axis = _axis(chart.x, chart.log_x, width // COLUMNS_PER_TICK)
    return Plot(x_axis, _axis(chart.y, chart.log_y, height // 3), width - BAR_WIDTH, height)


def cells_at(values: Floats, axis: Axis, shares: Floats) -> Integers:
    """Return the cells that lie at these shares of the length of an axis."""
    return np.searchsorted(edges_of(values, axis.log)[1:-1], axis.value_at(shares))


def _steps(shares: Floats) -> Array:
    """Return the entry of COLOURS for each share of the colour bar."""
    on_ramp = np.nan_to_num(shares * len(RAMP)).clip(0, len(RAMP) - 1).astype(int)
    return np.select([np.isnan(shares), shares < NEAR_ZERO], [0, 1], 2 + on_ramp)


def _crossings(along: Floats, across: Floats, margin: Floats) -> tuple[Floats, Floats]:
    """Return the points at which margin[across, along] passes through 0, between two values of `along`."""
    rows, columns = np.nonzero((margin[:, :-1] > 0) != (margin[:, 1:] > 0))
    before, after = margin[rows, columns], margin[rows, columns + 1]
    return along[columns] + (along[columns + 1] - along[columns]) * before / (before - after), across[rows]


def _draw_threshold(plot: Plot, threshold: Threshold, glyph: str) -> None:
    x, y = _crossings(threshold.x, threshold.y, threshold.margin)
    more_y, more_x = _crossings(threshold.y, threshold.x, threshold.margin.T)
    x, y = np.append(x, more_x), np.append(y, more_y)
    plot.curve(x, y, "theory", glyph, joined=False)
    # The label goes near the middle of the line, and if possible where it covers only cells that are at 0.
    size = len(threshold.label)
    middle_first = np.argsort(np.abs(plot.up(y) - plot.rows / 2)).tolist()
    spots = [(plot.row_of(y[i]), plot.column_of(x[i]) + shift) for i in middle_first for shift in (3, -2 - size)]
    if spots := [spot for spot in spots if plot.is_free(*spot, size)]:
        row, column = min(spots, key=lambda spot: plot.colour_at(*spot) in RAMP)
        plot.write(row, column, threshold.label, "label", plot.colour_at(row, column))


def _colour_bar(chart: PhaseMap, rows: int, by_glyph: bool) -> Lines:
    """Return the bar with its name above it, and with its numbers on the right."""
    axis = linear_axis(0, chart.top, rows // 3)
    labels = {min(int(axis.share(value) * (rows - 1)), rows - 2): label for value, label in axis.ticks}
    steps = _steps(np.arange(2 * rows - 2) / (2 * rows - 3))
    lines: Lines = []
    for row, (lower, upper) in enumerate(zip(steps[::2], steps[1::2], strict=True)):
        swatch = (PLAIN_SHADES[lower] * 2, "text") if by_glyph else ("▄▄", f"{COLOURS[lower]} on {COLOURS[upper]}")
        lines.append([(" ", "text"), swatch, (f" {labels.get(row, '')}"[: BAR_WIDTH - 3], "dim")])
    return [[(f" {chart.label}"[:BAR_WIDTH], "text")], *reversed(lines)]


def draw_map(chart: PhaseMap, width: int, height: int, by_glyph: bool) -> Lines:
    plot = empty_map(chart, width, height)
    columns = cells_at(chart.x, plot.x_axis, (np.arange(plot.columns) + 0.5) / plot.columns)
    halves = cells_at(chart.y, plot.y_axis, (np.arange(2 * plot.rows) + 0.5) / (2 * plot.rows))
    steps = _steps(chart.values[np.ix_(halves, columns)] / chart.top)
    plot.tiles(
        np.full(steps.shape, "text") if by_glyph else COLOURS[steps], PLAIN_SHADES[steps[::2]] if by_glyph else None
    )
    if chart.threshold:
        _draw_threshold(plot, chart.threshold, "/" if by_glyph else BRAILLE)
    if chart.cursor:
        plot.point(*chart.cursor, "X" if by_glyph else "●", "strong")
    *lines, numbers = plot.lines(chart.x_label)
    return [line + bar for line, bar in zip(lines, _colour_bar(chart, plot.rows, by_glyph), strict=True)] + [numbers]
