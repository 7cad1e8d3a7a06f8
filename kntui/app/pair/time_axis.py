"""The stretch of time that D(t) and the rows of genes both show."""

import math

from kntui.app.pair.frame import Frame

SHORTEST_SPAN, SHORTEST_SPAN_OF_GENES = 30, 15
STEPS_BEFORE, STEPS_BEFORE_OF_GENES = 6, 3
"""The number of steps shown before the start of the coupling, or before a kick. The rows of genes are narrow."""


def round_up(value: float) -> float:
    """Round the end of an axis up, so that the axis grows in jumps and the picture holds still between them."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(power * factor for factor in (1, 1.5, 2, 3, 4.5, 6, 8, 10) if power * factor >= value)


def _origin(frame: Frame) -> int:
    """Return the time of the last kick, or the time at which two uncoupled cells were last coupled, or else 0."""
    origin, q = 0, frame.spec.controls.q
    for change in frame.changes:
        if change.kick or (frame.course and change.controls.q and not q):
            origin = change.t
        q = change.controls.q
    return origin


def shown_times(frame: Frame, is_log: bool) -> tuple[float, float]:
    """Return the first and the last time on the axis.

    The axis starts just before the coupling or the last kick. It does not extend far beyond a lock, or beyond the
    genes' response to a hold. If the networks met in the transient, the axis starts with the transient instead.
    """
    span, before = (SHORTEST_SPAN_OF_GENES, STEPS_BEFORE_OF_GENES) if frame.course else (SHORTEST_SPAN, STEPS_BEFORE)
    origin = 0 if is_log else _origin(frame)
    latest, transient = frame.t, frame.spec.transient
    is_over = frame.equal_since is not None or (frame.intervention and not frame.controls.q)
    if is_over and not frame.is_noisy:
        if frame.equal_since is not None and -transient < frame.equal_since < 0:
            return -transient, -transient + round_up(max(1.2 * (frame.equal_since + transient), span))
        end = max(frame.equal_since or 0, frame.course.last_news if frame.course else 0)
        latest = min(latest, max(origin + round(1.1 * (end - origin)), frame.last_change + 1))
    if is_log:
        return 1, round_up(max(latest, 100))
    first = frame.course.times[0] if frame.course else frame.free_trace.first[0] if frame.free_trace else 0
    start = max(origin - before, min(first, 0))
    return (min(start, frame.t) if frame.course else start) - 0.5, origin + round_up(max(latest - origin, span))
