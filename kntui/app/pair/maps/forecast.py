"""The forecast view, which compares the prediction for each site with the watched pair.

The three maps show the predicted share of the time for which each site differs, the measured share, and a scatter plot
of the measured share against the predicted share.
"""

import math
from dataclasses import replace

import numpy as np

from kntui.app.pair.maps.picture import Picture, Viewport
from kntui.app.pair.maps.rows import LabelledRows
from kntui.app.pair.maps.source import Source
from kntui.charts.axis import Axis
from kntui.charts.plot import Plot
from kntui.charts.raster import QUADRANTS
from kntui.text.lines import Lines, Role, notice
from kntui_engine.analysis.fits import correlation
from kntui_engine.arrays import Floats, Integers

TITLES = ("Predicted", "Measured", "Agreement")
POINTS_PER_COLUMN = 6
"""More points would fill the scatter plot, and hide how closely they follow the diagonal."""


def _evenly(order: Integers, count: int) -> Integers:
    """Return `count` evenly spaced elements of `order`."""
    return order[(2 * np.arange(count) + 1) * len(order) // (2 * count)]


def _columns(shares: Floats, order: Integers, axis: Axis, viewport: Viewport, role: Role) -> Lines:
    """Draw a column for each of some evenly spaced sites of `order`."""
    plot = Plot(Axis(0, 1, [(0.5, "sites, by forecast")]), axis, viewport.columns, viewport.rows)
    plot.area(shares[_evenly(order, plot.columns)], role)
    return plot.lines()


def _bars(shares: Floats, rows: LabelledRows, width: int, role: Role) -> Lines:
    lines: Lines = []
    for share in shares[rows.sites].tolist():
        for line, block in enumerate(rows.blocks):
            number = f"{share:4.0%} " if line == rows.pitch // 2 else " " * 5
            lines.append([(number, "dim"), (block * round(share * (width - len(number))), role)])
    return lines


def _scatter(predicted: Floats, measured: Floats, sites: Integers, axis: Axis, viewport: Viewport) -> Lines:
    plot = Plot(axis._replace(ticks=[*axis.ticks, (axis.high / 2, "predicted")]), axis, viewport.columns, viewport.rows)
    plot.curve(predicted[sites], np.minimum(measured[sites], axis.high), "difference", QUADRANTS, joined=False)
    return plot.lines()


def forecast(trail: Source, viewport: Viewport) -> Picture:
    size = viewport.columns, viewport.rows
    predicted, why_not = trail.forecast.by_site, trail.forecast.why_unavailable
    if predicted is None:
        text = f"There is no forecast, since {why_not}." if why_not else "The forecast is being computed."
        return Picture([notice(text, "dim", *size), [], []], legend="", titles=TITLES)
    measured = trail.time_apart()
    top = min(max(math.ceil(11 * predicted.max()), 1) / 10, 1)
    if measured is not None and not predicted.max() > 0.05:
        top = max(math.ceil(10 * measured.max()) / 10, top)
    axis = Axis(0, top, [(0, "0"), (top, f"{top:.0%}")])
    order = np.argsort(predicted, kind="stable")
    rows = LabelledRows(trail, viewport) if trail.model.names else None

    def shown(shares: Floats, role: Role) -> Lines:
        return _bars(shares, rows, viewport.columns, role) if rows else _columns(shares, order, axis, viewport, role)

    titles = TITLES
    maps = [shown(predicted, "pair")]
    if measured is None:
        maps += [notice(f"Measuring begins at step {trail.watch.time_apart.first:,}.", "dim", *size), []]
    else:
        sites = _evenly(order, min(trail.n, POINTS_PER_COLUMN * viewport.columns))
        maps += [shown(measured, "area"), _scatter(predicted, measured, sites, axis, viewport)]
        if (found := correlation(predicted, measured)) is not None:
            titles = (*TITLES[:2], f"Correlation {found:.2f}")
    return replace(rows.picture(maps) if rows else Picture(maps), legend="time apart", titles=titles)
