"""Bounds on q_c, from the curvature of ln D against ln t: a curve bends upwards below q_c and downwards above it.

A slope in this module is the local decay exponent -d ln D / d ln t, which is positive while D falls.
"""

from dataclasses import dataclass, replace

import numpy as np

from kntui_engine.analysis.critical.scan import Decays

FLAT_SLOPE = 0.03
"""A curve with a smaller slope than this counts as flat."""
EARLIEST_END = 12.0
"""Times up to this step always count as usable, however much the pairs scatter."""
MAX_SCATTER = 0.3
"""The limit on the relative variance of D between pairs.

Above this limit, the difference is dying out in whole networks, so finite-size effects dominate.
"""
PLAUSIBLE_SLOPES = (0.12, 1.2)
"""The smallest and the largest slope that the curve at q_c is assumed to have."""


@dataclass(frozen=True)
class Bracket:
    """A range of q that is thought to contain q_c."""

    low: float
    high: float
    end: float
    """The last time that is not spoilt by finite-size effects."""
    cut_short: bool
    """True if finite-size effects set in before the end of the run."""

    def holds_well(self, q: float) -> bool:
        """Return True if q lies well inside the bracket, since a fit needs levels on both sides of q_c."""
        margin = (self.high - self.low) / 8
        return self.low + margin <= q <= self.high - margin


def usable_end(curves: Decays, level: int) -> float:
    """Return the last time before finite-size effects spoil this level and its two neighbours."""
    nearby = np.nan_to_num(curves.scatter[max(level - 1, 0) : level + 2], nan=np.inf)
    spoiled = np.flatnonzero(np.median(nearby, axis=0) > MAX_SCATTER)
    last_bin = max(spoiled[0] - 1, 0) if len(spoiled) else -1
    end = max(curves.t[last_bin], EARLIEST_END)
    return float(min(end, curves.t[-1]))


def _active_levels(curves: Decays, end: float) -> int:
    """Return the number of levels that lie below q_c.

    A curve that flattens votes for lying below q_c, and any other curve votes for lying above it. The levels are split
    at the place that agrees with the most votes.
    """
    early = curves.mean_slope(end / 9, end / 3)
    late = curves.mean_slope(end / 3, end)
    flattens = (late < FLAT_SLOPE) | (late < early)
    votes = np.where(flattens, 1, -1)
    votes_below_split = np.concatenate(([0], np.cumsum(votes)))
    return int(np.argmax(votes_below_split))


def _straightest_level(curves: Decays) -> tuple[int, float]:
    """Return the level with the straightest curve, and the last usable time.

    Each of the two depends on the other, so they are refined in turn.
    """
    end = float(curves.t[-1])
    for _ in range(3):
        level = max(_active_levels(curves, end) - 1, 0)
        end = min(end, usable_end(curves, level))
    return level, end


def narrow(curves: Decays) -> Bracket:
    """Return the range of q in which the late slope is close to the slope of the straightest curve.

    The range extends beyond the scanned levels on any side where no level is clearly too flat or too steep.
    """
    straightest, end = _straightest_level(curves)
    around_q_c = curves.mean_slope(end / 9, end)[straightest : straightest + 2]
    typical = np.clip(np.median(around_q_c), *PLAUSIBLE_SLOPES)
    tolerance = 0.1 + 0.15 * typical

    late = curves.mean_slope(end / 3, end)
    too_flat = np.count_nonzero(late < max(typical - tolerance, FLAT_SLOPE))
    too_steep = np.count_nonzero(late > typical + 1.6 * tolerance)

    q = curves.q
    spacing = q[1] - q[0]
    margin = (q[-1] - q[0]) / 4
    low = q[too_flat - 1] - spacing / 2 if too_flat else q[0] - margin
    high = q[-too_steep] + spacing / 2 if too_steep else q[-1] + margin
    return Bracket(max(float(low), 0.0), min(float(high), 1.0), end, cut_short=bool(end < curves.t[-1]))


def widened(missed: Bracket, curves: Decays, q_c: float | None) -> Bracket:
    """Return a wider bracket to scan, after the bracket `missed` did not contain q_c well.

    The new bracket is centred on the fitted q_c or, without a fit, on the range that `narrow` finds from the curves.
    """
    if q_c is None:
        pointed_at = narrow(curves)
        centre = (pointed_at.low + pointed_at.high) / 2
        width = 1.6 * max(missed.high - missed.low, pointed_at.high - pointed_at.low)
    else:
        centre = q_c
        width = 1.25 * (missed.high - missed.low)
    return replace(missed, low=max(centre - width / 2, 0.0), high=min(centre + width / 2, 1.0))
