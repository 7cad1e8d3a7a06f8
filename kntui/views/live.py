"""The D(t) chart of a watched pair. Importing this module loads all that a frame needs to be drawn."""

import math

import numpy as np

from kntui.charts.chart import Chart, Series, axes_of
from kntui.charts.text import draw
from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui.views.heatmap import captions, heatmap
from kntui.views.readouts import readouts
from kntui.views.story import best_critical_coupling, sentence
from kntui_engine.spec import PairSpec
from kntui_engine.theory.prediction import annealed_map, predict

__all__ = ["best_critical_coupling", "captions", "heatmap", "history_plot", "readouts", "sentence"]
FORECAST = 500
"""The annealed curve runs ahead of the simulation, which would otherwise hide it."""


def _reach(t: int) -> float:
    """The axis grows in round jumps, so that the curve holds still between them."""
    power = 10.0 ** math.floor(math.log10(max(t, 100)))
    return next(power * factor for factor in (1, 1.5, 2, 3, 5, 7.5, 10) if power * factor >= t)


def _marks(frame: Frame) -> list[tuple[float, str]]:
    marks, q, eta, drive = [], frame.spec.q, frame.spec.eta, frame.spec.drive
    for change in frame.changes:
        words = [f"q={format_number(change.q, 3)}"] * (change.q != q) + [f"eta={format_number(change.eta, 2)}"] * (
            change.eta != eta
        )
        words += ["drive" if change.drive else "symmetric"] * (change.drive != drive) + ["kick"] * bool(change.kick)
        if words:
            marks.append((float(change.t), " ".join(words)))
        q, eta, drive = change.q, change.eta, change.drive
    return marks


def history_plot(frame: Frame, spec: PairSpec, scale: str, width: int, height: int, look: Look) -> Lines:
    if (trace := frame.trace) is None:
        return []
    t, reach, steady = (trace.first + trace.last) / 2, _reach(frame.t), predict(spec).distance
    log_x, log_y = axes_of(scale)
    series = [Series("simulation" if width >= 36 else "sim", t, trace.distance)]
    if steady is not None and (model := annealed_map(spec)):
        ahead = model.trajectory(float(trace.predicted[-1]), min(int(reach) - frame.t, FORECAST))
        times = np.concatenate((t, frame.t + np.arange(len(ahead), dtype=float)))
        series.append(Series("annealed", times, np.concatenate((trace.predicted, ahead)), "theory"))
        series.append(Series("D*", np.array([float(log_x), reach]), np.full(2, steady), "guide"))
    chart = Chart("D(t)", "t", "D", series, log_x, log_y, _marks(frame), reach, whole_x=True)
    return draw(chart, width, height, look.by_glyph)
