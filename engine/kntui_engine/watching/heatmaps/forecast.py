"""The forecast view, which compares the outlook with the watched pair.

The three panels show the predicted share of the time for which each site differs, the measured share, and a scatter
plot of the measured share against the predicted share.
"""

import math
from dataclasses import replace

import numpy as np

from kntui_engine.arrays import Floats, Integers
from kntui_engine.network_model.accuracy import correlation
from kntui_engine.watching.heatmaps.picture import Panel, View, Viewport
from kntui_engine.watching.heatmaps.rows import empty_rows
from kntui_engine.watching.heatmaps.trail import Trail

TITLES = ("Predicted", "Measured", "Agreement")
MOST_POINTS = 400
"""The most points in the scatter plot. More would fill the panel and hide how closely they follow the diagonal."""


def _evenly(order: Integers, count: int) -> Integers:
    """Return `count` evenly spaced elements of `order`."""
    return order[(2 * np.arange(count) + 1) * len(order) // (2 * count)]


def _columns(shares: Floats, sites: Integers, top: float, viewport: Viewport, captions: list[str]) -> Panel:
    """Return a bar chart with one column of dots for each of the sites. A share of `top` fills the height."""
    heights = np.rint(shares[sites] / top * viewport.height)
    dots = np.arange(viewport.height, 0, -1)[:, None] <= heights
    return Panel(captions, dots, sites=np.tile(sites, (viewport.height, 1)))


def _scatter(predicted: Floats, measured: Floats, order: Integers, top: float, viewport: Viewport) -> Panel:
    sites = _evenly(order, min(len(order), MOST_POINTS, 4 * viewport.width))
    columns = np.rint(predicted[sites] / top * (viewport.width - 1)).astype(int)
    rows = np.rint((1 - np.minimum(measured[sites] / top, 1)) * (viewport.height - 1)).astype(int)
    dots = np.zeros((viewport.height, viewport.width), bool)
    dots[rows, columns] = True
    found = correlation(predicted, measured)
    captions = ["a dot per site: measured ↑, predicted →", "measured ↑ predicted →", "meas. ↑ pred. →"]
    return Panel(captions, dots, title="" if found is None else f"Correlation {found:.2f}")


class ForecastView(View):
    title = ""

    def panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        panels = zip(self._panels(trail, viewport), TITLES, strict=True)
        return [replace(panel, title=panel.title or title) for panel, title in panels]

    def _panels(self, trail: Trail, viewport: Viewport) -> list[Panel]:
        predicted, why_not = trail.outlook.by_site, trail.outlook.why_unavailable
        nothing = Panel([], notice=" ")
        if predicted is None:
            text = f"There is no forecast, since {why_not}. Press v." if why_not else "Computing the forecast…"
            return [Panel([], notice=text), nothing, nothing]
        measured = trail.time_apart()
        counted = trail.watch.time_apart
        top = min(max(math.ceil(11 * predicted.max()), 1) / 10, 1)
        order = np.argsort(predicted, kind="stable")
        if measured is not None and not predicted.max() > 0.05:
            top = max(math.ceil(10 * measured.max()) / 10, top)

        def shown(shares: Floats, captions: list[str]) -> Panel:
            if trail.model.names:
                rows = empty_rows(trail, viewport)
                return replace(rows, captions=captions, bars=shares[np.array(rows.window)])
            return _columns(shares, _evenly(order, viewport.width), top, viewport, captions)

        scale = f"time apart, 0 to {top:.0%}"
        first = shown(predicted, ["share of time apart"] if trail.model.names else [f"sites sorted by {scale}", scale])
        if measured is None:
            return [first, Panel([], notice=f"From t = {counted.first:,} on"), nothing]
        steps = f"{counted.steps:,} steps"
        second = shown(measured, [f"the same sites, over {steps}", f"over {steps}", steps])
        return [first, second, _scatter(predicted, measured, order, top, viewport)]
