"""The D(t) chart of a watched pair."""

import math

import numpy as np

from kntui.app.pair.frame import Frame
from kntui.charts.chart import Chart, Series
from kntui.charts.drawing import draw
from kntui.charts.scale import Scale
from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui.text.numbers import format_number
from kntui_engine.controls import Change, Controls
from kntui_engine.simulate.pair.history import Trace
from kntui_engine.spec import PairSpec

STEPS_AHEAD = 500
"""The most steps by which the annealed curve runs ahead of the simulated curve, which would otherwise hide it."""
SHORTEST_SPAN = 30
STEPS_BEFORE = 8
"""The number of steps shown before the start of the coupling, or before a kick."""
ROOM_FOR_THE_FULL_LEGEND = 38


def _round_span(steps: float) -> int:
    """Round the length of the time axis up, so that the axis grows in jumps and the curve holds still between them."""
    steps = max(steps, SHORTEST_SPAN)
    power = 10 ** math.floor(math.log10(steps))
    return int(next(power * factor for factor in (1, 1.5, 2, 3, 5, 7.5, 10) if power * factor >= steps))


def shown_times(frame: Frame, spec: PairSpec, scale: Scale) -> tuple[int, int]:
    """Return the first and the last time on the axis.

    The axis starts just before the coupling or the last kick, and does not extend far beyond a lock. If the networks
    met in the transient, the axis starts with the transient instead.
    """
    kicks = [change.t for change in frame.changes if change.kick]
    origin = kicks[-1] if kicks and not scale.log_x else 0
    latest = frame.t
    if frame.equal_since is not None and not spec.is_noisy:
        if frame.met_in_transient:
            return -spec.transient, -spec.transient + _round_span(1.2 * (frame.equal_since + spec.transient))
        latest = min(latest, max(origin + round(1.1 * (frame.equal_since - origin)), frame.last_change + 1))
    return origin - STEPS_BEFORE, origin + _round_span(latest - origin)


def cells_grown(frame: Frame, spec: PairSpec, scale: Scale, since: int, width: int) -> float:
    """Return by how many cells the curve has grown since step `since`, on a linear axis that is `width` cells long."""
    start, end = shown_times(frame, spec, scale)
    return max(min(frame.t, end) - since, 0) * width / (end - start)


def _what_changed(before: Controls, change: Change) -> str:
    after = change.controls
    words = []
    if after.q != before.q:
        words.append(f"q={format_number(after.q, 3)}")
    if after.eta != before.eta:
        words.append(f"eta={format_number(after.eta, 2)}")
    if after.drive != before.drive:
        words.append("drive" if after.drive else "symmetric")
    if change.kick:
        words.append("kick")
    return " ".join(words)


def marks(frame: Frame, start: int, end: int) -> list[tuple[float, str]]:
    """Return (time, label) for the start of the coupling and for each change between `start` and `end`.

    Changes that follow one another closely, such as a run of key presses, share one mark.
    """
    close = max(SHORTEST_SPAN, (end - start) / 25)
    runs: list[list[Change]] = []
    for change in frame.changes:
        previous = runs[-1][-1] if runs else None
        if previous and change.t - previous.t <= close and bool(change.kick) == bool(previous.kick):
            runs[-1].append(change)
        else:
            runs.append([change])
    found = [(0.0, "coupling on")] if frame.spec.controls.q and frame.t >= 0 else []
    if frame.intervention:
        found = [(0.0, frame.intervention.noun)]
    before = frame.spec.controls
    for run in runs:
        if text := _what_changed(before, run[-1]):
            found.append((float(run[-1].t if run[-1].kick else run[0].t), text))
        before = run[-1].controls
    return [(t, text) for t, text in found if start <= t <= end]


def _theory(frame: Frame, trace: Trace, spec: PairSpec, start: float, end: int, width: int) -> list[Series]:
    annealed = spec.theories.annealed
    steady = spec.quoted_theory.fixed_point if spec.quoted_theory else None
    if annealed is None or steady is None or end <= 0:
        return []
    ahead = annealed.trajectory(frame.predicted, min(max(end - frame.t, 0), STEPS_AHEAD))
    times = np.concatenate(((trace.first + trace.last) / 2, frame.t + np.arange(len(ahead), dtype=float)))
    shown = (times >= start) & (times <= end)
    label = "paper's theory" if spec.theories.pair_model else "annealed theory"
    if steady > 0 and width < ROOM_FOR_THE_FULL_LEGEND:
        label = "paper" if spec.theories.pair_model else "annealed"
    series = [Series(label, times[shown], np.concatenate((trace.predicted, ahead))[shown], "theory")]
    if steady > 0:
        series.append(Series("D*", np.array([start, end]), np.full(2, steady), "guide"))
    return series


def history_plot(
    frame: Frame, spec: PairSpec, scale: Scale, look: Look, width: int, height: int, with_theory: bool = True
) -> Lines:
    traces = [trace for trace in (frame.free_trace, frame.trace) if trace]
    if not traces:
        return []
    start, end = shown_times(frame, spec, scale)
    log_x = scale.log_x and end > 0
    # The current value is appended, since a kick does not enter the trace until the next step.
    times = np.concatenate([*((trace.first + trace.last) / 2 for trace in traces), [frame.t]])
    distance = np.concatenate([*(trace.distance for trace in traces), [frame.differing / spec.n]])
    shown = (times >= start) & (times <= end)
    # A given network's plot has a single curve and few rows, so it goes without a legend.
    label = "" if spec.model.names else "this pair"
    series = [Series(label, times[shown], distance[shown])]
    if frame.trace and with_theory:
        series += _theory(frame, frame.trace, spec, 1.0 if log_x else max(start, 0), end, width)
    # The range is fixed, from one differing site up to D = 1, so that the axis does not jump as D falls.
    y_range = (1 / max(spec.n, 10), 1.0) if scale.log_y and not log_x else None
    chart = Chart(
        "D(t)", "t", "D", series, log_x, scale.log_y, marks(frame, start, end), end, y_range=y_range, whole_x=True
    )
    return draw(chart, width, height, look.by_glyph)
