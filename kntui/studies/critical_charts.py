"""The charts of a search for the critical point: the decay, its local slope, and the steady distance."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke, slope_guide
from kntui_engine.critical.exponents import steady_distance
from kntui_engine.critical.scan import Scan
from kntui_engine.critical.search import CriticalSearch, Status

CLASSES: list[tuple[str, float, Stroke]] = [("mean field", 1.0, "theory"), ("directed percolation", 0.159, "pair")]
"""Universality classes, with their values of delta."""
CURVES_OF_A_ROUND = 5
NO_CURVES = "There is no decay to plot: differences died out even at the weakest coupling."


class LabelledSearch(NamedTuple):
    """A search, with its latest scan that has data."""

    label: str
    search: CriticalSearch
    scan: Scan | None


def critical_charts(searches: list[LabelledSearch]) -> list[Chart]:
    decays: list[Series] = []
    for number, progress in enumerate(searches):
        curves = _decays(progress, alone=len(searches) == 1)
        decays += [replace(curve, colour=number + offset) for offset, curve in enumerate(curves)]
    slopes = [_local_slope(curve) for curve in decays]
    times = np.array([1.0, max(progress.search.steps for progress in searches)])
    for name, delta, stroke in CLASSES:
        slopes.append(Series(f"{name} {delta:g}", times, np.full(2, delta), stroke))
    if not decays and any(progress.search.finding.status is Status.SEARCHING for progress in searches):
        decays = [Series("", times, np.full(2, np.nan))]  # empty axes, until the first round has data
    charts = [
        Chart("D(t) near q_c", "t", "D", decays, log_x=True, log_y=True, if_empty=NO_CURVES),
        Chart("Local slope -dlnD/dlnt", "t", "local slope", slopes, log_x=True, y_range=(0.0, 1.6)),
    ]
    if len(searches) > 1 and decays:  # cases are compared by their slopes
        charts.reverse()
    if steady := _steady_distances(searches):
        charts.append(Chart("D* against q_c - q", "q_c-q", "D*", steady, log_x=True, log_y=True))
    return charts


def _decays(progress: LabelledSearch, alone: bool) -> list[Series]:
    """The curve at q_c. If the search is alone in the chart, also some on either side."""
    if progress.scan is None:
        return []
    curves = progress.scan.curves()
    finding = progress.search.finding
    centre = finding.q_c.value if finding.q_c else float(curves.q.mean())
    if not alone:
        named = [(progress.label, curves.at(centre))]
    elif finding.q_c:
        levels = [(curves.q[0], curves.distance[0]), (centre, curves.at(centre)), (curves.q[-1], curves.distance[-1])]
        named = [(f"q={q:.4f}", distance) for q, distance in levels]
    else:
        spread = np.linspace(0, len(curves.q) - 1, CURVES_OF_A_ROUND).round().astype(int)
        named = [(f"q={curves.q[level]:.4f}", curves.distance[level]) for level in spread]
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


def _steady_distances(searches: list[LabelledSearch]) -> list[Series]:
    series: list[Series] = []
    for number, (label, search, _) in enumerate(searches):
        if search.steady and search.finding.q_c and np.isfinite(search.steady.mean).any():
            curves = search.steady.curves()
            below = search.finding.q_c.value - curves.q
            series.append(Series(label or "simulation", below, steady_distance(curves), "points", number))
            if search.finding.beta and len(searches) == 1:
                series += slope_guide(series[0], round(search.finding.beta.value, 2), 0)
    return series
