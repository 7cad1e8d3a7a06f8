"""The D(t) chart of a watched pair."""

import math

import numpy as np

from kntui.charts.chart import Chart, Series
from kntui.charts.scale import Scale
from kntui.charts.text import draw
from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui_engine.controls import Change, Controls
from kntui_engine.spec import PairSpec

FORECAST = 500
"""The annealed curve runs ahead of the simulation, which would otherwise hide it."""


def _axis_end(t: int) -> float:
    """The axis grows in round jumps, so that the curve holds still between them."""
    power = 10.0 ** math.floor(math.log10(max(t, 100)))
    return next(power * factor for factor in (1, 1.5, 2, 3, 5, 7.5, 10) if power * factor >= t)


def _what_changed(before: Controls, change: Change) -> str:
    words = []
    if change.q != before.q:
        words.append(f"q={format_number(change.q, 3)}")
    if change.eta != before.eta:
        words.append(f"eta={format_number(change.eta, 2)}")
    if change.drive != before.drive:
        words.append("drive" if change.drive else "symmetric")
    if change.kick:
        words.append("kick")
    return " ".join(words)


def _marks(frame: Frame) -> list[tuple[float, str]]:
    marks = []
    before = frame.spec.controls
    for change in frame.changes:
        if text := _what_changed(before, change):
            marks.append((float(change.t), text))
        before = change.controls
    return marks


def history_plot(frame: Frame, spec: PairSpec, scale: Scale, look: Look, width: int, height: int) -> Lines:
    trace = frame.trace
    if trace is None:
        return []
    t = (trace.first + trace.last) / 2
    end = _axis_end(frame.t)
    series = [Series("simulation" if width >= 36 else "sim", t, trace.distance)]
    theories = spec.theories
    steady = theories.predict().distance
    if theories.annealed and steady is not None:
        ahead = theories.annealed.trajectory(float(trace.predicted[-1]), min(int(end) - frame.t, FORECAST))
        times = np.concatenate((t, frame.t + np.arange(len(ahead), dtype=float)))
        series.append(Series("annealed", times, np.concatenate((trace.predicted, ahead)), "theory"))
        start = 1.0 if scale.log_x else 0.0
        series.append(Series("D*", np.array([start, end]), np.full(2, steady), "guide"))
    chart = Chart("D(t)", "t", "D", series, scale.log_x, scale.log_y, _marks(frame), x_reach=end, whole_x=True)
    return draw(chart, width, height, look.by_glyph)
