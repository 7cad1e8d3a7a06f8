"""The panel of D(t): the pair's distance as a filled area, with the theory and the previous run as thin curves."""

import math
from functools import partial

import numpy as np

from kntui.app import keys
from kntui.app.pair.frame import Frame
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.status import distance_text, key_hints
from kntui.app.pair.time_axis import SHORTEST_SPAN, round_up, shown_times
from kntui.app.widgets.canvas import Canvas
from kntui.charts.axis import COLUMNS_PER_TICK, Axis, linear_axis, log_axis
from kntui.charts.plot import Plot
from kntui.charts.raster import BRAILLE
from kntui.charts.scale import Scale
from kntui.studies.run.events import named_changes
from kntui.text.colours import RAMP
from kntui.text.lines import Line, Lines, spaced
from kntui.text.look import Look
from kntui_engine.arrays import Floats
from kntui_engine.simulate.pair.history import Trace
from kntui_engine.spec import PairSpec

MOST_STEPS_AHEAD = 2000
WIDTH_FOR_THE_LONG_TITLE = 48

Curve = tuple[Floats, Floats]
"""Some times, and the value of D at each."""


def marks(frame: Frame, spec: PairSpec, span: float) -> list[tuple[float, str]]:
    """Return (time, label) for the start of the coupling, for each change, and for the moment of synchronization."""
    found = [(0.0, "coupling on")] if frame.spec.controls.q else []
    if frame.intervention:
        found = [(0.0, frame.intervention.noun)]
    found += named_changes(frame.spec.controls, frame.changes, max(SHORTEST_SPAN, span / 25))
    if frame.equal_since and not spec.is_noisy:
        found.append((frame.equal_since, "synchronized"))
    return found


def column_means(trace: Trace, edges: Floats) -> Floats:
    """Return the mean D of the steps between each edge and the next, or NaN where the trace has none.

    A column that is narrower than a step, and contains none, gets the value of the nearest step.
    """
    first, beyond = np.ceil(edges[:-1]), np.ceil(edges[1:])
    nearest = np.rint((edges[:-1] + edges[1:]) / 2)
    first, beyond = np.where(first == beyond, [nearest, nearest + 1], [first, beyond])
    times = np.append(trace.first, trace.last[-1] + 1)
    sums = np.append(0, np.cumsum(trace.distance * np.diff(times)))
    first, beyond = first.clip(times[0], times[-1]), beyond.clip(times[0], times[-1])
    totals = np.interp(beyond, times, sums) - np.interp(first, times, sums)
    means: Floats = totals / np.where(beyond > first, beyond - first, np.nan)
    return means


def _theory(frame: Frame, spec: PairSpec, end: float) -> Curve | None:
    """Return the annealed model's D(t), for the past and ahead into the future."""
    annealed, trace = spec.theories.annealed, frame.trace
    if annealed is None or spec.quoted_theory is None or end <= 0:
        return None
    now = max(frame.t, 0)
    if (spec.start or spec.flip) and not trace:  # The theory will start from the real D(0), which is not known yet.
        return None
    start = frame.predicted if trace else annealed.trajectory(spec.transient, 0)[0]
    ahead = annealed.iterated(start, min(max(math.ceil(end) - now, 0), MOST_STEPS_AHEAD))
    times = np.append((trace.first + trace.last)[:-1] / 2 if trace else [], now + np.arange(len(ahead), dtype=float))
    values = np.append(trace.predicted[:-1] if trace else [], ahead)
    if annealed.fixed_point is not None and math.isclose(values[-1], annealed.fixed_point, abs_tol=1e-9):
        return np.append(times, max(end, times[-1]) + 1), np.append(values, values[-1])
    return times, values


def _y_axis(values: Floats, n: int, scale: Scale, rows: int) -> Axis:
    """Return an axis for the values. A logarithmic axis reaches down as far as they do, or to one differing site."""
    top = min(round_up(1.02 * np.nanmax(values, initial=0.01)), 1)
    if not scale.log_y:
        return linear_axis(0, top, max(rows // 3, 3))
    least = max(np.min(values, where=values > 0, initial=top / 10), 1 / max(n, 10))
    return log_axis(1 / round_up(1.2 / least), top, rows // 2)


def draw(
    frame: Frame,
    spec: PairSpec,
    scale: Scale,
    earlier: Trace | None,
    with_theory: bool,
    look: Look,
    width: int,
    height: int,
) -> Lines:
    start, end = shown_times(frame, scale.log_x)
    intervals = width // COLUMNS_PER_TICK
    is_log_x = scale.log_x and start > 0
    x_axis = log_axis(start, end, intervals) if is_log_x else linear_axis(start, end, intervals, whole=True)
    theory = _theory(frame, spec, end) if with_theory else None

    # The axis is fitted to the whole of what lies on it, and not to the columns, whose width depends on its labels.
    traces = [trace for trace in (frame.free_trace, frame.trace, earlier) if trace]
    values = [trace.distance[(trace.last >= start) & (trace.first <= end)] for trace in traces]
    values += [theory[1][theory[0] >= start]] if theory else []
    now = frame.differing / spec.n
    plot = Plot(x_axis, _y_axis(np.concatenate([[now], *values]), spec.n, scale, height), width, height)

    edges = plot.column_edges()
    if frame.free_trace:
        plot.area(column_means(frame.free_trace, edges), "area" if frame.met_in_transient else RAMP[2])
    if frame.trace and not frame.met_in_transient:
        means = column_means(frame.trace, edges)
        if frame.changes and frame.changes[-1].kick and frame.last_change == frame.t:
            # A kick does not enter the trace, which holds D after each step.
            means[plot.column_of(frame.t)] = now
        plot.area(means, "area")
    if earlier:
        means = column_means(earlier, edges)
        middles = ((edges[:-1] + edges[1:]) / 2)[~np.isnan(means)]
        plot.graph(middles, means[~np.isnan(means)], "earlier", "." if look.by_glyph else BRAILLE)
    if theory:
        plot.graph(*theory, "theory")
    plot.marks(marks(frame, spec, end - start))
    return plot.lines("t")


def title(owner: PairOwner, width: int) -> Line:
    meaning = "  share of sites that differ" if width >= WIDTH_FOR_THE_LONG_TITLE else " of sites differ"
    return [(distance_text(owner.frame), "difference title"), (meaning, "dim")]


def show(panel: Canvas, owner: PairOwner, look: Look) -> None:
    frame, spec, scale = owner.frame, owner.scenario.spec(), Scale(owner.scenario.scale)
    with_theory = owner.presentation.reveal >= Reveal.THEORY and spec.quoted_theory is not None
    long: Lines = []
    short: Lines = []
    if with_theory and spec.theories.annealed:
        long.append([("··· annealed model", "theory")])
        short.append([("·· annealed", "theory")])
    if owner.earlier:
        differences = owner.earlier.differences_from(owner.started_from) or ["last run"]
        long.append([("··· " + " ".join(differences), "earlier")])
        short.append([("·· " + differences[0], "earlier")])
    hints = key_hints(owner, keys.SCALE.offered(scale if scale.log_y else ""))
    earlier = owner.earlier.frame.trace if owner.earlier else None
    drawing = partial(draw, frame, spec, scale, earlier, with_theory, look)
    subtitles = spaced(*long, hints), spaced(*short, hints), spaced(*short), spaced(*short[-1:])
    panel.show(drawing, title(owner, panel.size.width), *subtitles)
