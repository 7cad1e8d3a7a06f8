"""The charts of a search for the critical point: the local slope, the decay, and the steady distance."""

from dataclasses import replace

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke
from kntui.charts.overlays import slope_guide
from kntui_engine.critical.exponents import steady_distance
from kntui_engine.critical.search import Search

CLASSES: list[tuple[str, float, Stroke]] = [("mean field", 1.0, "theory"), ("directed percolation", 0.159, "pair")]
"""Universality classes, with their values of delta."""


def critical_charts(searches: list[tuple[str, Search]]) -> list[Chart]:
    decays = [curve for label, search in searches for curve in _decays(search, label, alone=len(searches) == 1)]
    decays = [replace(curve, colour=number) for number, curve in enumerate(decays)]
    slopes = [_local_slope(curve) for curve in decays]
    times = np.array([1.0, max(search.steps for _, search in searches)])
    for name, delta, stroke in CLASSES:
        slopes.append(Series(f"{name} {delta:g}", times, np.full(2, delta), stroke))
    charts = [
        Chart("Local slope -dlnD/dlnt", "t", "local slope", slopes, log_x=True, y_range=(0.0, 1.6)),
        Chart("D(t) near q_c", "t", "D", decays, log_x=True, log_y=True),
    ]
    if steady := _steady_distances(searches):
        charts.append(Chart("D* against q_c - q", "q_c-q", "D*", steady, log_x=True, log_y=True))
    return charts


def _decays(search: Search, label: str, alone: bool) -> list[Series]:
    """The curve at q_c. If the search is alone in the chart, also one on either side."""
    if search.decay is None:
        return []
    curves = search.decay.curves()
    finding = search.finding
    centre = finding.q_c.value if finding.q_c else float(curves.q.mean())
    if alone:
        levels = [(curves.q[0], curves.distance[0]), (centre, curves.at(centre)), (curves.q[-1], curves.distance[-1])]
        named = [(f"q={q:.4f}", distance) for q, distance in levels]
    else:
        named = [(label, curves.at(centre))]
    end = finding.bracket.end if finding.q_c and finding.bracket else np.inf
    unspoiled = curves.t <= end  # by finite size
    return [Series(name, curves.t[unspoiled], distance[unspoiled]) for name, distance in named]


def _local_slope(decay: Series) -> Series:
    """Over an octave of time, which is calm enough to read."""
    t = decay.x
    octave = min(4, max(len(t) // 4, 1))
    logs = np.log(np.where(decay.y > 0, decay.y, np.nan))
    slopes = (logs[:-octave] - logs[octave:]) / np.log(t[octave:] / t[:-octave])
    return replace(decay, x=np.sqrt(t[octave:] * t[:-octave]), y=slopes)


def _steady_distances(searches: list[tuple[str, Search]]) -> list[Series]:
    series: list[Series] = []
    for label, search in searches:
        if search.steady and search.finding.q_c:
            curves = search.steady.curves()
            below = search.finding.q_c.value - curves.q
            series.append(Series(label or "simulation", below, steady_distance(curves), "points", len(series)))
            if search.finding.beta and len(searches) == 1:
                series += slope_guide(series[0], round(search.finding.beta.value, 2), 0)
    return series
