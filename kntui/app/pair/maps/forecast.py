"""The forecast view, which compares the outlook with the watched pair.

The three panels show the predicted share of the time for which each site differs, the measured share, and a scatter
plot of the measured share against the predicted share.
"""

import math
from dataclasses import replace

import numpy as np

from kntui.app.pair.maps.layout import BRAILLE_ROWS
from kntui.app.pair.maps.picture import AXIS_COLUMNS, AXIS_ROWS, NO_SITE, Panel, PlotAxes, View, Viewport
from kntui.app.pair.maps.rows import empty_rows
from kntui.app.pair.maps.source import Source
from kntui_engine.analysis.network_model.accuracy import correlation
from kntui_engine.arrays import Floats, Integers

TITLES = ("Predicted", "Measured", "Agreement")
MOST_POINTS = 400
"""The most points in the scatter plot. More would fill the panel and hide how closely they follow the diagonal."""


def _evenly(order: Integers, count: int) -> Integers:
    """Return `count` evenly spaced elements of `order`."""
    return order[(2 * np.arange(count) + 1) * len(order) // (2 * count)]


def _inside_axes(viewport: Viewport) -> Viewport:
    """Return the part of a panel that the axes leave for the data."""
    return replace(viewport, columns=viewport.columns - AXIS_COLUMNS, rows=viewport.rows - AXIS_ROWS)


def _columns(shares: Floats, order: Integers, top: float, viewport: Viewport, captions: list[str]) -> Panel:
    """Return a bar chart with one column of dots for each of some evenly spaced sites of `order`."""
    plot = _inside_axes(viewport)
    sites = _evenly(order, plot.width)
    heights = np.rint(shares[sites] / top * plot.height)
    dots = np.arange(plot.height, 0, -1)[:, None] <= heights
    margins = ((0, AXIS_ROWS * plot.dots), (AXIS_COLUMNS * plot.dots, 0))
    return Panel(
        captions,
        np.pad(dots, margins),
        sites=np.pad(np.tile(sites, (plot.height, 1)), margins, constant_values=NO_SITE),
        axes=PlotAxes("site rank", ("1", f"{len(order):,}"), "time apart", top),
    )


def _scatter(predicted: Floats, measured: Floats, order: Integers, top: float, viewport: Viewport) -> Panel:
    plot = _inside_axes(viewport)
    dots_per_row = BRAILLE_ROWS if plot.dots > 1 else 1
    height = plot.rows * dots_per_row
    sites = _evenly(order, min(len(order), MOST_POINTS, 4 * plot.width))
    columns = np.rint(predicted[sites] / top * (plot.width - 1)).astype(int)
    rows = np.rint((1 - np.minimum(measured[sites] / top, 1)) * (height - 1)).astype(int)
    dots = np.zeros((viewport.rows * dots_per_row, viewport.width), bool)
    dots[rows, AXIS_COLUMNS * plot.dots + columns] = True
    found = correlation(predicted, measured)
    return Panel(
        ["a dot is a site"],
        dots,
        title="" if found is None else f"Correlation {found:.2f}",
        axes=PlotAxes("predicted", ("0%", f"{top:.0%}"), "measured", top),
    )


class ForecastView(View):
    title = ""

    def panels(self, trail: Source, viewport: Viewport) -> list[Panel]:
        panels = zip(self._panels(trail, viewport), TITLES, strict=True)
        return [replace(panel, title=panel.title or title) for panel, title in panels]

    def _panels(self, trail: Source, viewport: Viewport) -> list[Panel]:
        predicted, why_not = trail.outlook.by_site, trail.outlook.why_unavailable
        nothing = Panel([], notice=" ")
        if predicted is None:
            text = f"There is no forecast, since {why_not}. Press v." if why_not else "Computing the forecast…"
            return [Panel([], notice=text), nothing, nothing]
        if viewport.columns <= AXIS_COLUMNS or viewport.rows <= AXIS_ROWS:
            return [Panel([], notice="Press m for room."), nothing, nothing]
        measured = trail.time_apart()
        counted = trail.watch.time_apart
        top = min(max(math.ceil(11 * predicted.max()), 1) / 10, 1)
        order = np.argsort(predicted, kind="stable")
        if measured is not None and not predicted.max() > 0.05:
            top = max(math.ceil(10 * measured.max()) / 10, top)

        def shown(shares: Floats, captions: list[str]) -> Panel:
            if trail.model.names:
                rows = empty_rows(trail, viewport)
                return replace(rows, captions=captions, bars=shares[rows.sites_in_view])
            return _columns(shares, order, top, viewport, captions)

        by_rank = ["sites, sorted by their forecast", "sorted by forecast"]
        first = shown(predicted, ["share of time apart", "time apart"] if trail.model.names else by_rank)
        if measured is None:
            return [first, *[Panel([], notice=f"Measuring begins at step {counted.first:,}.")] * 2]
        steps = f"{counted.steps:,} steps"
        second = shown(measured, [f"the same sites, over {steps}", f"over {steps}", steps])
        return [first, second, _scatter(predicted, measured, order, top, viewport)]
