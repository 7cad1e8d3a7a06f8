"""A small plot of the annealed D* against q, with the present q as a dot."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.charts.raster import PlotPath, rasterize
from kntui.charts.text import draw
from kntui.text.lines import Lines
from kntui_engine.arrays import Floats
from kntui_engine.theory.annealed import AnnealedMap

COUPLINGS = np.linspace(0, 1, 41)
ROWS_FOR_AXES = 7


@lru_cache(maxsize=8)
def _fixed_points(uncoupled: AnnealedMap) -> Floats:
    return np.array(
        [replace(uncoupled, controls=uncoupled.controls.with_q(q)).fixed_point for q in COUPLINGS.tolist()], float
    )


@lru_cache(maxsize=8)
def steady_curve(annealed: AnnealedMap, width: int, height: int) -> Lines:
    if height < 2 or width < 10 or annealed.fixed_point is None:
        return []
    curve = _fixed_points(replace(annealed, controls=annealed.controls.with_q(0)))
    q = np.array([annealed.controls.q])
    distance = np.array([annealed.fixed_point])
    if height >= ROWS_FOR_AXES:
        chart = Chart("", "q", "", [Series("", COUPLINGS, curve, "line", 1), Series("", q, distance, "points", 0)])
        return [[("D*(q)  ", "dim"), ("●", "series0"), (" now", "dim")], *draw(chart, width, height - 1)]

    top = float(np.nanmax(curve)) or 1.0
    rows = max(height - 1, 2)
    line = PlotPath(COUPLINGS * width, curve / top * rows, "braille", "series1", joined=True)
    dot = PlotPath(q * width, distance / top * rows, "●", "series0")
    canvas = rasterize([line, dot], width, rows)
    if rows == height:  # no row for the axis: the name goes in the corner that the curve leaves free
        name = "D*(q)"
        return [[*canvas[0][: -len(name)], (name, "dim")], *canvas[1:]]
    return [*canvas, [("q=0" + "D*(q)".center(width - 6) + "q=1", "dim")]]
